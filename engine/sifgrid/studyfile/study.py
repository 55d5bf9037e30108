"""A study file as a plan or a table, with every error naming the file."""

import contextlib
import dataclasses
import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .. import questions
from ..errors import InputError
from ..evaluation.beta_and_k import K
from ..evaluation.names import canonical
from ..files.paths import local_path
from ..own import products
from ..profiles.question import NAMES, for_inputs
from ..profiles.reading import is_an_amount
from ..solutions.entry import Solution
from ..sweeps.arguments import make_plan
from ..sweeps.axes import check_points
from ..sweeps.pairing import read_groups
from ..sweeps.plan import Plan
from .schema import Tolerance, read_file, with_canonical_keys
from .values import Range, Steps, measured, read_value


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error if str(path) in str(error) else InputError(f"{path}: {error}") from None


class Study:
    def __init__(self, path: Path) -> None:
        self.path = local_path(path)
        self.file, self.text = read_file(self.path)
        given = with_canonical_keys(self.file.inputs, "inputs")
        question = K if self.file.find is None else questions.find(self.file.find)
        question = for_inputs(question, given, *(self._solutions() if NAMES & given.keys() else ()))
        self._order = list(given)  # which is that of the axes
        self.settings = {name: given.pop(name) for name in question.settings if name in given}
        self.settings |= {name: self._located(self.settings[name]) for name in question.files if name in self.settings}
        self.inputs = {name: read_value(f"inputs.{name}", value) for name, value in given.items()}
        self.ranges = {name: value for name, value in self.inputs.items() if isinstance(value, Range)}

    def _located(self, tables: Any) -> Any:
        """A table, or a list or a mapping of them, with each file's name as a path."""
        if isinstance(tables, list):
            return list(map(self._located, tables))
        if isinstance(tables, dict):
            return {label: self._located(table) for label, table in tables.items()}
        is_a_path = isinstance(tables, str) and not is_an_amount(tables)
        return self.resolve(tables, beside=self.path) if is_a_path else tables

    def resolve(self, name: str, beside: Path) -> Path:
        """A path written in the file, relative to the folder of `beside`."""
        if any(character < " " for character in name):
            raise InputError(f"in the path {name!r} a backslash became a control character. Use forward slashes.")
        return Path(os.path.normpath(beside.parent / local_path(name.replace("\\", "/"))))

    def output(self, chosen: Path | None) -> Path:
        if chosen is None and self.file.output is None:
            raise InputError('there is no output. Add output = "name.zarr" before [inputs], or give -o PATH.')
        return local_path(chosen) if chosen else self.resolve(self.file.output or "", beside=self.path)

    def _solution(self, name: Any, tables: Any) -> Solution | None:
        """The named solution, times the tables in these files."""
        files = [tables] if isinstance(tables, str) else tables
        if not isinstance(files, list) or not all(isinstance(file, str) for file in files):
            raise InputError(f'times must name files, as in times = ["stiffener.csv"], not {tables!r}.')
        if name is None:
            return None
        locate = functools.partial(self.resolve, beside=self.path)
        base = products.named(str(name), locate)
        return products.times(base, [products.load_table(locate(file)) for file in files])

    def _solutions(self) -> Iterator[Solution]:
        for own in self.file.cases.values() or [{}]:
            if solution := self._solution(own.get("solution", self.file.solution), []):
                yield solution

    def _case(self, case: str, own: dict[str, Any]) -> dict[str, Any]:
        given = with_canonical_keys(own, case)
        name, tables = given.pop("solution", self.file.solution), given.pop("times", self.file.times)
        inputs = {key: _single(f"cases.{case}.{key}", value) for key, value in given.items()}
        return inputs | {"solution": self._solution(name, tables)}

    def _built(self) -> dict[str, Any]:
        partners = {name for group in read_groups(self.file.paired).values() for name in group[1:]}
        axes = [
            value.length if isinstance(value, Steps) else len(value)
            for name, value in self.inputs.items()
            if isinstance(value, Steps | list) and name not in partners
        ]
        check_points(math.prod(axes))
        return {name: value.build() if isinstance(value, Steps) else value for name, value in self.inputs.items()}

    def plan(self) -> Plan:
        file = self.file
        if file.table is not None or any(plot.kind == "error" for plot in file.plots):
            raise InputError("this study describes a lookup table. Run it with `sifgrid table`.")
        if self.ranges and not file.sampling:
            raise InputError(
                f"inputs.{next(iter(self.ranges))}: add num or step to make an axis, or a [sampling] section."
            )
        given = self._built() | self.settings
        inputs = {name: given[name] for name in self._order}
        if file.sampling:
            from ..sweeps.sampling import sample

            spreads = {name: measured(*value) for name, value in self.ranges.items()}
            inputs |= sample(file.sampling.samples, method=file.sampling.method, seed=file.sampling.seed, **spreads)
        cases = {case: self._case(case, own) for case, own in file.cases.items()}
        solution = None if cases else self._solution(file.solution, file.times)
        max_over, min_over = (
            [canonical(n) for n in ([names] if isinstance(names, str) else names or [])]
            for names in (file.max_over, file.min_over)
        )
        plan = make_plan(
            solution, inputs, cases=cases, find=file.find, paired=file.paired, max_over=max_over, min_over=min_over,
            dtype=file.dtype, unit=file.unit,
        )  # fmt: skip
        return dataclasses.replace(
            plan, attrs={**plan.attrs, "title": file.title or self.path.stem, "study": self.text}
        )

    def table_arguments(self) -> dict[str, Any]:
        """The arguments of `sifgrid.table`."""
        file = self.file
        for key in sorted(
            file.model_fields_set & {"find", "paired", "max_over", "min_over", "dtype", "unit", "cases", "sampling"}
        ):
            raise InputError(f"{key} has no meaning for a table. Remove it, or use `sifgrid run`.")
        if file.solution is None:
            raise InputError("the key solution is missing. Add it.")
        inputs = self._built()
        nodes = {name: value for name, value in inputs.items() if isinstance(self.inputs[name], Steps | list)}
        fixed = {name: value for name, value in inputs.items() if name not in {*nodes, *self.ranges}}
        ranges = {name: measured(*value) for name, value in self.ranges.items()}
        settings = (file.table or Tolerance()).model_dump(exclude={"exports"})
        for key in set(fixed) & {*settings, "ranges", "nodes"}:
            raise InputError(f"inputs.{key}: this is not an input. Tolerances go under [table].")
        solution = self._solution(file.solution, file.times)
        return {"solution": solution, "ranges": ranges, "nodes": nodes, **settings, **fixed}


def _single(key: str, value: Any) -> Any:
    if isinstance(value, dict | list):
        raise InputError(f"{key} must be a single value. Axes belong under [inputs], which the cases share.")
    return read_value(key, value)
