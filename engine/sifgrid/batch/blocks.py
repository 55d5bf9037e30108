"""Takes each block of a file from cells to results."""

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..errors import InputError
from ..files.cells import Sheet
from ..files.layout import Layout
from .arguments import Arguments
from .columns import Inputs, check_arguments, check_used, read_inputs, unread
from .cycles import check_cycles
from .remarks import unused_columns
from .rows import Results, evaluate
from .spans import read_multiples, refuse_other_spans


class Block(NamedTuple):
    inputs: Inputs
    results: Results


def run_blocks(
    layout: Layout, arguments: Arguments, unit: str | None, decimal: str | None, note: Callable[[str], None]
) -> list[Block]:
    """A block that cannot be understood spoils no other. If none can, the first one's error is raised."""
    sheets = layout.blocks
    with _naming_columns(sheets[0]):
        check_arguments(arguments, sheets)
    blocks, failures = [], []
    for sheet in sheets:
        remarks: list[str] = []
        try:
            inputs = read_inputs(sheet, arguments, decimal)
            read_multiples(inputs)
            refuse_other_spans(inputs, layout.skipped)
            remarks += unused_columns(inputs)
            check_cycles(inputs, layout.skipped)
            blocks.append(Block(inputs, evaluate(inputs, unit)))
        except InputError as error:
            failures.append(error)
            inputs = unread(sheet, arguments.question, str(error).rstrip("."))
            blocks.append(Block(inputs, evaluate(inputs, None)))
        for text in (*sheet.notes, *remarks, *blocks[-1].results.notes):
            note(text)
    with _naming_columns(sheets[0]):
        if len(failures) == len(sheets):
            raise failures[0]
        check_used(arguments, [entry for block in blocks for entry in block.inputs.entries])
    return blocks


@contextlib.contextmanager
def _naming_columns(sheet: Sheet) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        advice = "" if "--" in str(error) else " --column INPUT=HEADER maps one, and NAME=VALUE gives a constant."
        raise InputError(f"{error} The columns are: {', '.join(sheet.headers)[:1000]}.{advice}") from None
