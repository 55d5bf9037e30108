"""What holds while code is being made: a user who is watching is told why the call waits."""

import contextlib
import gc
import sys
import threading
from collections.abc import Iterator

SECONDS = 2.0
_TEXT = "sifgrid is compiling this kind of call. That happens once, and the result is kept for later runs."


def is_watched() -> bool:
    """On a terminal or in a notebook. A log or a pipe is left alone."""
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is no stream, or it is closed
        return False


@contextlib.contextmanager
def without_garbage_collection() -> Iterator[None]:
    """A large graph is many small objects that all stay in use. Searching them would add a fifth to the wait."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextlib.contextmanager
def compiling() -> Iterator[None]:
    """LLVM releases the GIL, so a timer can speak while it works."""
    timer = threading.Timer(SECONDS, print, [_TEXT], {"file": sys.stderr, "flush": True})
    if is_watched():
        timer.start()
    try:
        with without_garbage_collection():
            yield
    finally:
        timer.cancel()
