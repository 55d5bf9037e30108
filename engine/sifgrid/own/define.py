"""`define`: a solution from a user's function, or from a table."""

from __future__ import annotations

import functools
import inspect
import itertools
import logging
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, cast

from .. import angles
from ..errors import InputError, unknown
from ..evaluation.names import fault_of_name
from ..maths.values import returned_by
from ..solutions import SOLUTIONS
from ..solutions.declaration import Choice, Limit
from ..solutions.entry import Solution
from ..solutions.growth import GrowingPoint
from ..tables.table import Table
from . import axes
from .assembly import assemble
from .growth import read_growing_points, read_net_section
from .limits import Limits, front_of, read_limits
from .outline import Outline
from .scaling import held_lengths
from .tracing import Ratios, Trace

Beta = Callable[..., object] | Table
Stress = Callable[[Any], object]
NOT_STATED = "not stated"
_QUADRANT = Limit("phi_deg", 0, 90)
_ON_STRESS = re.compile(r"K = (\w+)·β·√\(π(\w+)\)")


def define(
    name: str, *, beta: Beta | Mapping[str, Beta], lengths: Sequence[str] | None = None,
    crack: str | Sequence[str] | None = None, angle: Literal["phi", "angle"] | None = None,
    options: Mapping[str, Sequence[Choice]] | None = None, valid: Limits | None = None,
    possible: Limits | None = None, title: str = "", error: str = NOT_STATED, source: str = NOT_STATED,
    constant_loads: Sequence[str] | None = None, net_section: Stress | Mapping[str, Stress] | None = None,
    growing_points: Mapping[str, Mapping[str, Any]] | None = None,
    transitions: Mapping[str, Mapping[str, Any]] | None = None,
) -> Solution:  # fmt: skip
    """A solution of your own, with K = σ·β·√(πa). It goes wherever the name of a solution goes.

    If its β is a factor times ``sg.beta`` of another solution for the same crack, it inherits that solution's net
    section, growing points and transitions. A factor on a corner crack therefore goes on as that factor on its
    through crack, unless the factor depends on the depth or on φ.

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
        the end of the first, which is the one in √(πa). With ``angle="phi"`` the default is ``("a", "c")``. With
        `growing_points` it is ``a``, ``c``, or else the first of `lengths` that grows.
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
    constant_loads : sequence of str, optional
        The loads that do not cycle in a life, and that stay as they are while a strength is sought. By default those
        are the loads named ``residual`` or ``residual_`` and anything.
    net_section : callable or dict, optional
        A function of ``g`` that gives the net section's stress under a unit of the first load, or one for each load.
        ``yield_strength`` is compared with their sum.
    growing_points : dict, optional
        For each of the crack's lengths, the ``phi_deg`` or the ``tip`` whose K grows it, as in
        ``{"c1": {"tip": "left"}, "c2": {"tip": "right"}}``. There may be any number. By default two semi-axes grow at
        90° and 0°, and any other crack grows by its largest K.
    transitions : dict, optional
        What the crack goes on as, by event: ``{"breakthrough": {"at": "a/t", "solution": "edge_crack", "lengths":
        {"a": "c"}, "final": {"a": "t"}}}``. ``at`` is a key of `valid`. ``lengths`` and ``loads`` give the following
        solution's from this one's, where their names differ, and ``options`` gives its choices. ``final`` is the last
        value of a length that stops growing.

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
        if not by_load:
            raise InputError("beta is empty. Give it a function for each load.")
        tables = {load: table for load, table in by_load.items() if isinstance(table, Table)}
        lengths = _lengths(lengths, list(tables.values()))
        along = {axis: table.axes[axis] for table in tables.values() if (axis := axes.angle_axis(table))}
        angle = angle or cast(Any, next(map(angles.bare, along), None))
        if angle not in (None, "phi", "angle"):
            raise unknown("angle", angle, ("phi", "angle"))
        points = () if growing_points is None else read_growing_points(growing_points)
        grows, choices = _crack(crack, lengths, angle, tables, points), _options(options or {})
        check_names([*lengths, *by_load, *choices])

        g = Ratios(lengths, angle)
        ranges, bounds = read_limits("valid", valid, g), read_limits("possible", possible, g)
        front = front_of((*ranges, *bounds, *(Limit(axis, x[0], x[-1]) for axis, x in along.items())))
        if angle == "phi" and front is None:
            ranges, front = (*ranges, _QUADRANT), front_of((_QUADRANT,))
        outline = Outline(
            name, str(title) or "Own solution", str(error), str(source), lengths, grows, angle, front, choices, ranges,
            bounds, _constant_loads(constant_loads, list(by_load)),
        )  # fmt: skip
        traces = [trace for load, function in by_load.items() for trace in _traces(load, function, g, choices)]
        section = None if net_section is None else read_net_section(net_section, list(by_load), g)
        if crack is None and not points:
            _log_held_lengths(name, held_lengths(traces, grows), grows[0])
        return assemble(outline, traces, points, section, transitions)
    except InputError as fault:
        if not str(fault).startswith(f"{name}: "):
            fault.args = (f"{name}: {fault}",)  # the traceback still leads to the line of the user's function
        raise


def _log_held_lengths(name: str, held: Mapping[str, str], crack: str) -> None:
    for length, called in held.items():
        logging.getLogger("sifgrid").warning(
            f"{name}: {length} is a length of the crack in {called}, but a life or a critical size will hold it fixed, "
            f'which can be far unconservative. Give angle="phi" to grow both ends, crack=("{crack}", "{length}") to '
            f'keep the shape, or crack="{crack}" to hold {length}.'
        )


def _constant_loads(given: Any, loads: Sequence[str]) -> tuple[str, ...] | None:
    if given is None:
        return None
    names = tuple(given) if isinstance(given, tuple | list | set) else (given,)
    for name in (name for name in names if name not in loads):
        raise unknown("load in constant_loads", name, loads)
    return names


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


def _crack(
    given: Any, lengths: Sequence[str], angle: str | None, tables: Mapping[str, Table], points: Sequence[GrowingPoint]
) -> tuple[str, ...]:
    stated = {length for table in tables.values() if (length := _scale_of(table)[1])}
    if points and (given is None or isinstance(given, str)):  # the order of a dict must not set the scale of β
        order = [given, "a", "c", *lengths, *(point.length for point in points)]
        given = sorted({point.length for point in points} | ({given} - {None}), key=order.index)
    elif given is None:
        given = ("a", "c") if angle == "phi" else min(stated, default="c" if "a" not in lengths else "a")
    grows = (given,) if isinstance(given, str) else tuple(given)
    if len(grows) > 2 and not points:
        raise InputError(f"a crack of {len(grows)} lengths needs growing_points, which say by which K each one grows.")
    if (
        not set(grows) <= set(lengths)
        or len(set(grows)) != len(grows)
        or len(grows) < 1 + (angle == "phi" and not points)
    ):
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
    for name in names:
        if fault := fault_of_name(name):
            raise InputError(f"{name!r} {fault}; choose another name.")


def _traces(load: str, function: Beta, g: Ratios, options: Mapping[str, Sequence[Choice]]) -> list[Trace]:
    """β for each combination of the options that `function` takes."""
    equation = inspect.getdoc(function) if inspect.isfunction(function) else None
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
        value = returned_by("beta", functools.partial(function, g, **when))
        found.append(Trace(load, when, value, equation))
    return found
