"""Cuts a grid into blocks."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

from .plan import Plan, Region

_REDUCED_TASK = 16  # a reducing task stores little, so it can cover this many chunks' worth of the grid


def block_shape(dims: Mapping[str, int], points: int, order: Sequence[str]) -> dict[str, int]:
    """Even blocks of at most `points`, cutting the dimensions in `order`, each only when those before it are spent."""
    shape = dict(dims)
    for dim in order:
        rest = math.prod(shape.values()) // shape[dim]
        pieces = -(-dims[dim] // max(points // rest, 1))
        shape[dim] = -(-dims[dim] // pieces)
    return shape


def count(dims: Mapping[str, int], shape: Mapping[str, int]) -> int:
    return math.prod(-(-dims[dim] // shape[dim]) for dim in dims)


def regions(dims: Mapping[str, int], shape: Mapping[str, int]) -> Iterator[Region]:
    starts = [range(0, dims[dim], shape[dim]) for dim in dims]
    for corner in itertools.product(*starts):
        yield {dim: slice(start, min(start + shape[dim], dims[dim])) for dim, start in zip(dims, corner, strict=True)}


def cutting_order(plan: Plan) -> list[str]:
    """Kept axes, with last those that few factors read: a block that holds them whole reuses the other factors."""

    def rank(dim: str) -> int:
        cheap = dim.startswith(("phi", "angle")) or "W" in dim.split("_over_")
        return 2 if any(dim in plan.questions[0].choices(case.solution) for case in plan.cases) else int(cheap)

    return sorted((dim for dim in plan.kept if not (plan.summed and dim == "loading")), key=rank)


def task_shape(plan: Plan, in_rows: bool = False) -> dict[str, int]:
    """The block of the whole grid that one task computes. `in_rows` makes blocks consecutive runs of tidy rows."""
    points, order = plan.cost.chunk, cutting_order(plan)
    order = [dim for dim in plan.dims if dim in order] if in_rows else order
    if not plan.reduction:
        return block_shape(plan.dims, points, order)
    along = plan.points // math.prod(plan.kept.values())
    return block_shape(plan.dims, points * min(along, _REDUCED_TASK), [*order, *plan.reduced])
