"""Replaces very many samples by fewer straight pieces, so that a table's size does not depend on their count."""

import numpy as np

from ..compiler.stages import Array
from .samples import Samples, scale_up_to

KEPT_WHOLE = 400  # samples
_MOST_PIECES, _TOLERANCE = 1500, 4e-6


def _lines(samples: Samples, edges: Array) -> tuple[Array, Array, Array]:
    """The line of least squares between each two `edges`: its two end values. And each segment's piece."""
    x, stress = samples
    piece = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
    start, width = x[edges[:-1]][piece], np.maximum(np.diff(x[edges]), 1e-300)[piece]
    s0, s1, low, high = (x[:-1] - start) / width, (x[1:] - start) / width, stress[:-1], stress[1:]
    mean = np.add.reduceat((s1 - s0) * (low + high) / 2, edges[:-1])
    first = np.add.reduceat((s1 - s0) * (low * (2 * s0 + s1) + high * (s0 + 2 * s1)) / 6, edges[:-1])
    return 4 * mean - 6 * first, 6 * first - 2 * mean, piece


def _off_the_line(samples: Samples, edges: Array, piece: Array, left: Array, right: Array) -> Array:
    """At the start of each segment."""
    x, stress = samples
    share = (x[:-1] - x[edges[:-1]][piece]) / np.maximum(np.diff(x[edges]), 1e-300)[piece]
    return np.asarray(np.abs(stress[:-1] - left[piece] - share * (right - left)[piece]))


def thinned(samples: Samples) -> Samples:
    """Each piece keeps the force and the moment of what it replaces, so it errs only for a tip that is within it."""
    x, stress = samples
    if len(x) <= KEPT_WHOLE:
        return samples
    steps, places, scale = np.flatnonzero(np.diff(x) == 0), np.arange(len(x) - 1), scale_up_to(samples, x)
    steps = steps[np.argsort(-np.abs(np.diff(stress))[steps])[: _MOST_PIECES // 2]]
    edges = np.unique(np.r_[0, steps, steps + 1, len(x) - 1])
    while True:
        left, right, piece = _lines(samples, edges)
        widths, counts = np.diff(x[edges]), np.diff(edges)
        # Divided by the scale at each sample, since a short crack feels only the stress that it has reached.
        reach = np.sqrt(widths[piece] / np.maximum(x[1:], 1e-300)).clip(max=1)
        misses = _off_the_line(samples, edges, piece, left, right) * reach / scale[1:]
        errors = np.where(counts > 1, np.maximum.reduceat(misses, edges[:-1]), 0)
        room = _MOST_PIECES - np.count_nonzero(widths)
        worst = np.argsort(-errors)[: max(room // 3, min(room, 50))] if room > 0 else np.zeros(0, int)
        if not (worst := worst[errors[worst] > _TOLERANCE]).size:
            break
        # A piece is cut at its sharpest corner, but never so near an end that noise would take many rounds.
        corner = _off_the_line(samples, edges, piece, stress[edges[:-1]], stress[edges[1:]])
        into, margin = places - edges[piece], np.maximum(counts // 8, 1)[piece]
        corner[(into < margin) | (into > counts[piece] - margin)] = -1
        sharpest = np.where(corner == np.maximum.reduceat(corner, edges[:-1])[piece], places, -1)
        edges = np.union1d(edges, np.maximum.reduceat(sharpest, edges[:-1])[worst])
    ends = np.column_stack([x[edges[:-1]], x[edges[1:]]])
    return Samples(ends[widths > 0].ravel(), np.column_stack([left, right])[widths > 0].ravel())
