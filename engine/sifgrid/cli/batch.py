"""`sifgrid batch`."""

import functools
import sys
from pathlib import Path

import numpy as np

from ..batch import output
from ..batch.arguments import Arguments
from ..batch.blocks import run_blocks
from ..batch.joining import join
from ..batch.remarks import account, unused_rows
from ..errors import InputError
from ..evaluation import units
from ..files.paths import local_path
from ..files.sheets import read_blocks
from ..files.writing import refuse_existing
from .output import warn

_MOST_PROBLEMS_SHOWN = 20


def run_batch(
    file: Path, arguments: Arguments, target: Path | None, unit: str | None, decimal: str | None,
    encoding: str | None, page: str | None, overwrite: bool,
) -> bool:  # fmt: skip
    """Whether every row was good."""
    file, target = local_path(file), target and local_path(target)
    arguments.read.folder = file.parent
    if arguments.solution is not None:
        arguments.offered.look_up(arguments.solution)
    if unit is not None:
        units.measured_by("--unit", unit, (result.dimension for result in arguments.question.outputs.values()))
    if target is not None:
        output.check_output(target)
        if target.exists() and file.exists() and target.samefile(file):
            raise InputError(f"{target} is the input, and its titles and formats would be lost. Choose another output.")
        refuse_existing(target, overwrite)
    wanted = " and ".join(repr(item.header) for item in arguments.mapped)
    wanted = wanted or "inputs such as a, W and tension; map other headers with --column INPUT=HEADER"
    layout = read_blocks(file, arguments.header_score, wanted, encoding, page, decimal, has_options=True)
    note = functools.cache(warn)  # each once
    for text in (*arguments.offered.notes, *layout.notes):
        note(text)
    try:
        blocks = run_blocks(layout, arguments, unit, decimal, note)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    skipped = sorted([*layout.skipped, *(row for block in blocks for row in block.inputs.totals)])
    for text in unused_rows(skipped, has_units=any(block.results.has_units for block in blocks)):
        note(text)
    table = join(blocks)
    if target is None:
        output.write_delimited(sys.stdout, table.columns)
    else:
        for text in output.write(target, table.columns):
            note(text)

    for row in np.flatnonzero(table.status == 0)[:_MOST_PROBLEMS_SHOWN]:
        print(f"error: {file}, row {table.row_numbers[row]}, {table.reasons[row]}.", file=sys.stderr)
    count, (bad, valid, extrapolated, impossible) = len(table.status), np.bincount(table.status, minlength=4)
    counts = f"{valid:,} valid, {extrapolated:,} extrapolated, {impossible:,} impossible, {bad:,} bad"
    wrote = f" Wrote {target}." if target else ""
    print(f"{count:,} rows: {counts}.{account(count, skipped)}{wrote}", file=sys.stderr)
    return not bad
