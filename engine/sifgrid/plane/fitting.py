"""`fit`: from a function that draws a part to a solution, with an error that fresh solves have measured."""

from __future__ import annotations

import itertools
import logging
import math
import numbers
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from scipy.stats import qmc

from ..compiler.threads import get_threads
from ..errors import InputError, RangeWarning
from ..own.define import check_names
from ..own.fitted_part import FittedPart, from_record
from ..solutions import SOLUTIONS
from ..solutions.declaration import LARGE_MODE_II
from ..solutions.fitted_parts import Axis
from . import describing
from .faces import WeightFitter
from .family import Family
from .part import LoadValue, Part, checked_rtol
from .series import MAX_TERMS, Fitted, Target, best_axes, first_axis, shortest_series, variables_of
from .workers import Outcome, Task, Workers

# By the number of ratios.
_FIRST_SOLVES = {1: 20, 2: 64, 3: 200, 4: 500}
_CHECKING_SOLVES = {1: 24, 2: 48, 3: 120, 4: 300}
_MAX_SOLVES = {1: 400, 2: 2000, 3: 5000, 4: 10_000}
_MORE = 1.4  # how many times as many solves each round has
_MARGIN = 0.6  # the share of the tolerance that a series aims for
_MODE_II_TOLERANCE, _MODE_II_TERMS = 0.01, 100


class _Solves(NamedTuple):
    ratios: np.ndarray  # [axis, point]
    betas: np.ndarray  # [load and tip, point]: β of mode I + i·β of mode II

    def __add__(self, other: Any) -> _Solves:
        return _Solves(np.hstack([self.ratios, other.ratios]), np.hstack([self.betas, other.betas]))


class _Round(NamedTuple):
    """The series for each load and tip, from one set of solves."""

    axes: list[Axis]
    targets: list[Target]
    series: list[Fitted]

    @property
    def doubt(self) -> float:
        return max(one.doubt for one in self.series)

    def errors(self, fresh: _Solves) -> np.ndarray:
        variables = variables_of(self.axes, fresh.ratios)
        each = zip(self.targets, self.series, fresh.betas.real, strict=True)
        return np.array([target.errors(series.at(variables), beta) for target, series, beta in each])


class _Fitter:
    def __init__(
        self, family: Family, cases: Sequence[Mapping[str, Any]], rtol: float, workers: Workers, bar: Progress
    ):
        self.family, self.cases, self.rtol, self.workers, self.bar = family, cases, rtol, workers, bar
        self.size, self.count, self._task = len(family.ranges), 0, bar.add_task("", total=0)
        self._sobol, self._random = qmc.Sobol(self.size, seed=1), np.random.default_rng(1)
        self._spread = iter(self._sobol.random_base2(16))

    def solve(self, axes: Sequence[Axis], variables: np.ndarray, purpose: str) -> _Solves:
        family = self.family
        ratios = family.solvable(np.array([axis.ratio_at(x) for axis, x in zip(axes, variables.T, strict=True)]))
        lengths = [family.lengths_at(point) for point in ratios.T]
        models = [family.part_of(one)._model for one in lengths]
        self.count += len(models)
        self.bar.update(self._task, total=self.count, description=purpose)
        tasks = [
            (model, self.cases, min(self.rtol, 1e-3)) for model in models
        ]  # its estimate is tens of times its error
        betas = []
        for one, model, outcome in zip(lengths, models, self.workers.solve(tasks, self._advance), strict=True):
            if isinstance(outcome, Exception):
                raise family.fault_at(one, outcome) if isinstance(outcome, InputError) else outcome
            names = [tip.name for tip in model.geometry.tips]
            k, error = (part[:, [names.index(tip) for tip in family.tips]] / family.root_of(one) for part in outcome)
            if not (error <= 10 * self.rtol * np.maximum(abs(k), 0.1)).all():
                raise family.fault_at(
                    one, "the part cannot be solved closely enough. Narrow the ranges, or raise rtol."
                )
            betas.append(k.ravel())
        return _Solves(ratios, np.array(betas).T)

    def _advance(self) -> None:
        self.bar.advance(self._task)

    def crowded(self, count: int) -> np.ndarray:
        """[point, axis]: evenly spread points that crowd toward the edges, as Chebyshev's nodes do."""
        return -np.cos(np.pi * np.array(list(itertools.islice(self._spread, count))))

    def fresh(self, axes: Sequence[Axis]) -> _Solves:
        """Random points, of which a third lie on the edges of the range. On a line, they lie near its ends."""
        points = self._random.uniform(-1, 1, (_CHECKING_SOLVES[self.size], self.size))
        for point in points[: len(points) // 3]:
            pinned = self._random.permutation(self.size)[: self._random.integers(1, max(self.size, 2))]
            point[pinned] = np.sign(point[pinned]) * (1 - 0.1 * abs(point[pinned]) * (self.size == 1))
        return self.solve(axes, points, "Checking")

    def round(self, axes: Sequence[Axis], solves: _Solves, aim: float) -> _Round:
        self.bar.update(self._task, description="Fitting")
        targets = [Target.of(beta) for beta in solves.betas.real]
        axes = best_axes(axes, solves.ratios, (target.values for target in targets))
        variables = variables_of(axes, solves.ratios)
        return _Round(axes, targets, [shortest_series(variables, target.values, aim) for target in targets])

    def run(self, most: int) -> tuple[_Round, _Solves, _Solves]:
        """The last round, its solves, and fresh ones. Those that fault a round help to make the next."""
        axes = [first_axis(name.replace("_over_", "/"), *ends) for name, ends in self.family.ranges.items()]
        corners, checks = np.array(list(itertools.product((-1.0, 1.0), repeat=self.size))), _CHECKING_SOLVES[self.size]
        solves = self.solve(axes, corners, "Solving")  # first, since a range is most often impossible there
        more, aim, doubts = min(_FIRST_SOLVES[self.size], most - checks) - len(corners), _MARGIN * self.rtol, []
        while True:
            solves += (
                self.solve(axes, self.crowded(more), "Solving") if more > 0 else _Solves(*(x[:, :0] for x in solves))
            )
            found = self.round(axes, solves, aim)
            axes, have, room = found.axes, solves.ratios.shape[1], most - checks - self.count
            doubts.append(found.doubt)
            is_stuck = (len(doubts) > 3 and min(doubts[-3:]) > 0.8 * min(doubts[:-3])) or have > 3 * MAX_TERMS
            more = min(math.ceil((_MORE - 1) * have), room)
            if found.doubt <= self.rtol or more <= 0 or is_stuck:
                errors = found.errors(fresh := self.fresh(axes))
                if abs(errors).max() <= self.rtol or room < checks or is_stuck:
                    return found, solves, fresh
                solves, more, aim = solves + fresh, min(more, room) - checks, 0.8 * aim

    def weight_functions(self, axes: Sequence[Axis], solves: _Solves, fresh: _Solves) -> dict[str, Any]:
        """The record's part on profiles, from the same shapes. The fit serves its own loads even if this fails."""
        line, count = self.bar.add_task("Weight functions", total=0), 0

        def solve(tasks: Sequence[Task]) -> list[Outcome]:
            nonlocal count
            self.bar.update(line, total=(count := count + len(tasks)))
            return self.workers.solve(tasks, lambda: self.bar.advance(line))

        try:
            found = WeightFitter(self.family, solve).run(axes, solves.ratios, fresh.ratios, _FIRST_SOLVES[self.size])
        except InputError as fault:
            return {"no_profiles": f"When it was fitted, {fault}"}
        return {"weight_functions": found}


def _sliding_share(betas: np.ndarray) -> float:
    """The largest |K_II/K_I|, leaving out places where K is all but zero."""
    return float((abs(betas.imag) / np.maximum(abs(betas.real), max(0.02 * abs(betas).max(), 1e-4))).max())


def _mode_two(variables: np.ndarray, betas: np.ndarray) -> dict[str, object] | None:
    """A rough series of the β of K_II, unless that is small everywhere."""
    if _sliding_share(betas) < LARGE_MODE_II / 2:
        return None
    target = Target.through_zero(betas.imag, float(np.quantile(abs(betas), 0.1)))
    return shortest_series(variables, target.values, _MODE_II_TOLERANCE, _MODE_II_TERMS).record(target)


def _is_free(name: object) -> bool:
    return isinstance(name, str) and bool(re.fullmatch(r"[^\W\d]\w*", name)) and name not in SOLUTIONS


def checked_name(name: str) -> str:
    if _is_free(name):
        return name
    raise InputError(f"a fit's name is a plain word that is not in the catalogue, such as 'panel_2', not {name!r}.")


def _name(function: Callable[..., Part], given: str | None) -> str:
    if given is not None:
        return checked_name(given)
    return name if _is_free(name := getattr(function, "__name__", "").strip("_")) else "plane_part"


def fit(
    function: Callable[..., Part], ranges: Mapping[str, Sequence[float]], *,
    loads: Sequence[str] | Mapping[str, Mapping[str, LoadValue]] | None = None, rtol: float = 1e-3,
    max_solves: int | None = None, profiles: bool = True, name: str | None = None, progress: bool | None = None,
    **fixed: float,
) -> FittedPart:  # fmt: skip
    """A solution for a family of parts, with K = σ·β·√(πa). It goes wherever the name of a solution goes.

    Parameters
    ----------
    function : callable
        It takes lengths by name, and returns a `Part`. A crack that is named for one of the lengths grows that length,
        which is the a of its K. For a crack whose tips both grow, it is half the crack's length.
    ranges : dict
        One to four ratios, each with its lowest and highest value, as in ``{"c_over_D": (0, 2)}``. Every part within
        them must be possible. Outside them the solution is NaN.
    loads : sequence of str, or dict, optional
        The solution's loads, by the names that `Part.solve` takes. A dict gives what one unit of each load is, as in
        ``{"side": {"bearing": 1, "bearing_deg": 0}}``. The default is tension or, for a part with no top end, bearing.
        A load whose name is "residual", or starts with "residual\\_", does not cycle in a life.
    rtol : float, optional
        The largest relative error in β that fresh solves may find. If it is not met, a `RangeWarning` says so.
    max_solves : int, optional
        The most parts to solve. The default runs from 400 for one ratio to 10,000 for four.
    profiles : bool, optional
        Whether to fit its weight functions too, so that it takes ``residual_stress`` and ``varying_stress``. They
        aim for 0.5%, and make the fit take about four times as long.
    name : str, optional
        For messages and stored results. The default is the function's name.
    progress : bool, optional
        Whether to show a progress bar. By default, a terminal or a notebook shows one.
    **fixed : float
        The ratios that tie the function's other lengths to those that vary, such as ``W_over_D=10``. A plain length,
        such as ``D=6``, gives the size at which the function is called, which a part with sizes of its own needs.

    Returns
    -------
    FittedPart
        A solution whose lengths are those in `ranges`. With several tips it has the option ``tip``.

    Examples
    --------
    >>> import sifgrid as sg
    >>> from sifgrid import plane
    >>> def slotted(c, L):
    ...     return plane.Part(None, [plane.slot(0, 0, length=L, width=L / 4)], {"c": [(L / 2, 0), (L / 2 + c, 0)]})
    >>> solution = plane.fit(slotted, {"c_over_L": (0, 1)})
    >>> round(sg.k(solution, c=2, L=20, tension=100))
    609
    """
    family, rtol, name = Family(function, ranges, fixed), checked_rtol(rtol, 1e-5), _name(function, name)
    cases = describing.cases_of(family, loads)
    check_names([*family.arguments, *cases])
    size = len(family.ranges)
    least = _CHECKING_SOLVES[size] + 2**size + 8
    if max_solves is not None and (not isinstance(max_solves, numbers.Integral) or not least <= max_solves <= 50_000):
        raise InputError(f"with these ranges, max_solves must be a whole number from {least} to 50,000.")
    console = Console(stderr=True)
    is_shown = console.is_terminal or console.is_jupyter if progress is None else progress
    columns = TextColumn("{task.description}"), MofNCompleteColumn(), "solves", TimeElapsedColumn()
    with Workers(get_threads()) as workers, Progress(*columns, console=console, disable=not is_shown) as bar:
        fitter = _Fitter(family, list(cases.values()), rtol, workers, bar)
        found, solves, fresh = fitter.run(max_solves or _MAX_SOLVES[size])
        weights = fitter.weight_functions(found.axes, solves, fresh) if profiles else {}

    errors = found.errors(fresh)
    variables, keys = variables_of(found.axes, solves.ratios), itertools.product(cases, family.tips)
    betas = [
        {"load": load, "tip": tip, "error": [float(f"{end:.3g}") for end in (own.min(), own.max())],
         "beta": series.record(target), "mode_II": _mode_two(variables, beta)}
        for (load, tip), own, target, series, beta in zip(keys, errors, *found[1:], solves.betas, strict=True)
    ]  # fmt: skip
    counts = {"rtol": rtol, "fitting_solves": solves.ratios.shape[1], "checking_solves": errors.shape[1]}
    axes = [axis._asdict() for axis in found.axes]
    fitted = from_record(
        {**describing.record_of(family, name, cases), **counts, "axes": axes, "betas": betas, **weights}
    )
    if fitted.max_error > rtol:
        worst = betas[int(abs(errors).max(1).argmax())]
        warnings.warn(
            f"{name} does not meet rtol = {rtol:g}. After {fitted.solves:,} solves, its error is "
            f"{fitted.max_error:.2%} under {worst['load']} at tip {worst['tip']!r}. "
            "Narrow the ranges, or raise max_solves or rtol.",
            RangeWarning, stacklevel=2,
        )  # fmt: skip
    for entry, beta in zip(betas, solves.betas, strict=True):
        if _sliding_share(beta) > LARGE_MODE_II:
            logging.getLogger("sifgrid").warning(
                f"{name}: under {entry['load']} alone, K_II exceeds {LARGE_MODE_II:g} of K_I at tip {entry['tip']!r}. "
                "The solution gives K_I, and a life warns where K_II is large."
            )
            break
    return fitted
