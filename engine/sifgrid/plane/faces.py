"""The faces on which a stress profile acts in a family of parts, and the weight functions of the family's tips."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..solutions.face_stress import TRUNCATION, Moments
from ..solutions.fitted_parts import Axis
from . import weights
from .family import Family
from .problem import Model
from .profiles import AlongCrack, Stress
from .weights import POLYNOMIALS, Solves
from .workers import Outcome, Task

RTOL = 5e-3
_FITTING_RTOL = 0.05  # of the solves that it is fitted to, whose estimate is a hundred times their error
_MORE = 1.6  # how many times as many solves each round has


def _root_layer(s: np.ndarray) -> np.ndarray:
    return np.asarray(np.exp(-s / 0.06))


def _far_half(s: np.ndarray) -> np.ndarray:
    return np.asarray((1 + np.tanh((s - 0.5) / 0.1)) / 2)


_CHECKS: list[Stress] = [POLYNOMIALS[0], _root_layer, _far_half]
_CHECKED_UNDER = "a uniform stress, a thin layer at the root and a stress on the far half"


class _Crack(NamedTuple):
    number: int  # in `Geometry.chains`
    moments: Moments
    root: float  # the share of its length from its first point to where x is 0

    def face_length(self, model: Model) -> float:
        return sum(edge.length for edge in model.geometry.chains[self.number].edges) * max(self.root, 1 - self.root)

    def loaded(self, model: Model, stress: Stress) -> dict[str, AlongCrack]:
        name, edges, _ = model.geometry.chains[self.number]
        points, length = (edges[0].start, *(edge.end for edge in edges)), sum(edge.length for edge in edges)
        return {name: AlongCrack(points, self.root * length, self.face_length(model), stress)}


def _crack(family: Family, number: int) -> _Crack:
    """Its root is its mouth, on a hole if it has two. With two tips it is the middle, or the tip that stays."""
    geometry = family.typical._model.geometry
    tips = [tip for tip in geometry.tips if tip.crack == number]
    if not tips:
        mouths = (mouth for mouth in geometry.mouths if mouth.crack == number)
        root = min(mouths, key=lambda mouth: (mouth.contour not in geometry.holes, mouth.at_end))
        return _Crack(number, "legendre", float(root.at_end))
    leading = [tip for tip in tips if tip.name in family.tips] or tips
    return _Crack(number, "tip", 0.5 if len(leading) == 2 else float(not leading[0].at_end))


class _Solved(NamedTuple):
    ratios: np.ndarray  # [axis, point]
    lengths: np.ndarray  # [length of the family, point]
    faces: np.ndarray  # [crack, point]: the length of each
    k: np.ndarray  # [tip, case, point]


class WeightFitter:
    """`solve` takes tasks, as `Workers` does."""

    def __init__(self, family: Family, solve: Callable[[Sequence[Task]], list[Outcome]]) -> None:
        self.family, self._solve = family, solve
        geometry = family.typical._model.geometry
        self.cracks = [_crack(family, number) for number in geometry.cracks]
        owners = {tip.name: tip.crack - geometry.cracks.start for tip in geometry.tips}
        # For each tip, its own crack and then the others.
        self.orders = [sorted(range(len(self.cracks)), key=owners[tip].__ne__) for tip in family.tips]
        self.unit = min(
            reversed(family.lengths), key=lambda name: (name in family.vanishing, name in family.tips.values())
        )

    def _solved(self, ratios: np.ndarray, loads: Sequence[tuple[Sequence[_Crack], Stress]], rtol: float) -> _Solved:
        family = self.family
        lengths = [family.lengths_at(point) for point in ratios.T]
        models = [family.part_of(one)._model for one in lengths]

        def case(model: Model, cracks: Sequence[_Crack], stress: Stress) -> dict[str, Any]:
            return {"face_stress": dict(pair for crack in cracks for pair in crack.loaded(model, stress).items())}

        found = []
        outcomes = self._solve([(model, [case(model, *load) for load in loads], rtol) for model in models])
        for one, model, outcome in zip(lengths, models, outcomes, strict=True):
            if isinstance(outcome, Exception):
                raise family.fault_at(one, outcome) if isinstance(outcome, InputError) else outcome
            names = [tip.name for tip in model.geometry.tips]
            found.append(outcome[0].real[:, [names.index(tip) for tip in family.tips]])
        faces = [[crack.face_length(model) for model in models] for crack in self.cracks]
        sizes = [[one[name] for one in lengths] for name in family.lengths]
        return _Solved(ratios, np.array(sizes), np.array(faces), np.transpose(found))

    def _for_tip(self, solved: _Solved, tip: int) -> tuple[np.ndarray, np.ndarray]:
        """The lengths of its faces over the unit, and β [case, point] on the scale of its own face."""
        faces = solved.faces[self.orders[tip]]
        return faces / solved.lengths[self.family.lengths.index(self.unit)], solved.k[tip] / np.sqrt(math.pi * faces[0])

    def _record(self, axes: Sequence[Axis], solved: _Solved, fresh: _Solved, tip: int) -> dict[str, Any]:
        (lengths, betas), order = self._for_tip(solved, tip), self.orders[tip]
        kinds = [self.cracks[k].moments for k in order]
        by_face = betas.reshape(len(order), len(POLYNOMIALS), -1)[order]
        found = weights.fit_weights(axes, kinds, Solves(solved.ratios, lengths, by_face), RTOL)
        lengths, expected = self._for_tip(fresh, tip)
        faces = zip(kinds, found.betas(fresh.ratios, lengths), strict=True)
        shares = np.array([[weights.moments(kind, stress) @ own for stress in _CHECKS] for kind, own in faces])
        errors = weights.relative_errors(shares.sum(0), expected, abs(shares).sum(0))
        record = found.record(errors, _CHECKED_UNDER, self.unit)
        return record | {"lengths": [self._in_lengths(solved, k) for k in order]}

    def _in_lengths(self, solved: _Solved, crack: int) -> dict[str, float]:
        """A face's length as a sum of multiples of the family's lengths."""
        relative = (solved.lengths / solved.faces[crack]).T
        shares = np.linalg.lstsq(relative, np.ones(len(relative)), rcond=1e-12)[0]
        if abs(relative @ shares - 1).max() > 1e-6:
            chain = self.family.typical._model.geometry.chains[self.cracks[crack].number]
            raise InputError(f"the length of {chain} is no sum of the fit's lengths. Make it one of them.")
        each = zip(self.family.lengths, shares.tolist(), abs(relative * shares).max(0), strict=True)
        return {name: float(f"{share:.8g}") for name, share, largest in each if largest > 1e-6}

    def run(self, axes: Sequence[Axis], ratios: np.ndarray, fresh_ratios: np.ndarray, first: int) -> dict[str, Any]:
        """The record of each tip. It solves the `first` so many of `ratios`, and more until it meets `RTOL`."""
        loads = [([crack], stress) for crack in self.cracks for stress in POLYNOMIALS]
        solved = self._solved(ratios[:, :first], loads, _FITTING_RTOL)
        fresh = self._solved(fresh_ratios, [(self.cracks, stress) for stress in _CHECKS], RTOL)
        while True:
            found = {tip: self._record(axes, solved, fresh, k) for k, tip in enumerate(self.family.tips)}
            count = solved.ratios.shape[1]
            if (error := _largest_error(found)) <= RTOL or count >= ratios.shape[1]:
                break
            more = self._solved(ratios[:, count : math.ceil(_MORE * count)], loads, _FITTING_RTOL)
            solved = _Solved(*(np.concatenate(pair, -1) for pair in zip(solved, more, strict=True)))
        if not error <= TRUNCATION:
            raise InputError(f"its weight function was out by {error:.1%}. Narrow the ranges.")
        return found


def _largest_error(records: Mapping[str, Any]) -> float:
    return float(np.abs([record["error"] for record in records.values()]).max())
