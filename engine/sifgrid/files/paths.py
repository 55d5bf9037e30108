"""Paths as users write them."""

import os
import re
from pathlib import Path, PureWindowsPath

from ..errors import InputError

# One slash is enough, since Path has already made s3://bucket into s3:/bucket. One letter would be a Windows drive.
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:(:.*:)?[/\\]")
_WINDOWS_DEVICE = re.compile(r"(?i)(CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9]) *(\..*)?")


def local_path(name: str | os.PathLike[str]) -> Path:
    """The path with `~` expanded. A URL is refused, since it would become a folder named `s3:`."""
    if url := _URL.match(text := os.fspath(name)):
        raise InputError(
            f"{url[0][:-1]}//… is a URL, and sifgrid reads and writes only files. Give a path on a local or mounted "
            "disk, and copy the result from there."
        )
    if "\0" in text:
        raise InputError(f"the path {text!r} holds a null character.")
    if os.name == "nt":
        check_windows_path(text)
    try:
        return Path(text).expanduser()
    except RuntimeError:  # such as ~draft.zarr, which names no user
        return Path(text)


def check_windows_path(text: str) -> None:
    """Refuse the names that Windows would reject late, or would take for a device or a hidden stream of a file."""
    if re.search(r"[\x00-\x1f]", text):
        raise InputError(f"in the path {text!r} a backslash became a control character. Use forward slashes.")
    path = PureWindowsPath(text)
    for name in path.parts[bool(path.anchor) :]:
        if forbidden := re.search(r'[<>:"|?*]', name):
            raise InputError(f"Windows allows no {forbidden[0]!r} in a file's name, and {text} has one.")
    if device := _WINDOWS_DEVICE.fullmatch(path.name):
        raise InputError(f"Windows keeps the name {device[1]!r} for a device. Choose another name for {text}.")
