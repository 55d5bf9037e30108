"""A program whose slow points run through a second kernel."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..compiler import flags
from ..compiler.layout import Shape
from ..compiler.notice import without_garbage_collection
from ..compiler.stages import Array
from ..maths.expr import where
from ..maths.memory import floats_at
from .program import Program, Tally
from .question import Request
from .slow_points import Points, in_pieces
from .traced import Traced

_LONG_TABLE = 20_000  # floats; under such a table even the first pass is slow
Results = Sequence[Array | None]


class TwoPassProgram(Program):
    """Runs every point through a first pass, and those that ask for it through a second, whose results replace it."""

    _ROOM = 8 * flags.BITS_IN_A_WORD  # in a tally, for the flags of a second pass that is not traced yet

    def __init__(self, request: Request, traced: Traced) -> None:
        assert traced.second_pass is not None
        is_needed, work, self._inputs, self._trace = traced.second_pass
        values = [where(is_needed, 0, value) for value in traced.values]
        handed = where(is_needed, 1, 0), work, *self._inputs.values()
        checks = {check: holds | is_needed for check, holds in traced.checks.items()}
        super().__init__(request, first := Traced((*values, *handed), checks))
        self._first = Program(request, first)
        self.values = self.values[: len(values)]

    @functools.cached_property
    def second(self) -> Program:
        with without_garbage_collection():
            return Program(self.request, self._trace())

    def new_counts(self) -> Array:
        return np.zeros(self._flag_words.tally_size + self._ROOM, np.int64)

    def tally(self, counts: Array, points: int) -> Tally:
        first, later = super().tally(counts, points), counts[self._flag_words.tally_size :]
        return first + self.second.tally(np.r_[[0] * flags.TALLY_FIRST_BIT, later], 0) if later.any() else first

    def _in_turn(self, arrays: Mapping[str, Array], shape: Shape, places: Array, work: Array | float) -> Points:
        """Those with the same tables and options lie together, and of those the slowest come first."""
        found = {name: np.broadcast_to(array, shape).flat[places] for name, array in arrays.items()}
        kinds = [found[name] for name in (*self.request.question.files, *self.request.options) if name in found]
        order = np.lexsort([-np.broadcast_to(work, shape).flat[places], *kinds])
        return Points(places[order], {name: values[order] for name, values in found.items()})

    def _passes(
        self, arrays: Mapping[str, Array], shape: Shape, out: Results,
        fill: Callable[[Program, Mapping[str, Array], Shape, Results], None],
    ) -> None:  # fmt: skip
        """`fill` runs one pass into some of `out`: the values in float64, and then whatever else it gives."""
        count = len(self.values)
        handed = [np.empty(shape) for _ in range(2 + len(self._inputs))]
        first = [*out[:count], *handed, *out[count:]]
        tables = [arrays[name] for name in self.request.question.files if name in arrays]
        if max(map(floats_at, tables), default=0) < _LONG_TABLE:
            fill(self._first, arrays, shape, first)
        else:
            in_pieces(
                functools.partial(fill, self._first.compiled()),
                self._in_turn(arrays, shape, np.arange(math.prod(shape)), 0),
                first,
            )
        is_needed, work, *further = handed
        if (places := np.flatnonzero(is_needed)).size:
            points = self._in_turn({**arrays, **dict(zip(self._inputs, further, strict=True))}, shape, places, work)
            in_pieces(functools.partial(fill, self.second.compiled()), points, out)

    def run(
        self, arrays: Mapping[str, Array], shape: Shape, out: Results,
        status: Array | None = None, counts: Array | None = None, blank_extrapolated: bool = False,
    ) -> None:  # fmt: skip
        tallies: list[tuple[Program, Array]] = []

        def fill(program: Program, arrays: Mapping[str, Array], shape: Shape, out: Results) -> None:
            tallies.append((program, own := program.new_counts()))
            program.run(arrays, shape, out[:-1], out[-1], own, blank_extrapolated)

        # All the outputs of a kernel have one type, and what the first pass hands on needs every digit.
        values = [np.empty(shape) if x is None or x.dtype != np.float64 else x for x in out]
        self._passes(arrays, shape, [*values, status], fill)
        for wanted, found in zip(out, values, strict=True):
            if wanted is not None and wanted is not found:
                wanted[...] = found
        for program, own in tallies if counts is not None else ():
            assert counts is not None
            start = flags.TALLY_FIRST_BIT if program is self._first else self._flag_words.tally_size
            counts[: flags.TALLY_FIRST_BIT] += own[: flags.TALLY_FIRST_BIT]
            counts[start : start + own.size - flags.TALLY_FIRST_BIT] += own[flags.TALLY_FIRST_BIT :]

    def explain(self, arrays: Mapping[str, Array], shape: Shape) -> tuple[list[Array], Array, Array]:
        def fill(program: Program, arrays: Mapping[str, Array], shape: Shape, out: Results) -> None:
            values, *rest = program.explain(arrays, shape)
            for target, found in zip(out, (*values, *rest), strict=True):
                assert target is not None
                target[...] = found

        values, status, reasons = (
            [np.empty(shape) for _ in self.values],
            np.empty(shape, np.uint8),
            np.empty(shape, object),
        )
        self._passes(arrays, shape, [*values, status, reasons], fill)
        return values, status, reasons
