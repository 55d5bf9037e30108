"""Outputs that appear whole or not at all."""

import contextlib
import importlib
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError


def need(module: str, extra: str, purpose: str) -> Any:
    """An optional library, or an error that says how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(f"{purpose} needs {package}: `pip install {package}`, or sifgrid's [{extra}] extra.") from None


def beside(path: Path, ending: str) -> Path:
    """A hidden working file of `path`."""
    return path.with_name(f".{path.name}.{ending}")


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def refuse_existing(path: Path, overwrite: bool, what: str = "already exists") -> None:
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} {what}. Choose another name, or replace it with --overwrite (overwrite=True).")


@contextlib.contextmanager
def atomically(path: Path, draft: Path | None = None) -> Iterator[Path]:
    """A path to write a file or a folder to, which takes the place of `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = draft or beside(path, f"{uuid.uuid4().hex[:8]}.draft")
    remove(draft)
    try:
        yield draft
        if os.path.lexists(path) and (path.is_dir() or draft.is_dir()):
            # Only a file can replace a file in one step.
            old = path.rename(beside(path, f"{uuid.uuid4().hex[:8]}.old"))
            draft.rename(path)
            remove(old)
        else:
            draft.replace(path)
    finally:
        remove(draft)


def write_text(path: Path, text: str) -> None:
    with atomically(path) as draft:
        # A file's name, quoted in the text, may hold bytes that are in no encoding.
        draft.write_text(text, encoding="utf-8", errors="replace", newline="\n")


def inert(text: str) -> str:
    """CSV text that a spreadsheet will not run as a formula."""
    if text.lstrip()[:1] not in ("=", "+", "-", "@") and text[:1] not in ("\t", "\r"):
        return text
    try:
        float(text.replace(",", "."))
    except ValueError:
        return text if text.strip() in ("-", "+") else "'" + text
    return text
