"""What a run found, gathered block by block: the extremes, and the limits that points broke."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..compiler.stages import Array
from ..evaluation.program import Tally
from ..evaluation.status import Status
from .evaluate import NOTHING, Block, evaluate
from .plan import CASE, SAMPLE, Plan

_CACHED_POINTS = 2**16


class Extreme(NamedTuple):
    value: float
    status: int
    where: dict[str, Any]


class Summary(NamedTuple):
    tally: Tally = NOTHING
    extremes: dict[str, tuple[Extreme, Extreme]] = {}  # noqa: RUF012  (the least and the greatest of each quantity)

    def __add__(self, later: Any) -> "Summary":
        extremes = later.extremes | self.extremes
        for name in self.extremes.keys() & later.extremes.keys():
            least, greatest = zip(self.extremes[name], later.extremes[name], strict=True)
            extremes[name] = min(least, key=lambda e: e.value), max(greatest, key=lambda e: e.value)
        return Summary(self.tally + later.tally, extremes)

    @classmethod
    def from_json(cls, data: Any) -> "Summary":
        """The inverse of `json.dumps`, which writes named tuples as lists."""
        tally, extremes = data
        return cls(Tally(*tally), {name: (Extreme(*low), Extreme(*high)) for name, (low, high) in extremes.items()})


def summarise(plan: Plan, block: Block) -> Summary:
    extremes = {}
    for name in plan.quantities:
        if places := _places_of_extremes(block.arrays[name].ravel()):
            low, high = (_extreme(plan, block, name, place) for place in places)
            extremes[name] = low, high
    return Summary(block.tally, extremes)


def _places_of_extremes(flat: Array) -> list[int]:
    """The first least and the first greatest value, NaN aside. Working in pieces reads the memory only once."""
    pieces = [flat[start : start + _CACHED_POINTS] for start in range(0, flat.size, _CACHED_POINTS)]
    lows, highs = np.array([(np.fmin.reduce(piece), np.fmax.reduce(piece)) for piece in pieces]).T
    if np.isnan(lows).all():
        return []
    places = []
    for candidates, best in ((lows, np.fmin.reduce(lows)), (highs, np.fmax.reduce(highs))):
        number = int((candidates == best).argmax())
        places.append(number * _CACHED_POINTS + int((pieces[number] == best).argmax()))
    return places


def _extreme(plan: Plan, block: Block, name: str, flat_index: int) -> Extreme:
    values = block.arrays[name]
    index = np.unravel_index(flat_index, values.shape)
    at = dict(zip(plan.dims_of(name), index, strict=True))
    where = {CASE: plan.cases[at[CASE]].name} if CASE in at else {}
    where |= {key: _plain(plan.inputs[key][at[dim]]) for key, dim in plan.dim_of.items() if dim in at}
    for dim in plan.reduced:
        place = block.arrays[f"{dim}_of_{name}"][index]
        where[dim] = plan.labels(dim)[place] if plan.is_text(dim) else place.item()
    status = block.arrays["status"][tuple(at.get(dim, slice(None)) for dim in plan.kept)]
    return Extreme(float(values[index]), int(np.max(status)), where)


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def count_samples(result: xr.Dataset) -> dict[Status, int]:
    """How many samples have each status, which is the worst along any other axes. Empty if there are no samples."""
    if SAMPLE not in (status := result["status"]).dims:
        return {}
    others = [dim for dim in status.dims if dim != SAMPLE]
    worst = (status.max(others) * (status.min(others) > 0)).values
    return dict(zip(Status, np.bincount(worst, minlength=len(Status)).tolist(), strict=True))


def survey(plan: Plan) -> Tally:
    """The tally of the whole grid if that is small, and otherwise of points drawn from it at random."""
    size = plan.cost.survey
    if plan.points > size:
        random = np.random.default_rng(0)
        picks = {
            dim: random.integers(length, size=size) for dim, length in plan.dims.items() if dim not in (CASE, "loading")
        }
        inputs: dict[str, Array] = {
            key: values[picks[plan.dim_of[key]]] if plan.dim_of.get(key) in picks else values
            for key, values in plan.inputs.items()
        }
        dim_of = {key: SAMPLE if dim in picks else dim for key, dim in plan.dim_of.items()}
        dims = {dim: length for dim, length in plan.dims.items() if dim not in picks} | {SAMPLE: size}
        plan = dataclasses.replace(plan, inputs=inputs, dim_of=dim_of, dims=dims)
    return evaluate(plan, plan.dims, "float32", count=True).tally
