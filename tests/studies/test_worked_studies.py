import math
import re
from pathlib import Path

import numba
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.integrate import solve_ivp

import sifgrid as sg
from studies import compounded_crack, fatigue_life, notch_blend, offset_hole_crack
from tests.support import ROOT

SECANT = sg.kernel("center_crack", fit="secant")


def centre_crack(width):
    @numba.njit
    def at_both_tips(a, c):
        K = SECANT(a, width) * math.sqrt(math.pi * a)
        return K, K

    return at_both_tips


def test_life_of_a_centre_crack():
    closed_form = 2 * (0.001**-0.5 - 0.02**-0.5) / (1e-9 * 100**3 * math.pi**1.5)
    assert fatigue_life.life(centre_crack(math.inf), 0.001, 0.001, 0.02, 100, 1e-9, 3) == pytest.approx(
        closed_form, 1e-8
    )
    assert round(fatigue_life.life(centre_crack(0.1), 0.001, 0.001, 0.02, 100, 1e-9, 3)) == 8579


def test_a_and_c_grow_as_scipy_finds():
    def rates(a, state):
        part = {"t": 6e-3, "D": 8e-3, "W": 0.06, "cracks": 1, "fit": "elasticity"}
        at_a, at_c = sg.k("hole_corner_crack", a=a, c=state[0], **part, phi_deg=[90, 0], tension=90)
        return (at_c / at_a) ** 3, 1 / (1.5e-10 * at_a**3)

    expected = solve_ivp(rates, (2e-4, 4.8e-3), [3e-4, 0], rtol=1e-9, atol=1e-12).y[1, -1]
    assert fatigue_life.life(fatigue_life.corner_crack, 2e-4, 3e-4, 4.8e-3, 90, 1.5e-10, 3) == pytest.approx(
        expected, 1e-3
    )


def test_the_life_distribution(tmp_path):
    cycles = fatigue_life.main(tmp_path, count=500)
    assert np.isfinite(cycles).all() and cycles.min() > 0 and (tmp_path / "fatigue_life.png").exists()


def test_compounding_from_the_catalogue_agrees_with_the_charts():
    found = compounded_crack.main()
    np.testing.assert_allclose(list(found.values()), [[1.10, 1.03, 1.02], [1.06, 1.05, 1.07]], atol=0.015)


def test_the_compounded_crack_is_critical_where_its_worse_tip_reaches_the_toughness():
    found = compounded_crack.critical_sizes()
    a = found.critical_size.where(found.status == sg.Status.VALID)
    part = compounded_crack.PART | {"s": found.s}
    tips = [sum(compounded_crack.boundaries(a.fillna(0.1), **part, tip=tip)) - 2 for tip in ("left", "right")]
    K = found.tension * np.maximum(*tips) * np.sqrt(np.pi * a)
    assert int(K.count()) >= 18 and float(abs(K - compounded_crack.TOUGHNESS).max()) < 1e-8


def test_the_notch_blend(tmp_path):
    assert notch_blend.main(tmp_path).beta[0] == pytest.approx(1.122 * 3.667, abs=1e-3)


def test_the_offset_hole(tmp_path):
    whole, broken = offset_hole_crack.main(tmp_path).values()
    i = np.searchsorted(whole.c, 0.5 - 1e-9)
    two_tips = sg.beta("offset_crack", a=0.75, b=1, W=3, tip="far") * np.sqrt(0.75 / 0.5)
    assert whole.beta[i] == pytest.approx(two_tips) and whole.beta[0] == whole.short_beta
    assert broken.long_beta[i] == pytest.approx(sg.beta("edge_crack", a=1.75, W=3) * np.sqrt(1.75 / 0.5))


@pytest.mark.parametrize("config", sorted((ROOT / "configs").glob("*.toml")), ids=lambda path: path.stem)
def test_configs_at_a_small_size(cli, config):
    text = re.sub(r"\b(num|samples) = \d+", r"\1 = 8", config.read_text("utf-8"))
    Path("study.toml").write_text(text, "utf-8")
    ran = cli("table" if "[table]" in text else "run", "study.toml", "-o", "result.nc")
    assert ran.code == 0 and "warning" not in ran.err
    assert len(list(Path().glob("*.png"))) == text.count("[[plots]]") + ("[table]" not in text)
    result = xr.load_dataset("result.nc")
    assert result.max_error < 1e-3 if "[table]" in text else (result.status == 1).mean() > 0.4


def test_the_sample_batch(cli):
    assert cli("batch", ROOT / "configs" / "cracks.csv", "-o", "out.csv").code == 0
    assert pd.read_csv("out.csv")["K [MPa√m]"][0] == pytest.approx(21.049, abs=2e-3)
