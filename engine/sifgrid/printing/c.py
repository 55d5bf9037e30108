"""C99, which is C++ too."""

import math
import re
from collections.abc import Mapping, Sequence

from ..maths.operations import Operation
from . import helpers, reserved
from .language import Language, folded, indented, mentioned

_RESULTS = "results"
_TYPES = {"float": "double", "int": "int", "bool": "int"}


class C(Language):
    title, truths, is_number = "C", ("0", "1"), "!isnan({0})"

    def template(self, operation: Operation) -> str:
        return operation.c

    def key(self, name: str) -> str:
        return name

    def reserves(self, name: str) -> bool:
        return (bool(self.results) and name == _RESULTS) or name in helpers.C or reserved.in_c(name)

    def number(self, value: float) -> str:
        return "NAN" if math.isnan(value) else repr(value).replace("inf", "INFINITY")

    def comment(self, text: str) -> list[str]:
        return folded(f"/* {text} */", "   ")

    def declare(self, kind: str, name: str, value: str, changes: bool = False) -> list[str]:
        return folded(f"{'' if changes else 'const '}{_TYPES[kind]} {name} = {value};")

    def assign(self, name: str, value: str) -> list[str]:
        return folded(f"{name} = {value};")

    def nan_if(self, condition: str) -> list[str]:
        return folded(f"if ({condition}) return{'' if self.results else ' NAN'};")

    def leave_loop_if(self, condition: str) -> list[str]:
        return folded(f"if ({condition}) break;")

    def loop(self, counter: str, limit: int, body: list[str]) -> list[str]:
        return [f"for (int {counter} = 0; {counter} < {limit}; {counter}++) {{", *indented(body), "}"]

    def unused(self, argument: str) -> list[str]:
        return [f"(void){argument};"]

    def result(self, values: Sequence[str]) -> list[str]:
        if not self.results:
            return [f"return {values[0]};"]
        return [line for i, value in enumerate(values) for line in self.assign(f"{_RESULTS}[{i}]", value)]

    def file(
        self, header: list[str], name: str, arguments: list[str], body: list[str], arrays: Mapping[str, list[float]]
    ) -> str:
        parameters = [f"double {argument}" for argument in arguments]
        if self.results:
            parameters.append(f"double {_RESULTS}[{self.results}]")
            body = [*self.result(["NAN"] * self.results), *body]
        signature = folded(f"{'void' if self.results else 'double'} {name}({', '.join(parameters)})")
        function = "\n".join([*signature, "{", *indented(body), "}"])
        parts = [
            "\n".join(["/*", *(f" * {line}".rstrip() for line in header), " */"]),
            "#include <math.h>",
            *mentioned(helpers.C, re.sub(r"/\*.*?\*/", "", function, flags=re.DOTALL)),
            *(self._array(*pair) for pair in arrays.items()),
            function,
        ]
        return "\n\n".join(parts) + "\n"

    def _array(self, name: str, values: list[float]) -> str:
        items = indented(folded(", ".join(map(self.number, values)), ""))
        return "\n".join([f"static const double {name}[{len(values)}] = {{", *items, "};"])
