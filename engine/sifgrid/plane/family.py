"""A function of lengths that returns a part, with the ratios that vary and those that are fixed."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..own.define import check_names
from .edges import as_number, place
from .part import Part

MAX_RATIOS = 4
_SPECK = 1e-5  # a range that starts at 0 is solved from this share of its end
_NUDGE = 1e-3


def _ends(ratio: str) -> list[str]:
    return ratio.split("_over_")


def _range(ratio: str, given: Any) -> tuple[float, float]:
    try:
        low, high = given
    except (TypeError, ValueError):
        raise InputError(f"the range of {ratio} must be a pair (low, high), not {given!r}.") from None
    low, high = (as_number(end, f"an end of the range of {ratio}") for end in (low, high))
    if not 0 <= low < high:
        raise InputError(f"the range of {ratio} must rise from 0 or more, and it is ({low:g}, {high:g}).")
    return low, high


class Family:
    """The ratios tie all the function's lengths together. One length may be given too, which sets their scale."""

    def __init__(self, function: Callable[..., Part], ranges: Mapping[str, Any], fixed: Mapping[str, Any]) -> None:
        if not callable(function):
            raise InputError("fit takes a function of lengths that returns a Part, such as lambda c, W: Part(...).")
        if not isinstance(ranges, Mapping) or not 1 <= len(ranges) <= MAX_RATIOS:
            raise InputError(f'ranges must give 1 to {MAX_RATIOS} ratios, as in ranges={{"c_over_D": (0, 2)}}.')
        self._function, parameters = function, list(inspect.signature(function).parameters.values())
        named = {length for name in (*ranges, *fixed) for length in _ends(str(name))}
        self.arguments = [
            one.name for one in parameters
            if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)
            and (one.default is one.empty or one.name in named)
        ]  # fmt: skip
        if any(one.kind is one.VAR_KEYWORD for one in parameters):
            self.arguments += sorted(named.difference(self.arguments))
        check_names(self.arguments)
        ratios = [f"{top}_over_{bottom}" for top in self.arguments for bottom in self.arguments if top != bottom]
        for name in ranges.keys() - ratios:
            hint = f"A range is of a ratio of two of the function's lengths, {', '.join(self.arguments)}"
            raise unknown("ratio", name, ratios, hint)
        for name in fixed.keys() - {*ratios, *self.arguments}:
            raise unknown("ratio or length", name, [*ratios, *self.arguments], "Each argument is X_over_Y, or a length")
        self.ranges = {name: _range(name, given) for name, given in ranges.items()}
        self.fixed = {name: as_number(value, name, positive=True) for name, value in fixed.items()}
        # The first plain length sets the scale, and any others are fixed ratios to it.
        sizes = {name: self.fixed.pop(name) for name in list(self.fixed) if name in self.arguments}
        self.has_scale = bool(sizes)
        self.base, self.size = next(iter(sizes.items()), (_ends(next(iter(ranges)))[1], 1.0))
        self.fixed |= {f"{name}_over_{self.base}": size / self.size for name, size in list(sizes.items())[1:]}
        self._steps = self._spanning([*ranges, *self.fixed])

        middle = np.array([(low + high) / 2 for low, high in self.ranges.values()])
        self.middle = self.lengths_at(middle)
        self.typical = self.part_of(self.middle)
        varying = {length for name in ranges for length in _ends(name)}
        self.lengths = [name for name in self.arguments if name in varying]
        self.tips = self._growing_tips()  # the length that each grows
        self.ranges = dict(sorted(self.ranges.items(), key=lambda item: _ends(item[0])[0] not in self.tips.values()))
        if not self.has_scale:
            self._check_scaling()

    def _spanning(self, ratios: Sequence[str]) -> list[tuple[str, str, str, int]]:
        """For each length in turn: its name, a length that is known by then, their ratio, and its power."""
        steps, known, left = [], {self.base}, list(ratios)
        while reached := [name for name in left if known.intersection(_ends(name))]:
            top, bottom = _ends(name := reached[0])
            if top in known and bottom in known:
                raise InputError(f"{name} is already fixed by the other ratios and lengths. Leave one of them out.")
            steps.append((top, bottom, name, 1) if bottom in known else (bottom, top, name, -1))
            known.update((top, bottom))
            left.remove(name)
        if loose := [name for name in self.arguments if name not in known]:
            raise InputError(
                f"nothing ties {loose[0]} to {self.base}. Give {loose[0]}_over_{self.base} a range, or a fixed value."
            )
        return steps

    def solvable(self, ratios: np.ndarray) -> np.ndarray:
        """[axis, point], with a speck in place of each 0."""
        return np.maximum(ratios, [[0 if low else _SPECK * high] for low, high in self.ranges.values()])

    def lengths_at(self, ratios: np.ndarray) -> dict[str, float]:
        values = self.fixed | dict(zip(self.ranges, ratios.tolist(), strict=True))
        lengths = {self.base: self.size}
        for name, known, ratio, power in self._steps:
            lengths[name] = lengths[known] * values[ratio] ** power
        return {name: lengths[name] for name in self.arguments}

    @staticmethod
    def fault_at(lengths: Mapping[str, float], fault: object) -> InputError:
        return InputError(f"at {', '.join(f'{name} = {value:.6g}' for name, value in lengths.items())}, {fault}")

    def part_of(self, lengths: Mapping[str, float]) -> Part:
        try:
            part = self._function(**lengths)
        except InputError as fault:
            scale = "" if self.has_scale else f" If the function has sizes of its own, give {self.base} its real value."
            raise self.fault_at(lengths, f"{fault} Every part within the ranges must be possible.{scale}") from None
        if not isinstance(part, Part):
            raise InputError(f"the function must return a plane.Part, and it returned {type(part).__name__}.")
        if hasattr(self, "typical") and part.tips.keys() != self.typical.tips.keys():
            now, before = (", ".join(one.tips) or "none" for one in (part, self.typical))
            raise self.fault_at(
                lengths, f"the tips are {now}, and elsewhere {before}. End each range short of an edge."
            )
        return part

    def _growing_tips(self) -> dict[str, str]:
        """A life adds a tip's advance to its length, so the tip must move by just as much as that length grows."""
        geometry, found = self.typical._model.geometry, {}
        for length in self.lengths:
            own = [tip for tip in geometry.tips if geometry.chains[tip.crack].name == length]
            step = _NUDGE * self.middle[length]
            longer = self.part_of(self.middle | {length: self.middle[length] + step}) if own else self.typical
            ahead = [geometry.chains[tip.crack].edges[-tip.at_end].direction * (2 * tip.at_end - 1) for tip in own]
            moves = [
                (complex(*longer.tips[tip.name]) - tip.point) / (step * way)
                for tip, way in zip(own, ahead, strict=True)
            ]
            for tip, move in zip(own, moves, strict=True):
                if abs(move - 1) < 0.02:
                    found[tip.name] = length
                elif abs(move) > 1e-6 or not any(abs(other) > 1e-6 for other in moves):
                    raise InputError(
                        f"when {length} grows by 1, tip {tip.name!r} moves by {place(move, 3)} along and across its "
                        "crack, and not by (1, 0). Measure a length along its crack, and from the middle "
                        "if both tips grow."
                    )
        if not found:
            raise InputError(
                f"no crack with a tip is named for a length that varies ({', '.join(self.lengths)}). "
                f'Name the crack that grows, as in cracks={{"{self.lengths[0]}": [...]}}.'
            )
        return found

    def _check_scaling(self) -> None:
        """A solution is of ratios alone, so twice the lengths must draw the same part at twice the size."""
        model = self.typical._model
        try:
            doubled = self._function(**{name: 2 * value for name, value in self.middle.items()})._model.geometry
            edges, period = doubled.edges, doubled.period or 0
        except InputError:
            edges, period = [], 0
        if (
            len(edges) == len(model.geometry.edges)
            and not model.stiffening
            and period == 2 * (model.geometry.period or 0)
        ):
            shift = edges[0].middle - 2 * model.geometry.edges[0].middle
            pairs = zip(edges, model.geometry.edges, strict=True)
            if all(abs(new.middle - shift - 2 * old.middle) < 1e-9 * model.geometry.size for new, old in pairs):
                return
        raise InputError(f"the part has sizes of its own, which do not follow its lengths. {self.how_to_scale}")

    @property
    def vanishing(self) -> set[str]:
        """The lengths that are 0 somewhere in the ranges."""
        found = {_ends(name)[0] for name, (low, _) in self.ranges.items() if not low}
        return found | {top for top, bottom in map(_ends, (*self.ranges, *self.fixed)) if bottom in found}

    @property
    def how_to_scale(self) -> str:
        return f"Give the real size of one length, as in {self.base}=10."

    def ties(self) -> list[tuple[str, str, float]]:
        """(top, bottom, value) of the ratios that stay fixed, each of which ties a length to the solution's."""
        groups = {name: {name} for name in self.arguments}
        for top, bottom in map(_ends, self.fixed):
            groups |= dict.fromkeys(joined := groups[top] | groups[bottom], joined)
        anchors = {name: next(other for other in self.lengths if other in groups[name]) for name in self.arguments}
        ratios = ((name, anchor, self.middle[name] / self.middle[anchor]) for name, anchor in anchors.items())
        return [(name, anchor, float(f"{value:.12g}")) for name, anchor, value in ratios if name != anchor]

    def root_of(self, lengths: Mapping[str, float]) -> np.ndarray:
        """[tip]: the √(πa) of each growing tip."""
        return np.sqrt([math.pi * lengths[length] for length in self.tips.values()])
