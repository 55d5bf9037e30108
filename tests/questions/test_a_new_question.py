"""`toy.py` is put among the questions, and nothing else is told of it."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sifgrid as sg
from sifgrid import questions
from sifgrid.evaluation.call import answer
from sifgrid.evaluation.question import Question
from sifgrid.questions.critical_size import critical_size_of
from sifgrid.questions.residual_strength import RESIDUAL_STRENGTH, strength_of

PLATE = {"a": 1 / np.pi, "W": np.inf}  # so that K is the stress


@pytest.fixture(autouse=True)
def toy(monkeypatch, tmp_path):
    (folder := tmp_path / "more").mkdir()
    (folder / "toy.py").write_bytes(Path(__file__).with_name("toy.py").read_bytes())
    monkeypatch.setattr(questions, "__path__", [*questions.__path__, str(folder)])
    questions.findable.cache_clear()
    yield questions.find("margin")
    questions.findable.cache_clear()


def test_in_a_call(toy):
    centre = sg.solution("center_crack")
    assert answer(toy, centre, {**PLATE, "tension": 20, "toughness": 60}) == pytest.approx((2, 40, 1))
    stated = {"a": f"{1000 / np.pi} mm", "W": np.inf, "tension": "20 MPa", "toughness": "60 MPa√m"}
    margin, spare, _ = answer(toy, centre, stated | {"level": "ultimate", "residual": "15 MPa√m"})
    assert (margin, spare.m_as("MPa*m**0.5")) == pytest.approx((0.5, 15))
    with pytest.raises(sg.InputError, match="Did you mean 'ultimate'"):
        answer(toy, centre, stated | {"level": "ultimat"})


@pytest.mark.parametrize("how", [{}, {"chunks": "auto"}, {"output": "out.zarr"}], ids=str)
def test_in_a_sweep(how, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    inputs = {"find": "margin", **PLATE, "toughness": 60, "level": ["limit", "ultimate"]}
    found = sg.sweep("center_crack", **inputs, tension=[-5, 20, 50], **how)
    np.testing.assert_allclose(found.margin, [[np.nan, 2, 0.2], [np.nan, 1, -0.2]])
    np.testing.assert_allclose(found.spare, [[np.nan, 40, 10], [np.nan, 30, -15]])
    assert found.verdict.values.tolist() == [[0, 1, 1], [0, 1, 2]] and found.verdict.flag_meanings == "shut holds fails"
    ax = sg.plot.curves(found).axes[0]
    assert ax.get_ylabel() == "margin of safety" and "the crack is shut" in ax.get_title("left").replace("\xa0", " ")

    worst = sg.sweep("center_crack", **inputs, tension=[20, 50], min_over="tension")
    np.testing.assert_allclose([worst.margin, worst.spare, worst.tension_of_spare], [[0.2, -0.2], [10, -15], [50, 50]])
    np.testing.assert_allclose(sg.reduce(found.isel(tension=[1, 2]), min_over="tension").spare, [10, -15])


def test_in_a_study_file_and_its_report(cli):
    Path("study.toml").write_text(
        f'solution = "center_crack"\nfind = "margin"\n[inputs]\na = {1 / np.pi}\nW = inf\ntension = [20, 50]\n'
        'toughness = 60\nlevel = "ultimate"\n'
    )
    assert "least spare toughness" in cli("run", "study.toml", "-o", "out.csv").out
    rows = pd.read_csv("out.csv")
    assert rows.spare.tolist() == pytest.approx([30, -15]) and rows.verdict.tolist() == ["holds", "fails"]
    assert cli("run", "study.toml", "-o", "out.zarr", "--overwrite").code == cli("report", "out.zarr").code == 0
    assert "greatest margin of safety" in Path("out.html").read_text("utf-8")


def test_in_a_batch(cli):
    Path("in.csv").write_text("Tension [MPa],Level,residual [MPa√m]\n20,,\n50,Ultimate,5\n20,proof,\n", "utf-8")
    constants = f"a={1 / np.pi}m", "W=inf", "toughness=60MPa√m"
    ran = cli("batch", "in.csv", "--solution", "center_crack", "--find", "margin", *constants)
    good, failed, bad = csv.DictReader(io.StringIO(ran.out))
    assert list(good)[-5:] == ["margin", "spare [MPa√m]", "verdict", "status", "reason"]
    assert [float(row["spare [MPa√m]"]) for row in (good, failed)] == pytest.approx([40, -20])
    assert [row["verdict"] for row in (good, failed, bad)] == ["holds", "fails", ""]
    assert ran.code == 1 and "unknown level 'proof'" in bad["reason"]


def test_a_solutions_own_names_win_over_those_that_a_question_brings():
    """`threshold` is an optional input of a life, `margin` an output of the new question, and `level` its option."""
    own = sg.define("own", lengths=("a", "threshold", "margin"), beta=lambda g: 1 + g.threshold_over_margin)
    crack = {"a": 0.001, "threshold": 50.0, "margin": 50.0, "tension": 50.0}
    grown = sg.life(own, **crack, law="paris", coefficient=1e-10, exponent=3, final_size=0.02)
    assert grown.cycles == pytest.approx(2 * (0.001**-0.5 - 0.02**-0.5) / (1e-4 * np.pi**1.5), rel=1e-5)
    levelled = sg.define("levelled", lengths=("a", "level"), beta=lambda g: 1.0)
    assert sg.k(levelled, a=1, level=2, tension=1) == pytest.approx(np.pi**0.5)
    with pytest.raises(sg.InputError, match="'level' is also an input of margin"):
        sg.sweep(levelled, find="margin", a=1, level=2, tension=1, toughness=3)


def test_a_question_calls_another_with_no_request_of_its_own():
    def trace(request):
        crack, toughness = request.crack(next(request.combinations())), request.values["toughness"]
        size = critical_size_of(crack, "a", toughness).values[0]
        return strength_of(crack.with_values(a=size / 4), (), toughness)

    quarter = Question(trace, RESIDUAL_STRENGTH.outputs, "summed", extras={"toughness": "intensity"})
    found = answer(quarter, sg.solution("center_crack"), {"a": 1, "W": np.inf, "tension": 30, "toughness": 50})
    assert found[0] == pytest.approx(60)
