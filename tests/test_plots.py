import dask
import numpy as np
import pytest

import sifgrid as sg

X = np.linspace(0, 1.2, 61)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_curves_show_the_values_and_dash_the_extrapolated():
    result = sg.sweep("edge_crack", a_over_W=X, loading=["tension", "bending"], fit="polynomial")
    ax = sg.plot.curves(result).axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel(), legend(ax)) == ("a/W", "β", ["tension", "bending", "extrapolated"])
    dashed, solid = ax.lines[2:]
    np.testing.assert_array_equal(dashed.get_ydata(), result.beta.sel(loading="bending"))
    np.testing.assert_array_equal(np.isfinite(solid.get_ydata()), X < 0.61)


def test_a_contour_map_hatches_the_extrapolated_and_leaves_the_impossible_blank():
    ax = sg.plot.contour(sg.sweep("edge_crack", a=X, W=np.linspace(0.9, 1, 11), fit="polynomial"), "a", "W").axes[0]
    (hatched,) = [layer for layer in ax.collections if "///" in layer.hatches]

    def covers(layer, a):
        return any(path.contains_point((a, 0.953)) for path in layer.get_paths())

    assert [covers(hatched, a) for a in (0.3, 0.8, 1.1)] == [False, True, False]
    assert [covers(ax.collections[0], a) for a in (0.3, 0.8, 1.1)] == [True, True, False]


def test_a_large_result_is_sliced_and_its_axes_have_units():
    axes = {name: np.linspace(0, high, 500) for name, high in (("a_over_c", 2), ("a_over_t", 0.8), ("c_over_W", 0.2))}
    result = sg.sweep("surface_crack", **axes, phi_deg=range(0, 91, 2), t="10 mm", tension="100 MPa", chunks="auto")
    computed = []
    with dask.callbacks.Callback(pretask=lambda key, *_: computed.append(key)):
        ax = sg.plot.front(result, "c/W", at={"a/c": 1, "a/t": 0.4}).axes[0]
    assert 0 < len(computed) < 50 < result.K.data.npartitions
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("φ (°)", "K (MPa√m)")


def test_the_tangent():
    blend = sg.curved_boundary("edge_crack", c=X / 3, short_beta=3.96847, a=0.35, W=4, fit="polynomial")
    assert legend(sg.plot.tangent(blend).axes[0]) == ["short crack", "long crack", "blend", "touches at c = 0.07426"]


def test_the_plastic_zone_has_irwins_radius_ahead_of_the_tip():
    axis = np.linspace(-0.1, 0.1, 200)
    ax = sg.plot.tip_fields(sg.tip_fields(KI=30, x=axis, y=axis), yield_strength=60).axes[0]
    x, y = ax.collections[-1].get_paths()[0].vertices.T
    assert x[abs(y) < 1e-3].max() == pytest.approx(0.25 / (2 * np.pi), rel=0.01)


def test_a_tables_error_lies_under_its_tolerance():
    errors, tolerance, _ = sg.plot.table_error(sg.table("edge_crack", {"a/W": (0, 0.9)})).axes[0].lines
    assert 0.05 < errors.get_ydata().max() < tolerance.get_ydata()[0] == 0.1


@pytest.mark.parametrize("plot", [getattr(sg.plot, name) for name in sg.plot.__all__])
def test_the_wrong_kind_of_result(plot):
    with pytest.raises(sg.InputError):
        plot(X)
