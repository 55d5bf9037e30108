"""Units are the same under a locale that writes 0.5 as 0,5."""

import locale
import shutil
import subprocess

import numpy as np
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.evaluation.units import spelling

UNITS = pint.UnitRegistry()
CRACK = {"a": "2 mm", "W": np.inf, "tension": "100 MPa"}
K = 100 * np.sqrt(np.pi * 0.002)  # MPa√m
NUMBERS_ALONE = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3;3\nEND LC_NUMERIC\n'


@pytest.fixture
def decimal_comma(tmp_path, monkeypatch):
    """German, or else a locale that is compiled here, since few servers have any installed."""
    before, name = locale.setlocale(locale.LC_NUMERIC), "de_DE"
    if shutil.which("localedef"):
        (tmp_path / "source").write_text(NUMBERS_ALONE)
        subprocess.run(
            ["localedef", "-c", "-i", tmp_path / "source", tmp_path / name], capture_output=True, check=False
        )
        monkeypatch.setenv("LOCPATH", str(tmp_path))
    try:
        locale.setlocale(locale.LC_NUMERIC, name)
    except locale.Error:
        pytest.skip("no locale with a decimal comma can be had")
    assert f"{0.5:n}" == "0,5"
    yield
    locale.setlocale(locale.LC_NUMERIC, before)


@pytest.mark.parametrize("unit", [None, "MPa√m", "ksi√in", "N/mm^1.5"])
def test_the_unit_of_k(decimal_comma, unit):
    assert sg.k("center_crack", unit=unit, **CRACK).to("MPa * m**0.5").magnitude == pytest.approx(K)


def test_the_unit_of_a_sweep(decimal_comma):
    found = sg.sweep("center_crack", unit="N/mm^1.5", **CRACK).K
    assert (found.units, found.item()) == ("N/mm**1.5", pytest.approx(K * 1000**0.5))


def test_quantities_as_inputs(decimal_comma):
    for toughness in (K * UNITS("MPa * m**0.5"), K * UNITS("MN / m**1.5")):
        size = sg.critical_size("center_crack", W=np.inf, tension="100 MPa", toughness=toughness)
        assert size.to("mm").magnitude == pytest.approx(2)
    assert sg.sample(2, toughness=((1, 2), UNITS.MPa * UNITS.m**0.5))["toughness"].units == "MPa*m**0.5"


NAMES = st.sampled_from(["MPa", "m", "mm", "inch", "ksi", "N", "lbf", "percent", "degree", "um"])


@given(st.dictionaries(NAMES, st.sampled_from([-2, -1.5, -1, -0.5, 0.5, 1, 2]), max_size=3))
def test_a_unit_is_spelt_as_pint_spells_it(powers):
    """A stored study is recognised by the spelling of its units."""
    unit = UNITS.dimensionless
    for name, power in powers.items():
        unit *= UNITS.Unit(name) ** power
    assert spelling(unit) == f"{unit:~C}"
    assert UNITS.Unit(spelling(unit, "C")) == unit
