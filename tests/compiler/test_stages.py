import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from benchmarks import cases, vectorised
from sifgrid.compiler import stages
from sifgrid.compiler.ordering import interleaved
from sifgrid.maths.expr import node, variable, walk
from sifgrid.maths.functions import polynomial, power
from sifgrid.maths.operations import OPERATIONS, Operation
from sifgrid.solutions import ellipse

X, Y, Z = map(variable, "xyz")
GRAPH = (abs(X * X) / abs(Y + 2) + abs(Z * Y),)


@pytest.fixture(params=["fused", "split and threaded", "in halves"])
def strategy(request, monkeypatch):
    """Makes small inputs take the paths of large ones."""
    if request.param != "fused":
        monkeypatch.setattr(stages, "_WORTH_SPLITTING", 1)
        monkeypatch.setattr(stages, "_WORK_IN_A_PIECE", 1e4)
    if request.param == "in halves":
        monkeypatch.setattr(stages, "_MOST_TEMPORARY_POINTS", 200)


@given(
    st.lists(st.sampled_from([1, 2, 3, 7, 8, 15, 16, 17, 46, 130, 513, 1030]), max_size=4).filter(
        lambda s: np.prod(s) < 1e5
    ),
    st.integers(0, 2**32),
    st.sampled_from([np.float64, np.float32]),
)
def test_any_shapes_and_strides_give_numpys_bits(strategy, shape, seed, dtype):
    random = np.random.default_rng(seed)

    def operand():
        own = [length if random.random() < 0.6 else 1 for length in shape]
        steps = random.choice([1, 1, 1, 2, -1], len(own))
        whole = np.array(
            random.random([n * abs(step) for n, step in zip(own, steps, strict=True)]),
            order=random.choice(["C", "C", "F"]),
        )
        return whole[(*(slice(None, None, step) for step in steps), ...)]

    x, y, z = arrays = [operand() for _ in range(3)]
    padded = np.full(int(np.prod(shape)) + 64, -1, dtype)
    out = padded[32:-32].reshape(shape)
    stages.run(GRAPH, dict(zip("xyz", arrays, strict=True)), tuple(shape), [out])
    np.testing.assert_array_equal(out, np.broadcast_to(x * x / (y + 2) + z * y, shape).astype(dtype))
    assert (padded[:32] == -1).all() and (padded[-32:] == -1).all()


@pytest.mark.parametrize("last", range(2, 8))
@pytest.mark.parametrize("before", [3, 8, 9, 46, 73])
def test_operands_that_repeat_along_the_axis_before_a_short_last_one(strategy, before, last):
    random, shape = np.random.default_rng(0), (3, 23, before, last)
    x, y, z = (random.random(own) for own in [(3, 23, 1, last), (3, 23, 1, 1), (3, 1, before, 1)])
    stages.run(GRAPH, {"x": x[..., ::-1], "y": y, "z": z}, shape, [out := np.empty(shape)])
    np.testing.assert_array_equal(out, x[..., ::-1] ** 2 / (y + 2) + z * y)


def test_status_and_counts_do_not_depend_on_the_path(strategy):
    x, width = np.linspace(0, 1.2, 301)[:, None], np.linspace(0.5, 2, 47)
    expected = np.select([x / width >= 1, x / width > 0.6 * (1 + 1e-6)], [3, 2], 1)
    np.testing.assert_array_equal(sg.status("edge_crack", a=x, W=width, fit="polynomial"), expected)
    with pytest.warns(
        sg.RangeWarning, match=f"{(expected == 3).sum():,} impossible.*; {(expected == 2).sum():,} extrapolated"
    ):
        beta = sg.beta("edge_crack", a=x, W=width, fit="polynomial")
    np.testing.assert_array_equal(np.isnan(beta), expected == 3)


def test_the_notch_tangent_is_solved_once_a_shape(monkeypatch):
    solved, run = [], stages.Stage.run

    def spy(stage, arrays, shape, *rest, **named):
        if any(expr.op == "loop" for expr in stages.walk(stage.outputs, stop=set(stage.operands))):
            solved.append(np.prod(shape))
        run(stage, arrays, shape, *rest, **named)

    monkeypatch.setattr(stages.Stage, "run", spy)
    sg.sweep("notch_crack", c=np.linspace(0, 1, 20_000), e=[0.3, 0.4, 0.5], r=[0.1, 0.2], W=4)
    assert solved == [6]


def test_a_power_on_a_grid_takes_each_logarithm_once(monkeypatch):
    logarithms, run = [], stages.Stage.run

    def spy(stage, arrays, shape, *rest, **named):
        if any(expr.op == "shift_right" for expr in stages.walk(stage.outputs, stop=set(stage.operands))):
            logarithms.append(shape)
        run(stage, arrays, shape, *rest, **named)

    monkeypatch.setattr(stages.Stage, "run", spy)
    x, y, out = np.linspace(1, 2, 1000)[:, None], np.linspace(0, 3, 500), np.empty((1000, 500))
    stages.run((power(X, Y),), {"x": x, "y": y}, out.shape, [out])
    np.testing.assert_allclose(out, x**y, rtol=1e-14)
    assert logarithms == [(1000, 1)]


def test_the_vectorisation_check_catches_a_libm_call(monkeypatch):
    assert vectorised.faults(cases.case("surface_crack")) == []
    monkeypatch.setitem(OPERATIONS, "sin", Operation("sin x", "llvm.sin"))
    monkeypatch.setattr(ellipse, "sinpi", lambda x: node("sin", np.pi * x))
    monkeypatch.setattr("sifgrid.evaluation.preparing.program", sg.evaluation.preparing.program.__wrapped__)
    assert "calls a function" in vectorised.faults(cases.case("surface_crack"))[0]


def test_thread_setting(monkeypatch):
    monkeypatch.setenv("SIFGRID_THREADS", "3")
    assert sg.get_threads() == 3
    sg.set_threads(1)
    assert sg.get_threads() == 1
    sg.set_threads(None)
    monkeypatch.setenv("SIFGRID_THREADS", "many")
    with pytest.raises(sg.InputError, match="SIFGRID_THREADS"):
        sg.get_threads()
    with pytest.raises(sg.InputError, match="at least 1"):
        sg.set_threads(0)


@given(st.lists(st.tuples(st.sampled_from(["add", "mul", "div"]), st.integers(0), st.integers(0)), max_size=60))
def test_interleaving_keeps_every_step_after_its_arguments(steps):
    graph = [X, Y, Z]
    for op, left, right in steps:
        graph.append(node(op, graph[left % len(graph)], graph[right % len(graph)]))
    written = walk(graph)
    found = interleaved(written)
    assert len(found) == len(written) and set(found) == set(written)
    assert all(set(step.args) <= set(found[:i]) for i, step in enumerate(found))


def test_interleaving_starts_a_late_division_before_a_polynomial():
    found = interleaved(walk([polynomial(X, 1, 2, 3, 4) * (Y / Z)], stop={X, Y, Z}))
    assert [step.op for step in found if step.op != "constant"] == ["div", "fma", "fma", "fma", "mul"]


def test_a_graph_that_is_mostly_polynomial_keeps_its_order():
    written = walk([polynomial(X, *range(1, 80)) * (Y / Z)], stop={X, Y, Z})
    assert interleaved(written) == list(written)
