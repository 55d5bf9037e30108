"""Cuts a graph into statements: a node gets a variable if it has a name, is used twice, or would make a line long."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..compiler import stages
from ..errors import InputError
from ..maths.expr import FALSE, TRUE, Expr, integer, lift, variable, walk
from ..maths.operations import OPERATIONS
from ..solutions.checks import Check
from .brackets import PRODUCT, WHOLE, Text, fill
from .comments import plain
from .hints import Hints
from .language import Language
from .names import Names

_LONGEST = 88  # characters of an expression


class Body:
    """The lines of the function, and the arrays that they read."""

    def __init__(self, language: Language, names: Names, hints: Hints) -> None:
        self.language, self.names, self.hints = language, names, hints
        self.lines: list[str] = []
        self.arrays: dict[str, list[float]] = {}
        self._array_names: dict[bytes, str] = {}

    def write(self, checks: Sequence[tuple[Check, Expr]], results: Sequence[Expr]) -> None:
        roots = [*(holds for _, holds in checks), *results]
        given = {variable(argument): Text(name) for argument, name in self.names.arguments.items()}
        read = frozenset().union(*(root.variables for root in roots))
        for argument, name in self.names.arguments.items():
            self.lines += [] if argument in read else self.language.unused(name)
        scope = _Scope(self, self.lines, roots, given)
        for check, holds in checks:
            start = len(self.lines)
            broken = scope.text(holds.args[0]) if holds.op == "not" else scope.negation(holds)
            if len(self.lines) > start + 3:  # the formula itself stands apart
                self.lines[start:] = ["", *self.lines[start:], ""]
            self.lines += self.language.comment(plain(check.text))
            self.lines += self.language.nan_if(broken.code)
        texts = [scope.text(result).code for result in results]
        self.lines += self.language.result(texts)

    def array(self, data: bytes, hint: str) -> str:
        if data not in self._array_names:
            self._array_names[data] = self.names.new(hint)
            self.arrays[self._array_names[data]] = np.frombuffer(data).tolist()
        return self._array_names[data]


class _Scope:
    """The function's own statements, or those of one loop."""

    def __init__(self, body: Body, lines: list[str], roots: Sequence[Expr], given: Mapping[Expr, Text]) -> None:
        self.body, self.language, self.lines = body, body.language, lines
        self.texts, self.states = dict(given), dict[Expr, list[Text]]()
        nodes = walk(roots, stop=given)
        self.uses = Counter(roots)
        for expr in nodes:
            if expr.variables:
                template = self._template(expr) if expr.op not in ("loop", "result") else ""
                for i, arg in enumerate(expr.args):
                    self.uses[arg] += max(template.count(f"{{{i}}}"), 1)
        constants = [expr for expr in self.uses if not expr.variables]
        self.texts |= {expr: self._literal(value) for expr, value in evaluated(constants).items()}

    def text(self, root: Expr) -> Text:
        for expr in walk([root], stop=self.texts):
            if expr.op == "loop":
                self._loop(expr)
            elif expr.op == "result":
                self.texts[expr] = self.states[expr.args[0]][expr.value]
            else:
                self.texts[expr] = self._short_text(expr)
                is_slight = expr.op in ("abs", "neg") and expr.args[0].op == "variable"
                if expr in self.body.hints.values or (self.uses[expr] > 1 and not is_slight):
                    self._name(expr)
        return self.texts[root]

    def negation(self, condition: Expr) -> Text:
        return fill(self.language.template(OPERATIONS["not"]), [self.text(condition)])

    def _name(self, expr: Expr) -> Text:
        if not _is_simple(self.texts[expr]):
            self.texts[expr] = self._declared(expr.kind, self.body.hints.values.get(expr, ""), self.texts[expr])
        return self.texts[expr]

    def _declared(self, kind: str, hint: str, value: Text, changes: bool = False) -> Text:
        name = self.body.names.new(hint)
        self.lines += self.language.declare(kind, name, value.code, changes)
        return Text(name)

    def _literal(self, constant: Expr) -> Text:
        if constant.kind == "bool":
            return Text(self.language.truths[constant.value])
        code = str(constant.value) if constant.kind == "int" else self.language.number(float.fromhex(constant.value))
        return Text(code, PRODUCT if code.startswith("-") else WHOLE)

    def _short_text(self, expr: Expr) -> Text:
        for arg in sorted(expr.args, key=lambda arg: -len(self.texts[arg].code)):
            if len(self._composed(expr).code) <= _LONGEST:
                break
            self._name(arg)
        return self._composed(expr)

    def _template(self, expr: Expr) -> str:
        if expr.op == "equal" and expr.args[0] is expr.args[1]:
            return self.language.is_number
        if expr.op == "equal" and expr.args[0].kind == "int":
            return "{0} == {1}"
        if not (template := self.language.template(OPERATIONS[expr.op])):
            raise InputError(f"the formula uses {OPERATIONS[expr.op].meaning}, which has no printed form.")
        return template

    def _composed(self, expr: Expr) -> Text:
        template, args = self._template(expr), [self.texts[arg] for arg in expr.args]
        if isinstance(expr.value, bytes):
            array = self.body.array(expr.value, "knots" if expr.op == "interval" else "coefficients")
            template = template.replace("{array}", array).replace("{size}", str(len(expr.value) // 8))
        if expr.op == "fma":
            return _sum_of_product(*args)
        if expr.op == "add" and (opposite := _without_minus(args[1])):
            return fill("{0} - {1}", [args[0], opposite])
        return fill(template, args)

    def _loop(self, expr: Expr) -> None:
        loop, size = expr.value, len(expr.value.state)
        state = [
            self._declared(first.kind, hint or "state", self.texts[first], changes=True)
            for first, hint in zip(expr.args[:size], loop.names, strict=True)
        ]
        given = {arg: self._name(arg) for arg in expr.args[size:]} | dict(zip(loop.state, state, strict=True))
        inner = _Scope(self.body, [], [loop.finished, *loop.following], given)
        if loop.finished is not FALSE:
            finished = inner.text(loop.finished)
            inner.lines += self.language.leave_loop_if(finished.code)
        following = {
            name.code: inner._declared(value.kind, f"next_{name.code}", inner.text(value))
            for name, value in zip(state, loop.following, strict=True)
        }
        for name, value in following.items():
            inner.lines += self.language.assign(name, value.code)
        self.lines += self.language.loop(self.body.names.new("step"), loop.limit, inner.lines)
        self.texts[expr], self.states[expr] = Text(""), state


def _is_simple(text: Text) -> bool:
    """Whether it is one name or one number."""
    return bool(re.fullmatch(r"-?[\w.]+((?<=\de)[+-]\w+)?", text.code))


def _without_minus(text: Text) -> Text | None:
    """x for −x, where x is a product or tighter. Rounding is the same on both sides of 0."""
    if text.code.startswith("-") and text.level >= PRODUCT:
        return Text(text.code[1:], WHOLE if _is_simple(text) else PRODUCT)
    return None


def _sum_of_product(x: Text, y: Text, z: Text) -> Text:
    if opposite := _without_minus(x):
        return fill("{2} - {0} * {1}", [opposite, y, z])
    if not _is_simple(z) and (opposite := _without_minus(z)):
        return fill("{0} * {1} - {2}", [x, y, opposite])
    return fill("{2} + {0} * {1}", [x, y, z])


def evaluated(constants: Iterable[Expr]) -> dict[Expr, Expr]:
    """Each as a plain number, by the kernels' own arithmetic. Fortran would refuse to compile 1/0."""
    found = {expr: expr for expr in constants}
    if pending := tuple(expr for expr in found if expr.op != "constant"):
        results = [np.empty(()) for _ in pending]
        stages.run(pending, {}, (), results)
        for expr, result in zip(pending, results, strict=True):
            bits = int(result.view(np.int64))
            found[expr] = {"float": lift(float(result)), "int": integer(bits), "bool": TRUE if bits else FALSE}[
                expr.kind
            ]
    return found
