"""Saves the pictures of a study."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.writing import atomically
from ..plot import style
from ..studyfile.schema import Plot
from ..studyfile.study import Study
from .output import warn

_FORMATS = {".png": "Description", ".svg": "Description", ".pdf": "Subject"}  # and the field that holds the stamp


def picture_path(study: Study, plot: Plot, number: int, output: Path) -> Path:
    path = study.resolve(plot.output or f"{output.stem}_{number}_{plot.kind}.png", beside=output)
    if path.suffix not in _FORMATS:
        raise InputError(f"plots.output: {path.name!r} must end in {', '.join(_FORMATS)}.")
    return path


def save(figure: Any, path: Path, output: Path, overwrite: bool) -> list[tuple[str, str]]:
    """A picture is stamped with its result's name, so that a later run replaces its own and no other."""
    stamp = f"sifgrid picture of {output.name.encode('ascii', 'backslashreplace').decode()};"
    if path.exists() and not overwrite and not (path.is_file() and stamp.encode() in path.read_bytes()):
        warn(f"{path} is some other file, so this plot is not saved. Move it, or give --overwrite.")
        return []
    with atomically(path) as draft:
        figure.savefig(draft, format=path.suffix[1:], dpi=style.DPI, metadata={_FORMATS[path.suffix]: stamp})
    return [("plot", str(path))]
