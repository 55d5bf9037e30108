"""Lives that NASGRO and HELPR have given, with the inputs that docs/other-codes.md names."""

import math

import numpy as np
import pytest

import sifgrid as sg
from studies import other_codes

# The run's 24 reversed levels, merged into six of (MPa, cycles) that keep the sum of each stress to the power 2.7.
# They give a life 1.2% longer than the levels themselves.
LEVELS = [(24.27, 37195), (29.53, 100978), (37.27, 13583), (47.94, 5505), (64.21, 3139), (91.15, 660)]


def test_the_thresholds_own_constraint_factor_moves_only_the_threshold():
    """At R = 0 and with Cth = 0, ΔKth = ΔK1/(1 − A0), where A0 is Newman's f."""
    K, size, alphas = 5, 0.01, np.array([1, 2, 2.5])
    A0 = (0.825 - 0.34 * alphas + 0.05 * alphas**2) * math.cos(math.pi * 0.3 / 2) ** (1 / alphas)
    threshold = 2 / (1 - A0) * math.sqrt(size / (size + 0.0381e-3))
    rates = 3.35e-11 * (K * (1 - A0[2])) ** 2.7 * ((1 - threshold / K) / (1 - K / 162.1)) ** 0.25
    crack = {"a": size, "W": math.inf, "tension": K / math.sqrt(math.pi * size), "final_size": size + 1e-8}
    law = other_codes.STEEL | {"delta_k1": 2}
    grown = sg.life("center_crack", **crack, **law, threshold_constraint_factor=alphas)
    assert 1e-8 / grown.cycles == pytest.approx(rates, rel=1e-4)
    assert 1e-8 / sg.life("center_crack", **crack, **law).cycles == pytest.approx(rates[2], rel=1e-4)
    plain = {"law": "nasgro", "coefficient": 1e-10, "exponent": 3, "toughness": 60, "toughness_exponent": 1}
    with pytest.raises(sg.InputError, match="uses threshold_constraint_factor only with delta_k0 or delta_k1"):
        sg.life("center_crack", **crack, **plain, constraint_factor=2, threshold_constraint_factor=2)


@pytest.mark.slow
def test_the_run_of_nasgro():
    block = [(stress / 100, -stress / 100, cycles) for stress, cycles in LEVELS]
    inputs = other_codes.BORE | other_codes.STEEL | other_codes.NASGRO_CONVENTIONS
    grown = sg.life("hole_surface_crack", **inputs, tension=100, block=block, final_size_c=0.032012)
    assert grown.cycles == pytest.approx(65_285_850, rel=0.15)


@pytest.mark.slow
def test_the_example_of_helpr():
    """Its K is API 579's, and the rate goes as K to the power 6.5, so 2% in K is 14% in the life."""
    K, depth, cycles = (ours / theirs for _, ours, theirs in other_codes.helpr())
    assert [K, depth] == pytest.approx([1, 1], rel=0.02)
    assert cycles == pytest.approx(1, rel=0.14)
