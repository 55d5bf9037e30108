"""Measures long flaws against 3-D solves, which have no part in their fit."""

from typing import Any

import numpy as np

from sifgrid.solutions.declaration import ELASTICITY
from sifgrid.solutions.front_faces import data_name
from sifgrid.solutions.influence import RESIDUAL, shares_name

from . import face_errors
from .errors import against
from .face_stresses import DEGREES, LONG_FLAWS
from .families import Family, Fronts
from .forms import CRACKS
from .long_fitting import by_load
from .solves import PROFILE_CHECKING


def checks(family: Family) -> dict[str, Fronts]:
    """By load. The powers of the depth, and a plate's bending, are exact sums of the polynomials."""
    solves = PROFILE_CHECKING.read(LONG_FLAWS[family.name])
    shapes, phi_deg, _ = solves["degree 0"]
    summed = by_load(family, shapes, np.array([solves[f"degree {n}"].beta for n in DEGREES]), None)
    return {load: solves.get(load) or Fronts(shapes, phi_deg, beta) for load, beta in summed.items()}


def measure(family: Family) -> dict[str, Any]:
    """By the name of the data that is extended, and then by load or profile."""
    crack, below = CRACKS[family.name], {"below": family.slenderest}
    found: dict[str, Any] = {family.name: {}, shares_name(crack): {}}
    for load, truth in checks(family).items():
        percent = against(family, truth, loading=load, fit=ELASTICITY).percent
        figures = {"low": round(percent.min(), 2), "high": round(percent.max(), 2), "solves": len(percent)}
        found[shares_name(crack) if load in (one.name for one in RESIDUAL[1:]) else family.name][load] = figures | below
    profiles = face_errors.measure(family, LONG_FLAWS[family.name])
    return found | {data_name(crack): {name: figures | below for name, figures in profiles.items()}}
