"""A table of a profile's Legendre moments over any stretch of x, for a crack that starts within the part.

Differences of integrals from x = 0 would cancel for a small crack. So the straight pieces within the stretch are
summed outward from a sample that lies inside it, and a sparse table holds such sums for every stretch.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..compiler.stages import Array
from ..maths.control import iterate, never
from ..maths.expr import Expr, lift, where
from ..maths.functions import exp2, floor, log2, maximum, minimum, polynomial, sqrt
from ..maths.memory import moved, read, whole
from ..solutions.face_stress import DEGREES, Face
from .by_length import Reading
from .index import LINE, Indexed, indexed
from .moments import legendre_in_powers, norms
from .remainder import BY_SIZE, Remainder, circle_weights
from .samples import Samples, integral

_NODES, _WEIGHTS = (part.tolist() for part in legendre.leggauss((DEGREES + 1) // 2))
_CELLS = 16  # on each side of a point of the front


class _Piece(NamedTuple):
    start: Expr
    end: Expr
    stress: Expr  # at the start
    slope: Expr
    area: Expr  # ∫σ·dx before it
    sums: Expr  # where its own begin, in floats from the table's address

    def at(self, x: Expr) -> Expr:
        return self.stress + self.slope * (x - self.start)


class _Walk(NamedTuple):
    number: Expr  # of the next cell
    before: Expr  # ∫remainder·ds up to it
    last: Expr  # what the cell before it added
    behind: Expr
    ahead: Expr
    sharpness: Expr


def _sums(pieces: Array) -> Array:
    """[piece, level, kind, power]: ∫σ·(x − anchor)ⁿdx between a piece and an anchor. Blocks have 2^level pieces.

    The anchor is the start of the piece's own block, the end of that block, or the end of the next.
    """
    levels = max(len(pieces) - 1, 1).bit_length()
    padded = np.tile([pieces[-1, 1]] * 2 + [0, 0], (2**levels, 1))
    padded[: len(pieces)] = pieces
    start, end, stress, slope = padded.T[:, :, None]
    into = (end - start) * (1 + np.array(_NODES)) / 2
    forces, found = (stress + slope * into) * (end - start) / 2 * _WEIGHTS, []

    def about(anchors: Array) -> Array:
        arms = start - np.repeat(anchors, len(padded) // len(anchors))[:, None] + into
        powers = np.polynomial.polynomial.polyvander(arms, DEGREES - 1)
        return np.asarray(np.einsum("pg,pgn->pn", forces, powers).reshape(len(anchors), -1, DEGREES))

    def before(each: Array) -> Array:
        return np.concatenate([np.zeros_like(each[:, :1]), np.cumsum(each[:, :-1], 1)], 1)

    for size in 2 ** np.arange(levels):
        ends = padded[size - 1 :: size, 1]
        to_end, to_next_end = about(ends), about(np.r_[ends[1:], ends[-1]])
        after, further = (before(each[:, ::-1])[:, ::-1] for each in (to_end, to_next_end))
        further = further + np.roll(to_end.sum(1, keepdims=True), -1, 0)
        found.append(np.stack([before(about(padded[::size, 0])), after, further], 2).reshape(len(padded), -1))
    return np.stack(found, 1)[: len(pieces)]


def table(samples: Samples) -> Array:
    x, stress = samples
    k = np.flatnonzero(np.diff(x) > 0)
    slopes = np.diff(stress)[k] / np.diff(x)[k]
    pieces = np.column_stack([x[k], x[k + 1], stress[k], slopes, integral(samples, x[k]), 0 * k])
    sums = _sums(pieces[:, :4])
    pieces[:, -1] = LINE + pieces.size + sums[0].size * np.arange(len(k))
    return indexed(pieces, x[-1], sums.ravel())


def _total(terms: list[Expr]) -> Expr:
    return functools.reduce(Expr.__add__, terms)


def _combined(values: list[Expr], factors: Array) -> list[Expr]:
    return [
        _total([x * float(factor) for x, factor in zip(values, column, strict=True) if factor]) for column in factors.T
    ]


@functools.cache
def _circle() -> Array:
    """[degree, point]: K under each Pₙ, at a few points of a circle's front."""
    edges = -np.cos(np.linspace(0, np.pi, 241))
    weights = circle_weights(edges, edges[::40])
    return np.asarray((weights @ legendre.legvander((edges[1:] + edges[:-1]) / 2, DEGREES - 1)).T)


def _piece(rows: Indexed, number: Expr) -> _Piece:
    return read(rows.row(number), _Piece(*[number] * len(_Piece._fields)))


def _sides(rows: Indexed, centre: Expr, half: Expr, moments: list[Expr], s: Expr) -> tuple[Expr, Expr, Expr]:
    """The integrals of `Remainder` behind and ahead of s, over cells that crowd toward it; and their doubt."""
    kept, y0 = _combined(moments, legendre_in_powers(0, 1).T), 2 * s - 1

    def left_over(y: Expr) -> Expr:
        """∫remainder·ds from some start."""
        x = rows.nearest(centre + half * y)
        piece = _piece(rows, rows.number(x))
        area = piece.area + (x - piece.start) * (piece.stress + piece.at(x)) / 2
        return (area / half - y * polynomial(y, *(term / (n + 1) for n, term in enumerate(kept)))) / 2

    def step(state: _Walk) -> _Walk:
        root = (state.number + 1) / _CELLS - 1  # at the cell's end, from −1 to 1
        is_behind, after = root < 0.5 / _CELLS, left_over(y0 + root * (abs(root) - root * y0))
        middle = abs(root - 0.5 / _CELLS) * sqrt(abs(where(is_behind, s, 1 - s)) + 1e-9)
        part = where(state.number < 0, 0, (after - state.before) / middle)
        near = where(abs(root - 0.5 / _CELLS) < 3 / _CELLS, abs(part - state.last), 0)
        behind, ahead = state.behind + where(is_behind, part, 0), state.ahead + where(is_behind, 0, part)
        return _Walk(state.number + 1, after, part, behind, ahead, maximum(near, state.sharpness))

    end = iterate(step, _Walk(lift(-1), *[lift(0)] * 5), never, 2 * _CELLS + 1)
    return end.behind, end.ahead, BY_SIZE * (abs(end.behind) + abs(end.ahead)) + end.sharpness


def reading(address: Expr, face: Face) -> Reading:
    assert face.start is not None
    rows, start, end = Indexed(address, len(_Piece._fields)), face.start, face.start + face.length
    low = rows.nearest(start)
    high = maximum(rows.nearest(end), low)
    i, j = rows.number(low), rows.number(high)
    first, last = _piece(rows, i), _piece(rows, j)
    centre, half, is_split = (low + high) / 2, (high - low) / 2, j > i

    level = floor(log2(maximum(j - i, 1) + 0.5))
    size = floor(exp2(level) + 0.5)
    kind = maximum(floor(j / size) - floor(i / size), 1)
    anchor = read(rows.row(floor(j / size) * size), low)
    inward, outward = (
        read(moved(rows.address, whole(piece.sums + DEGREES * (3 * level + own))), (low,) * DEGREES)
        for piece, own in ((first, kind), (last, lift(0)))
    )
    # The means of σ·yⁿ, where y runs from −1 to 1 along the crack.
    means, scale = [], 0.5 / half
    for one, other in zip(inward, outward, strict=True):
        means.append((one + other) * scale)
        scale = scale * (1 / half)
    for done in range(1, DEGREES):
        for n in reversed(range(done, DEGREES)):
            means[n] = means[n] + (anchor - centre) / half * means[n - 1]
    for piece, left, right in ((first, low, minimum(first.end, high)), (last, last.start, high)):
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            into = (right - left) * ((1 + node) / 2)
            term, y = piece.at(left + into) * (right - left) / half * (weight / 4), (left - centre + into) / half
            for n in range(DEGREES):
                means[n], term = means[n] + term, term * y
    straight = [first.at(centre), first.slope * half, *[lift(0)] * (DEGREES - 2)]
    split = _combined(means, legendre_in_powers(0, 1) * norms("legendre"))
    found = [where(is_split, *pair) for pair in zip(split, straight, strict=True)]

    left_out = None
    if face.point is not None:
        sides = (where(is_split, side, 0) for side in _sides(rows, centre, half, found, face.point.s))
        left_out = Remainder._make([*sides, functools.reduce(maximum, map(abs, _combined(found, _circle())))])
    return Reading(tuple(found[: len(face.betas)]), rows.covers(start, end), left_out)
