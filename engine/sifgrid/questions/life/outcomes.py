"""How a life can end."""

import enum

from ...evaluation import outputs


class Outcome(enum.IntEnum):
    """Stored results hold these codes, and calls give their names in lower case."""

    NO_LIFE = 0
    FINAL_SIZE = 1
    FRACTURE = 2
    NET_SECTION_YIELD = 3
    BREAKTHROUGH = 4
    NO_GROWTH = 5
    ARRESTED = 6
    LEFT_RANGE = 7
    LEFT_RATE_TABLE = 8
    GAVE_UP = 9


ENDINGS = {
    Outcome.NO_LIFE: "no life: the start is not valid",
    Outcome.FINAL_SIZE: "the final size is reached",
    Outcome.FRACTURE: "fracture",
    Outcome.NET_SECTION_YIELD: "the net section yields",
    Outcome.BREAKTHROUGH: "the depth reaches its limit",
    Outcome.NO_GROWTH: "infinite life: no growth",
    Outcome.ARRESTED: "infinite life: the crack arrests",
    Outcome.LEFT_RANGE: "a lower bound: the crack leaves the valid range",
    Outcome.LEFT_RATE_TABLE: "a lower bound: ΔK rises past the rate table",
    Outcome.GAVE_UP: "a lower bound: the integration gave up",
}
LOWER_BOUNDS = (Outcome.LEFT_RANGE, Outcome.LEFT_RATE_TABLE, Outcome.GAVE_UP)
_NOT_FINITE = (Outcome.NO_LIFE, Outcome.NO_GROWTH, Outcome.ARRESTED)
OUTCOMES = tuple(outputs.Outcome(code.name.lower(), ENDINGS[code] * (code in _NOT_FINITE)) for code in Outcome)
