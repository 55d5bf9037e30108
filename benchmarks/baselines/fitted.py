"""The polynomials that are fitted to plane finite elements. Only their terms are shared with sifgrid."""

import itertools
import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .common import Values, polynomial, require

TERMS = Path(__file__).resolve().parents[2] / "engine" / "sifgrid" / "solutions" / "data" / "plane_fits.json"


def offset_hole_through_crack(
    c: Values, D: Values, b: Values, W: Values, *, loading: str = "tension", fit: str = "elasticity"
) -> Values:
    require("loading", loading, "tension", "bearing")
    require("fit", fit, "elasticity")
    z, left, variables = _hole(c, D, b)
    family, offset = "offset_hole_through_crack", 2 * b / W
    if loading == "tension":
        return _field(z, 1) / left * _series(family, "tension", *variables, offset)
    pin = z * np.sqrt(z) * _series(family, "cosine_pin", *variables, offset)
    reaction = _field(z, 1) * (1 + 3 * (1 - offset) ** 2) * _series(family, "reaction", *variables, offset)
    return (pin + D / (2 * W) * reaction) / left


def three_point_bend_specimen(
    a: Values, W: Values, S: Values, *, loading: str = "force", fit: str = "elasticity"
) -> Values:
    require("loading", loading, "force")
    require("fit", fit, "elasticity")
    x, span = a / W, S / W
    return span * np.sqrt(x / (1 - x)) / (1 - x) * _series("three_point_bend_specimen", "force", x, 2 / span)


def fitted_transverse(c: Values, D: Values, W: Values, cracks: int) -> Values:
    record = _transverse_record(cracks)
    series, variables = record["betas"][0]["beta"], []
    for axis, x in zip(record["axes"], (c / D, D / ((W - D) / 2 - c / 0.95)), strict=True):
        first, here, last = (
            np.log((at - axis["low"] + axis["below"]) / (axis["high"] - at + axis["above"]))
            for at in (axis["low"], x, axis["high"])
        )
        variables.append(2 * (here - first) / (last - first) - 1)
    terms = np.array(series["terms"])
    degrees = terms[:, :2].astype(int)
    coefficients = np.zeros(degrees.max(0) + 1)
    coefficients[tuple(degrees.T)] = terms[:, 2]
    first, second = np.broadcast_arrays(*variables)
    total = np.polynomial.chebyshev.chebval2d(first, second, coefficients)
    return series["floor"] * np.sinh(np.log(2) * total)


@cache
def _transverse_record(cracks: int) -> Any:
    return json.loads(TERMS.with_name(f"hole_through_crack_{cracks}_transverse.json").read_text("utf-8"))


def fitted_edge(x: Values, load: str) -> Values:
    return _series("edge_crack", load, x) / ((1 - x) * np.sqrt(1 - x))


def fitted_double_edge(x: Values) -> Values:
    return _series("double_edge_crack", "tension", 2 * x) / np.sqrt(1 - 2 * x)


def fitted_offset(a: Values, b: Values, W: Values, tip: str) -> Values:
    near, far = np.sqrt(1 - a / b), np.sqrt(1 - a / (W - b))
    return _series("offset_crack", tip, near, far, 2 * b / W) / (near if tip == "near" else far)


def fitted_notch(c: Values, e: Values, r: Values, W: Values) -> Values:
    cut = (e + c) / W
    base = np.sqrt((c + e) / ((c + 0.2 * r) * (1 - cut))) / (1 - cut)
    return base * _series("notch_crack", "tension", r / (r + 3 * c), cut, np.sqrt(r / e), 1.5 * e / W)


def fitted_hole(c: Values, D: Values, W: Values, load: str, cracks: int) -> Values:
    z, left, variables = _hole(c, D, W / 2)
    family = f"hole_through_crack_{cracks}"
    tension = _field(z, cracks) * _series(family, "tension", *variables)
    if load == "tension":
        return tension / left
    pin = (z * np.sqrt(z) if cracks == 1 else z) * _series(family, "cosine_pin", *variables)
    return (pin + D / (2 * W) * tension) / left


def fitted_lug(c: Values, D: Values, W: Values) -> Values:
    z, left, (size, cracked, _) = _hole(c, D, W / 2)
    return z / left * _series("lug_through_crack", "bearing", size, cracked, 4 * D / W - 1)


def _hole(c: Values, D: Values, b: Values) -> tuple[Values, Values, tuple[Values, Values, Values]]:
    R = D / 2
    return R / (R + c), np.sqrt(1 - (R + c) / b), (np.sqrt(R / (R + 5 * c)), 1.25 * c / (b - R), 1.5 * R / b)


def _field(z: Values, cracks: int) -> Values:
    return (0.7 if cracks == 1 else 1) + z * (0.9 + 1.6 * z * z)


@cache
def _terms() -> Any:
    return json.loads(TERMS.read_text("utf-8"))


def _series(family: str, part: str, *variables: Values) -> Values:
    return _horner([2 * x - 1 for x in variables], _terms()[family][part])


def _horner(variables: list[Values], terms: list[list[float]]) -> Values:
    """A term is a power of each variable, and then its coefficient."""
    if not variables:
        return terms[0][-1]
    groups = itertools.groupby(terms, key=lambda term: term[0])
    return polynomial(variables[0], *(_horner(variables[1:], [term[1:] for term in group]) for _, group in groups))
