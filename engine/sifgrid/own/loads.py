"""What the name of an own solution's load means, and whether what its formula calls agrees."""

import dataclasses
import functools
import re
from collections.abc import Iterable, Sequence

from ..errors import InputError
from ..evaluation.inheriting import Call
from ..maths.expr import Expr
from ..solutions.declaration import BEARING, TENSION, Load, Shape
from ..solutions.entry import Solution

_USUAL = {load.name: load for load in (TENSION, dataclasses.replace(BEARING, meaning="bearing stress"))}
_RESIDUAL = re.compile(r"residual(_.*)?")


def _factor_of(solution: Solution, load: str, g: Shape, crack: Expr) -> Expr:
    return solution.load(load).factor(g, crack)


def load_for(name: str, calls: Iterable[Call], lengths: Sequence[str], crack: str) -> Load:
    """A stress, with K = σ·β·√(πa), unless it calls a β that has another scale under the same name.

    It cycles, unless it is named as a residual stress is, or calls a constant load of its own name.
    """
    load = _USUAL.get(name) or Load(name, "a stress", signed=True, cycles=not _RESIDUAL.fullmatch(name))
    for _, callee, called, is_named, _ in calls:
        if callee is None:
            continue
        if not is_named and called != name and name in callee.load_names:
            raise InputError(
                f'the β for {name} calls {callee.name}, whose default is {called}. Add loading="{name}" to that call, '
                f'or loading="{called}" if you mean it.'
            )
        theirs = callee.load(called)
        if theirs.scale != TENSION.scale:
            if called != name or not set(callee.lengths) <= set(lengths) or crack != callee.grows[0]:
                raise InputError(
                    f"the β of {callee.name} is scaled as {callee.scale(called)}, and not on a stress times √(πa). To "
                    f'keep that scale, write beta={{"{called}": ...}} and have the lengths {", ".join(callee.lengths)}.'
                )
            if load.scale not in (TENSION.scale, theirs.scale):
                raise InputError(f"the β for {name} calls solutions whose scales of K differ.")
            load = dataclasses.replace(theirs, factor=functools.partial(_factor_of, callee, called))
        else:
            cycles = load.cycles and (theirs.cycles or called != name)
            load = dataclasses.replace(load, signed=load.signed or theirs.signed, cycles=cycles)
    return load
