"""The catalogue's plane shapes, drawn for `sifgrid.plane`.

Each model returns β by load or by tip, on the scale of the solution of the same name, or Kt.
"""

from collections.abc import Callable, Mapping
from math import acos, gamma, pi, sin, sqrt
from typing import Any

import numpy as np

from sifgrid import plane
from sifgrid.plane.shapes import Shape

Results = dict[str, float]
PULL, BEND, PIN = {"tension": 1.0}, {"bending": 1.0}, {"bearing": 1.0}
OVERHANG = 0.25  # of a beam, beyond each roller
# A specimen's usual proportions, from the load line and the crack's plane.
FRONT, HALF_HEIGHT, DISK_RADIUS, PIN_HEIGHT, PIN_RADIUS = -0.25, 0.6, 0.675, 0.275, 0.125
LOOSE_PIN = 30  # a pin with clearance bears on a narrow arc: cos³⁰ has 95% of the load within 20°


def _betas(part: plane.Part, length: float, **cases: Mapping[str, Any]) -> Results:
    """At the part's first tip."""
    return {name: float(part.solve(**loads).KI[0]) / sqrt(pi * length) for name, loads in cases.items()}


def _by_tip(part: plane.Part, length: float) -> Results:
    return dict(zip(("near", "far"), (part.solve(tension=1).KI.values / sqrt(pi * length)).tolist(), strict=True))


def center_crack(a_over_W: float, H_over_W: float | None = None) -> Results:
    a = a_over_W
    part = plane.Part(plane.strip(1, length=H_over_W), cracks=[[(0.5 - a, 0), (0.5 + a, 0)]], t=1)
    return _betas(part, a, tension=PULL, splitting={"forces": [((0.5, 0), (0, pi * a))]})


def edge_crack(a_over_W: float) -> Results:
    return _betas(plane.Part(plane.strip(1), cracks=[[(0, 0), (a_over_W, 0)]]), a_over_W, tension=PULL, bending=BEND)


def double_edge_crack(a_over_W: float) -> Results:
    cracks = [[(0, 0), (a_over_W, 0)], [(1, 0), (1 - a_over_W, 0)]]
    return _betas(plane.Part(plane.strip(1), cracks=cracks), a_over_W, tension=PULL)


def offset_crack(b_over_W: float, a_over_b: float) -> Results:
    b, a = b_over_W, a_over_b * b_over_W
    return _by_tip(plane.Part(plane.strip(1), cracks=[[(b - a, 0), (b + a, 0)]]), a)


def crack_near_hole(R_over_s: float, a_over_gap: float) -> Results:
    a = a_over_gap * (1 - R_over_s)
    return _by_tip(plane.Part(None, [plane.hole(0, 0, D=2 * R_over_s)], [[(1 - a, 0), (1 + a, 0)]]), a)


def _notched_strip(width: float, depth: float, radius: float) -> Shape:
    """A U-notch in the edge x = 0, which cuts the arc off when the radius exceeds the depth."""
    centre = depth - radius
    mouth = radius * sin(acos(max(-centre, 0) / radius))
    flank = [(centre, radius)] if centre > 1e-9 * depth else []
    upper = [(width, 3 * width), (0, 3 * width), (0, mouth), *flank]
    return plane.polygon([*upper, *((x, -y) for x, y in reversed(upper))], arcs={len(upper) - 1: (depth, 0)})


def notch_crack(e_over_W: float, r_over_e: float, c_over_r: float) -> Results:
    depth, c = e_over_W, c_over_r * r_over_e * e_over_W
    part = plane.Part(_notched_strip(1, depth, r_over_e * depth), cracks=[[(depth, 0), (depth + c, 0)]])
    return _betas(part, c, tension=PULL)


def hole_through_crack(cracks: float, W_over_D: float, c_over_R: float) -> Results:
    """`cosine_pin` is the bore pressure's share of bearing, without the stress that reacts it."""
    b, c = W_over_D, c_over_R
    slits = [[(b + side, 0), (b + side * (1 + c), 0)] for side in (1, -1)[: int(cracks)]]
    beta = _betas(plane.Part(plane.strip(2 * b), [plane.hole(b, 0, D=2)], slits), c, tension=PULL, bearing=PIN)
    return {**beta, "cosine_pin": beta["bearing"] - beta["tension"] / (2 * b)}


def offset_hole_through_crack(c_over_D: float, D_over_b: float, b_over_W: float) -> Results:
    """`reaction` is β under a linear end stress, of mean 1, whose resultant passes through the hole."""
    c, b = 2 * c_over_D, 2 / D_over_b
    part = plane.Part(plane.strip(b / b_over_W), [plane.hole(b, 0, D=2)], [[(b - 1, 0), (b - 1 - c, 0)]])
    beta = _betas(part, c, tension=PULL, bearing=PIN, reaction={"tension": 1, "bending": 3 - 6 * b_over_W})
    return {**beta, "cosine_pin": beta["bearing"] - beta["reaction"] * b_over_W / b}


def lug_through_crack(W_over_D: float, c_over_ligament: float) -> Results:
    """A lug has no symmetry about its crack, so β stands for √(K_I² + K_II²)."""
    c = c_over_ligament * (W_over_D - 1)
    tip = plane.Part(plane.lug(2 * W_over_D, D=2), cracks=[[(1, 0), (1 + c, 0)]]).solve(bearing=1)
    return {"bearing": float(np.hypot(tip.KI, tip.KII)[0]) / sqrt(pi * c)}


def three_point_bend(a_over_W: float, S_over_W: float = 4.0) -> Results:
    """The rollers are point forces. A specimen's β is K·t·√W/P."""
    beam = plane.Part(plane.strip(1, length=S_over_W + 2 * OVERHANG), cracks=[[(0, 0), (a_over_W, 0)]], t=1)
    rollers = [((1, 0), (-1, 0)), ((0, S_over_W / 2), (0.5, 0)), ((0, -S_over_W / 2), (0.5, 0))]
    return _betas(beam, 1 / pi, force={"forces": rollers})


def _pin(power: int, side: int) -> Callable[[Any, Any], tuple[Any, Any]]:
    """A pressure in proportion to cos^power, whose sum is 1."""
    peak = gamma(power / 2 + 1.5) / (sqrt(pi) * gamma(power / 2 + 1) * PIN_RADIUS)

    def traction(x: Any, y: Any) -> tuple[Any, Any]:
        across, along = x / PIN_RADIUS, (y - side * PIN_HEIGHT) / PIN_RADIUS
        pressure = peak * np.maximum(side * along, 0) ** power
        return pressure * across, pressure * along

    return traction


def _pulled_by_pins(outline: Shape, a: float) -> Results:
    sides = {"upper": 1, "lower": -1}
    holes = {name: plane.hole(0, side * PIN_HEIGHT, D=2 * PIN_RADIUS) for name, side in sides.items()}
    loose, snug = ({"traction": {name: _pin(power, side) for name, side in sides.items()}} for power in (LOOSE_PIN, 1))
    return _betas(plane.Part(outline, holes, [[(FRONT, 0), (a, 0)]]), 1 / pi, force=loose, snug_pin=snug)


def compact(a_over_W: float) -> Results:
    corners = [(FRONT, -HALF_HEIGHT), (1, -HALF_HEIGHT), (1, HALF_HEIGHT), (FRONT, HALF_HEIGHT)]
    return _pulled_by_pins(plane.polygon(corners), a_over_W)


def disk_compact(a_over_W: float) -> Results:
    flat = sqrt(DISK_RADIUS**2 - (1 - DISK_RADIUS - FRONT) ** 2)
    return _pulled_by_pins(plane.polygon([(FRONT, -flat), (FRONT, flat)], arcs={0: (1, 0)}), a_over_W)


def kt_hole(R_over_b: float, b_over_far: float) -> Results:
    """Gross Kt on the two sides of the bore."""
    found = plane.Part(plane.strip(1 + 1 / b_over_far), [plane.hole(1, 0, D=2 * R_over_b)]).solve(tension=1)
    bore = found.edge_stress[found.boundary == "hole_1"]
    return {"near": float(bore[bore.edge_x < 1].max()), "far": float(bore[bore.edge_x > 1].max())}


def kt_edge_notch(W_over_d: float, r_over_d: float) -> Results:
    width, depth = W_over_d, W_over_d - 1  # the net width is 1
    part = plane.Part(_notched_strip(width, depth, r_over_d))
    centred = {"tension": 1 / width, "bending": -3 * depth / width**2}  # through the middle of the net section
    cases: dict[str, Any] = {"gross_tension": PULL, "net_tension": centred, "net_bending": {"bending": width**-2}}
    return {name: float(part.solve(**loads).edge_stress.max()) for name, loads in cases.items()}


def kt_shoulder_fillet(W_over_d: float, r_over_d: float) -> Results:
    return {"net_tension": float(plane.Part(plane.fillet(W_over_d, d=1, r=r_over_d)).solve(tension=1).Kt)}
