"""What a sweep computes: its cases, axes and variables. A plan holds axes and never a grid, so it is cheap to send."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from ..compiler.stages import Array
from ..evaluation.beta_and_k import LOADED_BETA, K
from ..evaluation.outputs import Output
from ..evaluation.question import Cost, Question
from ..evaluation.units import Units
from ..solutions.entry import Solution

SAMPLE, CASE = "sample", "case"
Region = Mapping[str, slice]


class Case(NamedTuple):
    name: str
    solution: Solution
    sources: Mapping[str, str]  # for each input of the solution, its key among the plan's inputs


class Reduction(NamedTuple):
    kind: Literal["max", "min"]
    dims: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    cases: tuple[Case, ...]
    inputs: Mapping[str, Array]  # scalars and axes in the user's units; a case's own are keyed "case: input"
    dim_of: Mapping[str, str]  # for each axis among the inputs
    dims: Mapping[str, int]  # of the whole grid, before any reduction
    units: Units
    find: Question | None = None
    loaded: bool = False
    summed: bool = False  # several loads: β has a `loading` dimension, and K has not
    reduction: Reduction | None = None
    dtype: str = "float64"
    attrs: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    omitted: frozenset[str] = frozenset()  # outputs that no case reports
    paired: tuple[tuple[str, ...], ...] = ()  # each group of inputs that share an axis
    notes: tuple[str, ...] = ()  # what the user should know of the answers, whatever their status

    @property
    def points(self) -> int:
        return math.prod(self.dims.values())

    @property
    def reduced(self) -> tuple[str, ...]:
        return self.reduction.dims if self.reduction else ()

    @property
    def kept(self) -> dict[str, int]:
        return {dim: length for dim, length in self.dims.items() if dim not in self.reduced}

    @property
    def questions(self) -> list[Question]:
        """The first one gives the status."""
        return [self.find] if self.find else [LOADED_BETA, K] if self.loaded else [LOADED_BETA]

    @property
    def quantities(self) -> list[str]:
        return [name for question in self.questions for name in question.quantities if name not in self.omitted]

    @property
    def outputs(self) -> dict[str, Output]:
        return {name: output for question in self.questions for name, output in question.outputs.items()}

    @property
    def settings(self) -> dict[str, Any]:
        """The question's inputs that do not broadcast, as it has read them, and which inputs are paired."""
        found = self.questions[0].record() | {"paired": self.paired}
        return {name: value for name, value in found.items() if value}

    @property
    def cost(self) -> Cost:
        question = self.questions[0]
        if question.cost_of is None:
            return question.cost
        inputs = ({name: self.inputs[key] for name, key in case.sources.items()} for case in self.cases)
        return min(question.cost_of(question, own) for own in inputs)

    def dims_of(self, variable: str, dims: Mapping[str, int] | None = None) -> dict[str, int]:
        """The variable's share of `dims`, which default to those of the result."""
        unsplit = self.summed and variable.rpartition("_of_")[2] == "K"
        return {d: n for d, n in (self.kept if dims is None else dims).items() if not (unsplit and d == "loading")}

    def variables(self) -> dict[str, np.dtype[Any]]:
        found = {name: np.dtype(self.dtype) for name in self.quantities} | {"status": np.dtype(np.uint8)}
        if not self.reduction:
            coded = (name for name, output in self.outputs.items() if output.outcomes and name not in self.omitted)
            found |= dict.fromkeys(coded, np.dtype(np.uint8))
        for quantity in self.quantities:
            for dim in self.reduced:
                found[f"{dim}_of_{quantity}"] = np.dtype(np.int32 if self.is_text(dim) else np.float64)
        return found

    def labels(self, dim: str) -> Array:
        return np.array([case.name for case in self.cases], object) if dim == CASE else self.inputs[dim]

    def is_text(self, dim: str) -> bool:
        return bool(self.labels(dim).dtype == object)

    @property
    def bytes(self) -> int:
        return sum(dtype.itemsize * math.prod(self.dims_of(name).values()) for name, dtype in self.variables().items())

    def hollow(self) -> dict[str, Array]:
        """Stand-ins for the variables, which take no memory."""
        return {
            name: np.broadcast_to(
                np.array(np.nan if dtype.kind == "f" else 0, dtype), tuple(self.dims_of(name).values())
            )
            for name, dtype in self.variables().items()
        }

    def sliced(self, region: Region) -> Plan:
        inputs = {
            key: values[region[self.dim_of[key]]] if self.dim_of.get(key) in region else values
            for key, values in self.inputs.items()
        }
        dims = {dim: len(range(length)[region.get(dim, slice(None))]) for dim, length in self.dims.items()}
        cases = self.cases[region.get(CASE, slice(None))]
        return dataclasses.replace(self, cases=cases, inputs=inputs, dims=dims, attrs={})
