"""A user's stress along a crack or an edge, as a number, a function or samples, and where it is rough."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..errors import InputError
from .edges import Edge, place
from .geometry import Chain

Profile = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from points and unit tangents to tractions, as x + iy
Stress = Callable[[np.ndarray], np.ndarray]  # of one coordinate
_SAMPLES = 256
_MAX_BREAKS = 400


class AlongCrack(NamedTuple):
    """A smooth stress whose peak is 1, by the distance along a crack from its root, as a function of x and y."""

    points: tuple[complex, ...]
    root: float  # how far it is from the first point
    unit: float  # the distance at which the stress's argument is 1
    stress: Stress

    def __call__(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        gaps = abs((x + 1j * y)[..., None] - self.points)
        steps = abs(np.diff(self.points))
        piece = (gaps[..., :-1] + gaps[..., 1:] - steps).argmin(-1)
        along = (steps.cumsum() - steps)[piece] + np.take_along_axis(gaps, piece[..., None], -1)[..., 0]
        return self.stress(abs(along - self.root) / self.unit)


def _finite(values: Any, z: np.ndarray, what: str) -> np.ndarray:
    try:
        if hasattr(values, "units") or np.iscomplexobj(values):
            raise TypeError
        values = np.broadcast_to(np.asarray(values, float), z.shape)
    except (TypeError, ValueError):
        raise InputError(f"{what} must give a plain number for each point of the arrays x and y.") from None
    if not np.isfinite(values).all():
        raise InputError(f"{what} is not finite at {place(z[~np.isfinite(values)][0])}.")
    return values


def traction_profile(given: Any, what: str) -> Profile:
    """`given` is x + iy, or a function from x and y to the two components."""

    def profile(z: np.ndarray, tangent: np.ndarray) -> np.ndarray:
        if not callable(given):
            return np.full(z.shape, given)
        found = given(z.real, z.imag)
        if not isinstance(found, tuple | list) or len(found) != 2:
            raise InputError(f"{what} must return a pair: its components along x and along y.")
        return _finite(found[0], z, what) + 1j * _finite(found[1], z, what)

    return profile


def _samples(given: Any, crack: Chain, what: str) -> tuple[np.ndarray, np.ndarray]:
    try:
        if any(hasattr(column, "units") for column in given):
            raise TypeError
        distance, stress = np.asarray(given, float)
        if distance.ndim != 1 or len(distance) < 2:
            raise ValueError
    except (TypeError, ValueError):
        raise InputError(
            f"{what} must be a number, a function of x and y, or two equal lists of plain numbers: "
            "distances along the crack, and stresses."
        ) from None
    if not np.isfinite([distance, stress]).all() or (np.diff(distance) < 0).any():
        raise InputError(f"the samples of {what} must be finite, and their distances must rise.")
    length = sum(edge.length for edge in crack.edges)
    if distance[0] > 1e-9 * length or distance[-1] < (1 - 1e-9) * length:
        raise InputError(
            f"the samples of {what} run from {distance[0]:g} to {distance[-1]:g}, "
            f"but {crack} runs from 0 to {length:g}."
        )
    return distance, stress


def face_profile(crack: Chain, given: Any, direction: complex, what: str) -> list[Profile]:
    """The traction on each straight piece of a crack. `direction` is 1j for a normal stress, and 1 for a shear."""
    samples = None if callable(given) or isinstance(given, float) else _samples(given, crack, what)

    def profile(edge: Edge, before: float, z: np.ndarray, tangent: np.ndarray) -> np.ndarray:
        if samples:
            return direction * tangent * np.interp(before + abs(z - edge.start), *samples)
        return direction * tangent * (_finite(given(z.real, z.imag), z, what) if callable(given) else given)

    distances = itertools.accumulate((edge.length for edge in crack.edges), initial=0.0)
    return [functools.partial(profile, edge, before) for edge, before in zip(crack.edges, distances, strict=False)]


@functools.cache
def _probe() -> tuple[np.ndarray, np.ndarray]:
    """Samples that crowd toward the ends, and the matrix that gives what a quintic misses of their running integral."""
    bounds = (1 - np.cos(np.linspace(0, np.pi, _SAMPLES + 1))) / 2
    integral = np.tril(np.tile(np.diff(bounds), (_SAMPLES, 1)))
    quintics = legendre.legvander(2 * bounds[1:] - 1, 5)
    return (bounds[1:] + bounds[:-1]) / 2, integral - quintics @ np.linalg.pinv(quintics) @ integral


def rough_places(profiles: Sequence[tuple[Edge, Profile]], tolerance: float) -> tuple[list[list[float]], float]:
    """The shares at which to cut each edge so that its profile is smooth between them, and the largest stress."""
    shares, missed = _probe()

    def sampled(edge: Edge, profile: Profile, low: float, high: float) -> np.ndarray:
        along = low + (high - low) * shares
        return profile(edge.points(along), edge.direction * np.exp(1j * edge.turn * (along - 0.5)))

    peak = max(float(abs(sampled(edge, profile, 0, 1)).max()) for edge, profile in profiles)
    found = []
    for edge, profile in profiles:
        breaks, pending = list[float](), [(0.0, 1.0)]
        while pending:
            low, high = pending.pop()
            values = sampled(edge, profile, low, high)
            peak = max(peak, float(abs(values).max()))
            if abs(missed @ np.c_[values.real, values.imag]).max() * (high - low) > tolerance * peak:
                breaks.append((low + high) / 2)
                pending += [(low, breaks[-1]), (breaks[-1], high)]
            if len(breaks) > _MAX_BREAKS:
                raise InputError(
                    f"the stress near {place(edge.at(low))} is too rough to solve. Smooth it, or raise rtol."
                )
        found.append(breaks)
    return found, peak
