import dataclasses
import math
import pickle

import cloudpickle
import numpy as np
import pytest

import sifgrid as sg
from sifgrid.evaluation.beta_and_k import BETA
from sifgrid.evaluation.preparing import prepare
from sifgrid.solutions.declaration import Limit

EDGE = sg.solution("edge_crack")


def test_a_limit_keeps_both_ends():
    strip = dataclasses.replace(EDGE, valid=(Limit("a/W", low=0.1, below=0.5),))
    assert sg.status(strip, a_over_W=np.array([0.05, 0.1, 0.5])).tolist() == [2, 1, 2]
    assert str(strip.valid[0]) == "0.1 ≤ a/W < 0.5"


@pytest.mark.parametrize("ends", [{"high": 1, "below": 2}, {"low": 2, "high": 1}, {"low": math.nan}], ids=str)
def test_a_limit_refuses_ends_that_make_no_sense(ends):
    with pytest.raises(sg.InputError, match="limit on a/W"):
        Limit("a/W", **ends)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"lengths": ("a", "W", "W")}, "W is used twice"),
        ({"grows": ("c",)}, "c is not among its lengths"),
        ({"formulas": EDGE.formulas[:1]}, "its formulas are for"),
        ({"options": {}}, "not among its options"),
        ({"valid": (Limit("a/t", high=1),)}, "a/t, which is no ratio of its lengths"),
        ({"valid": (Limit("a/W"),)}, "has no end"),
    ],
)
def test_a_solution_checks_itself(change, fault):
    with pytest.raises(sg.InputError, match=fault):
        dataclasses.replace(EDGE, **change)


def test_any_number_of_limits():
    strip = dataclasses.replace(EDGE, valid=tuple(Limit("a/W", high=(90 - i) / 100) for i in range(40)))
    assert sg.status(strip, a_over_W=0.5) == sg.Status.VALID
    with pytest.warns(sg.RangeWarning, match="range: 1 extrapolated: beyond the limit a/W ≤ 0.51.$"):
        sg.beta(strip, a_over_W=0.515)


def test_each_of_many_limits_is_named_and_counted_by_itself():
    many = tuple(Limit("a/W", high=(99 - i) / 100) for i in range(90))
    strip = dataclasses.replace(EDGE, valid=many, possible=tuple(Limit("a/W", below=2 - i / 40) for i in range(40)))
    sizes = np.array([0.055, 0.125, 0.705, 1.06])
    with pytest.warns(sg.RangeWarning) as caught:
        sg.beta(strip, a_over_W=sizes)
    named = set(str(caught[0].message).removesuffix(".").split("range: ")[1].split("; "))
    counts = {limit: (sizes[:3] > limit.high).sum() for limit in many}
    expected = {f"{count} extrapolated: beyond the limit {limit}" for limit, count in counts.items() if count}
    assert named == expected | {"1 impossible: needs a/W < 1.05", "1 impossible: needs a/W < 1.025"}
    reasons = prepare(BETA, strip, {"a_over_W": sizes})[0].explain({"a_over_W": sizes}, sizes.shape)[2]
    assert [reason.count("a/W") for reason in reasons] == [0, 3, 61, 2]


def test_a_copy_never_passes_for_the_original():
    copy = dataclasses.replace(EDGE, valid=(Limit("a/W", high=0.1),))
    assert pickle.loads(pickle.dumps(EDGE)) is EDGE and pickle.loads(cloudpickle.dumps(copy)) is copy
    make, (_, *recipe) = copy.__reduce_ex__(5)
    assert make("as in another process", *recipe).valid == copy.valid


def test_a_critical_size_within_a_limit_that_has_two_ends():
    beam = {"W": 2, "t": 1, "force": 10, "fit": "polynomial"}  # valid for 0.25 ≤ a/W ≤ 0.65
    toughness = sg.k("bend_specimen", a=0.9, **beam)
    assert sg.critical_size("bend_specimen", toughness=toughness, **beam) == pytest.approx(0.9)
