import numpy as np
import pytest

import sifgrid as sg
from studies import flight_spectrum


@pytest.mark.slow
def test_a_lower_shutoff_ratio_and_a_lower_stress_lengthen_every_life(tmp_path):
    lives = flight_spectrum.main(tmp_path)
    assert (lives.status == sg.Status.VALID).all() and (tmp_path / "flight_spectrum.png").exists()
    assert (lives.cycles.diff("shutoff_ratio") <= 0).all() and (lives.cycles.diff("tension") <= 0).all()
    # A flight is its ten gusts. Leaving the ground and landing lengthen the largest of them.
    np.testing.assert_allclose(lives.service_life * 10, lives.cycles)
