"""The lines that describe what a run found."""

from collections.abc import Mapping
from typing import Any

import dask
import xarray as xr

from .. import angles
from ..evaluation.program import Tally
from ..evaluation.status import Status
from ..evaluation.units import shown_unit, unit_or_word
from ..questions import label
from ..solutions import describe
from ..sweeps.provenance import used_by
from ..sweeps.summary import Summary, count_samples


def number(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def shape(dims: Mapping[Any, int]) -> str:
    return " × ".join(f"{length:,} {label(dim)}" for dim, length in dims.items()) or "one point"


def share(count: int, total: int) -> str:
    """A percentage that never rounds to all or to none."""
    return "0%" if not count else "100%" if count == total else f"{min(max(count / total, 0.001), 0.999):.1%}"


def shown(units: Mapping[str, str]) -> dict[str, str]:
    return {name: shown_unit(unit) for name, unit in units.items()}


def units_of(result: xr.Dataset) -> dict[str, str]:
    """What follows a value of each variable: its unit, or the user's word. An angle has its unit in its name."""
    found = {str(name): unit_or_word(variable.attrs) for name, variable in result.variables.items()}
    return {name: text for name, text in found.items() if not angles.unit_in(name)}


def setting(value: Any) -> str:
    """One of a result's recorded settings."""
    if isinstance(value, str):
        return value
    if not isinstance(value, dict):
        rows = (f"({', '.join(map(number, row))})" for row in value[:12])
        return ", ".join(rows) + f", … {len(value):,} rows in all" * (len(value) > 12)
    if "digest" in value:
        takes = (
            f"{name}={number(value['defaults'][name])}" if name in value["defaults"] else name
            for name in value["takes"]
        )
        return f"the user's own function of {', '.join(takes)}; digest {value['digest']}"
    source, columns = f" from {value['source']}" if "source" in value else "", ", ".join(value.get("loads", ()))
    if "samples" in value:
        return f"{value['samples']:,} samples{source}; SHA-256 {value['sha256']}"
    return (
        f"{value['cycles']:,.12g} cycles a repeat{source}{', in ' * bool(columns)}{columns}; SHA-256 {value['sha256']}"
    )


def extremes(summary: Summary, units: Mapping[str, str]) -> list[tuple[str, str]]:
    rows = []
    for name, pair in summary.extremes.items():
        for word, (value, status, where) in zip(("least", "greatest"), pair, strict=True):
            place = ", ".join(f"{label(key)} = {number(at)} {units.get(key, '')}".strip() for key, at in where.items())
            remark = "" if status == Status.VALID else f" ({Status(status).name.lower()})"
            rows.append(
                (
                    f"{word} {label(name)}",
                    f"{value:.6g} {units.get(name, '')}".strip() + remark + " at " * bool(place) + place,
                )
            )
    return sorted(rows, key=lambda row: row[0].endswith("K")) or [("values", "no point has one")]


def errors(result: xr.Dataset) -> list[tuple[str, str]]:
    """The error of each formula that the result used, once for all the cases that share it."""
    cases: dict[tuple[str, str], list[str]] = {}
    for used in used_by(result):
        for formula in used.formulas():
            cases.setdefault((describe.heading(formula), formula.error), []).append(used.case)
    return [
        ("error of β", f"{'; '.join(names)}{': ' * any(names)}{heading}: {error}.")
        for (heading, error), names in cases.items()
    ]


def samples(result: xr.Dataset, tally: Tally) -> list[tuple[str, str]]:
    """The tally counts every point of every sample, which is no measure of a probability."""
    if not (counts := count_samples(result)):
        return []
    total = sum(counts.values())
    parts = [f"{n:,} {status.name.lower().replace('_', ' ')} ({share(n, total)})" for status, n in counts.items() if n]
    rows = [("samples", f"{total:,}: {', '.join(parts)}")]
    if tally.points > total:
        rows.append(("points", f"{tally.points:,}, counted below; a sample has the status of its worst point"))
    return rows


def outcomes(result: xr.Dataset) -> list[tuple[str, str]]:
    """How many points ended in each way."""
    if "outcome" not in result:
        return []
    codes, words = result["outcome"], result["outcome"].attrs["flag_meanings"].split()
    (counts,) = dask.compute([(codes.data == code).sum() for code in range(len(words))])
    found = sorted((pair for pair in zip(map(int, counts), words, strict=True) if pair[0]), reverse=True)
    return [("outcomes", ", ".join(f"{n:,} {word.replace('_', ' ')} ({share(n, codes.size)})" for n, word in found))]


def validity(tally: Tally) -> list[tuple[str, str]]:
    counts = {
        "valid": tally.points - tally.extrapolated - tally.impossible,
        "extrapolated": tally.extrapolated,
        "impossible": tally.impossible,
    }
    rows = []
    for word, count in counts.items():
        rows.append((word, f"{count:,} ({share(count, tally.points)})"))
        kinds = (word, "NaN") if word == "impossible" else (word,)
        limits = [(text.partition(": "), n) for text, n in tally.limits.items() if text.startswith(kinds)]
        rows += [("", f"{n:,}: {'NaN, since ' * (kind == 'NaN')}{limit}") for (kind, _, limit), n in limits]
    return rows
