"""Every formula against a separate transcription, by every route."""

import itertools

import numpy as np
import pandas as pd
import pytest

import sifgrid as sg
from benchmarks import cases
from tests.support import REFERENCE

OPTIONS = ["loading", "fit", "cracks", "tip", "mode"]
GROUPS = {
    "-".join(str(part) for part in key if part == part): rows
    for key, rows in pd.read_csv(REFERENCE / "equation_values.csv").groupby(["solution", *OPTIONS], dropna=False)
}


@pytest.fixture(params=GROUPS)
def reference(request):
    rows = GROUPS[request.param].dropna(axis="columns")
    options = {name: rows[name].iloc[0] for name in OPTIONS if name in rows}
    inputs = {name: rows[name].to_numpy() for name in rows if name not in (*OPTIONS, "solution", "beta")}
    return rows["solution"].iloc[0], options, inputs, rows["beta"].to_numpy()


def test_arrays_scalars_and_kernels_agree_with_it_and_bit_for_bit(reference):
    name, options, inputs, expected = reference
    found = sg.beta(name, outside="ignore", **inputs, **options)
    np.testing.assert_allclose(found, expected, rtol=1e-10)
    points = [{key: float(values[i]) for key, values in inputs.items()} for i in range(len(expected))]
    assert [sg.beta(name, outside="ignore", **point, **options) for point in points] == found.tolist()

    entry, kernel = sg.solution(name), sg.kernel(name, outside="ignore", **options)
    arguments = [inputs[length] for length in entry.lengths] + [
        np.radians(inputs[key]) for key in inputs if "_deg" in key
    ]
    np.testing.assert_allclose([kernel(*point) for point in zip(*arguments, strict=True)], expected, rtol=1e-10)


def test_sweeps_of_a_random_tree_of_ratios_in_a_random_order(reference):
    name, options, inputs, expected = reference
    random = np.random.default_rng(len(name) + len(str(options)))
    lengths = [str(length) for length in random.permutation(sg.solution(name).lengths)]
    axes = {key: values for key, values in inputs.items() if key not in lengths}
    for i, length in enumerate(lengths[1:], start=1):
        top, bottom = random.permutation([length, lengths[random.integers(i)]])
        axes[f"{top}_over_{bottom}"] = inputs[top] / inputs[bottom]
    count = 16 if len(axes) < 5 else 10
    result = sg.sweep(name, **{str(key): axes[key][:count] for key in random.permutation(list(axes))}, **options)
    np.testing.assert_allclose(result["beta"].values[(np.arange(count),) * len(axes)], expected[:count], rtol=1e-10)


@pytest.mark.parametrize("case", cases.every_case(), ids=lambda case: case.label)
def test_the_typical_box_is_valid_and_matches_the_naive_version(case):
    ours, theirs = (call() for call in cases.scattered(case, 2000))
    np.testing.assert_allclose(ours, theirs, rtol=case.tolerance, atol=1e-12)
    corners = sg.sweep(
        case.solution, **{key: list(ends) for key, ends in sg.solution(case.solution).typical.items()}, **case.options
    )
    assert (corners["status"] == sg.Status.VALID).all()


def test_a_large_grid_has_the_same_bits_in_every_axis_order():
    axes = cases.grid_axes("hole_corner_crack", 2e5) | {"cracks": [1, 2], "loading": ["tension", "bending", "bearing"]}
    first = sg.sweep("hole_corner_crack", **axes)
    for order in itertools.islice(itertools.permutations(axes), 1, None, 611):
        other = sg.sweep("hole_corner_crack", **{name: axes[name] for name in order})
        assert other["beta"].dims == order
        assert other.transpose(*axes).equals(first)
    ours, theirs = cases.on_grid(cases.case("hole_corner_crack", "bearing"), cases.grid_axes("hole_corner_crack", 2e5))
    np.testing.assert_allclose(first["beta"].sel(cracks=1, loading="bearing"), theirs(), rtol=1e-10)
    assert ours()["beta"].values.tobytes() == first["beta"].sel(cracks=1, loading="bearing").values.tobytes()


HOLE = {"D": 0.375, "W": 5, "c": 0.08, "tension": 8000, "cracks": [2, 1]}
PART_THROUGH = HOLE | {"t": 0.125, "a": 0.02, "phi_deg": 90}


@pytest.mark.parametrize(
    ("name", "inputs", "expected", "status"),
    [
        ("surface_crack", {"a": 0.4, "c": 0.6, "t": 1.2, "W": 6, "phi_deg": 90, "tension": 20}, 19.1553, 1),
        ("hole_through_crack", HOLE, [7627.41, 7472.91], 1),
        ("hole_corner_crack", PART_THROUGH, [5564.72, 5491.90], 1),
        ("hole_surface_crack", PART_THROUGH, [5360.72, 5226.32], 2),
    ],
)
def test_worked_k(name, inputs, expected, status):
    result = sg.sweep(name, **inputs)
    np.testing.assert_allclose([sg.k(name, outside="ignore", **inputs), result["K"]], [expected] * 2, rtol=2e-6)
    assert (result["status"] == status).all()


def test_other_worked_values():
    handbook = [1.044, 1.055, 1.125, 1.257, 1.500, 1.915]
    depths = np.arange(1, 7) / 10
    assert sg.beta("edge_crack", a_over_W=depths, loading="bending", fit="polynomial") == pytest.approx(
        handbook, rel=0.005
    )
    assert sg.beta("compact_specimen", a_over_W=0.5) == pytest.approx(9.659, abs=5e-4)
    assert sg.beta("bend_specimen", a_over_W=0.5) == pytest.approx(10.650, abs=5e-4)
    assert sg.beta("edge_crack", a=0.1, W=np.inf) == pytest.approx(1.122, rel=1e-14)


@pytest.mark.parametrize(
    ("name", "inputs", "load", "scale"),
    [
        ("hole_through_crack", {"c": 0.2, "D": 1, "W": 5, "cracks": 1}, "bearing", np.sqrt(0.2 * np.pi)),
        ("notch_crack", {"c": 0.2, "e": 0.35, "r": 0.25, "W": 4}, "tension", np.sqrt(0.2 * np.pi)),
        ("center_crack", {"a": 0.5, "W": 4, "t": 0.1}, "splitting", 1 / (0.1 * np.sqrt(0.5 * np.pi))),
        ("center_crack", {"a": 0.5, "W": 4, "a_over_t": 5}, "rivet", 1 / (0.1 * np.sqrt(0.5 * np.pi))),
        ("compact_specimen", {"a_over_W": 0.5, "W": 4, "t": 0.1}, "force", 1 / (0.1 * 2)),
        ("cylinder_axial_crack", {"a": 2, "R": 30, "t": 1.5}, "pressure", 20 * np.sqrt(2 * np.pi)),
    ],
)
def test_scale_of_k(name, inputs, load, scale):
    assert sg.k(name, **inputs, **{load: 7}) == pytest.approx(
        7 * scale * sg.beta(name, loading=load, **inputs), rel=1e-14
    )
