"""From loads by name to tractions on a part's edges. Everything here is for a unit thickness."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, unknown
from .edges import Edge, as_number, as_point, place
from .geometry import Geometry
from .profiles import AlongCrack, Profile, face_profile, rough_places, traction_profile

STRESSES = ("tension", "bending", "transverse", "shear", "bearing", "pressure", "face_stress", "face_shear")
LOAD_NAMES = (*STRESSES, "traction", "forces", "bearing_deg", "reaction")


class Traction(NamedTuple):
    """On a crack it acts on the left face, and its opposite acts on the right."""

    edge: int
    profile: Profile
    is_reacted: bool = False  # whether the bottom end balances it without being asked


class Load:
    """One case of loading: the sum of the loads that were named together."""

    def __init__(self, geometry: Geometry, given: Mapping[str, Any], thickness: float | None, rtol: float) -> None:
        for name in given.keys() - LOAD_NAMES:
            raise unknown("load", name, LOAD_NAMES)
        self.geometry, self.rtol = geometry, rtol
        self.given = given = {name: value for name, value in given.items() if value is not None}
        self.tractions: list[Traction] = []
        self.remote = [0.0, 0.0, 0.0]  # σx, σy and τxy of an infinite sheet
        self.inner_forces: list[tuple[complex, complex]] = []  # (point, force)
        self.edge_forces: list[tuple[int, float, complex]] = []  # (edge, share of its length, force)
        self.breaks: dict[int, list[float]] = defaultdict(list)  # where on each edge the load is not smooth
        self.pin_ends: list[complex] = []  # where a pin's pressure falls to 0
        self.nominal = 0.0  # the largest stress that was given, with its sign
        self.has_functions = False
        self.roughness = 0.0  # the stress that stands for what the panels miss of a rough profile
        if given.keys() <= {"bearing_deg", "reaction"}:
            raise InputError(f"no load is given. Choose from: {', '.join(LOAD_NAMES[:-2])}.")
        if "bearing_deg" in given and "bearing" not in given:
            raise InputError("bearing_deg is the direction of a pin's load, so it needs bearing too.")
        self._add_uniform({name: self._stress(given[name], name) for name in STRESSES[:4] if name in given})
        if "bearing" in given:
            self._add_pins(given["bearing"], given.get("bearing_deg", 90))
        if "pressure" in given:
            self._add_pressure(given["pressure"])
        for name, direction in (("face_stress", 1j), ("face_shear", 1)):
            if name in given:
                self._add_face_load(name, given[name], direction)
        if "traction" in given:
            self._add_tractions(given["traction"])
        if "forces" in given:
            if thickness is None:
                raise InputError("forces need the part's thickness. Give Part a t.")
            self._add_forces(given["forces"], thickness)
        self.reaction = [k for k in geometry.edges_of(0) if geometry.edges[k].name == "bottom" and geometry.has_outline]
        if "reaction" in given:
            self.reaction = self._edges(given["reaction"])
            if not geometry.has_outline or self.reaction[-1] not in geometry.edges_of(0):
                raise InputError(f"reaction must name an edge of the outline, and {given['reaction']!r} is not one.")

    def _stress(self, value: Any, what: str) -> float:
        stress = as_number(value, what)
        self.nominal = max(self.nominal, stress, key=abs)
        return stress

    def _edges(self, name: Any) -> list[int]:
        """The edges of the outline and the holes that have this name, or whose shape has it."""
        chains, edges = self.geometry.contours, self.geometry.edges
        walls = [(k, chain.name) for number, chain in enumerate(chains) for k in self.geometry.edges_of(number)]
        if found := [k for k, owner in walls if name and name in (owner, edges[k].name)]:
            return found
        raise unknown(
            "edge", name, dict.fromkeys(label for k, owner in walls for label in (owner, edges[k].name) if label)
        )

    def _by_chain(self, given: Any, chains: Sequence[int], kind: str, what: str) -> dict[int, Any]:
        """A value for every one of the chains, or a dict of values for some of them by name."""
        if not chains:
            raise InputError(f"{what} acts on a {kind}, and this part has none.")
        if not isinstance(given, Mapping):
            return dict.fromkeys(chains, given)
        numbers = {self.geometry.chains[chain].name: chain for chain in chains}
        for name in given.keys() - numbers.keys():
            raise unknown(kind, name, numbers)
        return {numbers[name]: value for name, value in given.items()}

    def _side(self, name: str, load: str) -> list[int]:
        if found := [k for k in self.geometry.edges_of(0) if self.geometry.edges[k].name == name]:
            return found
        raise InputError(
            f"{load} acts on the outline's {name} edge, and it has no straight edge there. "
            f"Name an edge {name!r}, or load the part by traction or bearing."
        )

    def _add_uniform(self, stresses: Mapping[str, float]) -> None:
        tension, bending, transverse, shear = (stresses.get(name, 0.0) for name in STRESSES[:4])
        if not self.geometry.has_outline:
            if bending:
                raise InputError("an infinite sheet cannot take bending. Give the part an outline, such as a strip.")
            self.remote = [transverse, tension, shear]
            return
        if tension or bending:
            top = self._side("top", "tension" if tension else "bending")
            middle, half = span([self.geometry.edges[k] for k in top])

            def on_end(z: np.ndarray, tangent: np.ndarray) -> np.ndarray:
                return -1j * tangent * (tension + bending * ((z - middle) / half).real)

            self.tractions += [Traction(k, on_end, is_reacted=True) for k in top]
        if transverse or shear:

            def on_side(z: np.ndarray, tangent: np.ndarray) -> np.ndarray:
                normal = -1j * tangent
                return transverse * normal.real + 1j * shear * normal.conj()

            sides = ("left", "right", "top", "bottom")[: 4 if shear else 2]
            edges = [k for side in sides for k in self._side(side, "shear" if shear else "transverse")]
            self.tractions += [Traction(k, on_side) for k in edges]

    def _add_pins(self, bearing: Any, angles: Any) -> None:
        geometry = self.geometry
        holes = self._by_chain(bearing, geometry.holes, "hole", "bearing")
        if not isinstance(bearing, Mapping):
            holes = {hole: bearing for hole in holes if is_round(geometry.chains[hole].edges)} or holes
        directions = self._by_chain(angles, geometry.holes, "hole", "bearing_deg")
        for hole, value in holes.items():
            if (stress := self._stress(value, "bearing")) < 0:
                raise InputError(f"a pin can only push, so bearing cannot be {stress:g}. Turn it with bearing_deg.")
            toward = cmath.rect(1, math.radians(as_number(directions.get(hole, 90), "bearing_deg")))

            def cosine(z: np.ndarray, tangent: np.ndarray, push: complex = 4 / math.pi * stress * toward) -> np.ndarray:
                return 1j * tangent * np.maximum((1j * tangent * push.conjugate()).real, 0)

            seat = self._seat(hole, toward)
            if geometry.period:  # a row of forces is reacted half on each side, and this moves it all to below
                push = stress * geometry.edges[seat[0]].radius * toward / geometry.period
                self.remote = [self.remote[0], self.remote[1] + push.imag, self.remote[2] + push.real]
            arc = geometry.edges[seat[0]]
            self.pin_ends += (ends := [arc.centre + side * toward * arc.radius for side in (1j, -1j)])
            for k in seat:
                self.tractions.append(Traction(k, cosine, is_reacted=True))
                self.breaks[k] += map(geometry.edges[k].share_of, ends)

    def _seat(self, hole: int, toward: complex) -> list[int]:
        """The arcs of the half circle on which a pin bears."""
        edges = self.geometry.edges
        arcs = [k for k in self.geometry.edges_of(hole) if edges[k].turn < 0]
        for centre, radius in ((edges[k].centre, edges[k].radius) for k in arcs):
            seat = [k for k in arcs if abs(edges[k].centre - centre) < 1e-4 * radius]
            probes = (centre + toward * cmath.rect(radius, step * math.pi / 4) for step in range(-2, 3))
            if all(any(edges[k].distance(probe) < 1e-4 * radius for k in seat) for probe in probes):
                return seat
        raise InputError(
            f"a pin bears on half a circle, and {self.geometry.chains[hole]} has none that faces "
            f"{math.degrees(cmath.phase(toward)):g}°. Change bearing_deg, or load it by traction."
        )

    def _add_pressure(self, given: Any) -> None:
        geometry = self.geometry
        if isinstance(given, Mapping):
            pressed = [(self._edges(name), value) for name, value in given.items()]
        else:
            holes = self._by_chain(given, geometry.holes, "hole", "pressure")
            pressed = [([k for hole in holes for k in geometry.edges_of(hole)], given)]
        for edges, value in pressed:
            pressure, ends = self._stress(value, "pressure"), {geometry.edges[k].start for k in edges}
            ends &= {geometry.edges[k].end for k in edges}
            entered = {mouth.crack for mouth in geometry.mouths if mouth.point in ends}

            def push(z: np.ndarray, tangent: np.ndarray, pressure: float = pressure) -> np.ndarray:
                return 1j * pressure * tangent

            faces = [k for crack in entered for k in geometry.edges_of(crack)]
            self.tractions += [Traction(k, push) for k in (*edges, *faces)]

    def _add_face_load(self, what: str, given: Any, direction: complex) -> None:
        for crack, value in self._by_chain(given, self.geometry.cracks, "crack", what).items():
            chain = self.geometry.chains[crack]
            is_uniform = not callable(value) and not isinstance(value, Sequence | np.ndarray)
            profiles = face_profile(chain, self._stress(value, what) if is_uniform else value, direction, what)
            is_smooth, edges = isinstance(value, AlongCrack), self.geometry.edges_of(crack)
            self._add_profiles(list(zip(edges, profiles, strict=True)), is_uniform or is_smooth)
            if is_smooth:  # a search for rough places would take longer than the solve
                self.has_functions, self.nominal = True, 1.0
                for k in edges:
                    self.breaks[k].append(0.5)

    def _add_tractions(self, given: Any) -> None:
        if not isinstance(given, Mapping):
            raise InputError(f'traction is a dict by the name of an edge, such as {{"top": (0, 100)}}, not {given!r}.')
        for name, value in given.items():
            if not callable(value):
                value = as_point(value, f"the traction on {name!r}")
                self._stress(abs(value), "traction")
            profile = traction_profile(value, f"the traction on {name!r}")
            self._add_profiles([(k, profile) for k in self._edges(name)], not callable(value))

    def _add_profiles(self, profiles: Sequence[tuple[int, Profile]], is_smooth: bool) -> None:
        self.tractions += [Traction(k, profile) for k, profile in profiles]
        if not is_smooth:
            self.has_functions = True
            breaks, peak = rough_places([(self.geometry.edges[k], profile) for k, profile in profiles], self.rtol / 50)
            self._stress(peak, "a stress")
            for (k, _), shares in zip(profiles, breaks, strict=True):
                self.breaks[k] += shares
            self.roughness += any(breaks) * peak * self.rtol / 5

    def _add_forces(self, given: Any, thickness: float) -> None:
        geometry = self.geometry
        crack_ends = [mouth.point for mouth in geometry.mouths] + [tip.point for tip in geometry.tips]
        for point, force in _pairs(given):
            if geometry.period:
                raise InputError("a sheet that repeats cannot take forces. Load it by bearing or traction.")
            self.nominal = self.nominal or abs(force) / (thickness * geometry.size)
            gap, k = min((edge.distance(point), k) for k, edge in enumerate(geometry.edges))
            if gap > (snap := 1e-6 * geometry.edges[k].length):
                if void := geometry.void_at(point):
                    raise InputError(f"the force at {place(point)} is not in the material or on an edge, but {void}.")
                self.inner_forces.append((point, force / thickness))
                continue
            if any(abs(end - point) <= snap for end in crack_ends):
                raise InputError(f"the force at {place(point)} is at the very end of a crack. Move it to one side.")
            if abs(geometry.edges[k].end - point) <= snap:
                k = next(j for j, edge in enumerate(geometry.edges) if edge.start == geometry.edges[k].end)
            share = 0.0 if abs(geometry.edges[k].start - point) <= snap else geometry.edges[k].share_of(point)
            self.edge_forces.append((k, share, force / thickness))
            self.breaks[k].append(share)


def _pairs(forces: Any) -> Iterator[tuple[complex, complex]]:
    try:
        pairs = [(point, force) for point, force in forces]
    except (TypeError, ValueError):
        raise InputError(f"forces is a list of ((x, y), (Fx, Fy)), not {forces!r}.") from None
    return ((as_point(point, "the place of a force"), as_point(force, "a force")) for point, force in pairs)


def is_round(edges: Sequence[Edge]) -> bool:
    return all(edge.turn and abs(edge.centre - edges[0].centre) < 1e-4 * edge.radius for edge in edges)


def span(edges: Sequence[Edge]) -> tuple[complex, complex]:
    """The middle of the edges of one end, and the step from there to where they finish."""
    way, points = edges[0].direction, [point for edge in edges for point in (edge.start, edge.end)]
    first, last = (pick(points, key=lambda point: (point / way).real) for pick in (min, max))
    return (first + last) / 2, (last - first) / 2
