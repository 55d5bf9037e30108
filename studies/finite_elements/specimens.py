"""Models of test specimens, with W = 1 and a sharp crack in place of the notch. Each returns β = K·t·√W/P."""

from math import acos, gamma, pi, sin, sqrt

from .cracks import Tip
from .elasticity import Body, Traction
from .mesh import Floats, Piece, arc, build_mesh, line
from .strips import crack_face, ligament

OVERHANG = 0.25  # of a beam, beyond each roller
# The usual proportions, from the load line and the crack's plane.
FRONT, HALF_HEIGHT, DISK_RADIUS, PIN_HEIGHT, PIN_RADIUS = -0.25, 0.6, 0.675, 0.275, 0.125
LOOSE_PIN = 30  # a pin with clearance bears on a narrow arc: cos³⁰ has 95% of the load within 20°


def three_point_bend(a_over_W: float, S_over_W: float = 4.0, refinement: float = 1.0) -> dict[str, float]:
    """The rollers are point forces."""
    a, roller, end = a_over_W, S_over_W / 2, S_over_W / 2 + OVERHANG
    tip = Tip(a, 1, a, min(a, 1 - a))
    outline = [
        ligament(a, 1),
        line((1, 0), (1, end)),
        line((1, end), (0, end)),
        line((0, end), (0, roller)),
        line((0, roller), (0, 0)),
        crack_face(0, a),
    ]
    body = Body(build_mesh(outline, [tip.spot(), (1, 0, 0.01 * (1 - a)), (0, roller, 0.02)], 0.1, refinement))
    displacement = body.solve({}, forces=[((1, 0), (-0.5, 0)), ((0, roller), (0.5, 0))])
    return {"force": tip.beta(body, displacement) * sqrt(pi * a)}


def compact(a_over_W: float, refinement: float = 1.0) -> dict[str, float]:
    back = [line((1, 0), (1, HALF_HEIGHT)), line((1, HALF_HEIGHT), (FRONT, HALF_HEIGHT))]
    return _pulled_by_pins(a_over_W, back, HALF_HEIGHT, refinement)


def disk_compact(a_over_W: float, refinement: float = 1.0) -> dict[str, float]:
    centre = 1 - DISK_RADIUS
    flat = acos((FRONT - centre) / DISK_RADIUS)
    return _pulled_by_pins(a_over_W, [arc((centre, 0), DISK_RADIUS, 0, flat)], DISK_RADIUS * sin(flat), refinement)


def _pulled_by_pins(a: float, back: list[Piece], front_height: float, refinement: float) -> dict[str, float]:
    tip = Tip(a, 1, a, min(a, 1 - a, PIN_HEIGHT - PIN_RADIUS))
    outline = [ligament(a, 1), *back, line((FRONT, front_height), (FRONT, 0)), crack_face(FRONT, a)]
    bore = [arc((0, PIN_HEIGHT), PIN_RADIUS, 0, -pi), arc((0, PIN_HEIGHT), PIN_RADIUS, pi, 0, "bore")]
    body = Body(build_mesh(outline, [tip.spot()], 0.1, refinement, opening=bore))
    pins = {"force": _pin(LOOSE_PIN), "snug_pin": _pin(1)}
    return {name: tip.beta(body, body.solve(pin)) * sqrt(pi * a) for name, pin in pins.items()}


def _pin(power: int) -> dict[str, Traction]:
    """A pressure in proportion to cos^power, whose sum is 1."""
    peak = gamma(power / 2 + 1.5) / (sqrt(pi) * gamma(power / 2 + 1) * PIN_RADIUS)

    def traction(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        sine, cosine = x / PIN_RADIUS, (y - PIN_HEIGHT) / PIN_RADIUS
        return peak * cosine**power * sine, peak * cosine ** (power + 1)

    return {"bore": traction}
