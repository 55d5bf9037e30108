"""`corner_crack` and `surface_crack`: a part-through crack at one place of a plane part, as a solution."""

from __future__ import annotations

import cmath
import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, RangeWarning
from ..own.fitted_part import FittedPart, from_record
from ..own.part_through import KIRSCH
from ..profiles import remainder
from ..profiles.moments import moments
from ..profiles.samples import Samples
from ..solutions.face_stress import DEGREES, TRUNCATION
from ..solutions.fitted_parts import Axis
from . import describing
from .edges import Edge, as_number, as_point, contacts, place
from .family import Family
from .fitting import checked_name, fit
from .geometry import Geometry
from .loads import is_round
from .part import LoadValue, Part
from .series import OTHER_DEGREES, best_axes, shortest_series, variables_of
from .shapes import Point

Loads = Sequence[str] | Mapping[str, Mapping[str, LoadValue]] | None
_CRACKED = 0.9  # the share of its ligament that a crack may cross
_LONGEST_CORNER, _LONGEST_THROUGH = 7.5, 50  # in diameters
_SNAP = 0.01  # of an edge's length or radius
_ON_THE_FRONT = 8  # a remainder's earlier points lie within the 3° at a free surface that hold one K
_THROUGH_ERROR = 0.01
_TOLERANCE = 2e-4  # of the largest stress


class _Line(NamedTuple):
    """From an edge into the material."""

    start: complex
    way: complex
    ligament: float  # to the next edge, which may be infinitely far
    chain: int

    def at(self, distance: float) -> tuple[float, float]:
        point = self.start + distance * self.way
        return point.real, point.imag


def _geometry(part: Part) -> Geometry:
    if not isinstance(part, Part):
        raise InputError(f"the part must be a plane.Part, not {type(part).__name__}.")
    if part.cracks:
        raise InputError("the part must have no cracks of its own. Take them out with part.with_cracks({}).")
    if part._model.geometry.period:
        raise InputError("the part cannot repeat. Draw a few of its holes with plane.row.")
    return part._model.geometry


def _line(geometry: Geometry, at: Point, toward_deg: float | None = None) -> _Line:
    point, edges = as_point(at, "at"), geometry.edges
    number = min(range(len(edges)), key=lambda k: edges[k].distance(point))
    start, edge = edges[number].nearest(point), edges[number]
    if abs(start - point) > _SNAP * min(edge.length, edge.radius):
        raise InputError(f"a crack starts on an edge, and {place(point)} is on none. The nearest is at {place(start)}.")
    near = 1e-6 * min(edge.length, edge.radius)
    normals = [1j * one.heading(one.share_of(start)) for one in edges if one.distance(start) <= near]
    if abs(normals[0] - normals[-1]) > 1e-3:
        raise InputError(
            f"the edge has a sharp corner at {place(start)}, where the stress has no value. Give the corner its radius."
        )
    way = normals[0] if toward_deg is None else cmath.rect(1, math.radians(as_number(toward_deg, "toward_deg")))
    if (way / normals[0]).real < 0.5:
        raise InputError(
            f"toward_deg must lead into the material, within 60° of {math.degrees(cmath.phase(normals[0])):.4g}°."
        )
    ray = Edge(start, start + 2 * geometry.size * way)
    distances = (abs(met - start) for one in edges for met in contacts(ray, one, geometry.tolerance))
    ligament = min((distance for distance in distances if distance > 1000 * near), default=math.inf)
    chain = next(chain for chain in range(geometry.contour_count) if number in geometry.edges_of(chain))
    return _Line(start, way, ligament, chain)


def _is_smooth(samples: Samples, lengths: np.ndarray, missed: np.ndarray, least: float) -> np.ndarray:
    """For each length, whether the moments give K closely enough. `missed` is the stress that their series miss."""
    behind, ahead, _, largest = np.moveaxis(remainder.from_zero(samples, lengths)[:, _ON_THE_FRONT:], -1, 0)
    left_out = np.hypot(behind, ahead).max(1) / math.sqrt(2)  # as the uniform stress that gives a round crack that K
    return np.asarray(left_out + missed <= TRUNCATION * np.maximum(largest[:, 0], least))


def _stress_record(ratio: str, longest: float, stresses: Mapping[str, Samples]) -> dict[str, Any]:
    """The moments of each stress as series in the crack's length, and how long a crack those moments serve."""
    peaks = {name: abs(samples.stress).max() + 1e-6 for name, samples in stresses.items()}

    def along(axis: Axis) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        lengths = np.maximum(axis.ratio_at(-np.cos(np.linspace(0, np.pi, 160))), 1e-9 * longest)
        return lengths, {name: moments(samples, lengths, "legendre").T for name, samples in stresses.items()}

    lengths, found = along(first := Axis(ratio, 0, longest, float(f"{0.003 * longest:.3g}"), longest))
    axes = best_axes([first], lengths[None], (row / peaks[name] for name in found for row in found[name]))
    lengths, found = along(axes[0])
    variables, smooth, series = variables_of(axes, lengths[None]), np.ones(len(lengths), bool), {}
    for name, samples in stresses.items():
        each = [shortest_series(variables, row, _TOLERANCE * peaks[name], OTHER_DEGREES) for row in found[name]]
        misses = abs(np.array([one.at(variables) for one in each]) - found[name])
        missed = 1 / np.arange(1, DEGREES + 1) @ misses  # which is about how β falls with the degree
        smooth &= _is_smooth(samples, lengths, missed, 0.02 * peaks[name])
        series[name] = [one.terms() for one in each]
    smooth_up_to = longest if smooth.all() else float(f"{lengths[max(int(smooth.argmin()) - 1, 0)]:.2g}")
    return {"axes": [axes[0]._asdict()], "moments": series, "smooth_up_to": smooth_up_to}


def _solution(
    part: Part, line: _Line, names: tuple[str, str], unit: float, longest: tuple[float, float], loads: Loads,
    name: str, front: Mapping[str, Any], stresses: Mapping[str, Samples],
) -> FittedPart:  # fmt: skip
    """`names` are the length along the line and that of `unit`. In that unit, `longest` is the part-through crack's
    greatest length and then the through crack's.
    """
    length, scale = names

    def cracked(**lengths: float) -> Part:
        return part.with_cracks({length: [line.at(0), line.at(lengths[length])]})

    ranges, size = {f"{length}_over_{scale}": (0, longest[1])}, dict[str, Any]({scale: unit})
    stresses = dict(stresses)
    for load, case in describing.cases_of(Family(cracked, ranges, size), loads).items():
        if faces := {"face_stress", "face_shear", "pressure"} & case.keys():
            raise InputError(
                f"the load {load} has {min(faces)}, which acts on a crack's faces, and only the uncracked part is "
                "solved here. Give a stress on the faces to the call, as residual_stress or varying_stress."
            )
        x, stress = part.stress_along(line.at(0), line.at(longest[0] * unit), points=801, **case)
        stresses[load] = Samples(x * (longest[0] / x[-1]), stress)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RangeWarning)  # its advice is for arguments that this call lacks
        through = fit(cracked, ranges, loads=loads, name=f"{name}_through", **size)
    if front["kind"] == "corner" and through.max_error > _THROUGH_ERROR:
        warnings.warn(
            f"{name}: after breakthrough, K may be out by {through.max_error:.1%}, since it changes sharply along the "
            "crack's line. For that stage, use plane.fit over a shorter range.",
            RangeWarning, stacklevel=3,
        )  # fmt: skip
    if not through.face_stresses:
        raise InputError(
            "a through crack on the same line changes too sharply to be fitted, as where it passes close by a hole. "
            "Start the crack elsewhere, or give Part.stress_along to a catalogue crack as its varying_stress."
        )
    record = {
        **front,
        "name": name,
        "start": place(line.start),
        **_stress_record(f"{length}/{scale}", longest[0], stresses),
    }
    return from_record({**through.record, "part_through": record})


def corner_crack(part: Part, at: Point, *, loads: Loads = None, name: str = "corner_in_part") -> FittedPart:
    """A corner crack at a round hole of your own part. It goes wherever the name of a solution goes.

    The part's uncracked stress acts on the faces of ``hole_corner_crack``. After breakthrough, a life goes on with the
    part's own through crack.

    Parameters
    ----------
    part : Part
        It has no cracks.
    at : (x, y)
        The point of the bore from which the crack runs, straight away from the hole.
    loads : sequence of str, or dict, optional
        As `fit` takes them.
    name : str, optional
        For messages and stored results.

    Returns
    -------
    FittedPart
        A solution with the lengths a, c, t and D, in any unit, and the angle φ. The part is scaled to that D.

    Examples
    --------
    >>> import sifgrid as sg
    >>> from sifgrid import plane
    >>> part = plane.Part(plane.strip(60), plane.row(12, 0, D=6, pitch=18, count=3))
    >>> crack = plane.corner_crack(part, at=(9, 0))
    >>> round(sg.k(crack, a=2, c=1.5, t=4, D=6, phi_deg=90, tension=100), -1)
    420.0
    """
    geometry, name = _geometry(part), checked_name(name)
    line = _line(geometry, at)
    if line.chain not in geometry.holes or not is_round((chain := geometry.chains[line.chain]).edges):
        raise InputError(
            f"a corner crack starts at a round hole, and {place(line.start)} is on {geometry.chains[line.chain]}. "
            "At any other edge, use surface_crack, or fit a through crack."
        )
    D = 2 * chain.edges[0].radius
    ligament = min(float(f"{line.ligament / D:.9g}"), 1e6)
    longest = min(_CRACKED * ligament, _LONGEST_CORNER), min(_CRACKED * ligament, _LONGEST_THROUGH)
    x = (np.geomspace(1, 1 + 2 * longest[0], 800) - 1) / 2
    kirsch = Samples(x, 1 + 0.5 / (1 + 2 * x) ** 2 + 1.5 / (1 + 2 * x) ** 4)
    front = {"kind": "corner", "ligament": ligament}
    return _solution(part, line, ("c", "D"), D, longest, loads, name, front, {KIRSCH: kirsch})


def surface_crack(
    part: Part, at: Point, *, toward_deg: float | None = None, loads: Loads = None, name: str = "surface_in_part"
) -> FittedPart:
    """A surface crack at a fillet or a weld toe, in a body of which your part is the section.

    The part's uncracked stress acts on the faces of ``surface_crack``. The crack's depth lies in the part's plane, and
    its length runs across that plane. A life ends at breakthrough, as a lower bound.

    Parameters
    ----------
    part : Part
        It has no cracks.
    at : (x, y)
        The point of an edge at which the crack starts.
    toward_deg : float, optional
        The direction of its depth, anticlockwise from x. The default is square to the edge.
    loads : sequence of str, or dict, optional
        As `fit` takes them.
    name : str, optional
        For messages and stored results.

    Returns
    -------
    FittedPart
        A solution with the lengths a, c, t and W, in any unit, and the angle φ. t is the distance along the crack's
        line to the next edge, to which the part is scaled. W is the body's width across the part's plane.

    Examples
    --------
    >>> import sifgrid as sg
    >>> from sifgrid import plane
    >>> crack = plane.surface_crack(plane.Part(plane.fillet(30, d=20, r=2)), at=(10, 0))
    >>> round(sg.k(crack, a=1, c=3, t=20, W=200, phi_deg=90, tension=100), -1)
    250.0
    """
    geometry, name = _geometry(part), checked_name(name)
    line = _line(geometry, at, toward_deg)
    if line.ligament == math.inf:
        raise InputError("the crack's line meets no other edge, so there is no thickness t. Give the part an outline.")
    return _solution(part, line, ("a", "t"), line.ligament, (_CRACKED, _CRACKED), loads, name, {"kind": "surface"}, {})
