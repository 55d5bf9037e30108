"""β of one solution as a compiled function of scalars, for crack-growth codes."""

import functools
import math
from typing import Any, Literal

import numpy as np

from .. import angles
from ..compiler.kernels import scalar_kernel
from ..errors import InputError
from ..maths.expr import equal, integer, variable, where
from ..solutions import solution as look_up
from ..solutions.entry import Solution
from .beta_and_k import BETA
from .names import input_names
from .program import Program, blanked, prepare


def kernel(solution: str | Solution, *, outside: Literal["nan", "ignore"] = "nan", **options: Any) -> Any:
    """A function of the solution's lengths, in the catalogue's order, then its angle in radians, which returns β.

    Call it from Python or inside `@njit`. It cannot warn, so it returns NaN outside the valid range, unless `outside`
    is "ignore"; the impossible is always NaN. Its `c_address` and `ctypes` attributes serve C and Fortran hosts.

    >>> round(kernel("surface_crack", loading="tension")(0.4, 0.6, 1.2, 6.0, math.pi / 2), 4)
    0.8544
    """
    return _compile(*prepare_kernel(look_up(solution), outside, options), outside)


def prepare_kernel(entry: Solution, outside: str, options: dict[str, Any]) -> tuple[Program, tuple[str, ...]]:
    """The program of a function of scalars, and the names of its arguments."""
    if outside not in ("nan", "ignore"):
        raise InputError(f"a kernel can neither warn nor raise, so outside must be 'nan' or 'ignore', not {outside!r}.")
    names = (*entry.lengths, *([angles.named(entry.angle, "rad")] if entry.angle else []))
    if any(np.ndim(value) or name in {*input_names(entry)} - {*entry.choices} for name, value in options.items()):
        raise InputError(f"give one choice of each option; the function itself takes {', '.join(names)}.")
    return prepare(BETA, entry, dict.fromkeys(names, 1.0) | options)[0], names


@functools.cache
def _compile(prepared: Program, names: tuple[str, ...], outside: str) -> Any:
    flagged = prepared.flags & integer(blanked(outside == "nan"))
    beta, operands = where(equal(flagged, integer(0)), prepared.values[0], math.nan), [variable(name) for name in names]
    function, for_c = scalar_kernel(beta, operands), scalar_kernel(beta, operands, for_c=True)
    function.c_function, function.c_address, function.ctypes = for_c, for_c.address, for_c.ctypes
    return function
