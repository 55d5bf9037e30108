"""Fits the weight function of a tip to plane solves that have polynomial stresses on the cracks' faces.

`sifgrid.solutions.weight_functions` gives its form, and reads the record that is made here.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Legendre, legendre

from ..solutions.face_stress import DEGREES, Moments
from ..solutions.fitted_parts import Axis
from ..solutions.weight_functions import AT_THE_TIP, LEAST_SHARE
from .profiles import Stress
from .series import OTHER_DEGREES, Fitted, best_axes, shortest_series, variables_of

POLYNOMIALS: list[Stress] = [Legendre.basis(n, (0, 1)) for n in range(DEGREES - 1)]
_VANISHING = 2e-3
_SCALE_TOLERANCE = 0.15  # the scale need only be rough, since the terms are fitted as shares of it


@functools.cache
def _tip_rule() -> tuple[np.ndarray, np.ndarray]:
    """The points s, and the weights [degree, point] that give the "tip" moments of a smooth stress."""
    x, weights = legendre.leggauss(64)
    s = 1 - ((x + 1) / 2) ** 2
    return s, legendre.legvander(2 * s - 1, DEGREES - 1).T * weights


def moments(kind: Moments, stress: Stress) -> np.ndarray:
    """[degree], of a smooth stress of s."""
    s, weights = _tip_rule()
    return (
        weights @ stress(s)
        if kind == "tip"
        else (2 * np.arange(DEGREES) + 1) * (weights @ (stress(s) * np.sqrt(1 - s)))
    )


def _terms(kind: Moments, at_tip: float, solved: np.ndarray) -> np.ndarray:
    """[n, point]: the terms that give the β of the solves [degree, point] exactly."""
    if kind == "legendre":
        return solved
    each = np.array([moments(kind, stress) for stress in POLYNOMIALS[: len(solved)]])
    return np.linalg.solve(-np.diff(each)[:, : len(solved)], solved - at_tip * each[:, :1])


def _betas(kind: Moments, at_tip: float, terms: np.ndarray) -> np.ndarray:
    """[degree, point], for every degree."""
    padded = np.pad(terms, ((0, DEGREES - len(terms)), (0, 0)))
    return padded if kind == "legendre" else np.diff(padded, axis=0, prepend=-at_tip)


def _at_root(kind: Moments, at_tip: float, terms: np.ndarray) -> np.ndarray:
    """[point]: the weight function at s = 0, where a short series errs the most."""
    degrees = np.arange(DEGREES)
    return ((-1.0) ** degrees * (1 if kind == "tip" else 2 * degrees + 1)) @ _betas(kind, at_tip, terms)


def _fewest_terms(kind: Moments, at_tip: float, solved: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    each = [_terms(kind, at_tip, solved[:count]) for count in range(1, len(solved) + 1)]
    roots = [_at_root(kind, at_tip, terms) for terms in each]
    return next(terms for terms, root in zip(each, roots, strict=True) if (abs(root - roots[-1]) <= allowed).all())


class _Face(NamedTuple):
    kind: Moments
    at_tip: float
    power: int
    scale: Fitted
    terms: list[Fitted]

    def betas(self, variables: np.ndarray, length: np.ndarray) -> np.ndarray:
        scale = length**self.power * np.exp(self.scale.at(variables))
        return _betas(self.kind, self.at_tip, scale * [series.at(variables) for series in self.terms])

    def record(self) -> dict[str, Any]:
        terms = [series.terms() for series in self.terms]
        return {"moments": self.kind, "power": self.power, "scale": self.scale.terms(np.log(2)), "terms": terms}


class Weights(NamedTuple):
    """The weight function of one tip, whose own face is the first."""

    axes: list[Axis]
    faces: list[_Face]

    def betas(self, ratios: np.ndarray, lengths: np.ndarray) -> list[np.ndarray]:
        """For each face, [degree, point]."""
        variables = variables_of(self.axes, ratios)
        return [face.betas(variables, length) for face, length in zip(self.faces, lengths, strict=True)]

    def record(self, errors: np.ndarray, checked_under: str, unit: str) -> dict[str, Any]:
        """`errors` is [stress, point], and `unit` names the length by which those of the faces were divided."""
        return {
            "error": [float(f"{end:.3g}") for end in (errors.min(), errors.max())],
            "checking_solves": errors.shape[1],
            "checked_under": checked_under,
            "unit": unit,
            "axes": [axis._asdict() for axis in self.axes],
            "faces": [face.record() for face in self.faces],
        }


class Solves(NamedTuple):
    ratios: np.ndarray  # [axis, point]
    lengths: np.ndarray  # [face, point], over a length of the part that never vanishes
    betas: np.ndarray  # [face, degree, point], under `POLYNOMIALS`


def _sizes(kinds: Sequence[Moments], solves: Solves) -> list[np.ndarray]:
    """For each face, the β beside which its error counts: about that of a layer which is as deep on every face."""
    found = [own := abs(solves.betas[0, 0])]
    for kind, length, betas in zip(kinds[1:], solves.lengths[1:], solves.betas[1:], strict=True):
        itself = abs(betas[0] if kind == "tip" else _at_root(kind, 0, betas))  # a long cut weighs least at its root
        found.append(itself + own * np.minimum(length / solves.lengths[0], 1) + 2 * LEAST_SHARE)
    return found


def _log_scale(uniform: np.ndarray) -> np.ndarray:
    """Another crack may shield the tip in one place and drive it in another, so its β may pass through 0."""
    is_mixed = uniform.min() <= 0 <= uniform.max()
    return np.log(np.hypot(uniform, is_mixed * (np.median(abs(uniform)) + 1e-9)))


def fit_weights(axes: Sequence[Axis], kinds: Sequence[Moments], solves: Solves, tolerance: float) -> Weights:
    sizes, at_tips = _sizes(kinds, solves), [AT_THE_TIP] + [0.0] * (len(kinds) - 1)
    each = zip(kinds, at_tips, solves.betas, sizes, strict=True)
    terms = [_fewest_terms(kind, at_tip, betas, tolerance / 4 * size) for kind, at_tip, betas, size in each]
    # Another crack that shrinks to nothing acts on the tip as the square of its length.
    powers = [0, *(2 * int(length.min() < _VANISHING * length.max()) for length in solves.lengths[1:])]
    factors = solves.lengths ** np.array(powers)[:, None]
    logs = [_log_scale(uniform) for uniform in solves.betas[:, 0] / factors]
    axes = best_axes(axes, solves.ratios, [*logs, *(term / np.exp(logs[0]) for term in terms[0][:3])])
    variables, faces = variables_of(axes, solves.ratios), []
    shortest = functools.partial(shortest_series, variables, first_degree=OTHER_DEGREES)
    emphasis = 1 + 1.5 * np.mean(variables**2, 0) ** 6  # at the corners of the range, the terms' errors add up
    for face, (kind, own) in enumerate(zip(kinds, terms, strict=True)):
        series = shortest(logs[face], _SCALE_TOLERANCE)
        scale = factors[face] * np.exp(series.at(variables))
        # A term of 1 adds 2 to the weight function at the root, or 2n + 1 on a face with no tip.
        allowed = tolerance / (np.full(len(own), 4) if kind == "tip" else 2 * np.arange(len(own)) + 2)
        fitted = [
            shortest(*pair, weights=emphasis * scale / sizes[face]) for pair in zip(own / scale, allowed, strict=True)
        ]
        faces.append(_Face(kind, at_tips[face], powers[face], series, fitted))
    return Weights(axes, faces)


def relative_errors(found: np.ndarray, solved: np.ndarray, under_magnitude: Iterable[Any]) -> np.ndarray:
    """Of β under stresses whose peak is 1."""
    return (found - solved) / np.maximum(abs(np.asarray(under_magnitude)), LEAST_SHARE)
