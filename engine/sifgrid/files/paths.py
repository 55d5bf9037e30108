"""Paths as users write them."""

import os
import re
from pathlib import Path

from ..errors import InputError

# One slash is enough, since Path has already made s3://bucket into s3:/bucket. One letter would be a Windows drive.
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:(:.*:)?[/\\]")


def local_path(name: str | os.PathLike[str]) -> Path:
    """The path with `~` expanded. A URL is refused, since it would become a folder named `s3:`."""
    if url := _URL.match(text := os.fspath(name)):
        raise InputError(
            f"{url[0][:-1]}//… is a URL, and sifgrid reads and writes only files. Give a path on a local or mounted "
            "disk, and copy the result from there."
        )
    if "\0" in text:
        raise InputError(f"the path {text!r} holds a null character.")
    try:
        return Path(text).expanduser()
    except RuntimeError:  # such as ~draft.zarr, which names no user
        return Path(text)
