"""The strongest alternatives, on scattered points and one thread. None of them checks a range."""

import ctypes
import functools
import importlib.util
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np

import sifgrid as sg

from . import cases
from .baselines import BASELINES, scalar
from .cases import Case
from .compiled_c import c_function
from .core import HEADLINE
from .timing import Call, Row, best_times, check_same, on_threads

POINTS = 4_000_000
Inputs = dict[str, Any]


def _numba_loop(case: Case, inputs: Inputs) -> Call:
    signature = numba.float64(*[numba.float64] * len(inputs))
    return functools.partial(
        numba.vectorize([signature], fastmath=True)(getattr(scalar, case.solution)), *inputs.values()
    )


def _only_adding(inputs: Inputs) -> Call:
    """What the memory alone costs."""
    add = {5: lambda a, b, c, d, e: a + b + c + d + e, 6: lambda a, b, c, d, e, f: a + b + c + d + e + f}[len(inputs)]
    return functools.partial(numba.vectorize([numba.float64(*[numba.float64] * len(inputs))])(add), *inputs.values())


def _jax(case: Case, inputs: Inputs) -> Call:
    import jax

    jax.config.update("jax_enable_x64", True)
    function = jax.jit(functools.partial(BASELINES[case.solution], xp=jax.numpy, **case.numpy_options))
    on_device = jax.device_put(cases.for_numpy(inputs))
    return lambda: function(**on_device).block_until_ready()


def _c(case: Case, inputs: Inputs) -> Call:
    function = c_function("peers.c", case.solution)

    def call() -> Any:
        beta = np.empty(POINTS)
        function(ctypes.c_long(POINTS), *(ctypes.c_void_p(array.ctypes.data) for array in (*inputs.values(), beta)))
        return beta

    return call


def _damocles(case: Case, inputs: Inputs) -> Call | None:
    from damocles.newman_raju import shape_factor_q, surface_crack_f

    if case.solution != "surface_crack":
        return None
    a, c, t, W, phi = inputs.values()
    return lambda: surface_crack_f(a, c, t, W / 2, phi) / np.sqrt(shape_factor_q(a / c))


PEERS: dict[str, tuple[Callable[[Case, Inputs], Call | None], bool]] = {
    "plain numba loop": (_numba_loop, True),
    "JAX jit": (_jax, bool(importlib.util.find_spec("jax"))),
    "C with libmvec": (_c, bool(shutil.which("gcc")) and sys.platform == "linux"),
    "damocles": (_damocles, bool(importlib.util.find_spec("damocles"))),
}


def _on_one_core() -> set[int]:
    """JAX has no setting for its threads, so the process is pinned. Returns the cores that it had."""
    if not hasattr(os, "sched_getaffinity"):
        return set()
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    return cores


def peers() -> Iterator[Row]:
    for name in (name for name, (_, present) in PEERS.items() if not present):
        print(f"{name} is not installed, so it is skipped.", file=sys.stderr)
    cores = _on_one_core()
    for case in HEADLINE:
        inputs = cases.scattered_lengths(case.solution, POINTS)
        ours = functools.partial(sg.beta, case.solution, **inputs, **case.options)
        made = {name: make(case, inputs) for name, (make, present) in PEERS.items() if present}
        rivals = {name: call for name, call in made.items() if call}
        for call in rivals.values():
            check_same(ours(), call())
        own, adding, *times = best_times(on_threads(1, ours), _only_adding(inputs), *rivals.values(), least=0.1)
        figures = {f"× {name}": time / own for name, time in zip(rivals, times, strict=True)}
        yield Row(case.solution, {"÷ adding the inputs": own / adding, **figures})
    if cores:
        os.sched_setaffinity(0, cores)
