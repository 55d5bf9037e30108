"""What the round bar says of its error, against Shin and Cai (2004), whose values are known through Easigrow."""

import numpy as np
import pytest

import sifgrid as sg

# β in bending at the deepest point of an ellipse with semi-axes a and b. A straight front has a/b = 0.
STRAIGHT = {0.067: 0.963, 0.2: 0.872, 0.4: 0.991, 0.467: 1.112}
ELLIPTICAL = {
    0.067: {0.9: 0.609, 1.0: 0.576},
    0.333: {0.6: 0.716, 0.7: 0.654},
    0.4: {0.5: 0.832, 0.6: 0.767},
    0.467: {0.3: 1.045, 0.4: 0.994},
}


def percent_error(a_over_D, published):
    return 100 * (sg.beta("round_bar_crack", a_over_D=a_over_D, loading="bending") / published - 1)


def matching_a_over_b(a):
    """That of the ellipse through the deepest point and the ends of an arc square to a bar of diameter 1."""
    arc_radius = a * (1 - a) / (1 - 2 * a)
    ends_from_axis = 0.25 / (0.5 - a + arc_radius)
    half_chord, depth_of_ends = np.sqrt(0.25 - ends_from_axis**2), 0.5 - ends_from_axis
    return np.sqrt(a**2 - depth_of_ends**2) / half_chord


def test_the_stated_error_for_a_straight_front():
    errors = [percent_error(*pair) for pair in STRAIGHT.items()]
    assert (min(errors), max(errors)) == pytest.approx((-36, -27), abs=0.5)
    assert "27 to 36% low" in sg.catalogue()["error"]["round_bar_crack"]
    assert "arc that meets the surface at right angles" in sg.solution("round_bar_crack").description


@pytest.mark.parametrize(("a_over_D", "stated"), [(0.067, 4), (0.333, -1.5), (0.4, -9), (0.467, -21)])
def test_the_stated_error_for_the_matching_ellipse(a_over_D, stated):
    shapes, values = zip(*ELLIPTICAL[a_over_D].items(), strict=True)
    assert shapes[0] < (shape := matching_a_over_b(a_over_D)) < shapes[1]
    assert percent_error(a_over_D, np.interp(shape, shapes, values)) == pytest.approx(stated, abs=0.5)
