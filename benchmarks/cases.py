"""Inputs for every solution and load, generated from the catalogue."""

import functools
import itertools
import math
from typing import Any, NamedTuple

import numpy as np

import sifgrid as sg
from sifgrid.evaluation.geometry import Tree
from sifgrid.solutions import SOLUTIONS
from sifgrid.solutions.declaration import ELASTICITY, HANDBOOK
from sifgrid.sweeps.axes import LONGEST_AXIS

from .baselines import BASELINES, RATIO_BASELINES
from .timing import Call


class Case(NamedTuple):
    solution: str
    options: dict[str, Any]

    @property
    def label(self) -> str:
        label = f"{self.solution}, {self.options['loading']}"
        if self.options.get("fit") != ELASTICITY:
            return label
        ways = "".join(f", {name} = {self.options[name]}" for name in ("cracks", "tip", "side") if name in self.options)
        return f"{label}{ways}, elasticity"

    @property
    def has_formula(self) -> bool:
        return SOLUTIONS[self.solution].formula(self.options["loading"], self.options) is not None

    @property
    def numpy_options(self) -> dict[str, Any]:
        """The NumPy versions of the part-through cracks know only the handbook's formulas."""
        return {name: choice for name, choice in self.options.items() if choice != HANDBOOK}

    @property
    def tolerance(self) -> float:
        """The NumPy versions of the table-backed solutions use SciPy's splines, which differ a little from ours."""
        return 3e-3 if self.solution in ("center_crack_finite_height", "crack_near_hole", "notch_crack") else 1e-9


def case(solution: str, loading: str = "tension") -> Case:
    """With the first choice of every option."""
    return Case(solution, {"loading": loading, **{name: ways[0] for name, ways in SOLUTIONS[solution].options.items()}})


def every_case() -> list[Case]:
    """The default fit of every load, where that has a NumPy version."""
    every = (case(name, load) for name in SOLUTIONS if name in BASELINES for load in SOLUTIONS[name].applied_names)
    return [one for one in every if one.has_formula]


def _by_elasticity(name: str) -> list[Case]:
    entry = SOLUTIONS[name]
    return [
        Case(name, {"loading": load, **dict(zip(entry.options, choices, strict=True))})
        for load in entry.applied_names
        for choices in itertools.product(*entry.options.values())
        if ELASTICITY in choices
    ]


def plane_fit_cases() -> list[Case]:
    """The elasticity fits that stand beside a through crack's default. They have NumPy versions."""
    return [
        one
        for name, entry in SOLUTIONS.items()
        if entry.angle is None and ELASTICITY in entry.options.get("fit", ())[1:]
        for one in _by_elasticity(name)
        if one.options["loading"] != "transverse"  # every fit has the same, which `every_case` holds
    ]


def elasticity_cases() -> list[Case]:
    """The fits to 3-D elasticity."""
    return [one for name, entry in SOLUTIONS.items() if entry.fitted_deg for one in _by_elasticity(name)]


def lengths_from(solution: str, ratios: Any, first: Any = 1.0) -> dict[str, Any]:
    """Every length, from a tree of ratios and the solution's first length."""
    entry = SOLUTIONS[solution]
    tree = Tree(entry, [name for name in ratios if "_over_" in name])
    return {
        name: first
        * math.prod(ratios[edge] ** (1 if up else -1) for edge, up in tree.path(name, entry.lengths[0]) or ())
        for name in entry.lengths
    }


def scattered_lengths(solution: str, count: int, seed: int = 0) -> dict[str, Any]:
    """Valid points, with every length and the angle (in radians) an array of its own."""
    entry, random = SOLUTIONS[solution], np.random.default_rng(seed)
    drawn = {name: random.uniform(low, high, count) for name, (low, high) in entry.typical.items()}
    lengths = lengths_from(solution, drawn, random.uniform(0.5, 2, count))
    return lengths | ({f"{entry.angle}_rad": np.radians(drawn[f"{entry.angle}_deg"])} if entry.angle else {})


def for_numpy(inputs: dict[str, Any]) -> dict[str, Any]:
    return {name.removesuffix("_rad"): values for name, values in inputs.items()}


def scattered(case: Case, count: int) -> tuple[Call, Call]:
    """Our call and NumPy's."""
    inputs = scattered_lengths(case.solution, count)
    return (
        functools.partial(sg.beta, case.solution, **inputs, **case.options),
        functools.partial(BASELINES[case.solution], **for_numpy(inputs), **case.numpy_options),
    )


def grid_axes(solution: str, points: float) -> dict[str, Any]:
    """All the solution's ratios and its angle. A part-through crack gets 32 widths and 46 angles."""
    typical = SOLUTIONS[solution].typical
    fixed = {name: 46 if name == "phi_deg" else 32 for name in typical if name in ("phi_deg", "c_over_W", "W_over_D")}
    fixed = fixed if solution in RATIO_BASELINES else {}
    each = math.ceil((points / math.prod(fixed.values())) ** (1 / (len(typical) - len(fixed))))
    # A hair inside the ends, where a NumPy version's sin 180° is not quite 0.
    inner = {name: (low + 1e-4 * (high - low), high - 1e-4 * (high - low)) for name, (low, high) in typical.items()}
    return {name: np.linspace(*ends, fixed.get(name, min(each, LONGEST_AXIS))) for name, ends in inner.items()}


def on_grid(case: Case, axes: dict[str, Any]) -> tuple[Call, Call]:
    """Our sweep, and NumPy on broadcast axes."""
    entry, open_axes = SOLUTIONS[case.solution], dict(zip(axes, np.ix_(*axes.values()), strict=True))
    angle = {str(entry.angle): np.radians(open_axes.pop(f"{entry.angle}_deg"))} if entry.angle else {}
    if case.solution in RATIO_BASELINES:
        theirs = functools.partial(RATIO_BASELINES[case.solution], **open_axes, **angle, **case.numpy_options)
    else:
        # The unit is the length that most ratios share, so that each other length reads as few axes as it can.
        tree = Tree(entry, open_axes)
        unit = max(entry.lengths, key=lambda length: sum(length in name.split("_over_") for name in open_axes))
        lengths = {
            name: math.prod(open_axes[edge] ** (1 if up else -1) for edge, up in tree.path(name, unit) or ())
            for name in entry.lengths
        }
        theirs = functools.partial(BASELINES[case.solution], **lengths, **angle, **case.numpy_options)
    return functools.partial(sg.sweep, case.solution, **axes, **case.options), theirs
