"""Tells a user who is watching why a call waits."""

import contextlib
import sys
import threading
from collections.abc import Iterator

SECONDS = 2.0
_TEXT = "sifgrid is compiling this kind of call. That happens once, and the result is kept for later runs."


def _is_watched() -> bool:
    """On a terminal or in a notebook. A log or a pipe is left alone."""
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is no stream, or it is closed
        return False


@contextlib.contextmanager
def compiling() -> Iterator[None]:
    """LLVM releases the GIL, so a timer can speak while it works."""
    timer = threading.Timer(SECONDS, print, [_TEXT], {"file": sys.stderr, "flush": True})
    if _is_watched():
        timer.start()
    try:
        yield
    finally:
        timer.cancel()
