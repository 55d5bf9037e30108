import json
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.special import j0

import sifgrid as sg
from sifgrid import plane
from sifgrid.plane import workers
from tests.printing.compiling import compiled
from tests.support import ROOT, elasticity

PARIS = {"law": "paris", "coefficient": 1e-11, "exponent": 3}


def unequal(c1, c2, D, b, W):
    cracks = {"c1": [(b - D / 2, 0), (b - D / 2 - c1, 0)], "c2": [(b + D / 2, 0), (b + D / 2 + c2, 0)]}
    return plane.Part(plane.strip(W), holes=[plane.hole(b, 0, D=D)], cracks=cracks)


def edge(a, W):
    return plane.Part(plane.strip(W), cracks={"a": [(0, 0), (a, 0)]})


def slit(a, W):
    return plane.Part(None, cracks={"a": [(-a, 0), (a, 0)]}, period=W)


@pytest.fixture(scope="module")
def two():
    return plane.fit(unequal, ranges={"c1_over_D": (0, 1.5), "c2_over_D": (0, 3)}, b_over_D=3.5, W_over_D=10, rtol=1e-3)


def test_two_ratios_meet_the_tolerance_on_other_solves(two):
    assert two.solves <= 200 and two.max_error <= 1e-3 and two.lengths == ("c1", "c2", "D")
    c1, c2 = np.clip(np.random.default_rng(7).uniform(-0.1, 1.1, (2, 30)), 1e-4, 1) * [[9], [18]]
    solved = np.array([unequal(*pair, 6, 21, 60).solve(tension=100).KI for pair in zip(c1, c2, strict=True)])
    for tip, expected in zip(("c1", "c2"), solved.T, strict=True):
        np.testing.assert_allclose(sg.k(two, c1=c1, c2=c2, D=6, tip=tip, tension=100), expected, rtol=1e-3)


def test_a_crack_of_size_zero_and_points_outside(two):
    one = sg.k("offset_hole_through_crack", c=5, D=6, b=21, W=60, tension=1)
    assert sg.k(two, c1=5, c2=0, D=6, tip=["c1", "c2"], tension=1) == pytest.approx([one, 0], rel=4e-3)
    kt = plane.Part(plane.strip(60), [plane.hole(21, 0, D=6)]).stress_along((24, 0), (30, 0), tension=1)[1][0]
    assert sg.beta(two, c1=0, c2=0, D=6, tip="c2") == pytest.approx(1.1215 * kt, rel=2e-3)
    inputs = {"c1": [9, 9.01, 1], "c2": 1, "D": 6, "W": [60, 60, 61], "tip": "c1"}
    assert sg.status(two, **inputs).tolist() == [1, 2, 3]
    assert np.isnan(sg.beta(two, **inputs, outside="ignore")).tolist() == [False, True, True]


def test_each_crack_grows_by_its_own_k(two):
    grown = sg.life(two, c1=0.001, c2=0.0005, D=0.006, tension=100, final_size=0.008, **PARIS)

    def per_log_c1(log_c1, state):
        K1, K2 = unequal(np.exp(log_c1), state[0], 0.006, 0.021, 0.06).solve(tension=100).KI.values
        return np.exp(log_c1) * np.array([(K2 / K1) ** 3, 1 / (1e-11 * K1**3)])

    c2, cycles = solve_ivp(per_log_c1, np.log([0.001, 0.008]), [0.0005, 0], rtol=1e-4, atol=[1e-8, 1]).y[:, -1]
    assert (grown.c1, grown.c2, grown.cycles) == pytest.approx((0.008, c2, cycles), rel=2e-3)


def test_two_loads_against_finite_elements_and_a_beta_that_changes_sign():
    fitted = plane.fit(edge, {"a_over_W": (0, 0.9)}, loads=("tension", "bending"))
    table = elasticity("edge_crack")
    for load in ("tension", "bending"):
        np.testing.assert_allclose(sg.beta(fitted, a_over_W=table.a_over_W, loading=load), table[load], rtol=1e-3)
    loads = {"residual": {"face_stress": lambda x, y: np.cos(x)}, "tension": {"tension": 1}}
    wavy = plane.fit(
        lambda a, W: plane.Part(None, cracks={"a": [(-a, 0), (a, 0)]}), {"a_over_W": (0, 1)}, loads=loads, W=6
    )
    a = np.linspace(0, 6, 25)
    np.testing.assert_allclose(sg.beta(wavy, a=a, W=6, loading="residual", tip="a_end"), j0(a), atol=1e-3)
    assert wavy.constant_names == ("residual",) and "β passes through 0" in repr(wavy)


@pytest.mark.slow
def test_a_crack_with_two_tips_grows_its_half_length():
    fitted = plane.fit(slit, {"a_over_W": (0, 0.4)}, rtol=2e-3)
    grown = sg.life(fitted, a=0.01, W=0.1, tension=100, final_size=0.04, **{**PARIS, "exponent": 2})
    assert grown.cycles == pytest.approx(np.log(np.sin(0.4 * np.pi) / np.sin(0.1 * np.pi)) / (np.pi * 1e-7), rel=2e-3)


@pytest.mark.slow
def test_a_life_warns_where_mode_two_is_large(caplog):
    fitted = plane.fit(edge, {"a_over_W": (0, 0.5)}, loads=("tension", "face_shear"), name="sheared")
    assert "sheared: under face_shear alone, K_II exceeds" in caplog.text
    crack = {"a": 0.001, "W": 0.02, "tension": 100, "final_size": 0.005, **PARIS}
    quiet = sg.life(fitted, face_shear=15, **crack)
    with pytest.warns(sg.RangeWarning, match="K_II is over 0.2 of K_I"):
        assert sg.life(fitted, face_shear=25, **crack).cycles == pytest.approx(quiet.cycles, rel=1e-4)


@pytest.mark.slow
def test_it_goes_wherever_a_name_goes(two, tmp_path):
    K = sg.k(two, c1=1.5, c2=7, D=6, tip=["c1", "c2"], tension=100)
    beta = K[1] / (100 * np.sqrt(7 * np.pi))
    assert sg.sweep(two, c1=[1, 1.5], c2=7, D=6, tip=["c1", "c2"], tension=100).K.sel(c1=1.5).values == pytest.approx(K)
    assert sg.kernel(two, tip="c2")(1.5, 7, 6) == pytest.approx(beta)
    assert sg.tip_kernel(two, D=6)(1.5, 7, 100) == pytest.approx(K)
    assert sg.residual_strength(two, c1=1.5, c2=7, D=6, toughness=K.max()) == pytest.approx(100)
    assert sg.critical_size(two, c2_over_c1=7 / 1.5, D=6, tension=100, toughness=K.max()) == pytest.approx(1.5)
    table = sg.table(two, {"c2_over_D": (0.1, 3)}, c1_over_D=0.25, tip="c2")
    assert table(c2_over_D=7 / 6) == pytest.approx(beta, rel=1e-3)
    in_units = sg.k(two, c1="1.5 mm", c2="7 mm", D="0.6 cm", tip="c2", tension="100 MPa", unit="MPa*mm**0.5")
    assert in_units.magnitude == pytest.approx(K[1])

    def doubled(g, tip):
        return 2 * sg.beta(two, c1_over_D=g.c1_over_D, c2_over_D=g.c2_over_D, tip=tip)

    scaled = sg.define("scaled", lengths=two.lengths, crack=("c1", "c2"), options=two.options, beta=doubled)
    assert sg.k(scaled, c1=1.5, c2=7, D=6, tip="c2", tension=50) == pytest.approx(K[1])
    printed = compiled("c", {"beta": (sg.source(two, "c", tip="c2"), 3)}, tmp_path)
    assert printed("beta", [[1.5, 7, 6]]) == pytest.approx([beta])


def test_it_is_saved_loaded_and_sent(two, tmp_path):
    two.save(path := tmp_path / "two.json")
    path.write_bytes(
        b"\xef\xbb\xbf" + json.dumps(json.loads(path.read_bytes()), indent=2).replace("\n", "\r\n").encode()
    )
    for copy in (plane.load(path), pickle.loads(pickle.dumps(two))):
        assert repr(copy) == repr(two) and copy.max_error == two.max_error
        assert sg.beta(copy, c1=1, c2=2, D=6, tip="c2") == sg.beta(two, c1=1, c2=2, D=6, tip="c2")
    assert "<svg" in plane.load(path)._repr_html_()


def test_a_file_of_format_1_opens():
    stored = plane.load(ROOT / "tests" / "stored" / "plane_fit_1" / "two.json")
    expected = unequal(1.5, 7, 6, 21, 60).solve(tension=100, bearing=50).KI.values
    assert sg.k(stored, c1=1.5, c2=7, D=6, tip=["c1", "c2"], tension=100, bearing=50) == pytest.approx(
        expected, rel=1e-3
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:-99], "not whole JSON"),
        (lambda text: "[1]", "not a fit"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "has format 2.*Upgrade"),
        (lambda text: text.replace('"high": 1.5', '"high": 2.5'), "changed after it was saved"),
    ],
)
def test_a_spoilt_file_is_refused(two, tmp_path, spoil, message):
    two.save(path := tmp_path / "two.json")
    path.write_text(spoil(path.read_text()))
    with pytest.raises(sg.InputError, match=f"two.json: .*{message}"):
        plane.load(path)


@pytest.mark.slow
def test_a_study_file_and_a_batch_name_it(two, cli):
    two.save("parts/two.json")
    inputs = 'c1 = [1, 2]\nc2 = 7\nD = 6\ntension = 100\ntip = "c2"'
    Path("parts/study.toml").write_text(f'solution = "two.json"\noutput = "out.nc"\n[inputs]\n{inputs}')
    Path("rows.csv").write_text("c1,c2,D,tip,tension\n1,7,6,c2,100\n2,7,6,c2,100\n")
    for command in (
        ("run", "parts/study.toml"),
        ("batch", "rows.csv", "--solution", "parts/two.json", "-o", "out.csv"),
    ):
        assert (ran := cli(*command)).code == 0, ran.err
    expected = sg.k(two, c1=[1, 2], c2=7, D=6, tip="c2", tension=100)
    assert xr.load_dataset("parts/out.nc").K.values == pytest.approx(expected)
    assert pd.read_csv("out.csv").K.values == pytest.approx(expected, rel=1e-4)
    assert cli("report", "parts/out.nc").code == 0


def test_a_fit_that_misses_its_tolerance_says_so(capsys):
    with pytest.warns(sg.RangeWarning, match="edge does not meet rtol = 1e-05. After 36 solves, its error is"):
        rough = plane.fit(edge, {"a_over_W": (0, 0.95)}, rtol=1e-5, max_solves=36, progress=True)
    assert rough.max_error > 1e-5 and "36/36 solves" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    "loads", [("tension",), {"local": {"face_stress": lambda x, y: 1 + x}}], ids=["sent", "unsendable"]
)
def test_workers_give_the_same_fit_and_are_gone_afterwards(loads, monkeypatch):
    arguments = {"ranges": {"c1_over_D": (0, 1.5), "c2_over_D": (0, 3)}, "loads": loads, "D": 1, "b": 3.5, "W": 10}
    monkeypatch.setattr("sifgrid.plane.fitting.get_threads", lambda: 1)
    alone, before = plane.fit(unequal, **arguments), psutil.Process(os.getpid()).children()
    monkeypatch.setattr("sifgrid.plane.fitting.get_threads", lambda: 2)
    start, here, solved = workers.Workers.__enter__, [], workers._solved

    def started(self):
        self._start(2)
        self._count = 0
        while len(self._ready) < 2:
            self._threads[0].join(0.05)
        return start(self)

    monkeypatch.setattr(workers.Workers, "__enter__", started)
    monkeypatch.setattr(workers, "_solved", lambda task: here.append(task) or solved(task))
    shared = plane.fit(unequal, **arguments)
    # A load that cannot be sent ends the workers, so the weight functions' solves, which have several cases, stay too.
    assert sum(len(cases) == 1 for _, cases, _ in here) == alone.solves if "local" in loads else not here
    assert psutil.Process(os.getpid()).children() == before
    assert sg.beta(shared, c1=1, c2=2, D=1, tip="c1") == pytest.approx(sg.beta(alone, c1=1, c2=2, D=1, tip="c1"))


A = {"a_over_W": (0, 0.5)}
REFUSED = {
    "unknown ratio 'a'.*ratio of two of the function's lengths, a, W": lambda: plane.fit(edge, {"a": (0, 1)}),
    "must rise from 0": lambda: plane.fit(edge, {"a_over_W": (0.5, 0.1)}),
    "nothing ties b to D": lambda: plane.fit(unequal, {"c1_over_D": (0, 1), "c2_over_D": (0, 1)}, W_over_D=9),
    "is already fixed": lambda: plane.fit(edge, A, W_over_a=3),
    "at a = 1.2, W = 1, crack 'a' crosses.*must be possible": lambda: plane.fit(edge, {"a_over_W": (0, 1.2)}),
    "at a = 1, W = 1, crack 'a' cuts the part in two": lambda: plane.fit(edge, {"a_over_W": (0, 1)}),
    "must return a plane.Part": lambda: plane.fit(lambda a, W: 1.12, A),
    "Name the crack that grows": lambda: plane.fit(lambda a, W: plane.Part(plane.strip(W), [], [[(0, 0), (a, 0)]]), A),
    r"tip 'a_start' moves by \(0.5, 0\)": lambda: plane.fit(lambda a, W: slit(a / 2, W), A),
    "has sizes of its own.*as in W=10": lambda: plane.fit(lambda a, W: edge(a, 60), A),
    "unknown load 'tensoin'": lambda: plane.fit(edge, A, loads=["tensoin"]),
    "bearing acts on a hole": lambda: plane.fit(edge, A, loads=["bearing"]),
    "depends on the size of the part": lambda: plane.fit(edge, A, loads={"own": {"face_stress": lambda x, y: x}}),
    "not in the catalogue": lambda: plane.fit(edge, A, name="edge_crack"),
    "takes a function": lambda: plane.fit(edge(1, 2), A),
    "max_solves must be": lambda: plane.fit(edge, A, max_solves=3),
}


@pytest.mark.parametrize("message", REFUSED)
def test_the_error_names_the_cause(message):
    with pytest.raises(sg.InputError, match=message):
        REFUSED[message]()
