"""Computes a plan's result, reducing block by block so that the full grid never exists."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..compiler.threads import serial, share
from .blocks import block_shape, cutting_order, regions
from .evaluate import NOTHING, Block, evaluate
from .plan import Plan, Region


def compute(plan: Plan, count: bool = False) -> Block:
    """The plan's variables. With `count`, the points of the whole grid are tallied."""
    if plan.reduction:
        return located(plan, reduce(plan, count))
    arrays, tally = evaluate(plan, plan.dims, plan.dtype, count)
    return Block({name: arrays[name].astype(dtype, copy=False) for name, dtype in plan.variables().items()}, tally)


def reduce(plan: Plan, count: bool) -> Block:
    """Each quantity's extreme, its place (`<quantity> at`) in the flattened reduced axes, and the worst status."""
    shape = block_shape(plan.dims, plan.cost.piece, [*cutting_order(plan), *plan.reduced])
    parts = list(regions(plan.dims, shape))

    def work(first: int, last: int) -> list[tuple[int, Block]]:
        with serial():
            return [(i, _reduce_whole(plan.sliced(parts[i]), count)) for i in range(first, last)]

    done = sorted((pair for pairs in share(work, len(parts), len(parts)) for pair in pairs), key=lambda pair: pair[0])
    return merge(plan, ((parts[i], block) for i, block in done))


def _pick(plan: Plan, values: Array) -> Array:
    """NumPy takes the first NaN as the extreme, so a NaN is never skipped."""
    return np.asarray(values.argmax(-1) if plan.reduction and plan.reduction.kind == "max" else values.argmin(-1))


def _reduce_whole(plan: Plan, count: bool) -> Block:
    along = {dim: plan.dims[dim] for dim in plan.reduced}
    arrays, tally = evaluate(plan, plan.kept | along, "float64", count)
    rows = {name: array.reshape(*plan.dims_of(name).values(), -1) for name, array in arrays.items()}
    found = {"status": np.take_along_axis(rows["status"], rows["status"].argmax(-1)[..., None], -1)[..., 0]}
    for name in plan.quantities:
        found[f"{name} at"] = place = _pick(plan, rows[name])
        found[name] = np.take_along_axis(rows[name], place[..., None], -1)[..., 0]
    return Block(found, tally)


def merge(plan: Plan, parts: Iterable[tuple[Region, Block]]) -> Block:
    """Join reduced blocks. They must come in order, so that a tie goes to the first however the grid was cut."""
    whole = {"status": np.zeros(tuple(plan.kept.values()), np.uint8)}
    for name in plan.quantities:
        shape = tuple(plan.dims_of(name).values())
        whole |= {name: np.empty(shape), f"{name} at": np.empty(shape, np.int64)}
    tally = NOTHING
    for region, (arrays, own_tally) in parts:
        tally += own_tally
        offset = functools.reduce(lambda flat, dim: flat * plan.dims[dim] + region[dim].start, plan.reduced, 0)
        worst = whole["status"][index(plan, "status", region)]
        np.maximum(worst, arrays["status"], out=worst, casting="unsafe")
        for name in plan.quantities:
            best, place = (whole[key][index(plan, name, region)] for key in (name, f"{name} at"))
            wins = _pick(plan, np.stack([best, arrays[name]], -1)) == 1 if offset else True
            np.copyto(best, arrays[name], where=wins)
            np.copyto(place, np.add(arrays[f"{name} at"], offset), where=wins)
    return Block(whole, tally)


def index(plan: Plan, variable: str, region: Mapping[str, slice]) -> tuple[Any, ...]:
    """Where `region` lies in a variable of the result."""
    return (*(region.get(dim, slice(None)) for dim in plan.dims_of(variable)), ...)


def located(plan: Plan, block: Block) -> Block:
    """The plan's variables, with each flattened place turned into a value of every reduced axis."""
    arrays = dict(block.arrays)
    for name in plan.quantities:
        places = np.unravel_index(arrays[f"{name} at"], [plan.dims[dim] for dim in plan.reduced])
        for dim, place in zip(plan.reduced, places, strict=True):
            arrays[f"{dim}_of_{name}"] = place if plan.is_text(dim) else plan.labels(dim)[place]
    return Block({name: np.asarray(arrays[name], dtype) for name, dtype in plan.variables().items()}, block.tally)
