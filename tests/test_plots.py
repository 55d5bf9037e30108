import dask
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import sifgrid as sg
from sifgrid.plot import samples

X = np.linspace(0, 1.2, 61)


def title(ax):
    return ax.get_title("left").replace("\u00a0", " ")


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


@pytest.fixture(scope="module")
def sampled():
    drawn = sg.sample(16384, seed=1, a=stats.lognorm(s=0.5, scale=1.5), tension=stats.norm(150, 15))
    return sg.sweep("center_crack", W=np.inf, **drawn), (drawn["tension"] * np.sqrt(np.pi * drawn["a"])).values


def test_a_distribution_shows_its_tail(sampled):
    result, K = sampled
    ax = sg.plot.curves(result, variable="K").axes[0]
    values, shares = ax.lines[0].get_data()
    np.testing.assert_allclose(values[:1000], np.sort(K)[::-1][:1000])
    np.testing.assert_allclose(shares, [(value * (1 - 1e-12) <= K).mean() for value in values])
    assert (ax.get_yscale(), legend(ax)) == ("log", [f"greatest K = {K.max():.4g}"]) and "16,384 samples" in title(ax)


def test_a_scatter_draws_every_sample_or_says_so_and_keeps_the_extremes(sampled, monkeypatch):
    result, K = sampled
    np.testing.assert_allclose(sg.plot.curves(result, "a", variable="K").axes[0].lines[0].get_ydata(), K)
    monkeypatch.setattr(samples, "_MOST_DOTS", 2000)
    ax = sg.plot.curves(result, "a", variable="K").axes[0]
    drawn = ax.lines[0].get_ydata()
    assert (drawn.min(), drawn.max()) == pytest.approx((K.min(), K.max())) and "the first 2,000 drawn" in title(ax)


def test_a_strength_shows_its_low_tail_and_counts_samples_without_one():
    drawn = sg.sample(64, a=(0, 2))
    ax = sg.plot.curves(sg.sweep("center_crack", find="residual_strength", W=2, toughness=60, **drawn)).axes[0]
    values, shares = ax.lines[0].get_data()
    assert (np.diff(values) > 0).all() and shares[-1] == 0.5 and "32 not drawn: impossible" in title(ax)


def test_a_thinned_axis_is_stated():
    ax = sg.plot.curves(sg.sweep("edge_crack", a_over_W=np.linspace(0, 0.5, 5000))).axes[0]
    assert "2,000 of 5,000 values of a/W drawn" in title(ax)


def test_a_map_says_why_it_is_blank():
    axes = {"tension": np.linspace(1, 60, 12), "toughness": np.linspace(-20, 40, 13)}
    sizes = sg.sweep("edge_crack", find="critical_size", W=1, fit="polynomial", **axes)
    ax = sg.plot.contour(sizes, "tension", "toughness").axes[0]
    assert legend(ax) == ["impossible geometry or load", "toughness not reached in the valid range"]
    for layer, inside in zip(ax.collections[-2:], [(30, -10), (2, 35)], strict=True):
        assert [layer.get_paths()[0].contains_point(point) for point in (inside, (50, 20))] == [True, False]
    unfinished = sg.sweep("edge_crack", a=X, W=[2, 3])
    unfinished.status[:9], unfinished.beta[:9] = 0, np.nan
    assert legend(sg.plot.contour(unfinished).axes[0]) == ["not computed yet"]


@pytest.mark.parametrize(
    ("loads", "label"),
    [
        ({}, "tension"),
        ({"loading": "bending"}, "bending"),
        ({"bending": 5}, "bending"),
        ({"bending": 5, "tension": 1}, "tension"),
        ({"loading": ["tension", "bending"]}, "tension or bending"),
    ],
)
def test_a_strength_names_its_load(loads, label):
    result = sg.sweep("edge_crack", find="residual_strength", a=[1, 2], W=[8, 9], toughness=60, **loads)
    hue = "loading" if "loading" in result.dims else "W"
    assert sg.plot.curves(result, "a", hue).axes[0].get_ylabel() == f"residual strength in {label}"
    assert sg.plot.contour(result).axes[1].get_ylabel() == f"residual strength in {label.split()[0]}"


@pytest.mark.parametrize("own", [None, "subplot", "placed"])
def test_betas_on_different_lengths_get_an_axis_each(own):
    cases = {"through": {"solution": "hole_through_crack"}, "corner": {"solution": "hole_corner_crack", "a": 1}}
    result = sg.sweep(cases=cases, c=[1, 2, 3], D=6, t=3, W=60, cracks=2, phi_deg=90, tension=100)
    ax = own and (Figure().subplots() if own == "subplot" else Figure().add_axes((0.1, 0.1, 0.8, 0.8)))
    left, right = sg.plot.curves(result, ax=ax).axes
    assert [(panel.get_ylabel(), legend(panel)[0]) for panel in (left, right)] == [
        ("β, on √(πc)", "through"),
        ("β, on √(πa)", "corner"),
    ]
    np.testing.assert_array_equal(right.lines[0].get_ydata(), result.beta.sel(case="corner"))
    assert left.get_position().x1 < right.get_position().x0 and len(sg.plot.curves(result, variable="K").axes) == 1


def test_a_notebook_shows_each_plot_once_with_no_magic(tmp_path, monkeypatch):
    pytest.importorskip("ipykernel")
    from jupyter_client.manager import run_kernel

    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    cells = [
        "import sifgrid as sg; result = sg.sweep('edge_crack', a=[1, 2], W=[8, 9]); sg.plot.curves(result)",
        "figure = sg.plot.contour(result)",
        "figure",
        "import matplotlib.pyplot as plt; sg.plot.curves(result)",
        "sg.plot.curves(result, ax=plt.subplots()[1])",
    ]
    with run_kernel() as kernel:
        for cell in cells:
            messages = []
            assert (
                kernel.execute_interactive(cell, output_hook=messages.append, timeout=300)["content"]["status"] == "ok"
            )
            assert sum("image/png" in message["content"].get("data", ()) for message in messages) == 1, cell
