import math
import re
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

EDGE = ("--solution", "edge_crack")


def numbers(column):
    return pd.to_numeric(column).tolist()


def edge_k(a, W, tension, bending=0):
    """Tada's formulas for an edge crack."""
    x, T = a / W, math.pi * a / (2 * W)
    G, Y = math.sqrt(math.tan(T) / T) / math.cos(T), 1 - math.sin(T)
    return math.sqrt(math.pi * a) * G * (tension * (0.752 + 2.02 * x + 0.37 * Y**3) + bending * (0.923 + 0.199 * Y**4))


def assert_k(rows, expected, rel=1e-6):
    (column,) = [name for name in rows if name == "K" or name.startswith("K [")]
    assert numbers(rows[column]) == pytest.approx(expected, rel=rel, nan_ok=True)


def workbook(rows, merges=(), formats=None, edits=()):
    """`edits` are replacements in the XML, which make the file as other programs write it."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(path := Path("in.xlsx"))
    if edits:
        edit_xml(path, edits)
    return path


def edit_xml(path, edits):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for pattern, replacement in edits:
        assert any(re.search(pattern, text) for text in parts.values())
        parts = {name: re.sub(pattern, replacement, text) for name, text in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
