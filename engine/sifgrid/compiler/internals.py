"""All that sifgrid takes from numba, LLVM and NumPy that is not documented. `test_internals` checks each."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.imputils import lower_constant as lower_constant
from numba.core.registry import cpu_target
from numba.cpython.unsafe import tuple as tuples

_config: Any = numba.config

# NumPy's ABI puts an array's data pointer this far past `id(array)`. Reading it there spares 1 µs an array.
ARRAY_DATA_OFFSET = object.__basicsize__

# In compiled code, a copy of a tuple with one item replaced
tuple_setitem: Any = tuples.tuple_setitem


def chosen_processor() -> tuple[str | None, str | None]:
    """The name and the features that numba was told to compile for, if it was."""
    return _config.CPU_NAME, _config.CPU_FEATURES


def know_the_c_library() -> None:
    """numba tells LLVM where the C library's functions are, which on Windows it would not find by itself."""
    assert cpu_target.target_context


def constant_address(context: Any, builder: Any, address: int) -> Any:
    """An address of this process, as an integer in a user's compiled function, which numba will then not cache."""
    return builder.ptrtoint(
        context.add_dynamic_addr(builder, address, info="tip kernel"), context.get_value_type(numba.int64)
    )


def without_dispatch(function: Any) -> Any:
    """A compiled function's one signature, which converts its arguments without first looking at their types."""
    (compiled,) = function.overloads.values()
    return compiled.entry_point


def c_address(function: Any) -> int:
    """Of the C function that numba builds beside a compiled function's one signature."""
    (compiled,) = function.overloads.values()
    return int(numba.types.CompileResultWAP(compiled).__wrapper_address__())


@contextlib.contextmanager
def jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT lets users debug their own functions. Ours are instructions, and have no Python to run."""
    with global_compiler_lock:
        previous, _config.DISABLE_JIT = _config.DISABLE_JIT, 0
        try:
            yield
        finally:
            _config.DISABLE_JIT = previous


@contextlib.contextmanager
def caching_in(folder: Path) -> Iterator[None]:
    """What compiles meanwhile is cached there. Other threads wait, so a user's own functions are not."""
    with global_compiler_lock:
        previous, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
        try:
            yield
        finally:
            _config.CACHE_DIR = previous


@contextlib.contextmanager
def in_written_order() -> Iterator[None]:
    """What compiles meanwhile keeps its order. The switch is the whole process's, so other threads wait.

    LLVM's scheduler would undo that of `ordering`, and start every chain of a long polynomial at once.
    """
    with global_compiler_lock:
        llvmlite.binding.set_option("sifgrid", "-enable-misched=false")
        try:
            yield
        finally:
            llvmlite.binding.set_option("sifgrid", "-enable-misched=true")
