"""A fit's loads, and all that its record says of the part apart from its β."""

from __future__ import annotations

import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError, unknown
from ..version import __version__
from .edges import path_of
from .family import Family
from .loads import STRESSES
from .problem import Problem

_MEANINGS = {
    "tension": "stress on the top end, or the remote σy",
    "bending": "outer-fibre stress on the top end, tensile on the left",
    "transverse": "σx",
    "shear": "τxy",
    "bearing": "P/(D·t) of each pin, along y; β includes the stress that reacts it",
    "pressure": "in the holes, and in the cracks that start there",
    "face_stress": "a uniform stress that opens the cracks' faces",
    "face_shear": "a uniform shear on the cracks' faces",
}


def _is_sized(value: Any) -> bool:
    """Whether a load is given along lengths: as a function of place, or as samples."""
    if isinstance(value, Mapping):
        return any(map(_is_sized, value.values()))
    return callable(value) or (
        isinstance(value, Sequence) and not all(isinstance(x, numbers.Real | str) for x in value)
    )


def cases_of(family: Family, loads: Any) -> dict[str, dict[str, Any]]:
    """What one unit of each of the solution's loads is, in the words of `Part.solve`."""
    model = family.typical._model
    if loads is None:
        has_top = not model.geometry.has_outline or any(edge.name == "top" for edge in model.geometry.edges)
        loads = ["tension" if has_top else "bearing"]
    if isinstance(loads, str | list | tuple):
        loads = [loads] if isinstance(loads, str) else loads
        for name in (name for name in loads if name not in STRESSES):
            raise unknown("load", name, STRESSES)
        loads = {name: {name: 1} for name in loads}
    if not isinstance(loads, Mapping) or not loads or not all(isinstance(case, Mapping) for case in loads.values()):
        raise InputError('loads is a list of names, or a dict such as {"side": {"bearing": 1, "bearing_deg": 0}}.')
    for name, case in loads.items():
        if "forces" in case:
            raise InputError(f"the load {name} has forces, and a fit's loads are stresses. Use traction or bearing.")
        if _is_sized(case) and not family.has_scale:
            raise InputError(f"the load {name} depends on the size of the part. {family.how_to_scale}")
    Problem(model, list(loads.values()), 1e-3)  # so that a wrong load is refused before any solve
    return {name: dict(case) for name, case in loads.items()}


def _load(name: str, case: Mapping[str, Any]) -> dict[str, Any]:
    words = (f"{key} = {value}" if len(str(value)) < 60 and not callable(value) else key for key, value in case.items())
    return {
        "name": name,
        "meaning": _MEANINGS[name] if case == {name: 1} else f"one unit is {', '.join(words)}",
        "pushed_by": "a pin" if "bearing" in case else "",
        "cycles": not re.fullmatch(r"residual(_.*)?", name),
    }


def _drawing(family: Family) -> dict[str, Any]:
    """The part in the middle of its ranges, as lists of points."""
    model = family.typical._model
    origin, unit = model.geometry.tips[0].point, min(family.middle.values())

    def pair(point: complex) -> list[float]:
        return [round((point - origin).real / unit, 4), round((point - origin).imag / unit, 4)]

    paths = [list(map(pair, path_of(chain.edges).tolist())) for chain in model.geometry.chains]
    return {
        "outline": paths[0] if model.geometry.has_outline else None,
        "holes": [paths[hole] for hole in model.geometry.holes],
        "cracks": [paths[crack] for crack in model.geometry.cracks],
        "tips": {tip.name: pair(tip.point) for tip in model.geometry.tips},
        "stiffeners": [pair(bar.x)[0] for bar in model.stiffening.bars] if model.stiffening else [],
    }


def record_of(family: Family, name: str, cases: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    model = family.typical._model
    assumes = [f"Plane stress, with Poisson's ratio {model.poisson:g}"]
    if model.geometry.has_outline:
        assumes.append("The ends are free to rotate" if model.ends == "free" else "The ends are clamped")
    if any("bearing" in case for case in cases.values()):
        assumes.append("A pin is a cosine pressure, with no contact or friction")
    if others := [tip for tip in family.typical.tips if tip not in family.tips]:
        assumes.append(f"These tips do not grow by their own K, and are not checked for fracture: {', '.join(others)}")
    if family.has_scale:
        assumes.append(f"It was drawn with {family.base} = {family.size:g}, and holds for any part of the same shape")
    return {
        "sifgrid": __version__,
        "name": name,
        "title": "Fitted plane part",
        "lengths": family.lengths,
        "fixed": [list(tie) for tie in family.ties()],
        "tips": family.tips,
        "loads": [_load(*pair) for pair in cases.items()],
        "assumes": ". ".join(assumes),
        "drawing": _drawing(family),
    }
