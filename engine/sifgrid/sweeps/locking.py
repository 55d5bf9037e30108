"""Keeps two runs from writing one output."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

import filelock

from ..errors import InputError
from ..files.renaming import beside


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """The system releases the lock when its process dies.

    On a file system without locks the file itself is the lock, and only its own host can tell that it is stale.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(beside(path, "lock"), blocking=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"another run is writing {path}. Wait for it to end, or choose another output. If no run is going, on "
            f"this machine or any other, delete its lock: {os.path.abspath(lock.lock_file)}"
        ) from None
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            os.unlink(lock.lock_file)
        lock.release()
