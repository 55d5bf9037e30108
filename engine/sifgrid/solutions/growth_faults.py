"""What can be wrong with a solution's growing points and transitions."""

from collections.abc import Iterator

from .declaration import Declaration
from .growth import Transition


def faults_of_growth(solution: Declaration) -> Iterator[str]:
    yield from _faults_of_points(solution)
    events = [transition.event for transition in solution.transitions]
    for transition in solution.transitions:
        if events.count(transition.event) > 1:
            yield f"it has two transitions at {transition.event}"
        yield from (f"at {transition.event}, {fault}" for fault in _faults_of_transition(solution, transition))


def _faults_of_points(solution: Declaration) -> Iterator[str]:
    points = solution.points
    grown = {length for point in points for length in (point.length, *point.scales)}
    for length in (length for length in solution.grows if length not in grown):
        yield f"{length} is a length of its crack, but no growing point says by which K it grows"
    for point in points:
        for length in {point.length, *point.scales} - {*solution.grows} | {*(point.moves or ())} - {*solution.lengths}:
            yield f"a growing point moves {length}, which is not among its crack's lengths, {', '.join(solution.grows)}"
        if point.tip is not None and point.tip not in solution.options.get("tip", ()):
            yield f"{point.length} grows at tip={point.tip!r}, which is not a choice of its option tip"
        if point.phi_deg is not None and solution.angle != "phi":
            yield f"{point.length} grows at an angle φ, which it does not have"
        if len(points) > 1 and point.tip is None and point.phi_deg is None:
            yield f"it has several growing points, so that of {point.length} needs a tip or a phi_deg"
        if [other.name for other in points].count(point.name) > 1:
            yield f"it has two growing points named {point.name}"


def _faults_of_transition(solution: Declaration, transition: Transition[Declaration]) -> Iterator[str]:
    following, ours = transition.solution, solution.lengths_of_k
    for length in transition.final.keys() - {*solution.grows}:
        yield f"{length} is given a final value, but it does not grow"
    for length in {length for value in transition.final.values() for length in value} - {*ours}:
        yield f"a final value needs {length}, which is not among its lengths"
    if following is None:
        return
    for length in transition.lengths.keys() - {*following.lengths_of_k}:
        yield f"{following.name} has no length {length}"
    for length in following.lengths:
        if not transition.source(length).keys() <= {*ours}:
            yield f"{following.name} needs {length}. Say which of {', '.join(ours)} gives it"
    for name, choice in transition.options.items():
        if choice not in following.options.get(name, ()):
            yield f"{following.name} has no choice {name}={choice!r}"
    for name, choices in following.options.items():
        if name not in ("fit", "tip", *transition.options) and not {*solution.options.get(name, [None])} <= {*choices}:
            yield f"{following.name} needs a choice of {name} among the transition's options"
    if following.angle == "angle" != solution.angle:
        yield f"{following.name} needs an angle, which this solution does not have"
    for theirs, own in transition.loads.items():
        if theirs not in following.load_names or own not in solution.load_names:
            yield f"the load {own} cannot go on as {theirs} of {following.name}, since one of the two does not exist"
        elif following.load(theirs).cycles != solution.load(own).cycles:
            yield f"the load {own} cannot go on as {theirs} of {following.name}, since only one of the two cycles"
