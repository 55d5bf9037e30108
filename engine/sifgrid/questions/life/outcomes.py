"""How a life can end."""

import enum

from ...evaluation import outputs


class Outcome(enum.IntEnum):
    """Why a crack's growth ended. Arrays hold these as uint8.

    >>> Outcome(2).name
    'FRACTURE'
    """

    NO_LIFE = 0  # the inputs are impossible, or start outside the valid range; the cycles are NaN
    FINAL_SIZE = 1
    FRACTURE = 2
    NET_SECTION_YIELD = 3
    BREAKTHROUGH = 4  # at the depth's limit, where the caller asked to stop
    NO_GROWTH = 5  # the cycles are infinite
    ARRESTED = 6  # likewise, after some growth
    LEFT_RANGE = 7  # the cycles are a lower bound
    LEFT_RATE_TABLE = 8  # likewise


_WITHOUT_A_FINITE_LIFE = {
    Outcome.NO_LIFE: "starts outside the valid range",
    Outcome.NO_GROWTH: "infinite life: no growth",
    Outcome.ARRESTED: "infinite life: the crack arrests",
}
OUTCOMES = tuple(outputs.Outcome(code.name.lower(), _WITHOUT_A_FINITE_LIFE.get(code, "")) for code in Outcome)
