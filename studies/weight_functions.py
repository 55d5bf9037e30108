"""Makes the weight functions of the catalogue's through cracks from plane solves, and writes them into the package.

    python -m studies.weight_functions [NAME...]

Each is checked on fresh shapes, a third of them at the edges of the range, by solves that carry the stress itself.
"""

import itertools
import json
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.stats import qmc

import sifgrid.solutions
from sifgrid import plane
from sifgrid.plane import weights
from sifgrid.plane.problem import Problem
from sifgrid.plane.profiles import Stress
from sifgrid.plane.series import first_axis
from sifgrid.plane.tips import solve_tips
from sifgrid.solutions.face_stress import DEGREES, Moments
from sifgrid.solutions.fitted_parts import Axis

from .solid_elements.face_stresses import cladding_step, cold_expansion, peened_layer, weld_toe

DATA = Path(sifgrid.solutions.__file__).parent / "data" / "weight_functions.json"
CHECKED_UNDER = "cold expansion, a peened layer, a step and a weld toe's stress"
SPECK = 1e-4  # stands for a ratio of 0
D = 2.0  # so that lengths are in radii


class Case(NamedTuple):
    """One shape. Its tip is the one that is farthest along +x, and its cracks lie on y = 0."""

    part: plane.Part
    lengths: dict[str, float]  # as the solution takes them
    ratios: tuple[float, ...]  # along the fit's axes
    faces: list[tuple[float, dict[str, float]]]  # the length of each, and the x of the root of each of its cracks
    radius: float  # the lengths to which the checking stresses are scaled
    wall: float


def _between(low: float, high: float, share: float, margin: float) -> float:
    """Evenly spread in ln(x + margin)."""
    return max((low + margin) * ((high + margin) / (low + margin)) ** share - margin, SPECK)


def _toward(high: float, share: float) -> float:
    """From 0 to a share of a ligament, and evenly spread in the logarithm of what is left of it."""
    return max(1 - (1 - high) ** share, SPECK)


def center(size: float) -> Case:
    a = _toward(0.99, size)
    part = plane.Part(plane.strip(2), cracks={"a": [(1 - a, 0), (1 + a, 0)]})
    return Case(part, {"a": a, "W": 2}, (a,), [(a, {"a": 1})], 0.25, 2)


def edge(size: float) -> Case:
    a = _toward(0.99, size)
    part = plane.Part(plane.strip(1), cracks={"a": [(0, 0), (a, 0)]})
    return Case(part, {"a": a, "W": 1}, (a,), [(a, {"a": 0})], 0.25, 1)


def _at_hole(behind: float, ahead: float, c: float, other: float = 0) -> tuple[plane.Part, float]:
    """A strip with these ligaments and cracks, and the x of the bore on the side of c."""
    bore = behind + D
    cracks = {"c": [(bore, 0), (bore + c, 0)]} | ({"other": [(behind, 0), (behind - other, 0)]} if other else {})
    return plane.Part(plane.strip(bore + ahead), [plane.hole(bore - 1, 0, D=D)], cracks), bore


def _ligament(c: float, narrowest: float, nearness: float) -> float:
    """From very wide to the narrowest that the range allows."""
    return max(narrowest, c / 0.8) / max(nearness, 0.005)


def central_hole(cracks: int) -> Callable[..., Case]:
    def case(size: float, nearness: float) -> Case:
        ahead = _ligament(c := _between(0, 15, size, 0.2), 0.5, nearness)
        part, bore = _at_hole(ahead, ahead, c, c * (cracks - 1))
        roots = {"c": bore, "other": ahead} if cracks == 2 else {"c": bore}
        return Case(part, {"c": c, "D": D, "W": D + 2 * ahead}, (c / D, c / ahead), [(c, roots)], 1, min(ahead, 4 * c))

    return case


def offset_hole(size: float, nearness: float, centring: float) -> Case:
    ahead = _ligament(c := _between(0, 2000, size**1.5, 0.2), 1, nearness)
    W = 2 * (b := ahead + 1) / max(centring, 0.005)
    part, bore = _at_hole(W - b - 1, ahead, c)
    lengths = {"c": c, "D": D, "b": b, "W": W}
    return Case(part, lengths, (c / D, c / ahead, 2 * b / W), [(c, {"c": bore})], 1, min(ahead, 4 * c))


def lug(size: float, width: float) -> Case:
    ahead = _between(1, 3, width, 0)
    c, W = ahead * max(0.8 * size, SPECK), D + 2 * ahead
    part = plane.Part(plane.lug(W, D=D), cracks={"c": [(1, 0), (1 + c, 0)]})
    return Case(part, {"c": c, "D": D, "W": W}, (c / ahead, W / D), [(c, {"c": 1})], 1, ahead)


def _share(size: float, margin: float) -> float:
    """Of a ligament, up to 0.9, and crowded toward both ends."""
    return max(float(Axis("", 0, 0.9, margin, 0.15).ratio_at(np.array(2 * size - 1))), SPECK)


def two_cracks(size: float, other_size: float, width: float, other_width: float) -> Case:
    ahead, behind = _between(1, 29, width, 0), _between(1, 29, other_width, 0)
    c, other = ahead * _share(size, 0.04), behind * _share(other_size, 0.04)
    part, bore = _at_hole(behind, ahead, c, other)
    lengths = {"c1": c, "c2": other, "D": D, "b": ahead + 1, "W": bore + ahead}
    ratios = c / ahead, other / behind, ahead / D, behind / D
    return Case(part, lengths, ratios, [(c, {"c": bore}), (other, {"other": behind})], 1, ahead)


def broken_ligament(size: float, width: float, other_width: float) -> Case:
    ahead, behind = _between(1, 199, width, 0), _between(0.5, 39, other_width, 0)
    part, bore = _at_hole(behind, ahead, c := ahead * _share(size, 0.003), behind)
    lengths = {"c": c, "D": D, "b": behind + 1, "W": bore + ahead}
    return Case(
        part, lengths, (c / ahead, ahead / D, behind / D), [(c, {"c": bore}), (behind, {"other": behind})], 1, ahead
    )


class Family(NamedTuple):
    case: Callable[..., Case]  # from a point of the unit cube
    axes: Mapping[str, tuple[float, float]]
    solves: int
    checks: int
    tolerance: float
    kinds: tuple[Moments, ...] = ("tip",)
    valid: float = 1  # the share of the cube's side that is valid, beyond which values are extrapolated


_CENTRAL = {"c/D": (0, 7.5), "c/ligament": (0, 0.8)}
FAMILIES = {
    "center_crack": Family(center, {"2a/W": (0, 0.99)}, 40, 24, 1e-3, valid=math.log(0.05) / math.log(0.01)),
    "edge_crack": Family(edge, {"a/W": (0, 0.99)}, 40, 24, 2e-3),
    "hole_through_crack_1": Family(central_hole(1), _CENTRAL, 240, 90, 5e-3),
    "hole_through_crack_2": Family(central_hole(2), _CENTRAL, 240, 90, 5e-3),
    "offset_hole_through_crack": Family(
        offset_hole, {"c/D": (0, 1000), "c/ligament": (0, 0.8), "2b/W": (0, 1)}, 900, 120, 8e-3
    ),
    "lug_through_crack": Family(lug, {"c/ligament": (0, 0.8), "W/D": (2, 4)}, 100, 60, 5e-3),
    "offset_hole_two_cracks": Family(
        two_cracks, {"c/ahead": (0, 0.9), "other/behind": (0, 0.9), "ahead/D": (0.5, 14.5), "behind/D": (0.5, 14.5)},
        5500, 180, 8e-3, ("tip", "tip"),
    ),
    "broken_ligament_crack": Family(
        broken_ligament, {"c/ahead": (0, 0.9), "ahead/D": (0.5, 99.5), "behind/D": (0.25, 19.5)},
        1700, 120, 8e-3, ("tip", "legendre"),
    ),
}  # fmt: skip


def solved(case: Case, loads: Sequence[Mapping[str, Stress]], rtol: float) -> np.ndarray:
    """β under each load, which gives the stress on each crack by the distance from its root."""
    roots = {name: root for _, own in case.faces for name, root in own.items()}

    def on_faces(name: str, stress: Stress) -> Callable[..., np.ndarray]:
        return lambda x, y: stress(abs(x - roots[name]))

    cases = [{"face_stress": {name: on_faces(name, stress) for name, stress in load.items()}} for load in loads]
    tip = int(np.argmax([x for x, _ in case.part.tips.values()]))
    return solve_tips(Problem(case.part._model, cases, rtol)).k[:, tip].real / math.sqrt(math.pi * case.faces[0][0])


def _under_polynomials(case: Case) -> np.ndarray:
    """[face, degree]"""
    loads = [
        dict.fromkeys(roots, legendre.Legendre.basis(degree, (0, length)))
        for length, roots in case.faces
        for degree in range(len(weights.POLYNOMIALS))
    ]
    return solved(case, loads, 5e-3).reshape(len(case.faces), -1)


def stresses(case: Case) -> dict[str, Stress]:
    """By the distance from the root. The peak of each is about 1."""
    return {
        "cold expansion": lambda x: cold_expansion(x / case.radius),
        "peened layer": lambda x: peened_layer(x / case.radius),
        "step": lambda x: cladding_step(x / case.wall),
        "weld toe": lambda x: weld_toe(x / case.wall) / 3,
    }


def under_stresses(case: Case) -> tuple[np.ndarray, np.ndarray]:
    """β under each of `stresses`, and under its magnitude, for which a coarse solve will do."""
    cracks, each = [name for _, roots in case.faces for name in roots], stresses(case).values()
    magnitudes = [dict.fromkeys(cracks, lambda x, stress=stress: abs(stress(x))) for stress in each]
    return solved(case, [dict.fromkeys(cracks, stress) for stress in each], 1e-3), solved(case, magnitudes, 0.05)


def fresh_cases(family: Family, count: int, seed: int) -> list[Case]:
    """A third lie on the edges of the range. On a line, they lie near its ends."""
    random, size = np.random.default_rng(seed), len(family.axes)
    points = random.uniform(size=(count, size))
    for point in points[: count // 3]:
        pinned = random.permutation(size)[: random.integers(1, size + 1)]
        point[pinned] = abs(point[pinned].round() - 0.03 * random.uniform() * (size == 1))
    return [family.case(*point) for point in (family.valid * points).tolist()]


def _moments(kind: Moments, stress: Stress, length: float) -> np.ndarray:
    """By the midpoint rule, with points that crowd toward both ends."""
    angle = (np.arange(20_000) + 0.5) * (step := np.pi / 2 / 20_000)
    s = np.sin(angle) ** 2
    measure = 2 * step * np.sin(angle) * (1 if kind == "tip" else np.cos(angle))
    found = (stress(s * length) * measure) @ legendre.legvander(2 * s - 1, DEGREES - 1)
    return found if kind == "tip" else found * (2 * np.arange(DEGREES) + 1)


def _face_lengths(case: Case) -> list[float]:
    return [length / D for length, _ in case.faces]


def fitting_solves(family: Family) -> weights.Solves:
    size = len(family.axes)
    spread = (1 - np.cos(np.pi * qmc.Sobol(size, seed=1).random_base2(12)[: family.solves - 2**size])) / 2
    cases = [family.case(*point) for point in (*itertools.product((0, 1), repeat=size), *spread.tolist())]
    found = [(case.ratios, _face_lengths(case), _under_polynomials(case)) for case in cases]
    return weights.Solves(*(np.moveaxis(np.array(part), 0, -1) for part in zip(*found, strict=True)))


def by_weights(found: weights.Weights, case: Case) -> list[float]:
    faces = list(
        zip(found.faces, case.faces, found.betas(np.c_[list(case.ratios)], np.c_[_face_lengths(case)]), strict=True)
    )
    return [
        sum(float(_moments(face.kind, stress, length) @ betas[:, 0]) for face, (length, _), betas in faces)
        for stress in stresses(case).values()
    ]


def record_of(family: Family) -> dict[str, Any]:
    axes = [first_axis(name, *ends) for name, ends in family.axes.items()]
    found = weights.fit_weights(axes, family.kinds, fitting_solves(family), family.tolerance)
    cases = fresh_cases(family, family.checks, seed=1)
    errors = [weights.relative_errors(np.array(by_weights(found, case)), *under_stresses(case)) for case in cases]
    return found.record(np.transpose(errors), CHECKED_UNDER, "D")


def save(name: str, record: Mapping[str, Any]) -> None:
    records = (json.loads(DATA.read_text("utf-8")) if DATA.exists() else {}) | {name: record}
    lines = (f'"{name}": {json.dumps(one, separators=(",", ":"))}' for name, one in sorted(records.items()))
    DATA.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:] or FAMILIES:
        save(name, record := record_of(FAMILIES[name]))
        counts = [[len(terms) for terms in face["terms"]] for face in record["faces"]]
        print(f"{name}: {counts} terms, with errors from {record['error'][0]:+.2%} to {record['error'][1]:+.2%}")
