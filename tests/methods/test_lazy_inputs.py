"""Whichever input is lazy, the result is lazy and the numbers are those of the plain call."""

import functools

import numpy as np
import pytest
import xarray as xr

import sifgrid as sg

EDGE, LOADED = {"a": 1.0, "W": 4.0}, {"W": 4.0, "tension": 10.0, "bending": 3.0}
CALLS = {
    "k": (functools.partial(sg.k, "edge_crack"), EDGE | LOADED),
    "compound": (lambda x, y: sg.compound([x, y], "gap"), {"x": 1.1, "y": 1.3}),
    "gross_kt": (functools.partial(sg.gross_kt, "edge_notch"), {"net_kt": 2.5, "e": 0.35, "W": 4.0}),
    "short_crack_beta": (sg.short_crack_beta, {"similar_beta": 3.4, "kt": 4.1, "similar_kt": 3.1}),
    "curved_boundary": (lambda **x: sg.curved_boundary("edge_crack", **x).beta, EDGE | {"c": 0.05, "short_beta": 6.0}),
    "k_from_stress": (functools.partial(sg.k_from_stress, "edge_crack", [1, 2]), EDGE),
    "tip_fields": (lambda **x: sg.tip_fields(**x).tau_xy, {"KI": 1.0, "KII": 2.0, "x": 3.0, "y": 4.0}),
    "crack_opening": (sg.crack_opening, {"x": 0.5, "a": 1.0, "tension": 2.0, "modulus": 300.0}),
    "plastic_zone": (sg.plastic_zone, {"K": 30.0, "yield_strength": 60.0, "constraint": 3.0}),
    "k_effective": (
        functools.partial(sg.k_effective, "edge_crack"),
        EDGE | LOADED | {"yield_strength": 90.0, "constraint": 3.0},
    ),
    "critical_size": (functools.partial(sg.critical_size, "edge_crack"), LOADED | {"toughness": 30.0}),
    "residual_strength": (functools.partial(sg.residual_strength, "edge_crack"), EDGE | {"toughness": 30.0}),
    "table": (sg.Table({"x": [0, 1], "y": [0, 1]}, [[0, 1], [2, 5]]), {"x": 0.2, "y": 0.7}),
}


@pytest.mark.parametrize(("function", "inputs"), CALLS.values(), ids=CALLS)
def test_each_input_in_turn(function, inputs):
    for name, value in inputs.items():
        found = function(**inputs | {name: xr.DataArray([value, 1.1 * value], {"i": [7, 8]}).chunk(1)})
        assert found.chunks and found.i.values.tolist() == [7, 8]
        np.testing.assert_array_equal(found, [function(**inputs | {name: x}) for x in (value, 1.1 * value)])
