"""β, K and status of any solution. Inputs broadcast as a ufunc's do."""

from typing import Any

from ..compiler.stages import Array
from ..solutions import solution as look_up
from ..solutions.entry import Solution
from .beta_and_k import BETA, K
from .call import answer
from .status import Outside


def beta(solution: str | Solution, *, outside: Outside = "warn", out: Array | None = None, **inputs: Any) -> Any:
    """The geometry factor β of the load named by `loading`, which defaults to the solution's first.

    Give lengths, ratios `X_over_Y` of any two of them, or a mix, as long as they fix the shape. `outside` says what
    happens to points that are not valid: "warn", "nan", "raise" or "ignore". Impossible points are always NaN.

    >>> round(beta("edge_crack", a_over_W=0.5, loading="bending"), 3)
    1.475
    """
    return answer(BETA, look_up(solution), inputs, outside, out)[0]


def k(
    solution: str | Solution,
    *,
    outside: Outside = "warn",
    out: Array | None = None,
    unit: str | None = None,
    **inputs: Any,
) -> Any:
    """The stress intensity factor, summed over the loads given. It takes the inputs of `beta`, which must fix a size.

    If the inputs state units, K is a pint quantity, in `unit` if that is given.

    >>> round(k("surface_crack", a=0.4, c=0.6, t=1.2, W=6, phi_deg=90, tension=20), 3)
    19.155
    """
    return answer(K, look_up(solution), inputs, outside, out, unit)[0]


def status(solution: str | Solution, *, out: Array | None = None, **inputs: Any) -> Any:
    """The `Status` of each point, for the inputs of `beta` or of `k`.

    >>> status("edge_crack", a_over_W=0.7, fit="polynomial").name
    'EXTRAPOLATED'
    """
    entry = look_up(solution)
    question = K if any(name in inputs for name in entry.load_names) else BETA
    return answer(question, entry, inputs, "ignore", out, status_only=True)[0]
