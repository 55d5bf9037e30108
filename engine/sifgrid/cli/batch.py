"""`sifgrid batch`."""

import sys
from pathlib import Path

import numpy as np

from ..batch import output
from ..batch.columns import header_score, read_inputs
from ..batch.rows import evaluate
from ..errors import InputError
from ..evaluation import units
from ..files.sheets import read_sheet
from ..files.writing import refuse_existing
from ..solutions import solution as look_up
from .output import warn

_MOST_PROBLEMS_SHOWN = 20


def run_batch(
    file: Path, solution: str | None, target: Path | None, unit: str | None, decimal: str | None,
    encoding: str | None, page: str | None, overwrite: bool,
) -> bool:  # fmt: skip
    """Whether every row was good."""
    if solution is not None:
        look_up(solution)
    if unit is not None:
        units.factor("--unit", unit, "intensity")
    if target is not None:
        output.check_output(target)
        if target.exists() and file.exists() and target.samefile(file):
            raise InputError(f"{target} is the input, and its titles and formats would be lost. Choose another output.")
        refuse_existing(target, overwrite)
    sheet = read_sheet(file, header_score, "inputs such as a, W and tension", encoding, page)
    try:
        inputs = read_inputs(sheet, solution, decimal)
        results = evaluate(inputs, unit)
    except InputError as error:
        raise InputError(f"{file}: {error} The columns are: {', '.join(sheet.headers)}.") from None
    columns = output.assemble(inputs, results)
    if target is None:
        output.write_delimited(sys.stdout, columns, line_end="\n")
    else:
        output.write(target, columns, marked=sheet.encoding != "utf-8")

    for note in dict.fromkeys([*sheet.notes, *results.notes]):
        warn(note)
    for row in sorted(results.problems)[:_MOST_PROBLEMS_SHOWN]:
        print(f"error: {file}, row {sheet.row_numbers[row]}, {results.reasons[row]}.", file=sys.stderr)
    bad, valid, extrapolated, impossible = np.bincount(results.status, minlength=4)
    counts = f"{valid:,} valid, {extrapolated:,} extrapolated, {impossible:,} impossible, {bad:,} bad"
    print(f"{len(results.status):,} rows: {counts}." + (f" Wrote {target}." if target else ""), file=sys.stderr)
    return not bad
