"""Fits each solution's form to the committed solves, and writes the package's data files."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from sifgrid.compiler import stages
from sifgrid.evaluation.geometry import Geometry, Tree
from sifgrid.maths.expr import variable
from sifgrid.solutions import SOLUTIONS, fitted
from sifgrid.solutions.declaration import ELASTICITY
from sifgrid.solutions.influence import RESIDUAL, shares_name

from .errors import betas
from .families import Family, Fronts, Shape
from .forms import CRACKS, loads_of
from .influence import plate_shares, stacked
from .profiles import PLATE_PROFILES, POWERS
from .regression import Prior, Samples, Series, candidates, chosen_terms, solved
from .relatives import interpolate
from .solves import FITTING, REPOSITORY
from .walls import Cylinder

DATA = REPOSITORY / "engine" / "sifgrid" / "solutions" / "data"
# Where the search for the constants of `Crack.form` starts. Each form reads only some of them.
START = {
    "narrow": 1.0, "shallow": 0.5, "deep": 0.3, "long": 1.0, "tilt": 0.7, "tilt_power": 0.2,
    "face": 0.2, "side": 0.2, "reach": 2.0, "bore": 0.05, "far": 0.8, "middle": 0.6, "flat": 0.1, "bulge": 0.5,
}  # fmt: skip
INTERPOLATED_SHAPES, TUNING_SHAPES = {3: 3000, 4: 3000, 5: 10_000}, 600  # by the dimensions of a shape
LEVEL_TERMS, LEVEL_PRIOR = 25, Prior(ridge=1e-3, growth=2)
PRIOR = Prior(ridge=1e-6, growth=2)


class Problem:
    """One solution, load and number of cracks. The package's own code evaluates the form."""

    def __init__(self, family: Family, load: str, fronts: Fronts) -> None:
        self.beta, self.largest = fronts.beta, np.abs(fronts.beta).max(1, keepdims=True)
        ratios = family.ratios(fronts.shapes)
        self.inputs = {**ratios, "phi_deg": fronts.phi_deg}
        g = Geometry(Tree(SOLUTIONS[family.solution], ratios), {name: variable(name) for name in self.inputs})
        base, angle, geometry = CRACKS[family.name].form(g, load, {name: variable(name) for name in START})
        self.outputs = (base, angle, *geometry)
        self.start = {name: value for name, value in START.items() if any(name in e.variables for e in self.outputs)}

    def samples(self, constants: Mapping[str, float]) -> tuple[Samples, Samples]:
        """What the two polynomials are fitted to: log₂ of each front's size, and the fronts."""
        base, angle, *geometry = out = [np.empty(self.beta.shape) for _ in self.outputs]
        given = self.inputs | {name: np.array(value) for name, value in constants.items()}
        stages.run(self.outputs, given, self.beta.shape, out)
        scale, across = base / self.largest, np.array(geometry)[..., 0]
        level = -np.log2(scale.mean(1, keepdims=True))
        return Samples(0 * level, across, 1 + 0 * level, level), Samples(angle, across, scale, self.beta / self.largest)

    def levelled(self, constants: Mapping[str, float], level_terms: np.ndarray | None) -> tuple[Series, Samples]:
        sizes, fronts = self.samples(constants)
        if level_terms is None:
            pool = candidates((0, *[4] * len(sizes.geometry)), LEVEL_PRIOR, 300)
            level_terms = chosen_terms(sizes, pool, LEVEL_PRIOR, LEVEL_TERMS)
        level = solved(sizes, level_terms, LEVEL_PRIOR)
        return level, fronts._replace(scale=fronts.scale * 2 ** (level.errors(sizes) + sizes.target))

    def series(self, constants: Mapping[str, float], count: int, rounds: int = 1) -> tuple[Series, Series]:
        level, fronts = self.levelled(constants, None)
        pool = candidates((11, *[8] * len(fronts.geometry)), PRIOR, 4 * count)
        weights = np.ones_like(fronts.scale)
        for _ in range(rounds):  # weighting the points that err most trades a little rms for a smaller worst error
            weighted = fronts._replace(scale=fronts.scale * weights, target=fronts.target * weights)
            front = solved(weighted, chosen_terms(weighted, pool, PRIOR, count), PRIOR)
            errors = front.errors(fronts)
            weights = weights * (1 + (errors / errors.std() / 2.5) ** 2) ** 0.4
        return level, front

    def tuned(self, constants: Mapping[str, float], count: int) -> dict[str, float]:
        """The constants with which about `count` terms do best."""
        level, front = self.series(constants, count)
        first = np.log(list(self.start.values()))

        def residuals(logs: np.ndarray) -> np.ndarray:
            _, fronts = self.levelled(dict(zip(constants, np.exp(logs), strict=True)), level.terms)
            found = solved(fronts, front.terms, PRIOR)
            roughness = np.sqrt(PRIOR.of(found.terms)) * found.coefficients
            return np.r_[found.errors(fronts).ravel(), roughness, 0.01 * (logs - first)]

        best = least_squares(residuals, np.log(list(constants.values())), max_nfev=6, diff_step=None).x
        return {name: float(f"{value:.3g}") for name, value in zip(constants, np.exp(best), strict=True)}


def fit(family: Family, load: str, fronts: Fronts) -> dict[str, Any]:
    few = Problem(family, load, Fronts(fronts.shapes[:TUNING_SHAPES], fronts.phi_deg, fronts.beta[:TUNING_SHAPES]))
    constants = few.tuned(few.start, family.terms // 2)
    found = Problem(family, load, fronts).series(constants, family.terms_for(load), 3)
    level, front = (series.monomials() for series in found)
    return {
        "constants": constants,
        "level": [[*powers[1:], float(f"{value:.8g}")] for powers, value in level.items()],
        "front": [[*powers, float(f"{value:.8g}")] for powers, value in front.items()],
    }


def write(name: str, content: Mapping[str, Any]) -> None:
    """One entry a line."""
    lines = (
        f"{json.dumps(key)}: {json.dumps(part, ensure_ascii=False, separators=(',', ':'))}"
        for key, part in content.items()
    )
    (DATA / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")
    fitted.read.cache_clear()


def fit_shares(family: Family, shapes: list[Shape], shares: np.ndarray) -> dict[str, Any]:
    """The influence coefficients [shape, angle, power], as shares of the family's fit under a uniform stress.

    A quartic's terms may be large and cancel, which would magnify errors that were independent. So all the powers
    share their weights and their terms, and the fit under any quartic is the fit to that quartic's own solves.
    """
    load, phi_deg = loads_of(family)["power 0"], FITTING.angles(family)
    uniform = betas(family, shapes, phi_deg, loading=load, fit=ELASTICITY)
    constants = fitted.read(family.name)[load]["constants"]
    _, samples = Problem(family, load, Fronts(shapes, phi_deg, uniform)).levelled(constants, None)
    scale = uniform / (uniform * shares[..., -1]).max(1, keepdims=True)
    each = {n: samples._replace(scale=scale, target=scale * shares[..., n]) for n in POWERS}
    pool = candidates((11, *[8] * len(samples.geometry)), PRIOR, 5 * PLATE_PROFILES.terms)
    terms = chosen_terms(each[POWERS[-1]], pool, PRIOR, PLATE_PROFILES.terms)
    return {"constants": constants} | {
        RESIDUAL[n].name: [
            [*powers, float(f"{value:.9g}")] for powers, value in solved(each[n], terms, PRIOR).monomials().items()
        ]
        for n in POWERS
    }


def refit(family: Family) -> None:
    shapes, loads = family.spread_shapes(INTERPOLATED_SHAPES[family.dimensions]), loads_of(family)
    between = {cracks: interpolate(family, FITTING.read(family, cracks), shapes) for cracks in family.crack_counts}
    fits = {
        fitted.key(loads.get(row, row), cracks): fit(family, loads.get(row, row), fronts)
        for cracks, by_row in between.items()
        for row, fronts in by_row.items()
        if row not in (f"power {n}" for n in POWERS)
    }
    write(family.name, fits)
    if isinstance(family, Cylinder):
        powers = stacked(between[None])
        write(shares_name(CRACKS[family.name]), fit_shares(family, shapes, powers / powers[..., :1]))
    elif family.name == "surface_crack":
        write(shares_name(CRACKS[family.name]), fit_shares(family, shapes, plate_shares(shapes)))
