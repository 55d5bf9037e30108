import numpy as np
import pandas as pd
import pint
import pytest

import sifgrid as sg
from sifgrid.evaluation.units import shown_unit, stored_unit

UNITS = pint.UnitRegistry()
CRACK = {"a": "10.16 mm", "c": "15.24mm", "t": 1.2 * UNITS.inch, "W": "0.1524 m", "tension": "20 ksi", "phi_deg": 90}
SPELLINGS = {
    21.049: [
        "MPa√m",
        "MPa*m^0.5",
        "MPa sqrt(m)",
        "MPa·m½",
        "MPa-m^1/2",
        "mpa m**(1/2)",
        "MPa.m0.5",
        "MPA root M",
        "MN/m^1.5",
        "MN m^-3/2",
        "MPam^0.5",
        "MPa_sqrt_m",
        "MNm^-3/2",
        "MNm-3/2",
        "MN m⁻³ᐟ²",
        "MPa(m)^1/2",
        "MPa (m)1/2",
        "MPa m^0,5",
        "MPa·m⁰·⁵",
    ],
    19155.3: ["psi(in)^.5", "psi in^.5", "psi*(in)**(.5)", "lb/in^1.5"],
    19.155: ["ksi√in", "ksi*sqrt(in)", "ksi-in^0.5", "KSI√IN", "ksi rt in", "ksi √(in)", "ksi√inch", "ksi in1/2"],
    665.62: ["MPa√mm", "N/mm^1.5", "N/mm^(3/2)", "N·mm^-1.5", "MPa sqrt mm", "Nmm^-3/2", "N/mm² √mm"],
}


@pytest.mark.parametrize(("unit", "expected"), [(unit, value) for value, units in SPELLINGS.items() for unit in units])
def test_unit_of_k(unit, expected):
    assert sg.k("surface_crack", unit=unit, **CRACK).magnitude == pytest.approx(expected, rel=3e-5)


def test_the_result_is_a_quantity_of_the_users_registry():
    total = sg.k("surface_crack", **CRACK) + 1 * UNITS("ksi * inch**0.5")
    assert total.to("ksi * inch**0.5").magnitude == pytest.approx(20.155, abs=5e-4)


def test_forces_angles_zeros_and_infinities():
    K = sg.k("compact_specimen", a="25 mm", W="5 cm", t="25 mm", force="10 kN")
    assert K.magnitude == pytest.approx(0.01 * 9.659 / (0.025 * 0.05**0.5), rel=1e-4)
    wide = sg.k("edge_crack", a=[1, 4] * UNITS.inch, W=np.inf, tension="10 ksi", bending=0)
    assert wide.magnitude == pytest.approx(11.22 * np.sqrt([np.pi, 4 * np.pi]))
    assert sg.beta("inclined_crack", angle_deg=np.pi / 3 * UNITS.rad, mode="I") == pytest.approx(0.25)


def test_labelled_results_carry_units():
    result = sg.sweep("surface_crack", **CRACK | {"a": [5, 10.16] * UNITS.mm}, unit="ksi*sqrt(in)")
    assert (shown_unit(result["K"].attrs["units"]), result["a"].attrs["units"]) == ("ksi√in", "mm")
    assert result["K"].sel(a=10.16) == pytest.approx(19.155, abs=5e-4)
    a = pd.Series([10.16])
    a.attrs["units"] = "mm"
    assert sg.k("surface_crack", **CRACK | {"a": a}).attrs == {"units": "MPa*m**0.5"}


@pytest.mark.parametrize(
    ("typed", "stored", "meant", "shown"),
    [
        ("MPa√m", "MPa*m**0.5", UNITS.MPa * UNITS.m**0.5, "MPa√m"),
        ("ksi sqrt(in)", "ksi*in**0.5", UNITS.ksi * UNITS.inch**0.5, "ksi√in"),
        ("N/mm^1.5", "N/mm**1.5", UNITS.N / UNITS.mm**1.5, "N/mm^1.5"),
        ("N/mm²", "N/mm**2", UNITS.MPa, "N/mm^2"),
        ("lb", "lbf", UNITS.lbf, "lbf"),
        ("mil", "th", UNITS.thou, "th"),
        ("mm", "mm", UNITS.mm, "mm"),
    ],
)
def test_pint_reads_a_stored_unit_rightly(typed, stored, meant, shown):
    assert (stored_unit(typed), stored_unit(stored)) == (stored, stored)
    assert UNITS.Quantity(1, stored).to(meant).magnitude == pytest.approx(1)
    assert (shown_unit(stored), shown_unit(shown)) == (shown, shown)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"W": 6}, "but not for W"),
        ({"tension": 20}, "but not for tension"),
        ({"a": "3 MPa"}, "a cannot be in MPa"),
        ({"tension": "20 mPa"}, "millipascals"),
        ({"a": "3 blips"}, "a: 'blips' is not a unit"),
        ({"phi_deg": "3 mm"}, "is an angle"),
        ({"unit": "MPa"}, "such as MPa√m"),
        ({"a": ["1 mm", 2]}, "some do not"),
    ],
)
def test_bad_units(change, message):
    with pytest.raises(sg.InputError, match=message):
        sg.k("surface_crack", **CRACK | change)


def test_a_unit_for_k_needs_units_on_the_inputs():
    with pytest.raises(sg.InputError, match="state no units"):
        sg.k("edge_crack", a=1, W=4, tension=1, unit="MPa√m")


@pytest.mark.parametrize(
    ("a", "tension"), [("20 mil", "20 ksi"), ("20 thou", "20000 lbf/in^2"), ("0.02 in", "20000 psi")]
)
def test_any_imperial_units_give_ksi_root_inch(a, tension):
    K = sg.k("center_crack", a=a, W=np.inf, tension=tension)
    assert K.magnitude == pytest.approx(20 * np.sqrt(np.pi * 0.02))
