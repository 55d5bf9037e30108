"""`define`: a solution from a user's function, or from a table."""

from __future__ import annotations

import functools
import inspect
import itertools
import keyword
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, cast

from numba import TypingError

from .. import angles, questions
from ..errors import InputError, unknown
from ..evaluation.inheriting import Call
from ..maths.values import Value, value_of
from ..solutions import SOLUTIONS
from ..solutions.declaration import Choice, Formula, Limit
from ..solutions.entry import Solution
from ..tables.table import Table
from . import axes
from .limits import Limits, front_of, read_limits
from .loads import load_for
from .tracing import Ratios, Recorded

Beta = Callable[..., object] | Table
NOT_STATED = "not stated"
_QUADRANT = Limit("phi_deg", 0, 90)
# Keywords of the calls that take a solution's inputs, and the names that results use.
_TAKEN = {
    *("solution", "loading", "outside", "out", "unit", "find", "max_over", "min_over", "cases", "chunks", "output"),
    *("overwrite", "dtype", "ranges", "nodes", "rtol", "atol", "max_nodes", "status", "case", "sample", "definition"),
    *("phi", "angle", "length"),
}
_ON_STRESS = re.compile(r"K = (\w+)·β·√\(π(\w+)\)")


def define(
    name: str, *, beta: Beta | Mapping[str, Beta], lengths: Sequence[str] | None = None,
    crack: str | Sequence[str] | None = None, angle: Literal["phi", "angle"] | None = None,
    options: Mapping[str, Sequence[Choice]] | None = None, valid: Limits | None = None,
    possible: Limits | None = None, title: str = "", error: str = NOT_STATED, source: str = NOT_STATED,
) -> Solution:  # fmt: skip
    """A solution of your own, with K = σ·β·√(πa). It goes wherever the name of a solution goes.

    Parameters
    ----------
    name : str
        For messages and stored results. It must not be in the catalogue.
    beta : callable, Table or dict
        A function of ``g``, which has ``X_over_Y`` for any two lengths, and the angle as ``phi_deg`` and ``phi_rad``
        (or ``angle_deg`` and ``angle_rad``). It may use operators, NumPy's elementary functions, ``np.where``, tables,
        ``sg.beta`` and ``sg.compound``, whose limits it inherits. It is called here, and never again. Alone, it is the
        β of the load ``tension``. A dict gives one for each load, as in ``{"tension": f, "bending": h}``. ``g`` has no
        plain lengths, and ``if``, ``min`` and ``math`` cannot take its values: write ``np.where``, ``np.minimum`` and
        ``np.sin``.
    lengths : sequence of str, optional
        The name of every length, in the order of a kernel's arguments. A table's axes supply them.
    crack : str or pair of str, optional
        The length in √(πa): by default ``a``, or else ``c``. A pair is two semi-axes, which grow together; φ is 90° at
        the end of the first, which is the one in √(πa). With ``angle="phi"`` the default is ``("a", "c")``.
    angle : {"phi", "angle"}, optional
        "phi" is a place on the front, over which design questions take the largest K. It runs from 0 to 90° unless
        `valid` or `possible` gives its range. "angle" is any other angle.
    options : dict, optional
        The choices of each option, which `beta` takes by name. Design questions try every ``tip``.
    valid, possible : dict, optional
        Ranges such as ``{"a/s": (0, 0.9)}``, ends included, with None for an open end. Another quantity has its
        function first: ``{"(a + D)/s": (lambda g: g.a_over_s + g.D_over_s, 0, 1)}``. A point outside `valid` is
        extrapolated, and one outside `possible` is NaN.
    title, error, source : str, optional
        What printing it, reports and exports say of it.

    Returns
    -------
    Solution
        Pass it to `k`, `sweep`, `life` or any other call, with its lengths in any consistent units and its loads.

    Examples
    --------
    >>> import numpy as np
    >>> import sifgrid as sg
    >>> strip = sg.define("strip", lengths=("a", "W"), beta=lambda g: np.cos(np.pi * g.a_over_W) ** -0.5)
    >>> round(sg.k(strip, a=1, W=6, tension=20), 3)
    38.093
    """
    if not isinstance(name, str) or not name.isidentifier():
        raise InputError(f"a solution's name is letters, digits and underscores, such as 'panel_2', not {name!r}.")
    if name in SOLUTIONS:
        raise InputError(f"{name} is in the catalogue. Give your own solution another name.")
    try:
        by_load = dict(beta) if isinstance(beta, Mapping) else {_scale_of(beta)[0]: beta}
        tables = {load: table for load, table in by_load.items() if isinstance(table, Table)}
        lengths = _lengths(lengths, list(tables.values()))
        along = {axis: table.axes[axis] for table in tables.values() if (axis := axes.angle_axis(table))}
        angle = angle or cast(Any, next(map(angles.bare, along), None))
        if angle not in (None, "phi", "angle"):
            raise unknown("angle", angle, ("phi", "angle"))
        grows = _crack(crack, lengths, angle, tables)
        choices = _options(options or {})
        check_names([*lengths, *by_load, *choices])

        g = Ratios(lengths, angle)
        ranges, bounds = read_limits("valid", valid, g), read_limits("possible", possible, g)
        front = front_of((*ranges, *bounds, *(Limit(axis, x[0], x[-1]) for axis, x in along.items())))
        if angle == "phi" and front is None:
            ranges, front = (*ranges, _QUADRANT), front_of((_QUADRANT,))
        loads, formulas = [], []
        for load, function in by_load.items():
            traces = _traces(function, g, choices)
            calls: list[Call] = [call for _, value in traces for call in value.calls]
            loads.append(load_for(load, calls, lengths, grows[0]))
            equation = inspect.getdoc(function) if inspect.isfunction(function) else None
            formulas += [_formula(load, when, value, equation, str(error)) for when, value in traces]
        if not formulas:
            raise InputError("beta is empty. Give it a function for each load.")
    except InputError as fault:
        fault.args = (f"{name}: {fault}",)  # the traceback still leads to the line of the user's function
        raise
    shape = f" The semi-axes are {grows[0]} and {grows[1]}." if len(grows) > 1 else ""
    return Solution(
        name, str(title) or "Own solution", lengths, f"Made with sifgrid.define.{shape}", tuple(loads), tuple(formulas),
        str(source), typical={}, possible=bounds, valid=ranges, options=choices, grows=grows, angle=angle, front=front,
        is_smooth=False,
    )  # fmt: skip


def _scale_of(beta: Any) -> tuple[str, str]:
    """The load and the crack's length that a table's β is measured against. The length is "" if it does not say."""
    if not (scale := beta.attrs.get("K_scale") if isinstance(beta, Table) else None):
        return "tension", ""
    if not (found := _ON_STRESS.fullmatch(scale)):
        raise InputError(f"this table's β is scaled as {scale}, and a table alone needs K = σ·β·√(πa).")
    return found[1], found[2]


def _lengths(given: Sequence[str] | None, tables: Sequence[Table]) -> tuple[str, ...]:
    if given is None:
        given = list(dict.fromkeys(length for table in tables for length in axes.lengths_of(table)))
        given.sort(key=lambda length: {"a": 0, "c": 1}.get(length, 2))
    if isinstance(given, str) or not isinstance(given, Sequence) or not given:
        raise InputError('lengths must name every length, as in lengths=("a", "W").')
    return tuple(given)


def _crack(given: Any, lengths: Sequence[str], angle: str | None, tables: Mapping[str, Table]) -> tuple[str, ...]:
    stated = {length for table in tables.values() if (length := _scale_of(table)[1])}
    if given is None:
        given = ("a", "c") if angle == "phi" else min(stated, default="c" if "a" not in lengths else "a")
    grows = (given,) if isinstance(given, str) else tuple(given)
    if not set(grows) <= set(lengths) or len(set(grows)) != len(grows) or len(grows) not in (1 + (angle == "phi"), 2):
        wanted = "the two semi-axes, first the one" if angle == "phi" else "the length"
        raise InputError(f"crack= must name {wanted} in √(πa), from among {', '.join(map(str, lengths))}.")
    if stated - {grows[0]}:
        raise InputError(f"a table's β is on √(π{min(stated - {grows[0]})}), but the solution's is on √(π{grows[0]}).")
    return grows


def _options(given: Mapping[str, Sequence[Choice]]) -> dict[str, tuple[Choice, ...]]:
    for option, choices in given.items():
        kinds = {type(choice) for choice in choices} if isinstance(choices, tuple | list) else None
        if kinds not in ({str}, {int}) or len(set(choices)) < len(choices):
            raise InputError(f'the choices of {option} must be distinct words or whole numbers, as in ("near", "far").')
    return {option: tuple(choices) for option, choices in given.items()}


def check_names(names: Sequence[Any]) -> None:
    taken = _TAKEN.union(*({*question.own_inputs, *question.outputs} for question in questions.every()))
    for name in names:
        is_word = isinstance(name, str) and name.isidentifier() and not keyword.iskeyword(name) and name[0] != "_"
        if not is_word or name in taken or "_over_" in f"_{name}_" or "_of_" in name or angles.unit_in(name):
            raise InputError(f"{name!r} cannot name a length, a load or an option: it is taken, or no plain word.")


def _traces(
    function: Beta, g: Ratios, options: Mapping[str, Sequence[Choice]]
) -> list[tuple[dict[str, Choice], Value]]:
    """β for each combination of the options that `function` takes."""
    function = functools.partial(axes.read, function) if isinstance(function, Table) else function
    if not callable(function):
        raise InputError(f"beta must be a function of g or an sg.Table, as in beta=lambda g: 1.12, not {function!r}.")
    signature = inspect.signature(function)
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in signature.parameters.values())
    taken = [option for option in options if takes_all or option in signature.parameters]
    try:
        signature.bind(g, **dict.fromkeys(taken))
    except TypeError as fault:
        raise InputError(f"beta takes g, and then only options: {fault}. Write lambda g: f(g.a_over_W).") from None
    found = []
    for choices in itertools.product(*(options[option] for option in taken)):
        when = dict(zip(taken, choices, strict=True))
        try:
            result = function(g, **when)
        except (TypeError, TypingError) as fault:
            raise InputError(
                f"beta cannot be traced ({str(fault)[:200]}). Compiled functions cannot take a "
                "traced value: call sg.beta in place of a kernel, or the plain Python function, or an sg.Table."
            ) from fault
        value = value_of(result, "beta must return one value. It can return")
        if value.expr.kind != "float":
            raise InputError("beta returns a condition. Turn it into numbers with np.where.")
        found.append((when, value))
    return found


def _formula(load: str, when: Mapping[str, Choice], value: Value, equation: str | None, error: str) -> Formula:
    recorded = Recorded(value, equation)
    return Formula(load, recorded, error, when, inherits=recorded.checks, calls=tuple(c.words for c in value.calls))
