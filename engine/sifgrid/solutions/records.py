"""An own solution in plain data, so that a stored result can be described without its code."""

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

from ..errors import InputError
from .declaration import Formula, Limit, Load, NetSection
from .entry import Solution
from .growth import GrowingPoint

_WORDS = ("name", "title", "description", "source", "assumes", "angle", "based_on")


def _fields(item: object, *names: str) -> dict[str, Any]:
    return {name: getattr(item, name) for name in names}


def _limits(limits: Iterable[Limit]) -> list[dict[str, Any]]:
    return [_fields(limit, "quantity", "low", "high", "below", "unit", "note") for limit in limits]


def as_record(solution: Solution) -> dict[str, Any]:
    """All that is said of it, and none of its arithmetic."""
    return {
        **_fields(solution, *_WORDS, "lengths", "grows"),
        "options": dict(solution.options),
        "loads": [_fields(load, "name", "meaning", "scale", "dimension") for load in solution.loads],
        "net_section": solution.net_section and _fields(solution.net_section, "meaning", "loads"),
        "possible": _limits(solution.possible),
        "valid": _limits(solution.valid),
        "formulas": [
            _fields(formula, "load", "error", "never_valid", "calls")
            | {"when": dict(formula.when), "valid": _limits(formula.valid)}
            for formula in solution.formulas
        ],
    }


def _not_stored(*_: Any) -> NoReturn:
    raise InputError("a stored result describes its solution, but does not hold the formula. Define it again.")


def from_record(record: Mapping[str, Any]) -> Solution:
    def limits(owner: Mapping[str, Any], key: str) -> tuple[Limit, ...]:
        return tuple(Limit(**fields, of=_not_stored) for fields in owner[key])

    try:
        return Solution(
            **{key: record[key] for key in _WORDS},
            lengths=tuple(record["lengths"]),
            grows=(grows := tuple(record["grows"])),
            growing_points=(GrowingPoint(grows[0], scales=grows[1:]),),  # it is only described, and never grows
            options={name: tuple(choices) for name, choices in record["options"].items()},
            loads=tuple(Load(**fields) for fields in record["loads"]),
            possible=limits(record, "possible"),
            valid=limits(record, "valid"),
            formulas=tuple(
                Formula(**fields | {"beta": _not_stored, "valid": limits(fields, "valid")})
                for fields in record["formulas"]
            ),
            net_section=record["net_section"] and NetSection(**record["net_section"], stress=_not_stored),
            typical={},
        )
    except (AttributeError, IndexError, KeyError, TypeError) as error:
        raise InputError(f"the description of this result's own solution is damaged: {error!r}.") from None
