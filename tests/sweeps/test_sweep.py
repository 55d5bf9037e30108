import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import sifgrid as sg
from tests.support import assert_same_bits
from tests.sweeps.kinds import HOLE, KINDS, LOADED

HUGE = {name: np.linspace(0.2, 0.8, 1000) for name in ("a_over_c", "a_over_t", "phi_rad")} | {
    "c_over_W": np.linspace(0, 0.2, 200)
}


def test_axes_labels_and_attributes():
    found = sg.sweep("edge_crack", loading=["bending", "tension"], W=2, a=[0.2, 1.4, 2.2], fit="polynomial")
    assert found.beta.dims == found.status.dims == ("loading", "a") and found.W == 2
    assert found.beta.sel(loading="bending", a=0.2) == pytest.approx(1.044, abs=1e-3)
    assert found.status.values.tolist() == [[1, 2, 3]] * 2 and found.status.dtype == np.uint8
    assert found.status.flag_meanings == "not_computed valid extrapolated impossible"
    assert found.solution == "edge_crack" and "Tada" in found.source and "√(πa)" in found.K_scale


def test_several_loads_give_a_beta_each_and_one_k():
    found = sg.sweep("edge_crack", a=[1, 2], W=6, tension=15, bending=4)
    assert found.beta.dims == ("loading", "a") and found.K.dims == ("a",)
    np.testing.assert_allclose(found.K, [15, 4] @ found.beta.values * np.sqrt(np.pi * found.a.values))


@pytest.mark.parametrize("kind", KINDS)
def test_lazy_and_eager_agree_however_the_grid_is_cut(kind, request):
    eager = sg.sweep(**KINDS[kind])
    request.getfixturevalue("small_chunks")
    assert_same_bits(sg.sweep(**KINDS[kind]), eager)
    assert_same_bits(sg.sweep(**KINDS[kind], chunks="auto").compute(), eager)


def test_a_huge_sweep_is_refused_and_its_lazy_graph_is_small():
    with pytest.raises(sg.InputError, match=r'1\.8 TB of memory.*chunks="auto"'):
        sg.sweep("surface_crack", **HUGE)
    lazy = sg.sweep("surface_crack", chunks="auto", **HUGE)
    assert len(pickle.dumps(lazy.beta.data)) < 5e6
    assert lazy.beta[3, 4, 5, 6].compute() == sg.beta(
        "surface_crack", **{name: axis[i] for i, (name, axis) in enumerate(HUGE.items(), 3)}
    )


@given(
    st.sets(st.sampled_from(["cracks", "a_over_c", "a_over_t", "W_over_D", "phi_deg"]), min_size=1),
    st.sampled_from(["max", "min"]),
    st.sampled_from([7, 100, 10_000]),
)
def test_reductions_match_xarrays(small_chunks, dims, kind, points):
    small_chunks(points)
    whole, found = sg.sweep(**LOADED), sg.sweep(**LOADED, **{f"{kind}_over": sorted(dims)})
    np.testing.assert_array_equal(found.status, whole.status.max(dims))
    for name in ("beta", "K"):
        np.testing.assert_array_equal(found[name], getattr(whole[name], kind)(dims, skipna=False))
        there = whole[name].sel({dim: found[f"{dim}_of_{name}"] for dim in dims})
        np.testing.assert_array_equal(there.transpose(*found[name].dims), found[name])
    assert_same_bits(sg.reduce(whole, **{f"{kind}_over": sorted(dims)}), found)


def test_not_computed_is_the_worst_status():
    whole = sg.sweep(**HOLE)
    whole.status[..., 3], whole.beta[..., 3] = 0, np.nan
    found = sg.reduce(whole.chunk(), max_over="phi_deg")
    assert (found.status == 0).all() and found.beta.isnull().all()


def test_the_six_cracks_at_one_hole():
    names = ("hole_through_crack", "hole_corner_crack", "hole_surface_crack")
    cases = {f"{name} {n}": {"solution": name, "cracks": n} for name in names for n in (2, 1)}
    found = sg.sweep(cases=cases, D=0.375, W=5, t=0.125, c=0.08, a=0.02, phi_deg=90, tension=8000)
    np.testing.assert_allclose(found.K, [7627.41, 7472.91, 5564.72, 5491.90, 5360.72, 5226.32], atol=5e-3, rtol=0)
    assert found.status.values.tolist() == [1, 1, 1, 1, 2, 2]


@pytest.mark.parametrize("method", ["sobol", "latin_hypercube"])
def test_samples_are_seeded_and_stratified(method):
    def draw(seed):
        return sg.sample(64, method=method, seed=seed, a=(1, 3), tension=stats.norm(100, 10))

    found = sg.sweep("center_crack", W=np.inf, **draw(1))
    for shares in ((found.a - 1) / 2, stats.norm(100, 10).cdf(found.tension)):
        assert sorted(np.floor(64 * np.asarray(shares))) == list(range(64))
    np.testing.assert_allclose(found.K, found.tension * np.sqrt(np.pi * found.a))
    assert found.K.dims == ("sample",) and draw(1)["a"].equals(draw(1)["a"]) and not draw(1)["a"].equals(draw(2)["a"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a_over_t": []}, "a_over_t is an empty axis"),
        ({"a_over_t": ["deep"]}, "a_over_t must be a real number"),
        ({"a_over_t": np.ones((2, 2))}, "2 dimensions"),
        ({"a_over_t": range(10**12)}, "at most 10,000,000"),
        ({"max_over": "phi"}, "unknown axis to reduce"),
        ({"max_over": "phi_deg", "min_over": "cracks"}, "not both"),
        ({"dtype": "int8"}, "float32"),
        ({"find": "critical"}, "critical_size"),
        ({"chunks": {"b": 2}}, "unknown axis"),
        ({"cases": {"only": {}}, "s": 1}, "no case uses the shared input 's'"),
    ],
)
def test_bad_sweeps(change, message):
    with pytest.raises(sg.InputError, match=message):
        sg.sweep(**HOLE | change)


def test_a_long_axis_is_copied_whole():
    given = np.linspace(0, 0.5, 2**21 + 3)
    result = sg.sweep("edge_crack", a_over_W=given)
    assert np.array_equal(result.a_over_W, given) and not np.shares_memory(result.a_over_W.values, given)
