"""Calls `sifgrid.k` with a stress profile, on the shapes of the 3-D solves."""

import numpy as np

import sifgrid as sg


def in_lengths(family, shapes):
    """As columns, with t = 1."""
    ratios = family.ratios(shapes)
    a = ratios["a_over_t"]
    with np.errstate(divide="ignore", invalid="ignore"):
        found = {"a": a, "c": a / ratios["a_over_c"], "t": 1.0}
        if "t_over_R" in ratios:
            return found | {"R": 1 / ratios["t_over_R"]}
        if not family.hole:
            return found | {"W": found["c"] / ratios["c_over_W"]}
        D = found["D"] = ratios["D_over_t"]
        if "D_over_W" in ratios:
            return found | {"W": D / ratios["D_over_W"]}
        return found | {"b": D / ratios["D_over_b"], "W": D / ratios["D_over_b"] / ratios["b_over_W"]}


def k_under(profile, family, shapes, phi_deg, cracks=None):
    """[shape, angle], on the scale of β. `profile` is samples, or a function of x/R at a hole and otherwise of x/t."""
    options, rows = family.options | ({"cracks": cracks} if cracks else {}), []
    for shape in shapes:
        lengths, samples = in_lengths(family, [shape]), profile
        if callable(profile):
            x = np.linspace(0, 1, 4001) * (1.01 * lengths["c"].item() if family.hole else 1)
            x = np.union1d(x, [] if family.hole else [0.1 - 1e-9])  # where the cladding ends
            samples = x, profile(2 * x / lengths["D"].item() if family.hole else x)
        inputs = {**lengths, **options, "phi_deg": phi_deg, "fit": "elasticity", "outside": "ignore"}
        rows.append(sg.k(family.solution, **inputs, residual_stress=samples)[0] / np.sqrt(np.pi * lengths["a"].item()))
    return np.array(rows)
