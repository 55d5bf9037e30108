"""Fills an operation's template, with brackets where the order of operations, or a compiler's warning, needs them."""

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

# How tightly a piece of code holds together
CHOICE, EITHER, BOTH, NEGATION, COMPARISON, SUM, PRODUCT, POWER, WHOLE = range(9)


class Text(NamedTuple):
    code: str
    level: int = WHOLE


class _Operator(NamedTuple):
    level: int
    left: int  # the least level that needs no brackets on that side
    right: int


_OPERATORS = {
    sign: _Operator(*levels)
    for signs, levels in {
        "? :": (CHOICE, EITHER, EITHER),
        ".neqv. .eqv.": (CHOICE, SUM, SUM),
        "|| .or.": (EITHER, NEGATION, NEGATION),
        "&& .and.": (BOTH, BOTH, BOTH),
        "! .not.": (NEGATION, WHOLE, WHOLE),
        "< <= > >= == != /=": (COMPARISON, SUM, SUM),
        "+ -": (SUM, SUM, PRODUCT),
        "* /": (PRODUCT, PRODUCT, POWER),
        "**": (POWER, WHOLE, WHOLE),
    }.items()
    for sign in signs.split()
}
_MINUS = _Operator(PRODUCT, WHOLE, POWER)
_TOKEN = re.compile(r"\{\w+\}|\d+\.?\d*(?:e[+-]?\d+)?\w*|\w+|\.\w+\.|\*\*|&&|\|\||[<>=!/]=|\S")


class _Place(NamedTuple):
    start: int
    argument: int
    least: int
    follows_operator: bool


@functools.cache
def _parsed(template: str) -> tuple[list[_Place], int]:
    tokens = list(_TOKEN.finditer(template))
    operators: list[_Operator | None] = []
    level, depth = WHOLE, 0
    for i, token in enumerate(tokens):
        is_sign = token[0] == "-" and (not i or operators[-1] or tokens[i - 1][0] in "([,")
        operators.append(operator := _MINUS if is_sign else _OPERATORS.get(token[0]))
        depth += (token[0] in "([") - (token[0] in ")]")
        level = min(level, operator.level) if operator and not depth else level
    places = []
    for token, before, after in zip(tokens, [None, *operators], [*operators[1:], None], strict=False):
        if re.fullmatch(r"\{\d\}", token[0]):
            least = max(before.right if before else CHOICE, after.left if after else CHOICE)
            places.append(_Place(token.start(), int(token[0][1]), least, before is not None and before.level >= SUM))
    return places, level


def fill(template: str, arguments: Sequence[Text]) -> Text:
    if template == "{0}":
        return arguments[0]
    places, level = _parsed(template)
    for start, argument, least, follows_operator in reversed(places):
        code, own_level = arguments[argument]
        bare = own_level >= least and not (follows_operator and code.startswith("-"))
        template = template[:start] + (code if bare else f"({code})") + template[start + 3 :]
    return Text(template, level)
