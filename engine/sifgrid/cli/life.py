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
from ..questions.life.api import life
from ..questions.life.outcomes import ENDINGS, LOWER_BOUNDS, Outcome
from ..questions.life.question import LIFE
from ..questions.life.tracing import FINAL
from .naming import look_up
from .one_case import explained, parse_inputs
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
    given = parse_inputs(entry, arguments, LIFE.for_solutions(entry))
    question, _, inputs, stated, _ = read_call(LIFE.for_solutions(entry), entry, given, unit)
    values, status, reason = explained(question, entry, inputs)
    results = dict(zip(question.outputs, values, strict=True))
    cycles, code = results["cycles"], results["outcome"]
    lengths = {length: results[FINAL + length] * stated.result_factor("length") for length in entry.grows}
    outcome, limits, unit = Outcome(int(code)), reason.split("; ") if reason else [], stated.results.get("length")

    if as_json:  # JSON has no infinity; the outcome tells an endless life from a missing one
        found = {key: value if math.isfinite(value) else None for key, value in {"cycles": cycles, **lengths}.items()}
        words = {"outcome": outcome.name.lower(), "status": status.name.lower(), "limits": limits}
        print(json.dumps({"solution": name, **found, **words, **({"unit": unit} if unit else {})}, indent=2))
    else:
        at_least = "at least " * (outcome in LOWER_BOUNDS)
        final = ",  ".join(f"{key} = {value:.5g} {unit or ''}".strip() for key, value in lengths.items())
        rows = [("cycles", f"{at_least}{cycles:,.0f}"), ("outcome", ENDINGS[outcome]), ("final", final)]
        print_rows([*rows, ("status", status.name.lower()), *(("limit", limit) for limit in limits)])
    if history or plot:
        _save(life(entry, **given, outside="ignore", unit=unit).history(), history, plot)


def _save(found: Any, history: Path | None, plot: Path | None) -> None:
    if history is not None:
        shown = {name: units.shown_unit(found[name].attrs.get("units", "")) for name in found}
        frame = found.to_dataframe().rename(columns={name: f"{name} [{unit}]" for name, unit in shown.items() if unit})
        with atomically(history) as draft:
            frame.to_csv(draft, index=False, encoding="utf-8-sig" if any(shown.values()) else "utf-8")
    if plot is not None:
        from ..plot import growth, style

        with atomically(plot) as draft:
            growth.history(found).savefig(draft, format=plot.suffix[1:], dpi=style.DPI)
