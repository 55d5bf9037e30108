"""Measures `plane.corner_crack` against the 3-D solves of corner cracks at an offset hole and in a lug.

    python -m studies.corner_crack_in_a_part

These solves had no part in setting the approximation's one constant.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import sifgrid as sg
from sifgrid import plane

SOLVES = Path(__file__).parents[1] / "tests" / "reference" / "solid"
FAMILIES = ("offset_hole_corner_crack", "lug_corner_crack")
SPECK, WIDE = 1e-5, 0.002  # stand for a depth of 0, and for 2b/W = 0


def shapes(family: str) -> list[pd.DataFrame]:
    """The rows of each shape, one for each load in the part's plane."""
    table = pd.read_csv(SOLVES / f"{family}.csv").query("load != 'bending'")
    return [rows for _, rows in table.groupby(list(table.columns[: table.columns.get_loc("load")]), sort=False)]


def _part(shape: Any, c: float) -> tuple[plane.Part, tuple[float, float]]:
    """Its thickness is 1. With it comes the point at which the crack starts."""
    D = shape.D_over_t
    if "width" in shape:
        return plane.Part(plane.lug(D / shape.width, D=D)), (D / 2, 0)
    if not shape.reach:
        return plane.Part(None, [plane.hole(0, 0, D=D)]), (D / 2, 0)
    b = max((D / 2 + c) / shape.reach, D)  # the table's rounding puts some a hair past b/D = 1
    return plane.Part(plane.strip(2 * b / (shape.centring or WIDE)), [plane.hole(b, 0, D=D)]), (b - D / 2, 0)


def errors(rows: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """For each load, the lowest and highest error along the front, as shares of the front's largest K."""
    shape, angles = rows.iloc[0], [name for name in rows.columns if name[0].isdigit()]
    a = shape.depth or SPECK
    inputs = {"a": a, "c": a / shape.a_over_c, "t": 1, "D": shape.D_over_t, "phi_deg": list(map(float, angles))}
    crack = plane.corner_crack(*_part(shape, inputs["c"]), loads=list(rows.load))
    for load, solved in zip(rows.load, rows[angles].to_numpy(), strict=True):
        found = sg.k(crack, **inputs, **dict.fromkeys(rows.load, 0.0) | {load: 1.0}, outside="ignore")
        error = (found / math.sqrt(math.pi * a) - solved) / solved.max()
        is_valid = bool((sg.status(crack, **inputs, **dict.fromkeys(rows.load, 1.0)) == 1).all())
        yield {"load": load, "valid": is_valid, "low": error.min(), "high": error.max()}


if __name__ == "__main__":
    found = pd.DataFrame([{"part": name, **one} for name in FAMILIES for rows in shapes(name) for one in errors(rows)])
    summary = found.groupby(["part", "load", "valid"]).agg(
        shapes=("low", "size"), low=("low", "min"), high=("high", "max")
    )
    print(summary.to_string(float_format="{:+.1%}".format))
