"""Fortran 2008, in free form."""

import math
import re
import sys
from collections.abc import Mapping, Sequence

from ..maths.operations import Operation
from . import helpers, reserved
from .language import Language, folded, indented, mentioned

_TYPES = {"float": "real(dp)", "int": "integer", "bool": "logical"}
_RESULT = "answer"
_OWN = {_RESULT, "dp", "int64", "real64", "iso_fortran_env", *helpers.FORTRAN, *helpers.FORTRAN_CONSTANTS}
_MOST_ITEMS = 400  # of one statement, which may have only 255 lines


def _statement(text: str) -> list[str]:
    *continued, last = folded(text)
    return [*(f"{line} &" for line in continued), last]


def _declarations(declared: str, names: list[str]) -> list[str]:
    pieces = (names[i : i + _MOST_ITEMS] for i in range(0, len(names), _MOST_ITEMS))
    return [line for piece in pieces for line in _statement(f"{declared} :: {', '.join(piece)}")]


class Fortran(Language):
    title, truths, is_number = "Fortran", (".false.", ".true."), "is_number({0})"

    def __init__(self, results: int | None = None) -> None:
        super().__init__(results)
        self._locals: dict[str, list[str]] = {kind: [] for kind in _TYPES}

    def template(self, operation: Operation) -> str:
        return operation.fortran

    def key(self, name: str) -> str:
        return name.lower()

    def reserves(self, name: str) -> bool:
        return name.lower() in _OWN or name.lower() in reserved.FORTRAN

    def number(self, value: float) -> str:
        if not math.isfinite(value):
            return "nan" if math.isnan(value) else "inf" if value > 0 else "minus_inf"
        return f"{value if abs(value) >= sys.float_info.min else 0 * value!r}_dp"  # compilers refuse a subnormal

    def comment(self, text: str) -> list[str]:
        return [f"! {line}" for line in folded(text, "")]

    def declare(self, kind: str, name: str, value: str, changes: bool = False) -> list[str]:
        self._locals[kind].append(name)
        return self.assign(name, value)

    def assign(self, name: str, value: str) -> list[str]:
        return _statement(f"{name} = {value}")

    def nan_if(self, condition: str) -> list[str]:
        return _statement(f"if ({condition}) return")

    def leave_loop_if(self, condition: str) -> list[str]:
        return _statement(f"if ({condition}) exit")

    def loop(self, counter: str, limit: int, body: list[str]) -> list[str]:
        self._locals["int"].append(counter)
        return [f"do {counter} = 1, {limit}", *indented(body), "end do"]

    def unused(self, argument: str) -> list[str]:
        return [f"if (.false.) {_RESULT} = {argument}"]

    def result(self, values: Sequence[str]) -> list[str]:
        targets = [f"{_RESULT}({i + 1})" for i in range(self.results)] if self.results else [_RESULT]
        return [line for pair in zip(targets, values, strict=True) for line in self.assign(*pair)]

    def file(
        self, header: list[str], name: str, arguments: list[str], body: list[str], arrays: Mapping[str, list[float]]
    ) -> str:
        kind, answer = "function", f"real(dp) :: {_RESULT}"
        opening_line = f"elemental function {name}({', '.join(arguments)}) result({_RESULT})"
        if self.results:
            kind, answer = "subroutine", f"real(dp), intent(out) :: {_RESULT}({self.results})"
            opening_line = f"pure subroutine {name}({', '.join([*arguments, _RESULT])})"
        declarations = [*_declarations("real(dp), intent(in)", arguments), answer]
        declarations += [line for kind, names in self._locals.items() for line in _declarations(_TYPES[kind], names)]
        function = [
            *_statement(opening_line),
            *indented([*declarations, "", f"{_RESULT} = nan", *body]),
            f"end {kind} {name}",
        ]
        data = [line for pair in arrays.items() for line in ("", *self._array(*pair))]
        code = re.sub("!.*", "", "\n".join([*function, *data]))
        functions = mentioned(helpers.FORTRAN, code)
        constants = mentioned(helpers.FORTRAN_CONSTANTS, re.sub("!.*", "", "\n".join([code, *functions])))
        opening = ["use, intrinsic :: iso_fortran_env, only: dp => real64, int64", "implicit none", "private"]
        parts = [
            "\n".join(f"! {line}".rstrip() for line in header),
            "\n".join([f"module {name}_module", *indented([*opening, f"public :: {name}", "", *constants, *data])]),
            "contains",
            "\n".join(function),
            *functions,
            f"end module {name}_module",
        ]
        return "\n\n".join(parts) + "\n"

    def _array(self, name: str, values: list[float]) -> list[str]:
        lines = [f"real(dp) :: {name}(0:{len(values) - 1})"]
        for start in range(0, len(values), _MOST_ITEMS):
            piece = values[start : start + _MOST_ITEMS]
            lines += _statement(
                f"data {name}({start}:{start + len(piece) - 1}) / {', '.join(map(self.number, piece))} /"
            )
        return lines
