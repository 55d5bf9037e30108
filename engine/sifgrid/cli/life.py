"""`sifgrid life`."""

import json
import math
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..evaluation import units
from ..evaluation.call import read_call
from ..files.paths import local_path
from ..files.writing import atomically, refuse_existing
from ..questions.life.api import life_from
from ..questions.life.outcomes import ENDINGS, LOWER_BOUNDS, Outcome
from ..questions.life.question import LIFE
from ..questions.life.settings import HISTORIES
from .naming import look_up
from .one_case import explained, for_arguments, parse_inputs
from .output import print_rows


def report(
    name: str, arguments: list[str], history: Path | None, plot: Path | None, unit: str | None, as_json: bool,
    overwrite: bool,
) -> None:  # fmt: skip
    entry, history, plot = look_up(name), history and local_path(history), plot and local_path(plot)
    for flag, path, suffixes in (("--history", history, (".csv",)), ("--plot", plot, (".png", ".svg", ".pdf"))):
        if path is not None:
            if path.suffix not in suffixes:
                raise InputError(f"{flag}: {path.name!r} must end in {', '.join(suffixes)}.")
            refuse_existing(path, overwrite)
    question = for_arguments(LIFE.for_solutions(entry), entry, arguments)
    given = parse_inputs(entry, arguments, question)
    call = read_call(question, entry, given, unit)
    question, _, inputs, stated, _ = call
    values, status, reason = explained(question, entry, inputs)
    results = dict(zip(question.outputs, values, strict=True))
    grown, notes = life_from(call, results), question.notes_on(entry, inputs)
    lives = {"cycles": grown.cycles}
    lives |= {"repeats": grown.repeats} if given.keys() & {*HISTORIES} else {}
    lives |= {"service_life": grown.service_life} if grown.service_unit else {}
    lengths = {length: value * stated.result_factor("length") for length, value in grown.lengths.items()}
    outcome, limits = Outcome(int(results["outcome"])), reason.split("; ") if reason else []
    unit, stages = stated.results.get("length"), {key: x for key, x in grown.stages.items() if math.isfinite(x)}

    if as_json:  # JSON has no infinity; the outcome tells an endless life from a missing one
        found = {key: value if math.isfinite(value) else None for key, value in (lives | lengths).items()}
        words = {"outcome": outcome.name.lower(), "status": status.name.lower(), "limits": limits}
        extras = {"unit": unit, "service_unit": grown.service_unit, "notes": notes, "stages": stages}
        print(json.dumps({"solution": name, **found, **words, **{k: x for k, x in extras.items() if x}}, indent=2))
    else:
        at_least = "at least " * (outcome in LOWER_BOUNDS)
        final = ",  ".join(f"{key} = {value:.5g} {unit or ''}".strip() for key, value in lengths.items())
        rows = [
            (key.replace("_", " "), at_least + _amount(key, value, grown.service_unit)) for key, value in lives.items()
        ]
        rows += [("stage", f"{key.replace('_', ' ')}: {cycles:,.0f} cycles") for key, cycles in stages.items()]
        rows += [("outcome", ENDINGS[outcome]), ("final", final), ("status", status.name.lower())]
        print_rows([*rows, *(("limit", limit) for limit in limits), *(("note", note) for note in notes)])
    if history or plot:
        _save(grown.history(), history, plot)


def _amount(name: str, value: float, word: str) -> str:
    digits = f"{value:,.0f}" if name == "cycles" or value >= 1e4 else f"{value:,.5g}"
    return f"{digits} {word}" if name == "service_life" else digits


def _save(found: Any, history: Path | None, plot: Path | None) -> None:
    if history is not None:
        shown = {name: units.shown_unit(found[name].attrs.get("units", "")) for name in found}
        frame = found.to_dataframe().rename(columns={name: f"{name} [{unit}]" for name, unit in shown.items() if unit})
        if "cycles_per_repeat" in found.attrs:
            frame["repeats"] = frame["cycles"] / found.attrs["cycles_per_repeat"]
        if "service_unit" in found.attrs:
            frame[f"service_life [{found.attrs['service_unit']}]"] = frame["cycles"] * found.attrs["service_per_cycle"]
        with atomically(history) as draft:
            is_marked = any(shown.values()) or not "".join(frame).isascii()  # so that Excel reads it as UTF-8
            frame.to_csv(draft, index=False, encoding="utf-8-sig" if is_marked else "utf-8")
    if plot is not None:
        from ..plot import growth, style

        with atomically(plot) as draft:
            growth.history(found).savefig(draft, format=plot.suffix[1:], dpi=style.DPI)
