"""Models of uncracked stress raisers. Each returns Kt by side or by nominal stress."""

from math import acos, pi, sin

from .elasticity import FIXED_X, Body
from .mesh import arc, build_mesh, line
from .strips import TENSION, bending, ligament, notched_strip, sides_and_end


def kt_hole(R_over_b: float, b_over_far: float, refinement: float = 1.0) -> dict[str, float]:
    """Gross Kt on the two sides of the bore."""
    radius, far_edge = R_over_b, 1 / b_over_far  # the near edge is at x = −1
    width = 1 + far_edge
    outline = [
        ligament(-1, -radius),
        arc((0, 0), radius, pi, pi / 2, "near"),
        arc((0, 0), radius, pi / 2, 0, "far"),
        ligament(radius, far_edge),
        *sides_and_end(-1, far_edge, 3 * width),
    ]
    spots = [(-radius, 0, 0.01 * min(radius, 1 - radius)), (radius, 0, 0.01 * min(radius, far_edge - radius))]
    body = Body(build_mesh(outline, spots, width / 10, refinement, arc_step=0.03))
    displacement = body.solve(TENSION)
    return {side: float(body.boundary_stress(displacement, side).max()) for side in ("near", "far")}


def kt_edge_notch(W_over_d: float, r_over_d: float, refinement: float = 1.0) -> dict[str, float]:
    width, depth, radius = W_over_d, W_over_d - 1, r_over_d  # the net width is 1
    outline = notched_strip(width, depth, radius, [ligament(depth, width)])
    body = Body(build_mesh(outline, [(depth, 0, 0.01 * radius)], width / 10, refinement, arc_step=0.03))
    pulled = body.boundary_stress(body.solve(TENSION), "root")
    bent = body.boundary_stress(body.solve(bending(width)), "root")
    centred = pulled - 3 * depth / width * bent  # the moment that moves the load to the middle of the net section
    return {
        "gross_tension": float(pulled.max()),
        "net_tension": float(centred.max()) / width,
        "net_bending": float(bent.max()) / width**2,
    }


def kt_shoulder_fillet(W_over_d: float, r_over_d: float, refinement: float = 1.0) -> dict[str, float]:
    """The arc is tangent to the narrow part. The wide edge cuts it off when the radius exceeds the step."""
    wide_edge, step, radius = W_over_d / 2, (W_over_d - 1) / 2, r_over_d  # the narrow width is 1
    shoulder = 3 * W_over_d
    centre, end = (0.5 + radius, shoulder), shoulder + 3
    if radius < step - 1e-12:
        corner = (wide_edge, shoulder - radius)
        fillet = [
            line((wide_edge, 0), corner),
            line(corner, (0.5 + radius, shoulder - radius)),
            arc(centre, radius, 1.5 * pi, pi, "root"),
        ]
    else:
        angle = acos(1 - step / radius)
        corner = (wide_edge, shoulder - radius * sin(angle))
        fillet = [line((wide_edge, 0), corner), arc(centre, radius, pi + angle, pi, "root")]
    outline = [
        ligament(0, wide_edge),
        *fillet,
        line((0.5, shoulder), (0.5, end)),
        line((0.5, end), (0, end), "end"),
        line((0, end), (0, 0), FIXED_X),
    ]
    body = Body(build_mesh(outline, [], 0.1, refinement, arc_step=0.02))
    return {"net_tension": float(body.boundary_stress(body.solve(TENSION), "root").max())}
