"""Models of cracked bodies. Each returns β by load or by tip, on the scale of the solution of the same name."""

from dataclasses import dataclass
from math import cos, pi, sin, sqrt

from .elasticity import FIXED_X, FIXED_Y, Body, Traction
from .mesh import Floats, Spot, arc, build_mesh, line
from .strips import TENSION, bending, crack_face, ligament, notched_strip, sides_and_end

# Both are fractions of a tip's clearance.
TIP_ELEMENT_SIZE = 2e-5
J_DOMAIN_RADIUS = 0.7

WIDE_PLATE = 500.0  # half the width, over the distance from the hole to the crack


@dataclass(frozen=True)
class Tip:
    x: float
    direction: int  # of growth along x: +1 or −1
    length: float  # the a or c of √(πa)
    clearance: float  # distance to the nearest other feature

    def spot(self, size: float = TIP_ELEMENT_SIZE) -> Spot:
        return self.x, 0, size * self.clearance

    def beta(self, body: Body, displacement: Floats, half_model: bool = True) -> float:
        j = body.j_integral(displacement, self.x, self.direction, J_DOMAIN_RADIUS * self.clearance)
        return sqrt((2 * j if half_model else j) / (pi * self.length))


def center_crack(a_over_W: float, H_over_W: float = 6.0, refinement: float = 1.0) -> dict[str, float]:
    a, half_height = 2 * a_over_W, H_over_W  # the half width is 1
    tip = Tip(a, 1, a, min(a, 1 - a, half_height))
    outline = [crack_face(0, a), ligament(a, 1), *sides_and_end(0, 1, half_height, FIXED_X)]
    body = Body(build_mesh(outline, [tip.spot(), (0, 0, 0.01 * a)], min(1, half_height) / 8, refinement))
    split = body.solve({}, forces=[((0, 0), (0, 0.5))])  # a quarter model carries half of the force
    return {"tension": tip.beta(body, body.solve(TENSION)), "splitting": tip.beta(body, split) * pi * a}


def edge_crack(a_over_W: float, refinement: float = 1.0) -> dict[str, float]:
    a = a_over_W
    tip = Tip(a, 1, a, min(a, 1 - a))
    body = Body(build_mesh([crack_face(0, a), ligament(a, 1), *sides_and_end(0, 1, 3)], [tip.spot()], 0.1, refinement))
    return {"tension": tip.beta(body, body.solve(TENSION)), "bending": tip.beta(body, body.solve(bending(1)))}


def double_edge_crack(a_over_W: float, refinement: float = 1.0) -> dict[str, float]:
    a = 2 * a_over_W  # the half width is 1
    tip = Tip(1 - a, -1, a, min(a, 1 - a))
    outline = [ligament(0, tip.x), crack_face(tip.x, 1), *sides_and_end(0, 1, 6, FIXED_X)]
    body = Body(build_mesh(outline, [tip.spot()], 0.125, refinement))
    return {"tension": tip.beta(body, body.solve(TENSION))}


def offset_crack(b_over_W: float, a_over_b: float, refinement: float = 1.0) -> dict[str, float]:
    b, a = b_over_W, a_over_b * b_over_W
    near, far = Tip(b - a, -1, a, min(a, b - a)), Tip(b + a, 1, a, min(a, 1 - b - a))
    outline = [ligament(0, near.x), crack_face(near.x, far.x), ligament(far.x, 1), *sides_and_end(0, 1, 3)]
    body = Body(build_mesh(outline, [near.spot(), far.spot()], 0.1, refinement))
    displacement = body.solve(TENSION)
    return {"near": near.beta(body, displacement), "far": far.beta(body, displacement)}


def crack_near_hole(R_over_s: float, a_over_gap: float, refinement: float = 1.0) -> dict[str, float]:
    radius, gap = R_over_s, 1 - R_over_s  # the hole is at the origin and the crack's centre at x = 1
    a = a_over_gap * gap
    near, far = Tip(1 - a, -1, a, min(a, gap - a)), Tip(1 + a, 1, a, a)
    outline = [
        ligament(-WIDE_PLATE, -radius),
        arc((0, 0), radius, pi, 0),
        ligament(radius, near.x),
        crack_face(near.x, far.x),
        ligament(far.x, WIDE_PLATE),
        *sides_and_end(-WIDE_PLATE, WIDE_PLATE, WIDE_PLATE),
    ]
    body = Body(build_mesh(outline, [near.spot(), far.spot()], WIDE_PLATE, refinement))
    displacement = body.solve(TENSION)
    return {"near": near.beta(body, displacement), "far": far.beta(body, displacement)}


def notch_crack(e_over_W: float, r_over_e: float, c_over_r: float, refinement: float = 1.0) -> dict[str, float]:
    depth, c = e_over_W, c_over_r * r_over_e * e_over_W
    tip = Tip(depth + c, 1, c, min(c, 1 - (depth + c)))
    outline = notched_strip(1, depth, r_over_e * depth, [crack_face(depth, tip.x), ligament(tip.x, 1)])
    body = Body(build_mesh(outline, [tip.spot()], 0.1, refinement))
    return {"tension": tip.beta(body, body.solve(TENSION))}


def hole_through_crack(cracks: int, W_over_D: float, c_over_R: float, refinement: float = 1.0) -> dict[str, float]:
    """`cosine_pin` and `cosine_squared_pin` are the bore pressure's share alone, without the reacting stress."""
    half_width, c = W_over_D, c_over_R  # R is 1
    tip = Tip(1 + c, 1, c, min(c, half_width - (1 + c)))
    cracked_side = [crack_face(1, tip.x), ligament(tip.x, half_width)]
    if cracks == 2:
        left = [arc((0, 0), 1, pi / 2, 0, "bore")]
        rest = sides_and_end(0, half_width, 6 * half_width, FIXED_X, down_to=1)
    else:
        left = [ligament(-half_width, -1), arc((0, 0), 1, pi, 0, "bore")]
        rest = sides_and_end(-half_width, half_width, 6 * half_width)
    body = Body(build_mesh([*left, *cracked_side, *rest], [tip.spot()], half_width / 5, refinement))
    # These peaks put half of the pin's force on each half of the bore: the symmetric part of the load.
    loads = {"tension": TENSION, "cosine_pin": _pin(2 / pi, 1), "cosine_squared_pin": _pin(0.75, 2)}
    beta = {name: tip.beta(body, body.solve(load)) for name, load in loads.items()}
    return {**beta, "bearing": beta["cosine_pin"] + beta["tension"] / (2 * W_over_D)}


def offset_hole_through_crack(
    c_over_D: float, D_over_b: float, b_over_W: float, refinement: float = 1.0
) -> dict[str, float]:
    """`cosine_pin` is the bore pressure's share, and `reaction` that of a linear end stress of mean 1 through it."""
    c, b = 2 * c_over_D, 2 / D_over_b  # R is 1
    width = b / b_over_W
    tip = Tip(1 + c, 1, c, min(c, b - (1 + c)))
    # The tip comes first, so that it is the pinned node: a wide plate's drift would swamp a short crack's strains.
    outline = [
        ligament(tip.x, b),
        *sides_and_end(b - width, b, 3 * width),
        ligament(b - width, -1),
        arc((0, 0), 1, pi, 0, "bore"),
        crack_face(1, tip.x),
    ]
    body = Body(build_mesh(outline, [tip.spot()], width / 8, refinement))
    offset = width / 2 - b
    in_line: dict[str, Traction] = {"end": lambda x, y: (0, 1 + 12 * offset * (x + offset) / width**2)}
    loads = {"tension": TENSION, "cosine_pin": _pin(2 / pi, 1), "reaction": in_line}
    beta = {name: tip.beta(body, body.solve(load)) for name, load in loads.items()}
    return {**beta, "bearing": beta["cosine_pin"] + beta["reaction"] / width}


def lug_through_crack(W_over_D: float, c_over_ligament: float, refinement: float = 1.0) -> dict[str, float]:
    """A whole model, since a lug has no symmetry about the crack: β stands for √(K_I² + K_II²)."""
    half_width, c = W_over_D, c_over_ligament * (W_over_D - 1)  # R is 1
    tip = Tip(1 + c, 1, c, min(c, half_width - (1 + c)))
    foot = -6 * half_width
    outline = [
        arc((0, 0), half_width, 0, pi),
        line((-half_width, 0), (-half_width, foot)),
        line((-half_width, foot), (half_width, foot), FIXED_Y),
        line((half_width, foot), (half_width, 0)),
    ]
    mouth = 1e-5 * c  # half the opening, so that the faces mesh apart
    opening = [
        arc((0, 0), 1, -mouth, -pi),
        arc((0, 0), 1, pi, mouth, "bore"),
        line((cos(mouth), sin(mouth)), (tip.x, 0)),
        line((tip.x, 0), (cos(mouth), -sin(mouth))),
    ]
    body = Body(build_mesh(outline, [tip.spot(20 * TIP_ELEMENT_SIZE)], half_width / 5, refinement, opening=opening))
    return {"bearing": tip.beta(body, body.solve(_pin(4 / pi, 1)), half_model=False)}


def _pin(peak: float, power: int) -> dict[str, Traction]:
    """Radial pressure peak·cos^power on the upper half of a bore of unit radius."""
    return {"bore": lambda x, y: (peak * y**power * x, peak * y**power * y)}
