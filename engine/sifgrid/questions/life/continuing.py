"""Follows a cracked hole to failure: the part-through crack, the through crack, and the crack beyond the ligament.

Whatever ends a stage but a final size, the next one takes over with the crack's present length c. That skips growth
that is still to come, so it is on the safe side.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...evaluation.geometry import spoken
from ...evaluation.loaded_crack import LoadedCrack
from ...evaluation.traced import Traced
from ...maths.control import unless
from ...maths.expr import FALSE, Expr, equal, lift, where
from ...maths.functions import minimum
from ...maths.trees import either
from ...profiles.loads import with_profiles
from ...solutions import SOLUTIONS
from ...solutions.checks import Check, Severity
from ...solutions.declaration import Choice, Limit
from ...solutions.entry import Solution
from ...solutions.several_cracks import BROKEN_LIGAMENT_CRACK, OFFSET_HOLE_TWO_CRACKS
from .crack import GrowingCrack, all_of, any_of
from .events import FinalSize
from .far_crack import FAR, WithFarCrack, edges, recast
from .outcomes import Outcome
from .stage import Growth, Past, Path, Service, Stage
from .stages import STARTS_INSIDE, final_sizes_after, finished, following_crack, no_past

CONTINUING_SIZE = "continuing_size"
PART_THROUGH, THROUGH, BROKEN_LIGAMENT = STAGES = ("part_through", "through", "broken_ligament")
HOLES = (
    "hole_corner_crack", "hole_surface_crack", "hole_through_crack", "offset_hole_corner_crack",
    "offset_hole_through_crack",
)  # fmt: skip
_ENDS_OF_A_STAGE = (
    Outcome.BREAKTHROUGH, Outcome.FRACTURE, Outcome.NET_SECTION_YIELD, Outcome.LEFT_RANGE, Outcome.LEFT_RATE_TABLE,
)  # fmt: skip
_FURTHEST_EDGE = 99.9  # in diameters, for the broken ligament, as in `far_crack`


def is_hole(solution: Solution) -> bool:
    return solution.name in HOLES and solution in (plain := SOLUTIONS[solution.name], with_profiles(plain))


def faults(solution: Solution, loads: Sequence[str], options: Mapping[str, Choice]) -> Iterator[str]:
    if not is_hole(solution):
        yield f"{CONTINUING_SIZE} is for a crack at a hole in a plate: {spoken(HOLES, 'or')}"
    if options.get("cracks", 1) != 1:
        yield f"{CONTINUING_SIZE} is the size of the second crack. Give cracks=1"
    if options.get("breakthrough") == "stop":
        yield f'{CONTINUING_SIZE} follows a crack to failure. Leave out breakthrough="stop"'
    later = [with_profiles(one).load_names for one in (OFFSET_HOLE_TWO_CRACKS, BROKEN_LIGAMENT_CRACK)]
    later += [tuple(transition.loads.values()) for transition in solution.transitions]
    if lacking := [load for load in loads if any(load not in names for names in later)]:
        yield f"the crack on the far side has no K under {spoken(lacking)}. Leave out that load, or {CONTINUING_SIZE}"


class StageOfHole(NamedTuple):
    name: str
    solution: Solution


def stages_of(solution: Solution) -> list[StageOfHole]:
    through = [transition.solution for transition in solution.transitions if transition.solution]
    return list(map(StageOfHole, STAGES[not through :], (solution, *through, BROKEN_LIGAMENT_CRACK)))


def _gives_way(stage: Stage) -> Expr:
    """A limit of a load, such as the end of a stress profile, is not the stage's own, and stops the life."""
    beyond = stage.crack.limits(stage.end.beyond)
    others = (
        check for check in beyond if not isinstance(check.cause, Limit) and check.severity is not Severity.IMPOSSIBLE
    )
    return any_of(equal(stage.outcome, end) for end in _ENDS_OF_A_STAGE) & all_of(beyond[check] for check in others)


def _with_zones(past: Past, stage: Stage, lengths: Sequence[str]) -> Past:
    """Only the points that grow these lengths keep their plastic zones."""
    if past.memory is None or not past.memory.zones:
        return past
    zones = dict(zip((point.length for point in stage.crack.points), past.memory.zones, strict=True))
    return past._replace(memory=past.memory._replace(zones=tuple(zones.get(name, lift(0)) for name in lengths)))


def _broken(stage: Stage, service: Service, lengths: Mapping[str, Expr]) -> GrowingCrack:
    values = stage.crack.values
    b, across = edges(values)
    part = {"c": lengths[FAR.length], "D": values["D"], "b": b, "W": b + minimum(across, _FURTHEST_EDGE * values["D"])}
    return GrowingCrack(recast(stage.crack.start, BROKEN_LIGAMENT_CRACK, part), service.loading, service.conventions)


def _from_here(
    crack: WithFarCrack, service: Service, sizes: Sequence[FinalSize], past: Past, path: Path, skip: Expr
) -> Growth:
    """The growth in this stage and those after it. Its `stages` are the cycles at the end of each."""
    stage = Stage(crack, service, sizes, past, skip, path)
    goes, values = _gives_way(stage) & ~skip, {**crack.values, **stage.lengths}
    growth = stage.growth(f"the {'through ' * bool(path)}crack", gives_way=goes)
    transition = next(iter(crack.solution.transitions), None)
    far_sizes = [size for size in sizes if size.length == FAR.length]
    if transition is not None:
        final, continued = {"a": transition.final["a"]["t"] * values["t"]}, {"c": "c", FAR.length: FAR.length}
        later_sizes, is_reached = final_sizes_after(transition, sizes, final)
        later_sizes += far_sizes
    else:
        final, continued = {"c": edges(values)[0] - values["D"] / 2}, {FAR.length: "c"}
        is_reached = any_of(size.value <= final["c"] for size in sizes if size.length == "c")
        later_sizes = [size._replace(length="c") for size in far_sizes]

    def following(lengths: dict[str, Expr], past: Past, skip: Expr) -> Growth:
        if transition is not None:
            start = following_crack(transition, crack.start, {**values, **lengths})
            through = WithFarCrack(start, service.loading, service.conventions, lengths[FAR.length])
            return _from_here(through, service, later_sizes, past, (*path, THROUGH), skip)
        last = Stage(_broken(stage, service, lengths), service, later_sizes, past, skip, (*path, BROKEN_LIGAMENT))
        found = last.growth("the crack beyond the broken ligament")
        return found._replace(stages=(found.cycles,))

    grows = goes & ~is_reached
    handed_on = _with_zones(stage.past, stage, list(continued))
    later = unless(~grows, following, crack.lengths(stage.end.reached), handed_on, ~grows)
    lengths = final | {ours: where(grows, later.lengths[theirs], values[ours]) for ours, theirs in continued.items()}
    whole = growth.followed_by(
        later, grows, either(goes, {name: lengths[name] for name in crack.grows}, growth.lengths)
    )
    return whole._replace(
        outcome=where(goes & is_reached, Outcome.FINAL_SIZE, whole.outcome),
        stages=(growth.cycles, *(where(grows, cycles, growth.cycles) for cycles in later.stages)),
    )


def life_to_failure(
    crack: LoadedCrack, service: Service, far_length: Expr, sizes: Sequence[FinalSize], skip: Expr = FALSE
) -> tuple[Growth, Traced]:
    """As `life_of`. Its `stages` are the cycles of each of `STAGES`."""
    start = WithFarCrack(crack, service.loading, service.conventions, far_length)
    # As in any life, a crack that starts too deep is a through crack at once, and any other limit leaves it no life.
    checks = {check: holds for check, holds in start.limits(start.first_spans).items() if not check.event}
    checks[Check(f"needs {CONTINUING_SIZE} > 0", Severity.IMPOSSIBLE)] = far_length > 0
    checks[STARTS_INSIDE] = starts = all_of(checks.values())
    growth = _from_here(start, service, sizes, no_past(start, service), (), skip | ~starts)
    ends = (lift(0),) * (1 + len(STAGES) - len(growth.stages)) + growth.stages
    growth = growth._replace(stages=tuple(end - begin for begin, end in itertools.pairwise(ends)))
    return finished(growth, service, checks, starts)
