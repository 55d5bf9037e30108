import ctypes
import inspect
import pickle
import pydoc
import shutil
import subprocess

import numba
import numpy as np
import pytest

import sifgrid as sg
from benchmarks import cases
from benchmarks.baselines import BASELINES


@pytest.mark.parametrize("case", cases.every_case(), ids=lambda case: case.label)
def test_every_kernel_has_the_bits_of_the_array_path(case):
    inputs, kernel = cases.scattered_lengths(case.solution, 20), sg.kernel(case.solution, **case.options)
    expected = sg.beta(case.solution, **inputs, **case.options).tolist()
    for function in (kernel, kernel.ctypes):
        assert [function(*point) for point in zip(*inputs.values(), strict=True)] == expected


def test_outside_the_valid_range():
    strict, lenient = (sg.kernel("edge_crack", fit="polynomial", outside=outside) for outside in ("nan", "ignore"))
    assert np.isnan([strict(7, 10), lenient(11, 10), lenient(-1, 10)]).all()
    assert lenient(7, 10) == pytest.approx(BASELINES["edge_crack"](a=7, W=10, fit="polynomial"))


@pytest.mark.parametrize("options", [{"outside": "warn"}, {"W": 3}, {"fit": ["tada", "polynomial"]}, {"tension": 1}])
def test_bad_options(options):
    with pytest.raises(sg.InputError):
        sg.kernel("edge_crack", **options)


def test_inside_njit_and_prange():
    kernel = sg.kernel("surface_crack", loading="bending")

    @numba.njit(parallel=True)
    def along(depths):
        found = np.empty(depths.size)
        for i in numba.prange(depths.size):
            found[i] = kernel(depths[i], 1, 1.2, 6, 0.3)
        return found

    depths = np.linspace(0.2, 0.9, 1000)
    np.testing.assert_allclose(along(depths), BASELINES["surface_crack"](depths, 1, 1.2, 6, 0.3, loading="bending"))


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_called_from_compiled_c(tmp_path):
    (tmp_path / "host.c").write_text(
        "typedef double (*Beta)(double a, double c, double t, double W, double phi);\n"
        "double k(Beta beta) { return 20 * 1.1209982432795857 * beta(0.4, 0.6, 1.2, 6, 1.5707963267948966); }\n"
    )
    subprocess.run(["cc", "-shared", "-fPIC", "host.c", "-o", "host.so"], cwd=tmp_path, check=True)
    k = ctypes.CDLL(str(tmp_path / "host.so")).k
    k.restype = ctypes.c_double
    assert k(ctypes.c_void_p(sg.kernel("surface_crack").c_address)) == pytest.approx(19.1553, abs=1e-4)


def test_a_kernel_shows_its_arguments():
    kernel = sg.kernel("surface_crack", loading="bending")
    assert tuple(inspect.signature(kernel).parameters) == kernel.arguments == ("a", "c", "t", "W", "phi_rad")
    assert "surface_crack(a, c, t, W, phi_rad) for loading='bending'" in repr(kernel)
    text = pydoc.render_doc(kernel, renderer=pydoc.plaintext)
    assert "surface_crack(a, c, t, W, phi_rad)" in text and "in radians" in text and "K = bending·β·√(πa)" in text
    assert kernel(phi_rad=0.3, W=6, t=1.2, c=1, a=0.5) == kernel(0.5, 1, 1.2, 6, 0.3)
    assert pickle.loads(pickle.dumps(kernel))(0.5, 1, 1.2, 6, 0.3) == kernel(0.5, 1, 1.2, 6, 0.3)


def test_numba_tells_apart_two_kernels_that_print_alike():
    formulas = lambda g: 1 + g.a_over_W, lambda g: 2 + g.a_over_W
    first, second = (sg.kernel(sg.define("own", lengths=("a", "W"), beta=beta)) for beta in formulas)
    call = numba.njit(lambda kernel: kernel(1.0, 4.0))
    assert repr(first) == repr(second) and (call(first), call(second)) == (1.25, 2.25)
