"""Reads the "beta" export again. Its comments say what its columns are."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ..compiler.stages import Array
from ..errors import InputError
from ..files.text import check_readable, read_text
from .spreadsheet import is_workbook
from .stating import OWN, UNSCALED


def read_export(path: Path, encoding: str | None) -> tuple[dict[str, Array], Array, dict[str, Any]] | None:
    """None if the file does not start with the comments of an export."""
    check_readable(path)
    if is_workbook(path):
        raise InputError(f"{path} is an export for spreadsheets. Load a 'beta' or 'csv' export, or the saved .nc file.")
    with path.open("rb") as file:
        if b"# sifgrid " not in file.read(200).replace(b"\0", b""):  # in any Unicode encoding
            return None
    lines = [line.strip() for line in read_text(path, encoding).content.splitlines()]
    said = dict(line[2:].partition(": ")[::2] for line in lines if line.startswith("# "))
    origin = next((text for key, text in said.items() if re.fullmatch(r"sifgrid \S+", key)), None)
    if origin is None or "Normalisation" not in said:
        return None
    if not (columns := re.fullmatch(r"(\w+), beta", said.get("Columns", ""))):
        held = "K, not β" if ", K/" in said.get("Columns", "") else "β as Easigrow interpolates it"
        raise InputError(f"{path} is an export of {held}. Load a 'beta' or 'csv' export, or the saved .nc file.")

    points = []
    for number, line in enumerate(lines, 1):
        if line and not line.startswith("#"):
            try:
                size, beta = map(float, line.split())
            except ValueError:
                raise InputError(f"{path}, row {number}: {line[:60]!r} is not two numbers.") from None
            points.append((size, beta))
    unit = said.get("Units", "").partition(" in ")[2]
    attrs = {"exported_from": origin, "K_scale": said["Normalisation"], "validity": said.get("Range")}
    attrs = {key: text for key, text in attrs.items() if text not in (None, OWN, UNSCALED)}
    sizes, values = np.reshape(sorted(points), (-1, 2)).T
    return {columns[1]: sizes}, values, attrs | ({f"units_of_{columns[1]}": unit} if unit else {})
