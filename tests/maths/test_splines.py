import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from sifgrid.compiler import stages
from sifgrid.maths.expr import variable
from sifgrid.maths.splines import _pieces, bicubic


@given(st.integers(4, 14), st.integers(0, 1), st.integers(0, 2**32))
def test_the_pieces_are_scipys(count, axis, seed):
    random = np.random.default_rng(seed)
    knots, values = np.cumsum(random.uniform(0.02, 1, count)), random.normal(size=(count, count))
    expected = CubicSpline(knots, values, axis=axis).c[::-1]
    np.testing.assert_allclose(_pieces(knots, values, axis), expected, atol=1e-12 * abs(expected).max())


def test_a_bicubic_is_exact_for_cubics():
    def exact(x, y):
        return (1 - 2 * x + x**3) * (3 + y - y**3)

    xs, ys, found = np.array([0, 0.1, 0.5, 0.6, 2]), np.array([-1, 0, 0.3, 1]), np.empty(40)
    spline = bicubic(xs, ys, exact(xs[:, None], ys), variable("x"), variable("y"))
    points = {"x": np.linspace(0, 2, 40), "y": np.linspace(1, -1, 40)}
    stages.run((spline,), points, found.shape, [found])
    np.testing.assert_allclose(found, exact(**points), atol=1e-12)
