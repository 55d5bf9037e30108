"""A sweep never warns, so a method that is given one must."""

import numpy as np
import pytest

import sifgrid as sg

METHODS = {
    "compound": lambda swept, **policy: sg.compound([1.1, swept], **policy),
    "short_crack_beta": lambda swept, **policy: sg.short_crack_beta(swept, kt=3, similar_kt=2, **policy),
    "plastic_zone": lambda swept, **policy: sg.plastic_zone(swept, yield_strength=900, constraint=2, **policy),
    "tip_fields": lambda swept, **policy: sg.tip_fields(swept, x=1, y=1, **policy).sigma_y,
    "curved_boundary": lambda swept, **policy: (
        sg.curved_boundary("edge_crack", c=0.05, short_beta=swept, a=0.35, W=400, **policy).beta
    ),
}


def sweep(**more):
    return sg.sweep("edge_crack", a=[5, 7, 11], W=10, fit="polynomial", tension=10, **more)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_method(method):
    with pytest.warns(sg.RangeWarning, match="2 of 3 points.*is extrapolated there") as caught:
        assert np.isnan(method(sweep())).values.tolist() == [False, False, True]
    assert len(caught) == 1
    assert np.isnan(method(sweep(chunks="auto"), outside="nan")).values.tolist() == [False, True, True]
    assert np.isfinite(method(sweep().sel(a=5), outside="raise"))


def test_a_summed_k_has_the_worst_status_of_its_loads():
    swept = sg.sweep("hole_through_crack", c=[1, 2], D=6, W=30, cracks=1, fit="horn", tension=50, bearing=50)
    assert (swept.status.sel(loading="tension") == sg.Status.VALID).all()
    with pytest.warns(sg.RangeWarning, match="2 of 2 points"):
        assert METHODS["plastic_zone"](swept).dims == ("c",)
