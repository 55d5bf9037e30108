"""A table of a profile's moments over cracks that start at x = 0, by their length.

Past a step or a corner at x₀ the moments go as powers of √(length − x₀), so each row is a cubic in that root.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..maths.expr import Expr, lift
from ..maths.functions import polynomial, sqrt
from ..maths.memory import moved, read_polynomials, whole
from ..solutions.face_stress import DEGREES, Face, Moments
from . import truncation
from .index import LINE, Indexed, indexed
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


class _Lead(NamedTuple):
    """A row's first cache line. The cubics of the other degrees follow, and then the error in each zone of a front."""

    start: Expr
    origin: Expr  # x₀
    root: Expr  # at the start
    largest: Expr  # K on a front


_ERRORS = LINE * (1 + _TERMS)
_ROW_SIZES = {"tip": _ERRORS, "legendre": _ERRORS + LINE * math.ceil(truncation.ZONES / LINE)}


def _rows(samples: Samples, kind: Moments, lengths: Array, origin: Array, root: Array, cubics: Array) -> Array:
    rows = np.zeros((len(lengths), _ROW_SIZES[kind]))
    lead = np.column_stack([lengths[:, 0], origin, root, 0 * root, cubics[:, :, LINE]])
    rows[:, :_ERRORS] = np.c_[lead, cubics[:, :, :LINE].reshape(len(rows), _TERMS * LINE)]
    if kind == "legendre":
        rows[:, 3], rows[:, _ERRORS : _ERRORS + truncation.ZONES] = truncation.from_zero(samples, lengths[:, -1])
    return rows


def table(samples: Samples, kind: Moments) -> Array:
    knots, rows, count = np.unique(samples.x), [], 0
    origin, end, low, high = knots[:-1], knots[1:], np.zeros(len(knots) - 1), np.sqrt(np.diff(knots))
    while origin.size:
        lengths = origin[:, None] + (low[:, None] + (high - low)[:, None] * _NODES) ** 2
        values = moments(samples, lengths.ravel(), kind).reshape(*lengths.shape, DEGREES)
        cubics = np.einsum("pi,rin->rpn", _TO_POWERS, values[:, :_TERMS])
        misses = np.abs((_NODES[-1] ** np.arange(_TERMS) @ cubics - values[:, -1]) / norms(kind)).max(1)
        scale = np.abs(values / norms(kind)).max((1, 2)) + 1e-4 * scale_up_to(samples, end)
        is_done = misses <= TOLERANCE * scale
        is_done |= (high**2 - low**2 < 1e-12 * origin) | (count + 2 * origin.size > _MOST_ROWS)
        cubics /= (high - low)[:, None, None] ** np.arange(_TERMS)[:, None]
        rows.append(_rows(samples, kind, *(column[is_done] for column in (lengths, origin, low, cubics))))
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
    first_line = read_polynomials(place, LINE if len(face.betas) > LINE else len(_Lead._fields))
    lead, last_cubic = _Lead(*first_line[: len(_Lead._fields)]), first_line[len(_Lead._fields) :]
    past, doubts = sqrt(length - lead.origin) - lead.root, None
    found = read_polynomials(moved(place, LINE), LINE, _TERMS, past)
    found += [polynomial(past, *last_cubic)] if last_cubic else []
    if face.point is not None:
        # `read` would branch, and LLVM then keeps a fit's every coefficient on the stack.
        doubts = read_polynomials(moved(place, whole(truncation.zone(face.point) + _ERRORS)), 2)[0], lead.largest
    return Reading(tuple(found[: len(face.betas)]), rows.covers(lift(0), face.length), doubts)
