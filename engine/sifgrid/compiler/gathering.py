"""The driver's first job: to put an operand's part of a tile where a kernel can read it."""

from llvmlite import ir

from .code import DOUBLE, Code, Word, spread
from .kernels import MAX_LANES
from .layout import CONTIGUOUS, PERIODIC, RUN, Tiling

# Rows are often too short for LLVM's own vector loops to start, so runs are moved explicitly.
_RUN = ir.VectorType(DOUBLE, RUN)


def gather(
    code: Code, tiling: Tiling[Word], target: Word, source: Word, step: Word, row_starts: Word, count: Word
) -> None:
    """Copy `count` points from `source` to `target`, which has room for a run more."""
    with code.cases() as case:
        with case(step == PERIODIC):
            _periodic(code, tiling, target, source, row_starts, count)
        with case():
            row = code.least(tiling.row, count)
            _rows(code, target, source, code.choose(step == CONTIGUOUS, 8, step), row_starts, count // row, row)


def pad(code: Code, target: Word, count: Word) -> None:
    """Spare lanes repeat the first point, so that they cannot prolong an iteration."""
    for i in code.range(count, MAX_LANES):
        target[i] = target[0]


def _rows(code: Code, target: Word, source: Word, step: Word, row_starts: Word, rows: Word, row: Word) -> None:
    with code.cases() as case:
        with case(row == 1):
            for r in code.range(0, rows):
                target[r] = (source + row_starts[r])[0]
        with case(step == 0):
            for r in code.range(0, rows):
                run = spread(code.builder, (source + row_starts[r]).load(DOUBLE), RUN)
                for i in code.range(0, row, RUN):  # spills into the next row, or the margin
                    (target + 8 * (r * row + i)).store(run)
        with case((step == 8) & (row >= RUN)):
            for r in code.range(0, rows):
                start, to = source + row_starts[r], target + 8 * r * row
                for i in code.range(0, row - RUN, RUN):
                    _copy_run(to + 8 * i, start + 8 * i)
                _copy_run(to + 8 * (row - RUN), start + 8 * (row - RUN))
        with case():
            for r in code.range(0, rows):
                start = source + row_starts[r]
                for i in code.range(0, row):
                    target[r * row + i] = (start + step * i)[0]


def _periodic(code: Code, tiling: Tiling[Word], target: Word, source: Word, offsets: Word, count: Word) -> None:
    """Gather the first run of each stretch, and copy it along the rest."""
    for start in code.range(0, count, tiling.stretch):
        for lane in range(RUN):
            target[start + lane] = (source + offsets[start + lane])[0]
        run = (target + 8 * start).load(_RUN)
        for i in code.range(start + tiling.advance, start + tiling.stretch, tiling.advance):
            (target + 8 * i).store(run)  # spills into the next stretch, or the margin


def _copy_run(target: Word, source: Word) -> None:
    target.store(source.load(_RUN))
