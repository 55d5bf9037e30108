"""`sifgrid k` and `sifgrid beta`."""

import json
import math
from collections.abc import Mapping
from typing import Any

from ..angles import spellings
from ..errors import InputError
from ..evaluation import units
from ..evaluation.beta_and_k import BETA, K
from ..evaluation.containers import floats
from ..evaluation.names import canonical
from ..evaluation.preparing import prepare
from ..evaluation.question import Question
from ..evaluation.status import Status
from ..evaluation.warning import log_note
from ..profiles.question import NAMES, for_inputs, with_profiles_of
from ..questions.largest import LARGEST_BETA, LARGEST_K
from ..solutions.declaration import ELASTICITY, HANDBOOK
from ..solutions.entry import Solution
from .naming import look_up
from .output import print_rows

Point = dict[str, Any]


def for_arguments(question: Question, entry: Solution, arguments: list[str]) -> Question:
    return for_inputs(question, [argument.partition("=")[0] for argument in arguments], entry)


def parse_inputs(entry: Solution, arguments: list[str], question: Question = K) -> dict[str, Any]:
    inputs: dict[str, Any] = {}
    for argument in arguments:
        key, equals, text = argument.partition("=")
        name = canonical(key).replace("φ", "phi")
        if not (key and equals and text):
            raise InputError(f"{argument!r} is not NAME=VALUE. Write a=2mm with no spaces, or quote it: 'a=2 mm'.")
        if name in inputs:
            raise InputError(f"{name} is given twice.")
        if "," in text and name not in (*question.settings, *question.options):
            raise InputError(f"{argument!r}: write one number, with a decimal point and no commas.")
        try:
            inputs[name] = text if name in question.words(entry) else float(text)
        except ValueError:
            inputs[name] = text
    return inputs


def explained(question: Question, entry: Solution, inputs: Mapping[str, Any]) -> tuple[list[float], Status, str]:
    program, numbers = prepare(question, entry, inputs)
    values, status, reasons = program.explain({name: floats(name, value) for name, value in numbers.items()}, ())
    return [value.item() for value in values], Status(status.item()), reasons.item()


def _point(entry: Solution, inputs: Mapping[str, Any], question: Question, to_unit: float) -> Point:
    (value,), status, reason = explained(question, entry, inputs)
    wants_k = question is not BETA
    found: Point = {"K": value * to_unit} if wants_k else {"beta": value}
    if wants_k:
        geometry = {key: value for key, value in inputs.items() if key not in (*entry.load_names, *NAMES)}
        loads = [load for load in entry.load_names if load in inputs]
        betas = {load: explained(BETA, entry, geometry | {"loading": load})[0][0] for load in loads}
        found |= {
            "beta" if len(loads) == 1 and not question.has_profile else f"beta_{load}": beta
            for load, beta in betas.items()
        }
    return found | {"status": status.name.lower(), "limits": reason.split("; ") if reason else []}


def _points(entry: Solution, inputs: Mapping[str, Any], question: Question, to_unit: float) -> dict[str, Point]:
    """The point asked for; or, with no angle, the ends of the front and its maximum."""
    if entry.angle != "phi" or {"phi", *spellings("phi")} & set(inputs):
        return {"": _point(entry, inputs, question, to_unit)}
    worst = explained(LARGEST_BETA if question is BETA else with_profiles_of(question, LARGEST_K), entry, inputs)[0][1]
    angles = {"phi_0": 0.0, "phi_90": 90.0, "maximum": 0.0 if math.isnan(worst) else worst}
    return {
        place: {"phi_deg": angle} | _point(entry, {**inputs, "phi_deg": angle}, question, to_unit)
        for place, angle in angles.items()
    }


def report(name: str, arguments: list[str], wants_k: bool, unit: str | None, as_json: bool) -> None:
    entry = look_up(name)
    question = for_arguments(K, entry, arguments) if wants_k else BETA
    given = parse_inputs(entry, arguments, question)
    dimensions = {key: question.dimension_of(entry, key) for key in given}
    numbers, stated = units.read(given, dimensions, given.pop("unit", unit) if wants_k else None)
    question, numbers = question.with_settings(numbers, bool(stated.results), {})
    inputs = {key: stated.to_working(key, value) for key, value in numbers.items()}
    for note in question.notes_on(entry, inputs):
        log_note(entry.name, note)
    to_unit, K_unit = (stated.result_factor("intensity"), stated.results.get("intensity")) if wants_k else (1, None)
    points, better = _points(entry, inputs, question, to_unit), {}
    fits = entry.options.get("fit", ())
    if entry.angle and ELASTICITY in fits and inputs.get("fit", fits[0]) == HANDBOOK:
        better = _points(entry, inputs | {"fit": ELASTICITY}, question, to_unit)
        better = better if all(point["status"] == "valid" for point in better.values()) else {}
    if as_json:
        extra = ({"unit": K_unit} if K_unit else {}) | ({ELASTICITY: _plain(better)} if better else {})
        print(json.dumps({"solution": name, **_plain(points), **extra}, indent=2))
    else:
        _print_text(points, better, K_unit)


def _plain(points: Mapping[str, Point]) -> dict[str, Any]:
    plain = {
        place: {key: None if value != value else value for key, value in point.items()}
        for place, point in points.items()
    }
    return plain.get("", plain)


def _values(point: Point, unit: str | None) -> str:
    values = [f"K = {point['K']:.6g} {unit or ''}".strip()] if "K" in point else []
    betas = (key for key in point if key.startswith("beta"))
    return ",  ".join(values + [f"{key.replace('beta', 'β').replace('_', ' ')} = {point[key]:.6g}" for key in betas])


def _comparison(points: Mapping[str, Point], better: Mapping[str, Point], unit: str | None) -> str:
    """One line: the elasticity fit at the point asked for, or else at its own maximum."""
    place = "maximum" if "maximum" in better else ""
    name = "K" if "K" in better[place] else "beta"
    ours, true = points[place][name], better[place][name]
    text = f"K = {true:.4g} {unit or ''}".strip() if name == "K" else f"β = {true:.4g}"
    text += f" at its maximum, φ = {better[place]['phi_deg']:.3g}°" if place else ""
    if not (ours > 0 and true > 0):
        return text
    return f"{text}; the handbook fit is {abs(ours / true - 1):.1%} {'low' if ours < true else 'high'}"


def _print_text(points: Mapping[str, Point], better: Mapping[str, Point], unit: str | None) -> None:
    rows = [
        (
            f"{'maximum, ' * (place == 'maximum')}φ = {point['phi_deg']:.3g}°" if place else "result",
            _values(point, unit),
        )
        for place, point in points.items()
    ]
    limits = dict.fromkeys(limit for point in points.values() for limit in point["limits"])
    rows.append(("status", max((point["status"] for point in points.values()), key=lambda word: Status[word.upper()])))
    rows += [("limit", limit) for limit in limits]
    print_rows([*rows, *([(ELASTICITY, _comparison(points, better, unit))] if better else [])])
