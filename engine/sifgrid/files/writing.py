"""Outputs that appear whole or not at all."""

import contextlib
import importlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError
from .renaming import beside, remove, rename, replacing, short_id


def need(module: str, extra: str, purpose: str) -> Any:
    """An optional library, or an error that says how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(f"{purpose} needs {package}: `pip install {package}`, or sifgrid's [{extra}] extra.") from None


def refuse_existing(path: Path, overwrite: bool, what: str = "already exists") -> None:
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} {what}. Choose another name, or replace it with --overwrite (overwrite=True).")


@contextlib.contextmanager
def drafting(path: Path, draft: Path | None = None) -> Iterator[Path]:
    """A free path beside `path`. Whatever the block leaves there is removed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = draft or beside(path, f"{short_id()}.draft")
    remove(draft)
    try:
        yield draft
    finally:
        with contextlib.suppress(OSError):  # which would hide the error that matters
            remove(draft)


@contextlib.contextmanager
def atomically(path: Path, draft: Path | None = None) -> Iterator[Path]:
    """A path to write a file or a folder to, which takes the place of `path` only if the block succeeds."""
    with drafting(path, draft) as draft:
        yield draft
        # Only a file can replace a file in one step.
        with replacing(path) if path.is_dir() or draft.is_dir() else contextlib.nullcontext():
            rename(draft, path)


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
