"""A hole from its first flaw to failure, against SciPy's integration of each stage on `sg.k`."""

import numpy as np
import pytest

import sifgrid as sg
from benchmarks.baselines import growth
from tests.life import plain_loop

PARIS = {"law": "paris", "coefficient": 1e-10, "exponent": 3}
HOLE = {"a": 0.00127, "c": 0.00127, "t": 0.005, "D": 0.006, "b": 0.012, "W": 0.08, "tension": 90.0, "bearing": 60.0}
HOLE |= {"toughness": 60.0, "continuing_size": 0.000127, **PARIS}
FRONT = np.linspace(0, 90, 91)


def to_failure(**changes):
    return sg.life("offset_hole_corner_crack", **HOLE | changes)


class Hole:
    """K of each stage, as the manual defines it. Just beyond a limit, it is that at the limit."""

    def __init__(self, t, D, b, W, tension, bearing, **_):
        self.t, self.near, self.far = t, b - D / 2, W - b - D / 2
        self.part = {"D": D, "b": b, "W": W, "tension": tension, "bearing": bearing}

    def pair(self, c, c2, tip):
        c, c2 = min(c, 0.9 * self.near), min(c2, 0.9 * self.far)
        return sg.k("offset_hole_two_cracks", c1=c, c2=c2, tip=tip, **self.part)

    def gain(self, c, c2):
        return self.pair(c, c2, "c1") - self.pair(c, 0.0, "c1")

    def part_through(self, a, c, c2, phi=(90, 0)):
        inside = {"a": min(a, 0.9 * self.t), "c": min(c, 0.6 * self.near), "t": self.t}
        front = sg.k("offset_hole_corner_crack", **inside, phi_deg=np.array(phi), **self.part) + self.gain(c, c2)
        return [*front, self.pair(c, c2, "c2")]

    def through(self, c, c2):
        own = sg.k("offset_hole_through_crack", c=min(c, 0.8 * self.near), **self.part)
        return [own + self.gain(c, c2), self.pair(c, c2, "c2")]

    def broken_ligament(self, c2):
        return [sg.k("broken_ligament_crack", c=min(c2, 0.9 * self.far), **self.part)]


def by_scipy(case):
    hole, Kc = Hole(**case), case["toughness"]

    def stage(K, start, largest, *limits):
        ends = {"fracture": lambda y: max(largest(*y)) / Kc - 1} | dict(enumerate(limits))
        return growth.grow(lambda y: [growth.rate(one, 0, **PARIS) for one in K(*y)], start, ends)

    start = case["a"], case["c"], case["continuing_size"]
    first = stage(
        hole.part_through, start, lambda *y: hole.part_through(*y, phi=FRONT),
        lambda y: y[0] / hole.t - 0.9, lambda y: y[1] / hole.near - 0.6,
    )  # fmt: skip
    second = stage(hole.through, first.lengths[1:], hole.through, lambda y: y[0] / hole.near - 0.8)
    third = stage(hole.broken_ligament, second.lengths[1:], hole.broken_ligament)
    return [first.cycles, second.cycles, third.cycles], third.lengths[0]


def assert_as_scipy(case):
    grown, (stages, c2) = sg.life("offset_hole_corner_crack", **case), by_scipy(case)
    assert grown.outcome == "fracture" and (grown.a, grown.c) == (case["t"], case["b"] - case["D"] / 2)
    assert (grown.cycles, grown.c2) == pytest.approx((sum(stages), c2), rel=3e-4)
    assert list(grown.stages) == ["part_through", "through", "broken_ligament"]
    assert list(grown.stages.values()) == pytest.approx(stages, abs=3e-4 * grown.cycles)


@pytest.mark.parametrize("changes", [{}, {"t": 0.011, "b": 0.009}, {"toughness": 27.0}])
def test_the_stages_end_at_the_depth_at_the_ligament_or_by_fracture(changes):
    assert_as_scipy(HOLE | changes)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_seeded_holes(seed):
    draw = np.random.default_rng(seed).uniform
    D = draw(0.004, 0.01)
    b = D * draw(1.3, 4)
    case = {
        "D": D,
        "b": b,
        "W": b + D * draw(4, 14),
        "t": D * draw(0.4, 1.5),
        "a": draw(5e-4, 1e-3),
        "c": draw(5e-4, 1e-3),
    }
    loads = {"tension": draw(60, 130), "bearing": draw(0, 150), "toughness": draw(30, 80)}
    assert_as_scipy(HOLE | case | loads | {"continuing_size": draw(5e-5, 3e-4)})


def test_a_thicker_plate_never_has_a_shorter_life():
    grown = to_failure(t=np.linspace(0.0016, 0.012, 40))
    assert (grown.outcome == "fracture").all() and (np.diff(grown.cycles) > 0).all()


def test_a_larger_far_crack_or_a_narrower_plate_shortens_the_life():
    assert (np.diff(to_failure(continuing_size=np.geomspace(1e-5, 3e-3, 12)).cycles) < 0).all()
    assert (np.diff(to_failure(W=np.array([0.024, 0.05, 0.1, 0.11, 0.3, 1, np.inf])).cycles) > 0).all()


def test_only_a_crack_that_starts_too_deep_starts_in_a_later_stage():
    deep = to_failure(a=0.0048, c=0.003).stages
    assert deep["part_through"] == 0 < deep["through"]
    with pytest.warns(sg.RangeWarning, match="a/c"):
        assert to_failure(a=0.0001, c=0.001).outcome == "no_life"
    with pytest.warns(sg.RangeWarning, match="D/t"):
        assert to_failure(t=0.02).outcome == "no_life"
    with pytest.warns(sg.RangeWarning, match="needs continuing_size > 0"):
        assert to_failure(continuing_size=0.0).outcome == "no_life"


@pytest.mark.slow
def test_the_history_names_each_stage():
    grown = to_failure()
    history = grown.history()
    ends = [float(history.cycles[history.stage == name][-1]) for name in grown.stages]
    assert ends == pytest.approx(np.cumsum(list(grown.stages.values())))
    assert (np.diff(history.c2) >= 0).all() and float(history.K_c2[-1]) == pytest.approx(60, rel=1e-6)
    assert [text.get_text() for text in sg.plot.history(grown).axes[0].texts] == ["through", "broken ligament"]


def test_sweeps_have_the_stages_only_when_they_are_asked_for():
    inputs = HOLE | {"b": [0.009, 0.012]}
    found = sg.sweep("offset_hole_corner_crack", find="life", **inputs)
    stages = found.cycles_part_through + found.cycles_through + found.cycles_broken_ligament
    np.testing.assert_allclose(stages, found.cycles)
    assert found.final_c2[1] == to_failure().c2
    del inputs["continuing_size"]
    assert set(sg.sweep("offset_hole_corner_crack", find="life", **inputs)) == {
        "cycles",
        "final_a",
        "final_c",
        "outcome",
        "status",
    }


@pytest.mark.slow
def test_final_sizes_in_each_stage():
    whole = to_failure()
    for name, size, stage in (("a", 0.003, 0), ("c", 0.006, 1), ("c", 0.0085, 1), ("c2", 0.01, 2)):
        ends = {"final_size_a": 1.0, "final_size_c": 1.0, "final_size_c2": 1.0, f"final_size_{name}": size}
        grown = to_failure(**ends)
        assert grown.outcome == "final_size" and grown.lengths[name] >= size
        assert np.count_nonzero(list(grown.stages.values())) == stage + 1 and grown.cycles < whole.cycles


@pytest.mark.slow
def test_a_central_hole_is_the_offset_one_at_the_middle():
    inputs = {name: x for name, x in HOLE.items() if name not in ("a", "t", "b")} | {"W": 0.04}
    central = sg.life("hole_through_crack", **inputs, cracks=1, fit="elasticity")
    assert list(central.stages) == ["through", "broken_ligament"]
    assert central.cycles == pytest.approx(sg.life("offset_hole_through_crack", **inputs, b=0.02).cycles, rel=0.01)


@pytest.mark.slow
def test_under_retardation_against_a_plain_loop():
    model = {"retardation": "willenborg", "shutoff_ratio": 3, "constraint": 1, "yield_strength": 450}
    case, block = HOLE | model | {"net_section": "ignored", "coefficient": 1e-9}, [(1.3, 0, 1), (1, 0.1, 60)]
    hole, cycles = Hole(**case), plain_loop.cycles_of(block)
    lengths, edges, count, ends = [case["a"], case["c"], case["continuing_size"]], [0, 0, 0], 0, []
    for K_of, is_inside in (
        (hole.part_through, lambda a, c, c2: a < 0.9 * hole.t and c < 0.6 * hole.near),
        (hole.through, lambda c, c2: c < 0.8 * hole.near),
        (hole.broken_ligament, lambda c2: True),
    ):
        while is_inside(*lengths) and max(K := K_of(*lengths)) * cycles[count % 61][0] < case["toughness"]:
            peak, valley = cycles[count % 61]
            steps = [
                plain_loop.advance(peak * k, valley * k, x, x, e, case)
                for k, x, e in zip(K, lengths, edges, strict=True)
            ]
            lengths, edges = [x + more for x, (more, _) in zip(lengths, steps, strict=True)], [e for _, e in steps]
            count += 1
        lengths, edges, ends = lengths[1:], edges[1:], [*ends, count]
    grown = sg.life("offset_hole_corner_crack", **case, block=block)
    assert np.cumsum(list(grown.stages.values())) == pytest.approx(ends, abs=1)
    empty = {"c": np.array([0, 0.001]), "continuing_size": np.array([1e-4, 0]), "outside": "ignore"}
    assert (sg.life("offset_hole_corner_crack", **case | empty, block=block).outcome == "no_life").all()


@pytest.mark.parametrize(
    ("name", "inputs", "message"),
    [
        ("center_crack", {"a": 0.001, "W": 0.1}, "is for a crack at a hole in a plate"),
        ("hole_through_crack", {"c": 0.001, "D": 0.006, "W": 0.1, "cracks": 2}, "Give cracks=1"),
        (
            "hole_through_crack",
            {"c": 0.001, "D": 0.006, "W": 0.1, "cracks": 1, "transverse": 5},
            "no K under transverse",
        ),
        (
            "offset_hole_through_crack",
            {"c": 0.001, "D": 0.006, "b": 0.02, "W": 0.1, "breakthrough": "stop"},
            "Leave out",
        ),
    ],
)
def test_what_is_refused(name, inputs, message):
    with pytest.raises(sg.InputError, match=message):
        sg.life(name, **inputs, tension=100, continuing_size=1e-4, **PARIS)


@pytest.mark.slow
def test_a_residual_stress_acts_on_both_sides_of_the_hole_in_every_stage():
    x = np.r_[np.linspace(0, 0.012, 25), 0.08]
    profile = x, -150 * np.exp(-x / 0.002) + 20 * np.exp(-x / 0.01)
    applied, residual = Hole(**HOLE), Hole(**HOLE)
    residual.part = {name: HOLE[name] for name in ("D", "b", "W")} | {"residual_stress": profile}

    def stage(name, start, *limits):
        def K(y):
            return np.add(getattr(applied, name)(*y), getattr(residual, name)(*y))

        # The residual stress closes the crack for part of each cycle, so ΔK is the maximum K.
        ends = {"fracture": lambda y: K(y).max() / 60 - 1} | dict(enumerate(limits))
        return growth.grow(lambda y: 1e-10 * np.minimum(K(y), getattr(applied, name)(*y)) ** 3, start, ends)

    first = stage("part_through", [0.00127, 0.00127, 0.000127], lambda y: y[0] / 0.005 - 0.9)
    second = stage("through", first.lengths[1:], lambda y: y[0] / 0.009 - 0.8)
    third = stage("broken_ligament", second.lengths[1:])
    grown = to_failure(residual_stress=profile)
    assert list(grown.stages.values()) == pytest.approx([first.cycles, second.cycles, third.cycles], rel=1e-3)
    assert grown.cycles > 2 * to_failure().cycles
