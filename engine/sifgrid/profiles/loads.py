"""The two loads that a solution with face stresses has wherever a call gives it a profile.

The value of such a load is the profile's scale. Its tables' addresses are inputs of the whole kernel, so every crack of
a life reads them without being handed anything.
"""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..maths.expr import Expr, variable
from ..solutions.checks import Check, Severity
from ..solutions.declaration import Choice, Formula, Load, Shape
from ..solutions.entry import Solution
from ..solutions.face_stress import Face, FaceStress
from ..solutions.growth import Transition
from . import by_length, inner
from .by_length import Reading
from .profile import INNER

_SCALE = "%s_scale·√(π{crack})·Σ βₙ·(moment n of {load})"
LOADS = (
    Load("residual_stress", "a constant profile", _SCALE % "residual", dimension="ratio", signed=True, cycles=False),
    Load("varying_stress", "a profile that cycles", _SCALE % "varying", dimension="ratio", signed=True),
)
SCALES = {load.name: load.name.replace("stress", "scale") for load in LOADS}


def address_name(load: str, table: str) -> str:
    """No user's name has a space."""
    return f"{load} {table}"


def _reading(load: str, face: Face) -> Reading:
    if face.start is None:
        return by_length.reading(variable(address_name(load, face.moments)), face)
    assert face.moments == "legendre", "a tip's face must start at x = 0"
    return inner.reading(variable(address_name(load, INNER)), face)


def _formula(load: str, declared: FaceStress, options: Mapping[str, Choice]) -> Formula:
    def traced(g: Shape) -> list[tuple[Face, Reading]]:
        return [(face, _reading(load, face)) for face in declared.faces(g, options)]

    # β, its checks and its error are asked for in turn.
    read: Callable[[Any], list[tuple[Face, Reading]]] = functools.lru_cache(maxsize=1)(traced)

    def beta(g: Shape) -> Expr:
        """β = Σ moment·βₙ, over the faces and the degrees; on a front, plus what the moments leave out"""
        terms = (m * beta for face, found in read(g) for m, beta in zip(found.moments, face.betas, strict=True))
        rest = (found.remainder.beta(face.point) for face, found in read(g) if face.point and found.remainder)
        return functools.reduce(Expr.__add__, (*terms, *rest))

    def covered(g: Shape) -> dict[Check, Expr]:
        beyond = Check(f"the crack runs past the x that {load} covers", Severity.UNANSWERED)
        return {beyond: functools.reduce(Expr.__and__, (found.is_covered for _, found in read(g)))}

    def truncation(g: Shape) -> tuple[Expr, Expr] | None:
        for face, found in read(g):
            if face.point and found.remainder:
                return found.remainder.error_and_largest(face.point, found.moments, face.betas[0])
        return None

    def is_lopsided(g: Shape) -> bool:
        return any(face.start is not None for face, _ in read(g))

    return Formula(
        load, beta, declared.error, options, declared.valid, inherits=covered, truncation=truncation,
        is_lopsided=is_lopsided, possible=declared.possible,
    )  # fmt: skip


def _formulas(solution: Solution) -> Iterator[Formula]:
    """One serves every `fit`, unless a declaration says that it does not."""
    has_fits = any("fit" in one.when for one in solution.face_stresses)
    deciding = {name: choices for name, choices in solution.options.items() if name != "fit" or has_fits}
    for choices in itertools.product(*deciding.values()):
        options = dict(zip(deciding, choices, strict=True))
        fitting = (one for one in solution.face_stresses if one.when.items() <= options.items())
        if (declared := next(fitting, None)) is not None:
            yield from (_formula(load.name, declared, options) for load in LOADS)


def _carried(solution: Solution, transition: Transition[Solution]) -> Transition[Solution]:
    """A profile goes on where x means the same for the following crack."""
    following = transition.solution
    if following is None or {one.x for one in solution.face_stresses} != {one.x for one in following.face_stresses}:
        return transition
    loads = {**transition.loads, **{load.name: load.name for load in LOADS}}
    return dataclasses.replace(transition, solution=with_profiles(following), loads=loads)


@functools.lru_cache(maxsize=256)
def with_profiles(solution: Solution) -> Solution:
    """The same solution with the two loads. Its K may have narrow peaks, which searches must not step over."""
    if not solution.face_stresses or not SCALES.keys().isdisjoint(solution.load_names):
        return solution
    return dataclasses.replace(
        solution,
        loads=(*solution.loads, *LOADS),
        formulas=(*solution.formulas, *_formulas(solution)),
        transitions=tuple(_carried(solution, transition) for transition in solution.transitions),
        is_smooth=False,
    )
