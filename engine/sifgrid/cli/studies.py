"""`sifgrid run`."""

import sys
import time
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import Progress

from ..compiler.threads import set_threads
from ..errors import InputError
from ..plot import sweeps as plots
from ..report import wording
from ..studyfile.schema import Plot
from ..studyfile.study import Study, naming
from ..sweeps import resuming
from ..sweeps.datasets import in_words, labelled
from ..sweeps.plan import Plan
from ..sweeps.scheduling import cluster
from ..sweeps.summary import survey
from . import pictures
from .output import print_rows


def _draw(plot: Plot, result: Any) -> Any:
    takes = {"curves": ("x", "hue"), "contour": ("x", "y"), "front": ("hue",)}[plot.kind]
    for key in sorted(plot.model_fields_set & {"x", "y", "hue"} - set(takes)):
        raise InputError(f"a {plot.kind} plot takes {' and '.join(takes)}, not {key}.")
    return getattr(plots, plot.kind)(result, **plot.model_dump(include={*takes, "variable", "at"}))


def _check_plots(study: Study, plan: Plan) -> None:
    """Draw each plot of an empty result, so that a mistake in one costs no computing."""
    for plot in study.file.plots:
        try:
            _draw(plot, labelled(plan, plan.hollow()))
        except InputError as error:
            raise InputError(f"plots: {error}") from None


def run_study(
    path: Path, chosen: Path | None, overwrite: bool, dry_run: bool, workers: int | None, scheduler: str | None,
    threads: int | None,
) -> None:  # fmt: skip
    set_threads(threads)
    with naming(path):
        study = Study(path)
        plan, output = study.plan(), study.output(chosen)
        resuming.check_output(output)
        paths = [pictures.picture_path(study, plot, i + 1, output) for i, plot in enumerate(study.file.plots)]
        _check_plots(study, plan)
    rows = [("study", plan.attrs["title"]), ("grid", f"{wording.shape(plan.dims)} = {plan.points:,} points")]
    if plan.reduction:
        rows.append(("result", f"{wording.shape(plan.kept)}, the {plan.reduction.kind} over {', '.join(plan.reduced)}"))
    rows += [("note", note) for note in plan.notes]
    if dry_run:
        tally = survey(plan)
        valid = wording.share(tally.points - tally.extrapolated - tally.impossible, tally.points)
        rows.append(("size", f"up to {in_words(resuming.size_on_disk(plan, output.suffix))} on disk, at {output}"))
        print_rows([*rows, ("valid", valid + f", from {tally.points:,} random points" * (tally.points != plan.points))])
        resuming.check_room(plan, output)
        return

    start = time.perf_counter()
    try:
        with cluster(workers, scheduler), Progress(console=Console(stderr=True)) as bar:
            task = bar.add_task("computing", total=None, visible=False)
            outcome = resuming.run(
                plan, output, overwrite, lambda n, total: bar.update(task, completed=n, total=total, visible=True)
            )
    except KeyboardInterrupt:
        print("interrupted: run the same command again to finish.", file=sys.stderr)
        raise
    reused = f"; {outcome.reused:,} of {outcome.tasks:,} chunks were already there" if outcome.reused else ""
    rows.append(("time", f"{time.perf_counter() - start:.2f} s{reused}"))
    result = resuming.result_of(plan, output)
    rows += wording.extremes(outcome.summary, wording.units_of(result) | wording.shown(plan.units.stated))
    rows += wording.outcomes(result) if output.suffix in (".zarr", ".nc") else []  # others would be computed again
    rows += [*wording.samples(result, outcome.summary.tally), *wording.validity(outcome.summary.tally)]
    rows += [*wording.errors(result), ("output", str(output))]
    rows += pictures.save(plots.overview(result), output.with_suffix(".png"), output, overwrite)
    for plot, target in zip(study.file.plots, paths, strict=True):
        rows += pictures.save(_draw(plot, result), target, output, overwrite)
    print_rows(rows)
