"""Fits each family's form to its fitting solves. The checking solves take no part, not even in choosing the terms."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from sifgrid.compiler import stages
from sifgrid.evaluation.geometry import Geometry, Tree
from sifgrid.maths.expr import variable
from sifgrid.solutions import SOLUTIONS, fitted
from sifgrid.solutions.plane_fits import FORMS
from studies.solid_elements.regression import Prior, Samples, Series, candidates, chosen_terms, solved

from .families import Family
from .solves import FITTING
from .tables import REPOSITORY, SHIPPED

TERMS = REPOSITORY / SHIPPED / "plane_fits.json"
PRIOR = Prior(ridge=1e-8, growth=2.5, angle_share=1)
CLOSE_ENOUGH = 5e-4  # about twice the solves' own error
SOLVES_PER_TERM, MOST_TERMS = 2, 150


def _samples(family: Family, part: str, solves: pd.DataFrame) -> Samples:
    """Errors are relative. The package's own code evaluates the form, and each solve is a front of one point."""
    g = Geometry(Tree(SOLUTIONS[family.solution], family.inputs), {name: variable(name) for name in family.inputs})
    form = FORMS[family.name](g, part)
    base, *variables = out = [np.empty(len(solves)) for _ in range(1 + len(form.variables))]
    given = {name: solves[name].to_numpy() for name in family.inputs}
    stages.run((form.base, *form.variables), given, (len(solves),), out)
    centred, scale = 2 * np.array(variables) - 1, (base / solves[part].to_numpy())[:, None]
    return Samples(centred[0][:, None], centred[1:], scale, np.ones_like(scale))


def shortest_series(samples: Samples) -> Series:
    """Adds terms until every solve is met closely, or more would be too slow, or too many for the solves."""
    pool = candidates((11,) * (1 + len(samples.geometry)), PRIOR, 600)
    most = min(len(pool), MOST_TERMS, len(samples.target) // SOLVES_PER_TERM)
    count = 4
    while True:
        series = solved(samples, chosen_terms(samples, pool, PRIOR, count), PRIOR)
        if count == most or np.abs(series.errors(samples)).max() < CLOSE_ENOUGH:
            return series
        count = min(most, count + 1 + count // 10)


def fit(families: Iterable[Family]) -> None:
    fits = json.loads(TERMS.read_text("utf-8")) if TERMS.exists() else {}
    for family in (family for family in families if family.fitting_solves):
        solves, fits[family.name] = FITTING.read(family), {}
        for part in family.fitted_parts:
            samples = _samples(family, part, solves)
            series = shortest_series(samples)
            fits[family.name][part] = [[*powers, float(f"{c:.10g}")] for powers, c in series.monomials().items()]
            worst = np.abs(series.errors(samples)).max()
            print(f"{family.name}, {part}: {len(series.terms)} terms meet {len(solves)} solves to {worst:.3%}")
    write_by_line(TERMS, fits)


def write_by_line(path: Path, content: Mapping[str, object]) -> None:
    lines = (f"{json.dumps(name)}: {json.dumps(content[name], ensure_ascii=False)}" for name in sorted(content))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")
    fitted.read.cache_clear()
