"""`sifgrid.tip_kernel`: K at every growing point of a crack in one fixed part, for a user's own fatigue code."""

from __future__ import annotations

import ctypes
import functools
import inspect
import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from .. import angles
from ..compiler import stages
from ..compiler.closures import Closure
from ..compiler.specialising import Specialised
from ..errors import InputError, unknown
from ..evaluation.containers import floats
from ..evaluation.geometry import ends, spoken
from ..evaluation.kernel import check_kernel_policy
from ..evaluation.preparing import prepare
from ..evaluation.program import Program
from ..evaluation.question import Question, Request
from ..evaluation.traced import Traced
from ..maths.expr import TRUE, Expr, where
from ..maths.functions import is_finite
from ..profiles.loads import SCALES
from ..profiles.question import for_inputs
from ..solutions import solution as look_up
from ..solutions.checks import Check, Severity
from ..solutions.entry import Solution
from .largest import K_at


def _K_at_points(request: Request) -> Traced:
    crack = request.crack(next(request.combinations())).repeated()
    each = [K_at(point, crack) for point in request.solution.points]
    found = Traced(tuple(one.values[0] for one in each))
    for one in each:
        found.require(one.checks)
    return found


_TIPS = Question(_K_at_points, {}, loads="summed", finds=("phi", "tip"))


def binding(checks: Mapping[Check, Expr], outside: str) -> dict[Check, Expr]:
    """The checks whose failure makes a kernel's result NaN."""
    return {c: holds for c, holds in checks.items() if outside == "nan" or c.severity is not Severity.EXTRAPOLATED}


class _Compiled:
    """What all parts with the same names of inputs share."""

    def __init__(self, program: Program, arguments: tuple[str, ...], outside: str) -> None:
        traced = _K_at_points(program.request)
        checks = binding(traced.checks, outside)
        self.of_the_part = {check: holds for check, holds in checks.items() if holds.variables.isdisjoint(arguments)}
        conditions = [holds for check, holds in checks.items() if check not in self.of_the_part]
        is_valid = functools.reduce(Expr.__and__, [*conditions, *map(is_finite, traced.values)], TRUE)
        self.function = Specialised([where(is_valid, K, math.nan) for K in traced.values], arguments)

    def faults(self, part: Mapping[str, Any]) -> list[str]:
        found = np.empty(len(self.of_the_part))
        if self.of_the_part:
            stages.run(tuple(self.of_the_part.values()), part, (), [found[i, ...] for i in range(len(found))])
        broken = [check for check, holds in zip(self.of_the_part, found.view(np.int64), strict=True) if not holds]
        return [check.text for check in [c for c in broken if c.severity is Severity.IMPOSSIBLE] or broken]


_compiled = functools.lru_cache(maxsize=256)(_Compiled)


class TipKernel(Closure):
    """What `tip_kernel` returns. Call it from Python or inside ``@numba.njit``, or give it to `source`.

    Attributes
    ----------
    arguments : tuple of str
        The lengths that change as the crack grows, and then the loads.
    results : tuple of str
        The names of the K that a call returns, one for each growing point, such as ``K_a`` and ``K_c``.
    c_address : int
        The address of a C function that takes the arguments as doubles, and then a ``double *`` to which it writes
        the results. It returns nothing, and lasts as long as the process.
    ctypes : callable
        That function, wrapped by ``ctypes``.

    Examples
    --------
    >>> import sifgrid as sg
    >>> k = sg.tip_kernel("offset_crack", W=100, fit="elasticity")
    >>> k.arguments, k.results
    (('a', 'b', 'tension'), ('K_near', 'K_far'))
    """

    def __init__(
        self, program: Program, variables: dict[str, str], part: Mapping[str, Any], outside: str, given: dict[str, Any]
    ) -> None:
        arguments = tuple(variables)  # a profile's scale has another name in the trace
        solution, compiled = program.request.solution, _compiled(program, tuple(variables.values()), outside)
        if faults := compiled.faults(part):
            raise InputError(f"{solution.name}: no crack in this part would have a K: {'; '.join(faults)}.")
        super().__init__(compiled.function.address, compiled.function.data(part), len(arguments), len(solution.points))
        self.arguments, self.results = arguments, tuple(f"K_{point.name}" for point in solution.points)
        self.request, self.part, self.outside, self._given = program.request, part, outside, given

    def __call__(self, *arguments: float, **by_name: float) -> tuple[float, ...]:
        if by_name or len(arguments) != len(self.arguments):
            kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
            arguments = (
                inspect.Signature([inspect.Parameter(x, kind) for x in self.arguments]).bind(*arguments, **by_name).args
            )
        try:
            return self._from_python(*arguments)
        except TypeError:
            raise TypeError(
                f"a tip kernel takes one plain number for each of {spoken(self.arguments)}. For arrays, use sg.k."
            ) from None

    @property
    def ctypes(self) -> Any:
        doubles = [ctypes.c_double] * len(self.arguments)
        return ctypes.CFUNCTYPE(None, *doubles, ctypes.POINTER(ctypes.c_double))(self.c_address)

    def __repr__(self) -> str:
        part = {name: float(value) for name, value in self.part.items() if name in self.request.values}
        scales = {name: SCALES[name] for name in self.request.solution.profile_names}
        chosen = {scales.get(name, name): value for name, value in part.items()} | next(self.request.combinations())
        fixed = ", ".join(f"{name}={value!r}" for name, value in chosen.items())
        signature = f"{self.request.solution.name}({', '.join(self.arguments)}) -> ({', '.join(self.results)})"
        return f"<tip kernel {signature} for {fixed}, outside={self.outside!r}>"

    def __reduce__(self) -> Any:
        return functools.partial(tip_kernel, **self._given), ()


def tip_kernel(
    solution: str | Solution, *, loads: str | Sequence[str] | None = None, outside: Literal["nan", "ignore"] = "nan",
    **part: object,
) -> TipKernel:  # fmt: skip
    """K at every growing point of a crack in one part, as a compiled function for your own fatigue code.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    loads : str or sequence of str, optional
        The loads that the function takes, in this order. K is the sum over them. The default is the solution's first,
        or "varying_scale" if there is a ``varying_stress``.
    outside : {"nan", "ignore"}, default "nan"
        The function cannot warn, so every K is NaN outside the valid range, unless this is "ignore". An impossible
        crack is always NaN.
    **part : float or str
        The lengths that stay fixed, as plain numbers in the unit of the crack's, and one choice of each option, such as
        ``fit="elasticity"``. Another part of the same kind compiles nothing. ``residual_stress`` and ``varying_stress``
        are profiles, as in `k` but without units. Their scales are fixed too, unless `loads` names them.

    Returns
    -------
    TipKernel
        A function of the lengths that change as the crack grows, and then of the loads. It returns a tuple with one K
        for each growing point, even if there is only one. Its ``arguments`` and ``results`` name them.

    See Also
    --------
    kernel : β of one load at any angle, in a part that may change from call to call.
    source : The same function, as a file of C or Fortran.

    Examples
    --------
    >>> import sifgrid as sg
    >>> k = sg.tip_kernel("hole_corner_crack", t=5, D=6, W=60, cracks=1, fit="elasticity", loads=("tension", "bearing"))
    >>> K_a, K_c = k(1, 2, 100, 50)
    >>> round(K_a, 1), round(K_c, 1)
    (437.5, 204.4)
    """
    check_kernel_policy(outside)
    entry = look_up(solution)
    moved = {name for point in entry.points for name in point.moves or ()}
    changing = (*entry.grows, *(name for name in entry.lengths if name in moved and name not in entry.grows))
    question, plain = for_inputs(_TIPS, part, entry).with_settings(part, has_units=False, loads={})
    scales = {SCALES[name]: name for name in question.profiles.given} if question.profiles else {}
    chosen = _loads(entry, loads, scales)
    _check_part(entry, plain, changing, chosen)
    program, numbers = prepare(question, entry, dict.fromkeys((*changing, *chosen), 1.0) | plain)
    variables = (*changing, *(scales.get(load, load) for load in chosen))
    fixed = {name: floats(name, value) for name, value in numbers.items() if name not in variables}
    fixed |= {name: fixed[name].copy() for name in fixed.keys() & program.request.values}  # addresses hold their tables
    program.check_infinite(fixed)
    given = {"solution": entry, **part, "loads": chosen, "outside": outside}
    return TipKernel(program, dict(zip((*changing, *chosen), variables, strict=True)), fixed, outside, given)


def _loads(solution: Solution, given: str | Sequence[str] | None, scales: Collection[str]) -> tuple[str, ...]:
    offered = (*solution.load_names, *scales)
    first = "varying_scale" if "varying_scale" in scales else offered[0]
    loads = (first,) if given is None else (given,) if isinstance(given, str) else tuple(given)
    for load in (load for load in loads if load not in offered):
        raise InputError(f"{solution.name}: {unknown('load', load, offered)}")
    if not loads or len(set(loads)) < len(loads):
        raise InputError(f"{solution.name}: loads must name each load once, from {spoken(offered)}.")
    return loads


def _check_part(solution: Solution, part: Mapping[str, Any], changing: Sequence[str], loads: Sequence[str]) -> None:
    has_own_tips = any(point.tip is not None for point in solution.points)
    for name, value in part.items():
        if not set(ends(name)).isdisjoint(changing):
            fault = f"the function itself takes {spoken(changing)}. Leave {name} out"
        elif name in (*solution.load_names, *loads, "loading"):
            fault = f"the function itself takes the loads. Name them with loads=, and leave {name} out"
        elif name in angles.spellings("phi") or (name == "tip" and has_own_tips):
            fault = f"the function gives K at every growing point. Leave {name} out"
        elif np.ndim(value):
            fault = f"{name} must be one value, since the part is fixed"
        elif isinstance(value, str) and name in solution.lengths:
            fault = f"a kernel takes no units. Give {name} as a number, in the unit of the crack's lengths"
        else:
            continue
        raise InputError(f"{solution.name}: {fault}.")
