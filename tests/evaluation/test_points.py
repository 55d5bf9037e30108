"""A repeated call with plain numbers takes a short cut, which must never differ from the long way."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg

NUMBERS = st.floats() | st.floats(0, 5) | st.integers(-1, 6) | st.floats(0, 5).map(np.float64)


@given(NUMBERS, NUMBERS, st.sampled_from(["tension", "bending"]), st.sampled_from(["nan", "ignore"]))
def test_it_gives_the_bits_of_an_array(a, W, loading, outside):
    options = {"loading": loading, "fit": "polynomial"}
    one, many = ({"a": x, "W": W, **options} for x in (a, np.array([a], float)))
    found, expected = (sg.beta("edge_crack", outside=outside, **inputs) for inputs in (one, many))
    assert type(found) is float and np.array_equal([found], expected, equal_nan=True)
    assert sg.status("edge_crack", **one) is sg.Status(sg.status("edge_crack", **many)[0])


def test_a_valid_call_does_not_excuse_the_next():
    assert sg.beta("edge_crack", a=1, W=4, fit="polynomial") == pytest.approx(1.5, abs=0.01)
    with pytest.warns(sg.RangeWarning, match="1 of 1 points"):
        sg.beta("edge_crack", a=3, W=4, fit="polynomial")
    with pytest.raises(sg.InputError, match="must be a real number"):
        sg.beta("edge_crack", a=10**400, W=4, fit="polynomial")
    with pytest.raises(sg.InputError, match="polynomal"):
        sg.beta("edge_crack", a=1, W=4, fit="polynomal")
    with pytest.raises(sg.InputError, match="outside"):
        sg.beta("edge_crack", a=1, W=4, fit="polynomial", outside="never")


def test_a_length_that_must_be_infinite_is_checked_every_time():
    shape = {"a_over_c": 0.5, "a_over_t": 0.3, "phi_deg": 90}
    assert sg.beta("surface_crack", **shape, W=math.inf) == sg.beta("surface_crack", **shape, c_over_W=0)
    with pytest.raises(sg.InputError, match="W"):
        sg.beta("surface_crack", **shape, W=50.0)
