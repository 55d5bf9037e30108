"""The committed finite-element tables: where each lives, and the model that must agree with it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from . import models
from .families import FAMILIES

REPOSITORY = Path(__file__).resolve().parents[2]
SHIPPED = Path("engine/sifgrid/solutions/data")
REFERENCE = Path("tests/reference/fe")


@dataclass(frozen=True)
class Table:
    path: Path  # relative to the repository
    inputs: tuple[str, ...]  # columns, in the order of the model's arguments
    model: Callable[..., dict[str, float]]

    def read(self) -> pd.DataFrame:
        return pd.read_csv(REPOSITORY / self.path)

    def differences(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The model's results over those in these rows, less 1."""
        found = pd.DataFrame([self.model(*row) for row in np.array(rows[list(self.inputs)])], rows.index)
        expected = rows.drop(columns=list(self.inputs))
        differences = found[expected.columns] / expected - 1
        if "cosine_pin" in rows:  # it is a share of bearing, and may be a very small one
            differences["cosine_pin"] *= rows.cosine_pin / rows.bearing
        return differences


_SHIPPED = {
    "center_crack_finite_height": (("a_over_W", "H_over_W"), models.center_crack),
    "crack_near_hole": (("R_over_s", "a_over_gap"), models.crack_near_hole),
    "kt_hole": (("R_over_b", "b_over_far"), models.kt_hole),
    "kt_edge_notch": (("W_over_d", "r_over_d"), models.kt_edge_notch),
    "kt_shoulder_fillet": (("W_over_d", "r_over_d"), models.kt_shoulder_fillet),
}
_REFERENCE = {
    "center_crack": (("a_over_W",), models.center_crack),
    "edge_crack": (("a_over_W",), models.edge_crack),
    "double_edge_crack": (("a_over_W",), models.double_edge_crack),
    "offset_crack": (("b_over_W", "a_over_b"), models.offset_crack),
    "hole_through_crack": (("cracks", "W_over_D", "c_over_R"), models.hole_through_crack),
    "lug_through_crack": (("W_over_D", "c_over_ligament"), models.lug_through_crack),
    "notch_crack": (("e_over_W", "r_over_e", "c_over_r"), models.notch_crack),
}
TABLES = {
    name: Table(folder / f"{name}.csv", *declared)  # type: ignore[arg-type]
    for folder, group in ((SHIPPED, _SHIPPED), (REFERENCE, _REFERENCE))
    for name, declared in group.items()
}
TABLES |= {
    f"between_nodes/{name}": replace(TABLES[name], path=REFERENCE / "between_nodes" / f"{name}.csv")
    for name in _SHIPPED
}
TABLES |= {
    f"fresh/{name}": Table(REFERENCE / "fresh" / f"{name}.csv", family.inputs, family.model)
    for name, family in FAMILIES.items()
}
