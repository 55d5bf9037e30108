"""The disk cache, under names that change whenever anything that shapes the machine code does."""

import contextlib
import functools
import hashlib
import os
import platform
import shutil
import sys
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import platformdirs

from .internals import caching_in, chosen_processor, jit_enabled


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


@functools.cache
def processor() -> tuple[str, str]:
    """The name and features of the processor that numba compiles for."""
    name, features = chosen_processor()
    if features is None:
        features = llvmlite.binding.get_host_cpu_features().flatten()
    return name or llvmlite.binding.get_host_cpu_name(), features


def new_name_in(path: Path) -> Path:
    """On Windows, `tempfile` tries two billion names in a folder that it may not write to."""
    return path / f"{os.urandom(12).hex()}.draft"


@functools.cache
def folder() -> Path | None:
    """Where this version's kernels are kept on this kind of machine, or None if that cannot be written."""
    root = os.environ.get("SIFGRID_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    package = Path(__file__).parents[1]  # maths writes the subroutines that are known only by their data
    sources = [path.read_bytes() for part in ("compiler", "maths") for path in sorted(package.glob(f"{part}/*.py"))]
    key = digest(sources, numba.__version__, llvmlite.__version__, sys.version, platform.machine(), processor())
    try:
        path = Path(root or platformdirs.user_cache_dir("sifgrid")) / key
        path.mkdir(parents=True, exist_ok=True)
        (probe := new_name_in(path)).touch(exist_ok=False)
        probe.unlink()
    except (OSError, RuntimeError):
        return None
    return path


@jit_enabled()
def cached(decorator: Callable[..., Any], function: Any, key: object = None, **names: Any) -> Any:
    """`decorator(cache=…)(function)`, which must compile at once, with `names` added to the function's globals.

    numba does not notice a changed callee, so callees must live in the function's file, or be covered by `key`.
    """
    copy = types.FunctionType(function.__code__, {**function.__globals__, **names})
    tag = digest(_source(function.__code__.co_filename), key)
    copy.__name__ = copy.__qualname__ = f"{function.__name__}_{tag}"
    if (path := folder()) is not None:
        entry = path / tag
        with caching_in(entry):
            try:
                # numba runs whatever machine code it finds, so a damaged file would crash or give wrong numbers.
                for file, _ in _unsealed(entry):
                    file.unlink(missing_ok=True)
                compiled = decorator(cache=True)(copy)
                for _, seal in _unsealed(entry):
                    seal.touch()
                return compiled
            except Exception:
                # A full disk must not stop the work. A real fault raises again below.
                shutil.rmtree(entry, ignore_errors=True)
    return decorator(cache=False)(copy)


def _unsealed(entry: Path) -> Iterator[tuple[Path, Path]]:
    """numba's files that lack their seal: an empty file named by the content's hash, which racing runs cannot spoil."""
    for file in entry.glob("*/*.nb[ci]"):
        with contextlib.suppress(FileNotFoundError):
            if not (seal := entry / f"{hashlib.sha256(file.read_bytes()).hexdigest()[:24]}.seal").exists():
                yield file, seal


def compile_loop(function: Any, signature: Any) -> Any:
    """A plain numba function with one signature, which releases the GIL and divides by zero as NumPy does."""
    return cached(functools.partial(numba.njit, signature, nogil=True, error_model="numpy"), function, str(signature))


@functools.cache
def _source(filename: str) -> bytes:
    return Path(filename).read_bytes()
