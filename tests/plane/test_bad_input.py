import numpy as np
import pint
import pytest

import sifgrid as sg
from sifgrid import plane
from sifgrid.plane import Part, Stiffener, hole, polygon, strip

SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]
CRACKED = Part(strip(10), {"pin": hole(5, 0, D=2)}, {"c": [(6, 0), (7, 0)]})
BAR = {"area": 1, "modulus": 1, "pitch": 1, "rivet_diameter": 0.2}


def stiffened(outline=None, crack=((1, 0), (3, 0)), **bar):
    return Part(outline, cracks=[crack], t=1, modulus=1, stiffeners=[Stiffener(**{"x": 2, **BAR, **bar})])


GEOMETRY = {
    r"the outline crosses or touches itself at \(5, 5\)": lambda: Part([(0, 0), (10, 10), (10, 0), (0, 10)]),
    r"hole 'hole_1' crosses or touches the outline at \(0, 5\)": lambda: Part(SQUARE, [hole(1, 5, D=2)]),
    r"hole 'b' crosses or touches hole 'a' at \(1.5, ": lambda: Part(
        None, {"a": hole(1, 5, D=2), "b": hole(2, 5, D=2)}
    ),
    "hole 'hole_2' crosses or touches hole 'hole_1'": lambda: Part(None, [hole(1, 5, D=2)] * 2),
    "hole 'hole_1' is not in the material.*outside the outline": lambda: Part(SQUARE, [hole(20, 5, D=2)]),
    "hole 'hole_2' is not.*inside hole 'hole_1'": lambda: Part(None, [hole(0, 0, D=9), hole(1, 0, D=2)]),
    r"crack 'c' is not in the material: at \(-1, 0\)": lambda: Part(strip(9), cracks={"c": [(0, 0), (-2, 0)]}),
    "crack 'c' is not.*inside hole 'bore'": lambda: Part(plane.lug(9, D=4), cracks={"c": [(2, 0), (1, 0)]}),
    r"crack 'crack_1' crosses or touches the outline at \(2, 0\)": lambda: Part(SQUARE, cracks=[[(0, 2), (3, -1)]]),
    r"crack 'crack_1' crosses or touches hole 'hole_1' at \(1, 0\)": lambda: Part(
        None, [hole(0, 0, D=2)], [[(0, 0), (3, 0)]]
    ),
    r"crack 'b' crosses or touches crack 'a' at \(1, 0\)": lambda: Part(
        None, cracks={"a": [(0, 0), (2, 0)], "b": [(1, -1), (1, 1)]}
    ),
    "Cracks cannot meet": lambda: Part(strip(9), cracks=[[(0, 0), (2, 1)], [(0, 0), (2, -1)]]),
    "crack 'crack_1' crosses or touches itself": lambda: Part(None, cracks=[[(0, 0), (2, 0), (1, 0)]]),
    "crack 'crack_1' crosses or touches the outline": lambda: Part(SQUARE, cracks=[[(0, 2), (0, 4)]]),
    r"crack 'far' cuts the part in two where it reaches the outline at \(10, 0\)": lambda: Part(
        strip(10), [hole(5, 0, D=2)], {"near": [(0, 0), (4, 0)], "far": [(6, 0), (10, 0)]}
    ),
    r"misses hole 'hole_1' by only 0.00045.*put it at \(2.121320344, 2.121320344\)": lambda: Part(
        None, [hole(0, 0, D=6)], [[(2.121, 2.121), (3, 3)]]
    ),
    r"crack 'c' has the point \(0, 0\) twice": lambda: Part(strip(1), cracks={"c": [(0, 0), (0, 0)]}),
    "the shortest that can be solved": lambda: Part(strip(1), cracks=[[(0, 0), (1e-13, 0)]]),
    "two tips are named 'a_end'": lambda: Part(strip(9), cracks={"a": [(3, 0), (4, 0)], "a_end": [(0, 0), (1, 0)]}),
    "must be a list of two or more points": lambda: Part(None, cracks=[(0, 0), (1, 0)]),
    "holes must be a list": lambda: Part(None, hole(0, 0, D=1)),
    "must fit well within the period": lambda: Part(None, [hole(0, 0, D=2)], period=2),
    "only an infinite sheet can repeat": lambda: Part(SQUARE, period=20),
    "nothing to solve": lambda: Part(None),
    "x of a point of crack 'c' must be finite": lambda: Part(None, cracks={"c": [(np.nan, 0), (1, 0)]}),
    "a strip's W must be finite": lambda: strip(np.inf),
    "with no unit": lambda: strip(pint.Quantity(3, "mm")),
    "a hole's D must be greater than 0": lambda: hole(0, 0, D=-1),
    "at least 3 points": lambda: polygon([(0, 0), (1, 0)]),
    r"the radii do not fit on the edge from \(0, 0\) to \(10, 0\)": lambda: polygon(SQUARE, radii=6),
    "radii has the key 4": lambda: polygon(SQUARE, radii={4: 1}),
    "no arc runs": lambda: polygon(SQUARE, arcs={0: (20, 0)}),
    "can only be outlines": lambda: Part(None, [plane.lug(3, D=1)]),
    "Give strip a length": lambda: Part(strip(1), ends="clamped"),
    "clamped ends need an outline": lambda: Part(plane.lug(3, D=1), ends="clamped"),
    "unknown kind of ends 'held'": lambda: Part(SQUARE, ends="held"),
    "the part has 604 lines and arcs, and the limit is 600": lambda: Part(
        strip(9e3), plane.row(9, 0, D=1, pitch=3, count=300)
    ),
    "needs its own thickness": lambda: Part(None, cracks=[[(0, 0), (1, 0)]], stiffeners=[Stiffener(x=3, **BAR)]),
    r"the rivet at \(2, 0.5\).* is on crack 'crack_1'": lambda: stiffened(crack=((1, 0.5), (3, 0.5))),
    "is outside the outline": lambda: stiffened(strip(5), x=7),
    "the limit is 3,000": lambda: stiffened(rivets=10**9),
    "overlap at a pitch": lambda: stiffened(pitch=0.1),
    "a strip that is given no length": lambda: stiffened(SQUARE),
}
LOADS = {
    "unknown load 'tensoin'. Did you mean 'tension'": lambda: CRACKED.solve(tensoin=1),
    "no load is given": lambda: CRACKED.solve(),
    "tension must be one plain number": lambda: CRACKED.solve(tension="100 MPa"),
    "bending must be one plain number": lambda: CRACKED.solve(bending=np.ones(3)),
    r"leave a force of \(0, 50\)": lambda: CRACKED.solve(traction={"top": (0, 5)}),
    r"force of \(0, 0\) and a moment of -3": lambda: CRACKED.solve(traction={"top": (1, 0), "bottom": (-1, 0)}),
    "the loads do not balance": lambda: Part(plane.ring(outer_D=4, inner_D=2)).solve(bearing=1),
    "unknown edge 'tpo'": lambda: CRACKED.solve(traction={"tpo": (0, 5)}),
    "unknown hole 'bore'": lambda: CRACKED.solve(bearing={"bore": 5}),
    "a pin can only push": lambda: CRACKED.solve(bearing=-1),
    "bearing acts on a hole, and this part has none": lambda: Part(SQUARE).solve(bearing=1),
    "has none that faces 90°": lambda: Part(None, [plane.slot(0, 0, length=5, width=1)]).solve(bearing=1),
    "it has no straight edge there": lambda: Part(plane.lug(3, D=1)).solve(tension=1),
    "an infinite sheet cannot take bending": lambda: Part(None, [hole(0, 0, D=1)]).solve(bending=1),
    "they take no bending": lambda: Part(SQUARE, ends="clamped").solve(bending=1),
    "forces need the part's thickness": lambda: CRACKED.solve(forces=[((1, 1), (0, 1))]),
    "but crack 'c' runs from 0 to 1": lambda: CRACKED.solve(face_stress=([0, 0.5], [1, 2])),
    r"face_stress is not finite at \(6": lambda: CRACKED.solve(face_stress=lambda x, y: np.where(x < 6.5, np.nan, 1)),
    "must return a pair": lambda: CRACKED.solve(traction={"top": lambda x, y: x}),
    "a stiffened strip cannot take shear": lambda: stiffened(strip(5)).solve(shear=1),
    "rtol must lie": lambda: CRACKED.solve(tension=1, rtol=0),
    "the limit is 4,000": lambda: Part(None, plane.row(0, 0, D=1, pitch=1.1, count=200)).solve(tension=1),
    r"meets hole 'pin' at \(4, 0\)": lambda: CRACKED.stress_along((0, 0), (4.5, 0), tension=1),
    "not in the material, but inside hole 'pin'": lambda: CRACKED.stress_along((5, -1), (5, 1), tension=1),
}


@pytest.mark.parametrize("message", GEOMETRY | LOADS)
def test_the_error_names_the_cause(message):
    with pytest.raises(sg.InputError, match=message):
        (GEOMETRY | LOADS)[message]()


def test_a_reaction_takes_what_does_not_balance():
    pulled = CRACKED.solve(traction={"top": lambda x, y: (0, 8 - x)}, reaction="bottom")
    assert float(pulled.KI[0]) == pytest.approx(float(CRACKED.solve(tension=3, bending=5).KI[0]), rel=1e-6)


def test_a_pin_may_be_balanced_by_another_or_by_a_traction():
    link = Part(plane.slot(0, 0, length=40, width=10, angle_deg=90), [hole(0, y, D=4) for y in (15, -15)])
    opposed = link.solve(bearing=1, bearing_deg={"hole_2": -90})
    assert opposed.Kt == pytest.approx(float(Part(plane.lug(10, D=4)).solve(bearing=1).Kt), rel=1e-3)
    from_top = CRACKED.solve(bearing=5, bearing_deg=-90, traction={"top": (0, 1)})
    assert pytest.approx(CRACKED.solve(bearing=5).KI.values, rel=1e-4) == from_top.KI


def test_a_solve_that_misses_its_tolerance_says_so():
    with pytest.warns(sg.RangeWarning, match="did not reach rtol = 1e-05. At tip 'crack_1'"):
        Part(strip(1), cracks=[[(0, 0), (1e-10, 0)]]).solve(tension=1, rtol=1e-5)


def test_results_share_nothing():
    first = CRACKED.solve(tension=1)
    first.attrs["note"], first.KI.attrs["units"], first.tip.attrs["note"] = "mine", "MPa", "mine"
    second = CRACKED.solve(tension=2)
    assert not second.attrs and not second.KI.attrs and not second.tip.attrs and second.KI == 2 * first.KI
