"""β of one solution as a compiled function of scalars, for crack-growth codes."""

import functools
import math
from collections.abc import Callable
from typing import Any, Literal, Protocol, overload

import numpy as np

from .. import angles
from ..compiler.kernels import scalar_kernel
from ..errors import InputError
from ..maths.expr import equal, integer, variable, where
from ..solutions import is_own
from ..solutions import solution as look_up
from ..solutions.entry import Solution
from .beta_and_k import BETA
from .names import input_names, refuse_profiles
from .preparing import prepare
from .program import Program, blanked
from .question import Request


class Kernel(Protocol):
    """What `kernel` returns: a numba function of floats, which gives β. Print it, or ask for its own help.

    Attributes
    ----------
    arguments : tuple of str
        The solution's lengths, which are in any one unit, and then its angle in radians.
    c_address : int
        The address of a C function that takes and returns doubles. It lasts as long as the process.
    ctypes : callable
        That function, wrapped by ``ctypes``.

    Examples
    --------
    >>> import sifgrid as sg
    >>> sg.kernel("surface_crack", loading="tension").arguments
    ('a', 'c', 't', 'W', 'phi_rad')
    """

    arguments: tuple[str, ...]
    c_address: int
    ctypes: Callable[..., float]

    def __call__(self, *arguments: float, **by_name: float) -> float: ...


@overload
def kernel(solution: str | Solution, *, outside: Literal["nan", "ignore"] = ..., **options: str | int) -> Kernel: ...
@overload
def kernel(solution: str | Solution, **options: object) -> Kernel: ...
def kernel(  # type: ignore[misc]
    solution: str | Solution, *, outside: Literal["nan", "ignore"] = "nan", **options: object
) -> Kernel:
    """β as a compiled function of scalars, to call from Python, inside ``@numba.njit``, or from C and Fortran.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    outside : {"nan", "ignore"}, default "nan"
        A kernel cannot warn, so it returns NaN outside the valid range, unless this is "ignore". An impossible point is
        always NaN.
    **options : str or int
        One choice of each of the solution's options, such as ``fit="elasticity"`` or ``cracks=1``, and of ``loading``,
        which defaults to its first load. ``print(sifgrid.solution(name))`` lists them.

    Returns
    -------
    Kernel
        A function of the solution's lengths, in the catalogue's order and in any one unit, and then of its angle in
        radians. Its ``arguments`` names them, as printing it does. ``c_address`` is the address of a C function of as
        many doubles, and ``ctypes`` is that function.

    See Also
    --------
    tip_kernel : K at every growing point under all the loads, for one fixed part. It is several times quicker.
    source : The same function, as a file of C or Fortran.

    Examples
    --------
    >>> import math
    >>> import sifgrid as sg
    >>> beta = sg.kernel("surface_crack", loading="tension")
    >>> beta
    <kernel surface_crack(a, c, t, W, phi_rad) for loading='tension', fit='handbook', outside='nan'>
    >>> round(beta(0.4, 0.6, 1.2, 6.0, math.pi / 2), 4)
    0.8544
    """
    return _compile(*prepare_kernel(look_up(solution), outside, options), outside)


def check_kernel_policy(outside: str) -> None:
    if outside not in ("nan", "ignore"):
        raise InputError(f"a kernel can neither warn nor raise, so outside must be 'nan' or 'ignore', not {outside!r}.")


def prepare_kernel(entry: Solution, outside: str, options: dict[str, Any]) -> tuple[Program, tuple[str, ...]]:
    """The program of a function of scalars, and the names of its arguments."""
    check_kernel_policy(outside)
    refuse_profiles(entry, options)
    names = (*entry.lengths, *([angles.named(entry.angle, "rad")] if entry.angle else []))
    if any(np.ndim(value) or name in {*input_names(entry)} - {*entry.choices} for name, value in options.items()):
        raise InputError(f"give one choice of each option; the function itself takes {', '.join(names)}.")
    return prepare(BETA, entry, dict.fromkeys(names, 1.0) | options)[0], names


@functools.cache
def _compile(prepared: Program, names: tuple[str, ...], outside: str) -> Kernel:
    flagged = prepared.flags & integer(blanked(outside == "nan"))
    beta, operands = where(equal(flagged, integer(0)), prepared.values[0], math.nan), [variable(name) for name in names]
    return _described(scalar_kernel(beta, operands), prepared.request, names, outside)


_HELP = """β of {name}, for {chosen}.

Call it from Python or inside ``@numba.njit``. ``print(sifgrid.solution(...))`` gives its equations and range.

Parameters
----------
{parameters}

Returns
-------
float
    β, as in {scale}. It is NaN {blank}.

Examples
--------
>>> import sifgrid as sg
>>> beta = sg.kernel({solution}, {chosen})
>>> beta.arguments
{names}
"""


def _described(function: Any, request: Request, names: tuple[str, ...], outside: str) -> Kernel:
    """The same numba function, which now shows its arguments to `repr` and `help`."""
    entry, options = request.solution, {**next(iter(request.combinations())), "outside": outside}
    chosen = ", ".join(f"{name}={choice!r}" for name, choice in options.items())
    parameters = [f"{', '.join(entry.lengths)} : float", "    Lengths, in any one unit."]
    parameters += [f"{names[-1]} : float", "    The angle, in radians."] if entry.angle else []
    text = _HELP.format(
        name=entry.name,
        chosen=chosen,
        parameters="\n".join(parameters),
        scale=entry.scale(str(options["loading"])),
        blank="outside the valid range" if outside == "nan" else "where the point is impossible",
        solution=entry.name if is_own(entry) else repr(entry.name),
        names=names,
    )
    # Python looks for these two on the class. A wrapper would not be callable inside numba.
    methods = {
        "__repr__": lambda self: f"<kernel {entry.name}({', '.join(names)}) for {chosen}>",
        "__reduce__": lambda self: (functools.partial(kernel, entry, **options), ()),
    }
    function.__class__ = type("Kernel", (type(function),), methods)
    function.__name__, function.__doc__, function.arguments = entry.name, text, names
    return function
