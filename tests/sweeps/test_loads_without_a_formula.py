"""Cases that share a load which one of them has only under another fit."""

import json

import numpy as np
import pytest

import sifgrid as sg

BORE = {"solution": "hole_surface_crack", "a": 0.02}
CASES = {"t": {"solution": "hole_through_crack"}, "b": BORE}
PART = {"D": 0.2, "t": 0.125, "W": 5, "cracks": 2, "phi_deg": 80}
IN_TENSION = {"a": 0.02, "c": 0.08, "tension": 80, **PART}


def test_that_case_is_impossible_and_says_why(tmp_path):
    found = sg.sweep(cases=CASES, c=0.08, **PART, tension=80, bearing=20, output=tmp_path / "out.zarr")
    through = sg.k("hole_through_crack", c=0.08, D=0.2, W=5, cracks=2, tension=80, bearing=20)
    np.testing.assert_allclose(found.K, [through, np.nan])
    assert found.status.sel(case="b").values.tolist() == [sg.Status.VALID, sg.Status.IMPOSSIBLE]
    assert "no bearing formula for fit=handbook, but fit=elasticity has one" in str(json.loads(found.summary))


def test_a_load_of_zero_needs_no_formula():
    found = sg.sweep(cases=CASES, c=0.08, **PART, tension=80, bearing=[0, 20])
    np.testing.assert_allclose(found.K.sel(case="b"), [sg.k("hole_surface_crack", **IN_TENSION), np.nan])


def test_an_axis_of_loading():
    found = sg.sweep(cases=CASES, c=0.08, **PART, loading=["bearing"])
    assert found.status.values.ravel().tolist() == [sg.Status.VALID, sg.Status.IMPOSSIBLE]
    with pytest.raises(sg.InputError, match=r"case 'b'.*but fit=elasticity has one"):
        sg.sweep(cases=CASES, c=0.08, **PART, loading="bearing")


def test_a_design_question():
    shared = {"find": "residual_strength", "toughness": 60, "c": 0.08, "tension": 80, "bearing": 20, **PART}
    found = sg.sweep(cases=CASES | {"without": BORE | {"bearing": 0}}, **shared)
    alone = 80 * 60 / sg.k("hole_surface_crack", **IN_TENSION)
    np.testing.assert_allclose(found.residual_strength[1:], [np.nan, alone])
    assert found.status.values.tolist() == [sg.Status.VALID, sg.Status.IMPOSSIBLE, sg.Status.VALID]


def test_a_batch_with_blanks_and_zeros(cli, tmp_path):
    row = ",".join(map(str, IN_TENSION.values()))
    (tmp_path / "in.csv").write_text(f"{','.join(IN_TENSION)},bearing\n{row},\n{row},0\n{row},20\n")
    blank, zero, loaded = cli("batch", "in.csv", "--solution", "hole_surface_crack").out.splitlines()[1:]
    for line in (blank, zero):
        assert float(line.split(",")[-3]) == pytest.approx(sg.k("hole_surface_crack", **IN_TENSION))
    assert "but fit=elasticity has one" in loaded
