"""`sifgrid k` and `sifgrid beta`."""

import json
import math
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..evaluation import units
from ..evaluation.ask import prepare
from ..evaluation.containers import floats
from ..evaluation.questions import BETA, K
from ..evaluation.request import Question, canonical
from ..evaluation.status import Status
from ..methods.design import LARGEST_BETA, LARGEST_K
from ..solutions import solution as look_up
from ..solutions.declaration import Solution
from .output import print_rows


def _parse(entry: Solution, arguments: list[str]) -> dict[str, Any]:
    inputs: dict[str, Any] = {}
    for argument in arguments:
        key, equals, text = argument.partition("=")
        name = canonical(key).replace("φ", "phi")
        if not (key and equals and text):
            raise InputError(f"{argument!r} is not NAME=VALUE. Write a=2mm with no spaces, or quote it: 'a=2 mm'.")
        if name in inputs:
            raise InputError(f"{name} is given twice.")
        if "," in text:
            raise InputError(f"{argument!r}: write one number, with a decimal point and no commas.")
        try:
            inputs[name] = text if name in entry.choices else float(text)
        except ValueError:
            inputs[name] = text
    return inputs


def _answer(question: Question, entry: Solution, inputs: Mapping[str, Any]) -> tuple[list[float], Status, str]:
    program, numbers = prepare(question, entry, inputs)
    values, status, reasons = program.explain({name: floats(name, value) for name, value in numbers.items()}, ())
    return [value.item() for value in values], Status(status.item()), reasons.item()


def report(name: str, arguments: list[str], wants_k: bool, unit: str | None, as_json: bool) -> None:
    entry = look_up(name)
    given = _parse(entry, arguments)
    dimensions = {key: units.dimension_of(entry, key) for key in given}
    numbers, stated = units.read(given, dimensions, given.pop("unit", unit) if wants_k else None)
    inputs = {key: stated.to_working(key, value) for key, value in numbers.items()}
    geometry = {key: value for key, value in inputs.items() if key not in entry.load_names}
    loads = [load for load in entry.load_names if load in inputs]

    def point(angle: Mapping[str, float]) -> dict[str, Any]:
        (value,), status, reason = _answer(K if wants_k else BETA, entry, inputs | dict(angle))
        found: dict[str, Any] = (
            {**angle, "K": value * stated.result_factor("intensity")} if wants_k else {**angle, "beta": value}
        )
        if wants_k:
            betas = {load: _answer(BETA, entry, geometry | dict(angle) | {"loading": load})[0][0] for load in loads}
            found |= {"beta" if len(loads) == 1 else f"beta_{load}": beta for load, beta in betas.items()}
        return found | {"status": status.name.lower(), "limits": reason.split("; ") if reason else []}

    if entry.angle == "phi" and not {"phi", "phi_deg", "phi_rad"} & set(inputs):
        worst = _answer(LARGEST_K if wants_k else LARGEST_BETA, entry, inputs)[0][1]
        angles = {"phi_0": 0.0, "phi_90": 90.0, "maximum": 0.0 if math.isnan(worst) else worst}
        points = {place: point({"phi_deg": angle}) for place, angle in angles.items()}
    else:
        points = {"": point({})}
    K_unit = stated.results.get("intensity") if wants_k else None
    if as_json:
        _print_json(name, points, K_unit)
    else:
        _print_text(points, K_unit)


def _print_json(name: str, points: Mapping[str, dict[str, Any]], unit: str | None) -> None:
    plain = {
        place: {key: None if value != value else value for key, value in point.items()}
        for place, point in points.items()
    }
    print(json.dumps({"solution": name, **plain.get("", plain), **({"unit": unit} if unit else {})}, indent=2))


def _print_text(points: Mapping[str, dict[str, Any]], unit: str | None) -> None:
    rows = []
    for place, point in points.items():
        values = [f"K = {point['K']:.6g} {unit or ''}".strip()] if "K" in point else []
        values += [
            f"{key.replace('beta', 'β').replace('_', ' ')} = {point[key]:.6g}"
            for key in point
            if key.startswith("beta")
        ]
        where = f"{'maximum, ' * (place == 'maximum')}φ = {point['phi_deg']:.3g}°" if place else "result"
        rows.append((where, ",  ".join(values)))
    limits = dict.fromkeys(limit for point in points.values() for limit in point["limits"])
    worst = max((point["status"] for point in points.values()), key=lambda word: Status[word.upper()])
    print_rows([*rows, ("status", worst), *(("limit", limit) for limit in limits)])
