"""Renames and removals that outlast a passing refusal, and that never lose what they replace.

Windows refuses both while any program has the file open, as virus scanners, the indexer and OneDrive do for a moment.
"""

import contextlib
import errno
import os
import shutil
import stat
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

RETRY_DELAYS = (0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 1.0)  # seconds


def retried(action: Callable[[], T]) -> T:
    """The result of a file operation, which is tried again for about 3 s while the system refuses it."""
    for delay in RETRY_DELAYS:
        try:
            return action()
        except OSError as error:
            # A folder is "not empty" until the last program has closed a file that was deleted from it.
            if not isinstance(error, PermissionError) and error.errno not in (errno.EBUSY, errno.ENOTEMPTY):
                raise
        time.sleep(delay)
    return action()


def beside(path: Path, ending: str) -> Path:
    """A hidden working file of `path`."""
    return path.with_name(f".{path.name}.{ending}")


def short_id() -> str:
    """Short, since Windows allows a whole path only 259 characters by default."""
    return uuid.uuid4().hex[:8]


def rename(source: Path, target: Path, shown: Path | None = None) -> None:
    """A file at `target` is replaced in one step. `shown` is the name that the user knows, by default `target`."""
    try:
        retried(lambda: os.replace(source, target))
    except PermissionError as error:
        raise PermissionError(
            error.errno,
            f"cannot replace {shown or target}, because it is open or read-only. Close it in any program that has it "
            "open, such as Excel or a notebook",
        ) from error


def remove(path: Path) -> None:
    """Remove a file or a folder, if it is there. Each file in a folder gets its own retries."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, onerror=_remove_again)
    elif os.path.lexists(path):
        _delete(os.unlink, path)


def _remove_again(operation: Callable[..., Any], name: str, failure: tuple[Any, BaseException, Any]) -> None:
    if operation not in (os.unlink, os.rmdir):
        raise failure[1]
    _delete(operation, Path(name))


def _delete(operation: Callable[[Path], None], path: Path) -> None:
    if os.name == "nt" and not path.is_symlink():  # Windows will not delete what is marked read-only
        with contextlib.suppress(OSError):
            path.chmod(stat.S_IWRITE)
    with contextlib.suppress(FileNotFoundError):
        retried(lambda: operation(path))


def discard(path: Path) -> None:
    """Remove what a finished output has made needless. A refusal is only a warning, since the work is done."""
    try:
        if path.is_dir():  # under another name, so that nobody finds half a store and believes it
            rename(path, doomed := beside(path, f"{short_id()}.deleted"))
            path = doomed
        remove(path)
    except OSError:
        warnings.warn(f"{path} is no longer needed, but could not be removed. You may delete it.", stacklevel=2)


@contextlib.contextmanager
def replacing(*paths: Path) -> Iterator[None]:
    """Clears `paths` for a block that writes them anew. If the block fails, every path is put back as it was.

    What is there waits under a visible name, in case the process is killed. Paths are cleared in the order given, and
    put back in reverse.
    """
    tag = short_id()
    kept = {path: path.with_name(f"{path.stem}.old-{tag}{path.suffix}") for path in paths if os.path.lexists(path)}
    try:
        for path, old in kept.items():
            rename(path, old, shown=path)
        yield
    except BaseException as error:
        _put_back(paths, kept, error)
        raise
    for old in kept.values():
        discard(old)


def _put_back(paths: tuple[Path, ...], kept: dict[Path, Path], cause: BaseException) -> None:
    moved = {path: old for path, old in kept.items() if os.path.lexists(old)}
    try:
        for path in paths:
            if path in moved or path not in kept:
                remove(path)
        for path, old in reversed(moved.items()):
            rename(old, path)
    except OSError as error:
        places = [f"the earlier {path.name} is kept as {old}" for path, old in moved.items() if os.path.lexists(old)]
        raise OSError("; ".join([str(cause) or str(error), *places])) from cause
