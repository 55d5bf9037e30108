"""Own solutions: their tables, their inherited limits, and each NumPy function that they may call."""

import numpy as np
import pytest

import sifgrid as sg
from tests.own.test_numpy_functions import FUNCTIONS
from tests.printing.compiling import LANGUAGES, assert_matches, compiled

STIFFENER = sg.Table({"a_over_s": [0, 0.3, 0.7, 1]}, [1, 0.95, 0.8, 0.5])
AXES = {"a_over_c": np.linspace(0.2, 2, 90), "a_over_t": np.linspace(0, 0.8, 11), "phi_deg": [0, 30, 90]}
FRONT = sg.Table(AXES, np.random.default_rng(0).uniform(0.5, 1.5, (90, 11, 3)))


def panel(g):
    return sg.beta("center_crack", a_over_W=g.a_over_W) * STIFFENER(a_over_s=g.a_over_s)


def bent(g, tip):
    edge = sg.beta("edge_crack", a_over_W=g.a_over_W, loading="bending", fit="polynomial")
    return sg.compound([edge, np.where(g.a_over_s < 0.9, STIFFENER(g.a_over_s), 0.5 if tip == "near" else 1)])


PANEL = sg.define("panel", lengths=("a", "W", "s"), valid={"a/s": (0, 0.9)}, beta=panel, error="2% */", source="tests")
BENT = sg.define("bent", lengths=("a", "W", "s"), options={"tip": ("near", "far")}, beta={"bending": bent})
CASES = [(PANEL, {}), (PANEL, {"outside": "ignore"}), (BENT, {"tip": "near"}), (sg.define("front", beta=FRONT), {})]


@pytest.mark.parametrize("language", LANGUAGES)
def test_tables_and_inherited_limits(language, tmp_path):
    sources = {
        f"f{i}": (sg.source(solution, language, name=f"f{i}", **options), len(solution.lengths) + bool(solution.angle))
        for i, (solution, options) in enumerate(CASES)
    }
    call, random = compiled(language, sources, tmp_path), np.random.default_rng(0)
    for (name, (_, count)), (solution, options) in zip(sources.items(), CASES, strict=True):
        round_ = random.choice([0, 0.2, 0.3, 0.7, 0.8, 0.9, 1, 1, 2, np.pi / 2, np.inf, np.nan], (2000, count))
        points, kernel = np.vstack([random.uniform(0, 2, (1000, count)), round_]), sg.kernel(solution, **options)
        expected = np.array([kernel(*point) for point in points.tolist()])
        assert 100 < np.isnan(expected).sum() < len(points) - 100
        assert_matches(call(name, points), expected, points)


def test_the_header_says_what_is_called():
    header = " ".join(sg.source(PANEL).partition("#include")[0].replace("\n *", "").split())
    for said in ("Valid 0 <= a/s <= 0.9", "Calls center_crack", "between 4 nodes", "Error 2% * /", "Source tests"):
        assert said in header


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_numpy_function(language, tmp_path):
    def beta(function, a_over_c, b_over_c):
        return 2 + np.arctan(1.0 * function(a_over_c - 2, b_over_c - 2))  # positive, and finite unless NaN

    sources = {}
    for i, function in enumerate(FUNCTIONS.values()):
        own = sg.define("own", lengths=("a", "b", "c"), beta=lambda g, f=function: beta(f, g.a_over_c, g.b_over_c))
        sources[f"f{i}"] = sg.source(own, language, name=f"f{i}"), 3
    call, random = compiled(language, sources, tmp_path), np.random.default_rng(0)
    a, b = np.hstack([random.uniform(0, 5, (2, 300)), random.integers(1, 10, (2, 300)) / 2])
    for name, function in zip(sources, FUNCTIONS.values(), strict=True):
        with np.errstate(all="ignore"):
            expected = beta(function, a, b)
        assert_matches(call(name, points := np.column_stack([a, b, np.ones(600)])), expected, points)
