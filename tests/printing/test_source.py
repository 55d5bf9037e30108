"""The text itself: its header, its names, its brackets, and the command."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.maths import functions as f
from sifgrid.maths.control import iterate
from sifgrid.maths.expr import equal, lift, where
from sifgrid.printing.comments import plain
from sifgrid.solutions.declaration import TENSION, Formula, Limit, Load
from sifgrid.solutions.entry import Solution
from tests.printing.compiling import LANGUAGES, assert_matches, compiled

AWKWARD = "*/ oops /* *\\\n/ ??/\n oops\r\x00\x1a\u2028 !$omp oops & ∗/ ＊／ \ud800 " + "long" * 60 + "\\"


def declared(beta, lengths=("a", "W"), text="", **more):
    load = Load(TENSION.name, text, signed=True)
    return Solution(
        f"own{text}", text, lengths, text, (load,), (Formula("tension", beta, text),), text, {}, assumes=text, **more
    )


def random_formula(g, seed):
    """Every operator within every other, on both sides, where a missing bracket changes the value."""
    random = np.random.default_rng(seed)

    def number(depth):
        if not depth:
            return [g.a_over_W, g.W_over_a, -g.a_over_W, lift(-1.5), lift(0.7)][random.integers(5)]
        x, y = number(depth - 1), number(random.integers(depth))
        ways = [
            *(lambda: x + y, lambda: x - y, lambda: y - x, lambda: x * y, lambda: y * x, lambda: -x),
            *(lambda: y / (abs(x) + 1), lambda: x / (-g.a_over_W * 2), lambda: where(condition(depth - 1), x, y)),
            *(lambda: f.exp2(-f.sincospi(x)[0]), lambda: f.power(g.a_over_W * 2, -f.sincospi(x)[1] / 2)),
        ]
        return ways[random.integers(len(ways))]()

    def condition(depth):
        if not depth:
            return number(1) < number(0) + random.random()
        x, y = condition(depth - 1), condition(random.integers(depth))
        return [x & y, x | y, y ^ x, ~x, y & ~x, where(x, y, ~y)][random.integers(6)]

    return sum(number(4) for _ in range(10))


def swapping_loops(g):
    def step(state):
        x, y, n = state
        inner = iterate(lambda z: z * 0.5 + x, y, lambda z: z < 1, limit=5)
        return y, x + inner * g.a_over_W, n + 1

    return iterate(step, (1, g.W_over_a, 0), lambda state: equal(state[2], 4) | (state[0] > 9), limit=20)[0]


def long_table(g):
    knots = np.geomspace(0.1, 10, 70_000)
    return f.lookup(np.r_[1e-310, np.nan, np.sin(knots)], f.interval(knots[::7], g.a_over_W))


def constants(g):
    return where(g.a_over_W > 1, lift(1) / lift(0), where(g.a_over_W > 0.7, f.sqrt(-1), f.exp(lift(1)) * g.a_over_W))


@pytest.mark.parametrize("language", LANGUAGES)
def test_awkward_text_names_and_graphs(language, tmp_path):
    lengths = ("a", "A", "int", "ρ", "pi", "v1", "answer", "sqrt")
    solutions = [
        declared(lambda g: g.a_over_W, text=AWKWARD, valid=(Limit("a/W", high=1, note=AWKWARD),)),
        declared(lambda g: sum(i * f.sqrt(getattr(g, f"a_over_{x}")) for i, x in enumerate(lengths[1:])), lengths),
        declared(lambda g: lift(1.12), angle="angle"),
        *map(declared, (swapping_loops, long_table, constants)),
        *(declared(lambda g, seed=seed: random_formula(g, seed)) for seed in range(6)),
    ]
    texts = [sg.source(solution, language, name=f"f{i}") for i, solution in enumerate(solutions)]
    counts = [len(solution.lengths) + bool(solution.angle) for solution in solutions]
    call = compiled(language, {f"f{i}": pair for i, pair in enumerate(zip(texts, counts, strict=True))}, tmp_path)
    for i, (solution, count) in enumerate(zip(solutions, counts, strict=True)):
        points, kernel = np.random.default_rng(i).uniform(0.5, 2, (200, count)), sg.kernel(solution)
        expected = np.array([kernel(*point) for point in points.tolist()])
        assert np.isfinite(expected).sum() > 20
        assert_matches(call(f"f{i}", points), expected, points)


@given(st.text("*/?\\ \n＊／？\u0301") | st.text())
def test_text_stays_in_its_comment(text):
    assert re.fullmatch(r"[ -~]*", plain(text)) and not re.search(r"\*/|/\*|\?\?|\\", plain(text))


@pytest.mark.parametrize(("language", "mark"), [("c", " *"), ("fortran", "!")])
def test_the_header_and_the_published_symbols(language, mark):
    text = sg.source("edge_crack", language, loading="bending", fit="polynomial")
    header = " ".join(
        " ".join(line[2:] for line in text.partition("\n\n")[0].splitlines() if line[:2].rstrip() == mark).split()
    )
    solution = sg.solution("edge_crack")
    error = solution.formula("bending", {"fit": "polynomial"}).error
    for said in (
        "Scale K = bending*beta*sqrt(pi*a)",
        "Valid a/W <= 0.6",
        f"Error {plain(error)}",
        plain(solution.source),
    ):
        assert said in header
    assert "EXTRAPOLATES" in sg.source("edge_crack", language, outside="ignore")
    assert re.search(
        r"\bQ = 1.0(_dp)? \+ 1.464(_dp)? \* (pow\(r, 1.65\)|r\*\*1.65_dp)", sg.source("surface_crack", language)
    )


def test_the_text_does_not_depend_on_what_ran_before():
    assert sg.source("embedded_crack", fit="elasticity") == sg.source("embedded_crack", fit="elasticity")


@pytest.mark.parametrize(
    ("language", "name"),
    [
        *(("c", name) for name in ("", "2b", "a b", "β", "_b", "b\n", "b();", "b" * 57, None)),
        *(("c", name) for name in ("double", "sin", "gammaf", "main", "printf", "NAN", "pi", "cos_pi", "W")),
        *(("fortran", name) for name in ("SUM", "gamma", "dp", "w", "Interval")),
    ],
)
def test_bad_names(language, name):
    with pytest.raises(sg.InputError, match="name"):
        sg.source("edge_crack", language, name=name)


@pytest.mark.parametrize(
    "given", [{"language": "rust"}, {"outside": "warn"}, {"W": 3}, {"fit": ["tada", "polynomial"]}]
)
def test_bad_options(given):
    with pytest.raises(sg.InputError):
        sg.source("edge_crack", **given)


def test_the_command(cli):
    assert cli("source", "edge_crack", "loading=bending").out == sg.source("edge_crack", loading="bending")
    arguments = ["source", "hole_through_crack", "cracks=2", "--name", "hole", "--outside", "ignore", "-o", "hole.f90"]
    assert cli(*arguments).code == 0
    assert Path("hole.f90").read_text() == sg.source(
        "hole_through_crack", "fortran", name="hole", outside="ignore", cracks=2
    )
    assert "already exists" in cli(*arguments).err and cli(*arguments, "--overwrite").code == 0
    for wrong, said in (
        (["-o", "b.f"], "fixed form"),
        (["-o", "b.txt"], "--language"),
        (["-o", "b.c", "--language", "fortran"], "is for c"),
        (["fortran"], "--language fortran"),
        (["name=b"], "not an option"),
        (["a=2"], "takes a, W"),
    ):
        ran = cli("source", "edge_crack", *wrong)
        assert ran.code == 2 and said in ran.err
    assert [file.name for file in Path().iterdir()] == ["hole.f90"]
