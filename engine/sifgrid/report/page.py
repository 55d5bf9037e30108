"""One self-contained HTML page about a stored result."""

import base64
import io
import json
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import dask
import numpy as np
import xarray as xr

from .. import angles, questions
from ..evaluation.program import Tally
from ..evaluation.status import Status
from ..evaluation.units import shown_unit
from ..plot import style, sweeps
from ..plot.samples import sampled_input
from ..plot.slicing import choose_variable
from ..sketches import SKETCH_NAMES, sketch_svg
from ..solutions import describe
from ..solutions.declaration import Formula
from ..solutions.entry import Solution
from ..sweeps.provenance import used_by
from ..sweeps.summary import Extreme, Summary
from ..sweeps.zarr_store import UNFINISHED
from ..version import __version__
from . import wording


def _table(rows: Iterable[tuple[str, str]]) -> str:
    return "<table>" + "".join(f"<tr><th>{escape(a)}</th><td>{escape(b)}</td></tr>" for a, b in rows) + "</table>"


def _solution(entry: Solution, formulas: list[Formula]) -> str:
    accuracy = [(f"Accuracy: {describe.heading(f)}", describe.verdict(f)) for f in entry.formulas if f in formulas]
    pictured = entry.based_on or entry.name
    sketch = f"<div class='sketch'>{sketch_svg(pictured)}</div>" if pictured in SKETCH_NAMES else ""
    return (
        f"<h2>{escape(entry.title)} <code>{escape(entry.name)}</code></h2>{sketch}"
        f"<p>{escape(entry.description)}</p>{_table([*describe.facts(entry).items(), *accuracy])}"
    )


def _solutions(result: xr.Dataset) -> str:
    """Each solution, with the accuracy of those formulas that the result used."""
    formulas: dict[Solution, list[Formula]] = {}
    for used in used_by(result):
        formulas.setdefault(used.solution, []).extend(used.formulas())
    return "".join(_solution(*pair) for pair in formulas.items())


def _inputs(result: xr.Dataset) -> Iterable[tuple[str, str]]:
    settings = json.loads(result.attrs.get("settings", "{}"))
    for name, coord in result.coords.items():
        if isinstance(settings.get(name), dict):  # it gets fuller rows below
            continue
        values = np.atleast_1d(coord.values)
        text = ", ".join(map(wording.number, values[:12].tolist()))
        if len(values) > 12:
            ends = (values.min(), values.max()) if values.dtype.kind in "fi" else (values[0], values[-1])
            text = (
                f"{len(values):,} values from {ends[0]:.6g} to {ends[1]:.6g}"
                if values.dtype.kind in "fi"
                else text + ", …"
            )
        yield questions.label(str(name)), f"{text} {shown_unit(coord.attrs.get('units', ''))}".strip()
    for used in filter(lambda used: used.case, used_by(result)):
        yield f"case {used.case}", f"{used.solution.name}: {'; '.join(map(describe.heading, used.formulas()))}"
    for name, value in settings.items():
        if name == "functions":
            yield from ((label, wording.setting(function)) for label, function in value.items())
        elif isinstance(value, dict) and "axis" in value:
            held = np.atleast_1d(result[name].values).tolist() if name in result.coords else value["axis"]
            yield from (
                (f"{name} {label}", wording.setting(one)) for label, one in value["axis"].items() if label in held
            )
        elif name not in result.coords or isinstance(value, dict):
            yield name, wording.setting(value)
    if "reduction" in result.attrs:
        yield "reduced", result.attrs["reduction"]


def _measure(result: xr.Dataset) -> Summary:
    """The summary of a result that lacks one, read chunk by chunk."""
    result, extremes = result.chunk() if not result.chunks else result, {}
    (counts,) = dask.compute([(result["status"].data == status).sum() for status in Status])
    for name in (name for name in questions.quantities(result.data_vars) if name in result):
        values, pair = result[name], []
        for place in dask.compute(values.fillna(np.inf).data.argmin(), values.fillna(-np.inf).data.argmax()):
            point = result.isel(dict(zip(values.dims, np.unravel_index(place, values.shape), strict=True))).compute()
            where = {str(key): point[key].item() for key in values.coords if values[key].ndim}
            pair.append(Extreme(float(point[name]), int(point["status"].max()), where))
        if not np.isnan(pair[0].value):
            extremes[name] = pair[0], pair[1]
    return Summary(Tally(int(sum(counts[1:])), int(counts[2]), int(counts[3]), {}), extremes)


def _figure(figure: Any, text: str) -> str:
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=style.DPI)
    return f"<img alt='{text}' src='data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}'>"


def _plots(result: xr.Dataset) -> Iterable[str]:
    variable = choose_variable(result, None, prefer="K")
    yield _figure(sweeps.curves(result, variable=variable), "curves")
    if "sample" in result[variable].dims:
        yield _figure(sweeps.curves(result, sampled_input(result), variable=variable), "samples")
    if len(sweeps.contour_axes(result[variable])) > 1:
        yield _figure(sweeps.contour(result, variable=variable), "contour map")
    if any(result.sizes.get(angle, 0) > 1 for angle in angles.spellings("phi")) and len(result[variable].dims) > 1:
        yield _figure(sweeps.front(result), "along the front")


def render(result: xr.Dataset, name: str) -> str:
    attrs = result.attrs
    # A dataset that was sliced and saved again still carries the summary of the whole.
    stored = "summary" in attrs and json.loads(attrs.get("summary_of", "{}")) == dict(result.sizes)
    summary = Summary.from_json(json.loads(attrs["summary"])) if stored else _measure(result)
    notes = [("note", note) for note in str(attrs.get("notes", "")).splitlines()]
    missing = 0 if stored else result["status"].size - summary.tally.points
    warning = (
        f"<p class='warning'>This result is unfinished: {missing:,} points are not computed. Run its study again.</p>"
    )
    outcomes = [] if missing else wording.outcomes(result)
    return Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).substitute(
        title=escape(str(attrs.get("title", name))),
        provenance=escape(
            f"{name}: {wording.shape(result['status'].sizes)}. Computed by sifgrid {attrs.get('sifgrid_version')}."
        ),
        warning=warning if missing or attrs.get("state") == UNFINISHED else "",
        solutions=_solutions(result),
        inputs=_table(_inputs(result)),
        extremes=_table(wording.extremes(summary, wording.units_of(result))),
        validity=_table([*wording.samples(result, summary.tally), *wording.validity(summary.tally), *outcomes, *notes]),
        plots="".join(_plots(result)),
        study=f"<h2>Study</h2><pre>{escape(str(attrs['study']))}</pre>" if "study" in attrs else "",
        version=__version__,
    )
