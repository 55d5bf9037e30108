"""A table of a profile's moments over cracks that start at x = 0, by their length.

Past a step or a corner at x₀ the moments go as powers of √(length − x₀), so each row is a cubic in that root.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..maths.expr import Expr, lift
from ..maths.functions import polynomial, sqrt
from ..maths.memory import moved, read_polynomials, whole
from ..solutions.face_stress import DEGREES, Face, Moments
from . import remainder
from .index import LINE, Indexed, indexed
from .moments import moments, norms
from .remainder import Remainder
from .samples import Samples, scale_up_to

TOLERANCE = 4e-6  # of the largest moment
_NODES = np.array([0, 0.25, 0.75, 1, 0.5])  # the last one checks the cubic through the others
_TERMS, _MOST_ROWS, _AT_ONCE = 4, 8000, 128
_TO_POWERS = np.linalg.inv(np.vander(_NODES[:_TERMS], increasing=True))


class Reading(NamedTuple):
    """What a table says of one face."""

    moments: tuple[Expr, ...]
    is_covered: Expr
    remainder: Remainder | None  # if the face has a point


class _Lead(NamedTuple):
    """With the last degree's cubic, a row's first cache line. The other cubics follow, and then any remainders."""

    start: Expr
    origin: Expr  # x₀
    root: Expr  # at the start
    per_root: Expr  # 1 over the row's width in that root


_REMAINDERS, _FIELDS = LINE * (1 + _TERMS), len(Remainder._fields)
_ROW_SIZES = {"tip": _REMAINDERS, "legendre": _REMAINDERS + _FIELDS * remainder.POINTS}


def table(samples: Samples, kind: Moments) -> Array:
    knots, rows, count = np.unique(samples.x), [], 0
    origin, end, low, high = knots[:-1], knots[1:], np.zeros(len(knots) - 1), np.sqrt(np.diff(knots))
    while origin.size:
        lengths = origin[:, None] + (low[:, None] + (high - low)[:, None] * _NODES) ** 2
        lengths = np.minimum(lengths, end[:, None])  # rounding must not carry a row over a step at its end
        values = moments(samples, lengths.ravel(), kind).reshape(*lengths.shape, DEGREES)
        cubics = np.einsum("pi,rin->rpn", _TO_POWERS, values[:, :_TERMS])
        misses = np.abs((_NODES[-1] ** np.arange(_TERMS) @ cubics - values[:, -1]) / norms(kind)).max(1)
        scale = np.abs(values / norms(kind)).max((1, 2)) + 1e-4 * scale_up_to(samples, end)
        is_done = misses <= TOLERANCE * scale
        is_done |= (high**2 - low**2 < 1e-12 * origin) | (count + 2 * origin.size > _MOST_ROWS)
        cubics /= (high - low)[:, None, None] ** np.arange(_TERMS)[:, None]
        lead = np.column_stack([lengths[:, 0], origin, low, 1 / (high - low), cubics[:, :, LINE]])
        rows.append(np.c_[lead, cubics[:, :, :LINE].reshape(len(lead), -1)][is_done])
        count += len(rows[-1])
        origin, end, low, high = (column[~is_done] for column in (origin, end, low, high))
        middle = (low + high) / 2
        origin, end, low, high = np.tile(origin, 2), np.tile(end, 2), np.r_[low, middle], np.r_[middle, high]
    every = np.concatenate(rows)
    every = np.r_[every[np.lexsort([every[:, 2], every[:, 1]])], np.full((1, _REMAINDERS), knots[-1])]
    if kind == "legendre":  # a row's remainders are those at its start, so one more row ends the last
        parts = np.split(every[:, 0], range(_AT_ONCE, len(every), _AT_ONCE))
        every = np.c_[every, np.concatenate([remainder.from_zero(samples, x).reshape(len(x), -1) for x in parts])]
    return indexed(every[:-1], knots[-1], every[-1])


def _between(first: Sequence[Expr], second: Sequence[Expr], share: Expr) -> list[Expr]:
    return [one + share * (other - one) for one, other in zip(first, second, strict=True)]


def _remainder(row: Expr, toward_next_row: Expr, s: Expr) -> Remainder:
    """`read` would branch here, and LLVM then keeps a fit's every coefficient on the stack."""
    point, toward_next_point = remainder.place_among_points(s)
    place = moved(row, whole(point * _FIELDS + _REMAINDERS))
    here, beyond = (read_polynomials(moved(place, rows * _ROW_SIZES["legendre"]), 2 * _FIELDS) for rows in (0, 1))
    pair = _between(here, beyond, toward_next_row)
    return Remainder(*_between(pair[:_FIELDS], pair[_FIELDS:], toward_next_point))


def reading(address: Expr, face: Face) -> Reading:
    rows = Indexed(address, _ROW_SIZES[face.moments])
    length = rows.nearest(face.length)
    row = rows.row(rows.number(length))
    first_line = read_polynomials(row, LINE if len(face.betas) > LINE else len(_Lead._fields))
    lead, last_cubic = _Lead(*first_line[: len(_Lead._fields)]), first_line[len(_Lead._fields) :]
    past = sqrt(length - lead.origin) - lead.root
    found = read_polynomials(moved(row, LINE), LINE, _TERMS, past)
    found += [polynomial(past, *last_cubic)] if last_cubic else []
    left_out = face.point and _remainder(row, past * lead.per_root, face.point.s)
    return Reading(tuple(found[: len(face.betas)]), rows.covers(lift(0), face.length), left_out)
