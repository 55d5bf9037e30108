"""One `fit` for several solutions, as the cases of a sweep and the rows of a batch have it."""

from ..errors import nearest
from ..solutions.declaration import ELASTICITY, HANDBOOK
from ..solutions.entry import Solution


def ignores_fit(solution: Solution, fit: object) -> bool:
    """Whether a shared `fit` is meant for other solutions, so that this one keeps its default.

    A solution whose fits have names of their own ignores only "handbook" and "elasticity", where it lacks them. A
    solution that has no fits but those two ignores any word that is not one of its own, or a misspelling of one.
    """
    if not (own := solution.options.get("fit")):
        return True
    if {HANDBOOK, ELASTICITY}.issuperset(own):
        return not nearest(fit, own)
    return fit in (HANDBOOK, ELASTICITY) and fit not in own
