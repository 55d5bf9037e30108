"""A new numba or NumPy that moves one of its private parts fails here, by name."""

import ctypes
import re

import numba
import numpy as np
import pytest

from sifgrid.compiler import internals, kernels, machine_code, stages
from sifgrid.maths.expr import variable
from sifgrid.maths.functions import polynomial
from tests.support import ROOT, output_of, start_python


def doubled(x):
    return 2 * x


def test_where_an_array_keeps_its_data_pointer():
    whole = np.arange(24.0).reshape(4, 6)
    for array in (whole, whole[::-1, 1::2], np.broadcast_to(whole[1], (3, 6)), np.array(1.0), np.ma.array(whole)):
        assert ctypes.c_void_p.from_address(id(array) + internals.ARRAY_DATA_OFFSET).value == array.ctypes.data


def test_replacing_an_item_of_a_tuple():
    replaced = internals.tuple_setitem
    assert numba.njit(lambda items, i: (replaced(items, i, 9), items))((1, 2, 3), 1) == ((1, 9, 3), (1, 2, 3))


def test_the_two_ways_into_compiled_code():
    compiled = numba.njit("float64(float64)")(doubled)
    assert internals.without_dispatch(compiled)(3) == 6
    assert ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(internals.c_address(compiled))(3) == 6


def test_only_a_hot_loop_is_vectorised():
    def vector_instructions(hot):
        def write(code, start, count):
            for i in code.range(0, count, hot=hot):
                start[i] = start[i] + 1

        module = machine_code._optimised(machine_code._written("loop", write, words=2, floats=0), fully=True)
        return len(re.findall(r"add <\d+ x i64>", str(module)))

    assert vector_instructions(hot=True) > 0 == vector_instructions(hot=False)


def test_the_cache_moves_only_meanwhile(tmp_path):
    before = numba.config.CACHE_DIR
    with internals.caching_in(tmp_path):
        numba.njit("int64(int64)", cache=True)(doubled)
    assert sorted(file.suffix for file in tmp_path.glob("*/*")) == [".nbc", ".nbi"]
    assert before == numba.config.CACHE_DIR


def test_the_chosen_processor():
    code = "from sifgrid.compiler.internals import chosen_processor; print(chosen_processor())"
    assert output_of(start_python(code, NUMBA_CPU_NAME="k8", NUMBA_CPU_FEATURES="+sse2")) == "('k8', '+sse2')"


def test_no_other_module_reaches_into_them():
    private = re.compile(r"\bnumba\.(core|cpython|np|config)\b|\b(np|numpy|numba)\._[a-z]|_numba_type_|__basicsize__")
    found = [file.name for file in ROOT.glob("engine/**/*.py") if private.search(file.read_text("utf-8"))]
    assert found == ["internals.py"]


def test_a_long_polynomial_stays_in_registers():
    """Hoisted or scheduled by LLVM, most of its coefficients go through the stack."""
    x, y = variable("x"), variable("y")
    coefficients = np.random.default_rng(0).normal(size=(100, 6))
    total = polynomial(x, *(polynomial(y, *row) for row in coefficients))
    assert len(re.findall(r"\(%rsp\)|\[sp", kernels.assembly([total], [x, y]))) < coefficients.size / 4
    found, inputs = np.empty(50), {"x": np.linspace(-1, 1, 50), "y": np.linspace(0, 1, 50)}
    stages.run((total,), inputs, found.shape, [found])
    assert found == pytest.approx(np.polynomial.polynomial.polyval2d(*inputs.values(), coefficients), abs=1e-12)
