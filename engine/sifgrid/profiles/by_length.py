"""A table of a profile's moments over cracks that start at x = 0, by their length.

Past a step or a corner at x₀ the moments go as powers of √(length − x₀), so each row is a cubic in that root.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..maths.expr import Expr, lift
from ..maths.functions import polynomial, sqrt
from ..maths.memory import moved, read, whole
from ..solutions.face_stress import DEGREES, Face, Moments
from . import truncation
from .index import Indexed, indexed
from .moments import moments, norms
from .samples import Samples, scale_up_to

TOLERANCE = 4e-6  # of the largest moment
_NODES = np.array([0, 0.25, 0.75, 1, 0.5])  # the last one checks the cubic through the others
_TERMS, _MOST_ROWS = 4, 8000
_TO_POWERS = np.linalg.inv(np.vander(_NODES[:_TERMS], increasing=True))


class Reading(NamedTuple):
    """What a table says of one face."""

    moments: tuple[Expr, ...]
    is_covered: Expr
    truncation: tuple[Expr, Expr] | None  # the error at the face's point, and the front's largest K, as stresses


# A row has its least length, x₀, the root at that length, the cubics, and then what `truncation` says of Legendre's.
_TRUNCATION = 3 + DEGREES * _TERMS
_ROW_SIZES = {"tip": _TRUNCATION, "legendre": _TRUNCATION + 1 + truncation.ZONES}


def table(samples: Samples, kind: Moments) -> Array:
    knots, rows, count = np.unique(samples.x), [], 0
    origin, end, low, high = knots[:-1], knots[1:], np.zeros(len(knots) - 1), np.sqrt(np.diff(knots))
    while origin.size:
        lengths = origin[:, None] + (low[:, None] + (high - low)[:, None] * _NODES) ** 2
        values = moments(samples, lengths.ravel(), kind).reshape(*lengths.shape, DEGREES)
        cubics = np.einsum("pi,rin->rnp", _TO_POWERS, values[:, :_TERMS])
        misses = np.abs((cubics @ _NODES[-1] ** np.arange(_TERMS) - values[:, -1]) / norms(kind)).max(1)
        scale = np.abs(values / norms(kind)).max((1, 2)) + 1e-4 * scale_up_to(samples, end)
        is_done = misses <= TOLERANCE * scale
        is_done |= (high**2 - low**2 < 1e-12 * origin) | (count + 2 * origin.size > _MOST_ROWS)
        cubics /= (high - low)[:, None, None] ** np.arange(_TERMS)
        done = np.column_stack([lengths[:, 0], origin, low, cubics.reshape(len(low), -1)])[is_done]
        doubts = truncation.from_zero(samples, lengths[is_done, -1]) if kind == "legendre" else ()
        rows.append(np.column_stack([done, *doubts]))
        count += len(rows[-1])
        origin, end, low, high = (column[~is_done] for column in (origin, end, low, high))
        middle = (low + high) / 2
        origin, end, low, high = np.tile(origin, 2), np.tile(end, 2), np.r_[low, middle], np.r_[middle, high]
    every = np.concatenate(rows)
    return indexed(every[np.lexsort([every[:, 2], every[:, 1]])], knots[-1])


def reading(address: Expr, face: Face) -> Reading:
    rows = Indexed(address, _ROW_SIZES[face.moments])
    length = rows.nearest(face.length)
    place = rows.row(rows.number(length))
    origin, first_root, cubics = read(moved(place, 1), (length, length, ((length,) * _TERMS,) * len(face.betas)))
    past, doubts = sqrt(length - origin) - first_root, None
    if face.point is not None:
        error = read(moved(place, whole(truncation.zone(face.point) + (_TRUNCATION + 1))), length)
        doubts = error, read(moved(place, _TRUNCATION), length)
    return Reading(tuple(polynomial(past, *cubic) for cubic in cubics), rows.covers(lift(0), face.length), doubts)
