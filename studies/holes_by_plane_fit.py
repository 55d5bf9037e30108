"""Makes the catalogue's fits of through cracks at holes with `sifgrid.plane.fit`, and writes them into the package.

    python -m studies.holes_by_plane_fit [NAME...]

A fit's range is a box of ratios. So that cracks can run to a share of their ligaments, each part here is drawn from
its ligaments, and `sifgrid.solutions.several_cracks` turns the catalogue's lengths into those.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sifgrid.solutions
from sifgrid import plane

DATA = Path(sifgrid.solutions.__file__).parent / "data"
CRACKED = (0, 0.9)


def unequal(c: float, other: float, D: float, ahead: float, behind: float) -> plane.Part:
    """The other crack's β is that of the mirror image."""
    left, right = behind, behind + D
    cracks = {"c": [(right, 0), (right + c, 0)], "opposite": [(left, 0), (left - other, 0)]}
    return plane.Part(plane.strip(right + ahead), [plane.hole(left + D / 2, 0, D=D)], cracks)


def broken(c: float, D: float, ahead: float, behind: float) -> plane.Part:
    cracks = {"c": [(behind + D, 0), (behind + D + c, 0)], "ligament": [(0, 0), (behind, 0)]}
    return plane.Part(plane.strip(behind + D + ahead), [plane.hole(behind + D / 2, 0, D=D)], cracks)


def toward(c: float, D: float, D2: float, ahead: float) -> plane.Part:
    holes = {"cracked": plane.hole(-D / 2, 0, D=D), "other": plane.hole(ahead + D2 / 2, 0, D=D2)}
    return plane.Part(None, holes, {"c": [(0, 0), (c, 0)]})


def row(c: float, D: float, ahead: float) -> plane.Part:
    """`ahead` is half of a ligament."""
    cracks = {"c": [(D / 2, 0), (D / 2 + c, 0)], "opposite": [(-D / 2, 0), (-D / 2 - c, 0)]}
    return plane.Part(None, [plane.hole(0, 0, D=D)], cracks, period=D + 2 * ahead)


def _central(count: int) -> Callable[..., plane.Part]:
    def central(c: float, D: float, spare: float) -> plane.Part:
        """Its ligament is c/0.95 + spare, which lets one box hold all of `hole_through_crack`'s range."""
        W = D + 2 * (c / 0.95 + spare)
        cracks = {
            name: [(side * D / 2, 0), (side * (D / 2 + c), 0)] for name, side in (("c", 1), ("other", -1))[:count]
        }
        return plane.Part(
            plane.rounded_rectangle(0, 0, width=W, height=4 * W, radius=0), [plane.hole(0, 0, D=D)], cracks
        )

    return central


_BOTH = ("tension", "bearing")
_CENTRAL = {"ranges": {"c_over_D": (0, 7.5), "D_over_spare": (0, 26)}, "loads": ("transverse",), "rtol": 7e-4}
FITS: dict[str, tuple[Callable[..., plane.Part], dict[str, Any]]] = {
    "offset_hole_two_cracks": (unequal, {
        "ranges": {"c_over_ahead": CRACKED, "other_over_behind": CRACKED, "ahead_over_D": (0.5, 14.5),
                   "behind_over_D": (0.5, 14.5)},
        "loads": _BOTH, "rtol": 2e-3,
    }),
    "broken_ligament_crack": (broken, {
        "ranges": {"c_over_ahead": CRACKED, "ahead_over_D": (0.5, 99.5), "behind_over_D": (0.25, 19.5)},
        "loads": _BOTH, "rtol": 1e-3,
    }),
    "hole_to_hole_crack": (toward, {
        "ranges": {"c_over_ahead": CRACKED, "ahead_over_D": (0.25, 20), "D2_over_D": (0.25, 8)},
        "loads": {"tension": {"tension": 1}, "bearing": {"bearing": {"cracked": 1}}}, "rtol": 1.5e-3,
    }),
    "hole_row_cracks": (row, {
        "ranges": {"c_over_ahead": CRACKED, "ahead_over_D": (0.25, 24.5)}, "loads": _BOTH, "rtol": 1e-3,
    }),
    "hole_through_crack_1_transverse": (_central(1), _CENTRAL),
    "hole_through_crack_2_transverse": (_central(2), _CENTRAL),
}  # fmt: skip

if __name__ == "__main__":
    for name in sys.argv[1:] or FITS:
        function, arguments = FITS[name]
        (fitted := plane.fit(function, **arguments)).save(DATA / f"{name}.json")
        terms = [len(entry["beta"]["terms"]) for entry in fitted.record["betas"]]
        print(f"{name}: {fitted.solves:,} solves gave {terms} terms, within {fitted.max_error:.3%}", flush=True)
