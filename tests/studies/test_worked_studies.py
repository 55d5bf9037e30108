import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sifgrid as sg
from studies import compounded_crack, notch_blend, offset_hole_crack, two_bay_crack, window_corner
from tests.support import ROOT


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


def test_the_exact_crack_is_the_compounded_one_where_boundaries_do_not_interact():
    far_apart = {"W": 400, "b": 200, "D": 1.0, "s": 2.55}
    for tip, beta in compounded_crack.exact(1.25, **far_apart).items():
        assert sg.compound(compounded_crack.boundaries(1.25, **far_apart, tip=tip)) == pytest.approx(beta, rel=1e-3)
        alone = sg.compound(compounded_crack.boundaries(1.25, **compounded_crack.PART, tip=tip))
        assert compounded_crack.exact(1.25, **compounded_crack.PART)[tip] > 1.03 * alone


@pytest.mark.slow
def test_the_two_bay_crack_is_arrested_just_past_the_stiffeners(tmp_path):
    strength, a = two_bay_crack.main(tmp_path, np.array([20, 40, 100, 160, 190, 225, 300.0]))
    assert a == 225 and strength > 1.5 * two_bay_crack.TOUGHNESS / np.sqrt(np.pi * a)
    assert (tmp_path / "two_bay_crack.png").exists()


@pytest.mark.slow
def test_the_life_of_a_crack_at_a_window_is_that_of_direct_solves(tmp_path):
    cycles = window_corner.main(tmp_path).cycles.sel(r=0.06, hoop=80, method="nearest")
    nodes, weights = np.polynomial.legendre.leggauss(6)
    sizes = 0.00127 * (0.05 / 0.00127) ** ((nodes + 1) / 2)
    K = [window_corner.cracked_window(c, 0.06, 0.25, 0.35).solve(tension=80, transverse=40).KI[0] for c in sizes]
    assert cycles == pytest.approx(
        weights @ (sizes / (5e-11 * np.array(K) ** 3)) * np.log(0.05 / 0.00127) / 2, rel=3e-3
    )


def test_the_notch_blend(tmp_path):
    assert notch_blend.main(tmp_path).beta[0] == pytest.approx(1.122 * 3.667, abs=1e-3)


def test_the_offset_hole(tmp_path):
    whole, broken = offset_hole_crack.main(tmp_path).values()
    i = np.searchsorted(whole.c, 0.5 - 1e-9)
    two_tips = sg.beta("offset_crack", a=0.75, b=1, W=3, tip="far") * np.sqrt(0.75 / 0.5)
    assert whole.beta[i] == pytest.approx(two_tips) and whole.beta[0] == whole.short_beta
    assert broken.long_beta[i] == pytest.approx(sg.beta("edge_crack", a=1.75, W=3) * np.sqrt(1.75 / 0.5))


def each_config():
    """A search, a life or many cases by the elasticity fit are slow to compile."""
    for path in sorted((ROOT / "configs").glob("*.toml")):
        if "outline" in (text := path.read_text("utf-8")):
            continue  # a part, which tests/plane runs
        slow = "elasticity" in text and ("find =" in text or "[cases" in text)
        yield pytest.param(path, id=path.stem, marks=[pytest.mark.slow] * slow)


@pytest.mark.parametrize("config", list(each_config()))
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
