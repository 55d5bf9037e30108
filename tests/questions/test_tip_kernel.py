"""`sg.tip_kernel`, against the `sg.kernel` calls that it replaces."""

import ctypes
import math
import pickle
import subprocess

import numba
import numpy as np
import pytest

import sifgrid as sg
from benchmarks.cases import scattered_lengths
from sifgrid.compiler import machine_code
from sifgrid.solutions import SOLUTIONS
from tests.printing.compiling import COMMANDS, LANGUAGES

HOLE = {"t": 5, "D": 6, "W": 60, "cracks": 1, "fit": "elasticity"}
LOADS = ("tension", "bearing")


@pytest.fixture(scope="module")
def k():
    return sg.tip_kernel("hole_corner_crack", **HOLE, loads=LOADS)


def by_sg_k(a, c, tension, bearing, **part):
    return sg.k("hole_corner_crack", a=a, c=c, tension=tension, bearing=bearing, phi_deg=[90, 0], **HOLE | part)


@pytest.mark.slow
def test_it_agrees_with_four_kernel_calls(k):
    betas = [sg.kernel("hole_corner_crack", cracks=1, fit="elasticity", loading=load) for load in LOADS]
    for a, aspect in np.random.default_rng(0).uniform((0.01, 0.15), (4.8, 5.5), (2000, 2)):
        at = (
            (100 * betas[0](*x) + 50 * betas[1](*x))
            for x in ((a, a / aspect, 5, 6, 60, phi) for phi in (math.pi / 2, 0))
        )
        np.testing.assert_allclose(k(a, a / aspect, 100, 50), np.array([*at]) * math.sqrt(math.pi * a), rtol=1e-11)


def test_python_numba_and_c_give_the_same_numbers(k):
    found, written = k(1, 2, 100, 50), (ctypes.c_double * 2)()
    np.testing.assert_allclose(found, by_sg_k(1, 2, 100, 50), rtol=1e-12)
    k.ctypes(1, 2, 100, 50, written)
    assert tuple(written) == found == k(1, 2, bearing=50, tension=100) == pickle.loads(pickle.dumps(k))(1, 2, 100, 50)
    assert numba.njit(lambda a: k(a, 2, 100.0, np.float32(50)))(1.0) == found
    assert (k.arguments, k.results) == (("a", "c", "tension", "bearing"), ("K_a", "K_c"))
    with pytest.raises(TypeError, match="missing a required argument: 'bearing'"):
        k(1, 2, 100)
    with pytest.raises(TypeError, match="one plain number for each of a, c, tension and bearing"):
        k(np.array([1.0, 2.0]), 2, 100, 50)


def test_other_dimensions_compile_nothing(k):
    passed = numba.njit(lambda kernel: kernel(1.0, 2.0, 100.0, 50.0))
    passed(k), k(1, 2, 100, 50)
    before = len(machine_code._addresses)
    for part in ({"D": 9.0}, {"t": 3, "W": np.inf}):
        other = sg.tip_kernel("hole_corner_crack", **HOLE | part, loads=LOADS)
        assert passed(other) == other(1, 2, 100, 50) == pytest.approx(by_sg_k(1, 2, 100, 50, **part), rel=1e-12)
    assert (len(machine_code._addresses), len(passed.signatures)) == (before, 1)


def test_it_is_nan_where_sg_k_would_warn(k):
    for arguments in ((4.9, 5, 100, 50), (1, 30, 100, 50), (-1, 2, 100, 50), (1, 2, np.nan, 50), (1, 2, 100, -50)):
        assert np.isnan(k(*arguments)).all()
    edge = {"W": 1, "fit": "polynomial"}
    assert np.isnan(sg.tip_kernel("edge_crack", **edge)(0.7, 1)[0])
    beyond = sg.k("edge_crack", a=0.7, tension=1, **edge, outside="ignore")
    assert sg.tip_kernel("edge_crack", **edge, outside="ignore")(0.7, 1) == (pytest.approx(beyond, rel=1e-13),)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"D": 100}, r"no crack in this part would have a K: no value beyond the fit's 0.5 ≤ D/t ≤ 8"),
        ({"t": -1}, "needs t > 0"),
        ({"a": 1}, "itself takes a and c. Leave a out"),
        ({"tension": 1}, "Name them with loads="),
        ({"phi_deg": 90}, "every growing point"),
        ({"W": [60, 70]}, "W must be one value"),
        ({"W": "60 mm"}, "a kernel takes no units. Give W as a number"),
        ({"loads": ("tension", "tensoin")}, "Did you mean 'tension'"),
        ({"loads": ("tension", "tension")}, "each load once"),
        ({"outside": "warn"}, "neither warn nor raise"),
    ],
)
def test_a_bad_part_names_its_cause(change, fault):
    with pytest.raises(sg.InputError, match=fault):
        sg.tip_kernel("hole_corner_crack", **HOLE | {"loads": LOADS} | change)


def every_load(name):
    """A kernel under all of a solution's loads by its last fit, a valid crack, and `sg.k` at each growing point."""
    entry = SOLUTIONS[name]
    options = {option: choices[-1] for option, choices in entry.options.items() if option != "tip"}
    any_tip = {"tip": entry.options.get("tip", [None])[0]}
    loads = {x: 10.0 + i for i, x in enumerate(entry.load_names) if entry.formula(x, any_tip | options)}
    drawn = {key: values[0] for key, values in scattered_lengths(name, 1).items() if not key.startswith("phi")}
    drawn |= {"t": 2.0} if "t" in entry.lengths_of_k and "t" not in drawn else {}
    changing = {*entry.grows, *(length for point in entry.points for length in point.moves or ())}
    part = {key: value for key, value in drawn.items() if key not in changing}
    kernel = sg.tip_kernel(name, **part, **options, loads=tuple(loads), outside="ignore")
    places = [{key: x for key, x in (("phi_deg", p.phi_deg), ("tip", p.tip)) if x is not None} for p in entry.points]
    expected = [sg.k(name, **drawn, **options, **loads, **place, outside="ignore") for place in places]
    return (
        kernel,
        [(drawn | loads)[key] for key in kernel.arguments],
        np.abs(expected) if "mode" in options else expected,
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", SOLUTIONS)
def test_every_solution(name):
    kernel, arguments, expected = every_load(name)
    np.testing.assert_allclose(kernel(*arguments), expected, rtol=1e-11, equal_nan=False)


def test_an_own_front_that_grows_by_its_largest_K():
    own = sg.define(
        "front",
        lengths=("a", "W"),
        angle="phi",
        beta=lambda g: 2 - (g.phi_rad - 1) ** 2 + g.a_over_W,
        growing_points={"a": {}},
    )
    kernel = sg.tip_kernel(own, W=4)
    assert kernel(1, 10) == (pytest.approx(22.5 * math.sqrt(math.pi), rel=1e-11),) and "for (" in sg.source(kernel)


_CALLERS = {
    "c": "",
    "fortran": """
subroutine tip_k_for_c({names}, K) bind(c, name="tip_k")
    use, intrinsic :: iso_c_binding, only: c_double
    use printed_module, only: printed
    real(c_double), value :: {names}
    real(c_double), intent(out) :: K({count})
    call printed({names}, K)
end subroutine
""",
}


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[] if name == "crack_near_hole" else [pytest.mark.slow]) for name in
             ("crack_near_hole", "hole_corner_crack", "cylinder_axial_surface_crack", "compact_specimen")],
)  # fmt: skip
def test_its_printed_source(tmp_path, language, name):
    kernel, arguments, expected = every_load(name)
    text = sg.source(kernel, language, name="tip_k" if language == "c" else "printed")
    text += _CALLERS[language].format(names=", ".join(kernel.arguments), count=len(expected))
    (source := tmp_path / ("k.c" if language == "c" else "k.f90")).write_text(text, "ascii")
    command = [*COMMANDS[language], "-shared", "-fPIC", source.name, "-o", "k.so", "-lm"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (ran.returncode, ran.stderr[:2000]) == (0, "")
    printed, found = ctypes.CDLL(str(tmp_path / "k.so")).tip_k, np.zeros(len(expected))
    printed(*map(ctypes.c_double, arguments), found.ctypes)
    np.testing.assert_allclose(found, expected, rtol=1e-11, equal_nan=False)
    printed(*map(ctypes.c_double, [-1, *arguments[1:]]), found.ctypes)
    assert np.isnan(found).all()
