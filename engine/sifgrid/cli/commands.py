"""The commands and their arguments. Each imports its work when it runs, which keeps `--help` quick."""

import gc
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..version import __version__
from .output import print_rows

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

Name = Annotated[str, Argument(metavar="SOLUTION", help="A name from `sifgrid list`.")]
Inputs = Annotated[list[str] | None, Argument(metavar="NAME=VALUE...", help="Such as a=2mm, a/W=0.3 or cracks=2.")]
StudyPath = Annotated[Path, Argument(metavar="STUDY.toml", help="The study file.")]
Output = Annotated[Path | None, Option("--output", "-o", help="Where to write. The extension picks the format.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace what is already there.")]
Json = Annotated[bool, Option("--json", help="Print JSON, for scripts.")]
Unit = Annotated[str | None, Option(help="The unit of the answer, such as 'MPa√m' or 'ksi*sqrt(in)' for K.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"sifgrid {__version__}")
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Stress intensity factors, K = σ·β·√(πa), for one crack or a billion."""


@app.command("list")
def list_solutions() -> None:
    """List the solutions."""
    from ..solutions import SOLUTIONS, describe

    print_rows((name, f"{entry.title} ({describe.loads_in_brief(entry)})") for name, entry in SOLUTIONS.items())


@app.command()
def show(name: Name) -> None:
    """Show a solution's inputs, equations, ranges, error and source."""
    from .naming import look_up

    print(look_up(name))


@app.command()
def beta(name: Name, inputs: Inputs = None, as_json: Json = False) -> None:
    """Compute β of one crack."""
    from .one_case import report

    report(name, inputs or [], wants_k=False, unit=None, as_json=as_json)


@app.command()
def k(name: Name, inputs: Inputs = None, unit: Unit = None, as_json: Json = False) -> None:
    """Compute K of one crack."""
    from .one_case import report

    report(name, inputs or [], wants_k=True, unit=unit, as_json=as_json)


@app.command()
def life(
    name: Name,
    inputs: Inputs = None,
    history: Annotated[
        Path | None, Option(help="Write the cycles, lengths and K along the way to this CSV file.")
    ] = None,
    plot: Annotated[Path | None, Option(help="Draw them in this .png, .svg or .pdf file.")] = None,
    unit: Annotated[str | None, Option(help="The unit of the final lengths.")] = None,
    as_json: Json = False,
    overwrite: Overwrite = False,
) -> None:
    """Compute the fatigue life of one crack."""
    from .life import report

    report(name, inputs or [], history, plot, unit, as_json, overwrite)


@app.command()
def batch(
    file: Annotated[Path, Argument(help="CSV, TSV, xlsx or Parquet, with one crack a row.")],
    constants: Annotated[
        list[str] | None, Argument(metavar="NAME=VALUE...", help="Inputs that the rows share, such as W=50mm.")
    ] = None,
    solution: Annotated[str | None, Option(help="The solution of rows that name none.")] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="INPUT=HEADER", help="The column of an input, such as 'a=Crack (mm)'. May be repeated."),
    ] = None,
    find: Annotated[str | None, Option(help="A design question to answer in place of K, as in a study file.")] = None,
    times: Annotated[
        list[Path] | None, Option(metavar="TABLE", help="A table that multiplies every β. May be repeated.")
    ] = None,
    output: Output = None,
    unit: Unit = None,
    decimal: Annotated[str | None, Option(help="The decimal mark, '.' or ',', if the file leaves it open.")] = None,
    encoding: Annotated[str | None, Option(help="The code page, if the file is not Unicode.")] = None,
    sheet: Annotated[str | None, Option(help="The sheet of a workbook.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Add β, K and status to a spreadsheet of cracks, or the answer to a design question."""
    from ..batch.arguments import Arguments
    from .batch import run_batch

    arguments = Arguments(solution, constants or [], column or [], find, times or [])
    gc.disable()  # millions of cells and no cycles: collecting would double the time
    try:
        all_good = run_batch(file, arguments, output, unit, decimal, encoding, sheet, overwrite)
    finally:
        gc.enable()
    raise typer.Exit(0 if all_good else 1)


@app.command()
def new(
    name: Name,
    output: Annotated[Path | None, Option("--output", "-o", help="The file; by default SOLUTION.toml.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a commented study file that runs as it stands."""
    from ..studyfile.starter import write_starter

    print(write_starter(name, output, overwrite))


@app.command()
def run(
    study: StudyPath,
    output: Output = None,
    overwrite: Overwrite = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only print the shape, the size and the valid share.")] = False,
    workers: Annotated[int | None, Option(min=1, help="Start a local cluster of this many processes.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Join a running dask scheduler.")] = None,
    threads: Annotated[int | None, Option(min=1, help="Threads to use without a cluster.")] = None,
) -> None:
    """Run a study file, or finish a run that was stopped."""
    from .studies import run_study

    run_study(study, output, overwrite, dry_run, workers, scheduler, threads)


@app.command()
def table(study: StudyPath, output: Output = None, overwrite: Overwrite = False) -> None:
    """Build a lookup table with a checked error, and export it."""
    from .tables import run_table

    run_table(study, output, overwrite)


@app.command()
def part(
    file: Annotated[Path, Argument(metavar="DRAWING", help="A .dxf drawing, or a .toml file that describes a part.")],
    load: Annotated[
        list[str] | None, Option(help="A load, such as bearing. May be repeated. By default, tension.")
    ] = None,
    crack: Annotated[
        str | None, Option(metavar="X0,Y0,X1,Y1", help="The ends of the crack at its longest, if it is not drawn.")
    ] = None,
    grow: Annotated[str | None, Option(metavar="CRACK", help="Which crack grows, if there are several.")] = None,
    layer: Annotated[list[str] | None, Option(help="A layer to read. May be repeated. By default, all.")] = None,
    infinite: Annotated[bool, Option("--infinite", help="Take every closed shape as a hole in a wide sheet.")] = False,
    output: Annotated[Path | None, Option("--output", "-o", help="The CSV table; by default beside the file.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Tabulate β as a crack grows along a line in a part that you drew."""
    from .parts import run_part

    run_part(file, load or [], crack, grow, layer or [], infinite, output, overwrite)


@app.command()
def source(
    solution: Name,
    options: Annotated[
        list[str] | None, Argument(metavar="NAME=VALUE...", help="Such as loading=bending or cracks=2.")
    ] = None,
    language: Annotated[str | None, Option(help="c or fortran; by default that of --output, or else c.")] = None,
    name: Annotated[str, Option(help="The function's name.")] = "beta",
    outside: Annotated[str, Option(help="Beyond the valid range: nan, or ignore to extrapolate.")] = "nan",
    output: Output = None,
    overwrite: Overwrite = False,
) -> None:
    """Print β as one file of C or Fortran."""
    from .source import print_source

    print_source(solution, options or [], language, name, outside, output, overwrite)


@app.command()
def report(
    result: Annotated[Path, Argument(help="A .zarr or .nc result of a sweep.")],
    output: Annotated[Path | None, Option("--output", "-o", help="The page; by default beside the result.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write one self-contained HTML page about a result."""
    from ..files.paths import local_path
    from ..files.writing import refuse_existing, write_text
    from ..report.page import render
    from ..sweeps.store import open_result

    dataset, page = open_result(result), local_path(output or result.with_suffix(".html"))
    refuse_existing(page, overwrite)
    write_text(page, render(dataset, result.name))
    print(page)
