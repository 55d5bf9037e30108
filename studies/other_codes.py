"""Sets sifgrid's lives beside those of NASGRO, Easigrow and HELPR, in metres and MPa, for docs/other-codes.md.

The load and rate files belong to other people, so they are arguments. Whatever needs a missing one is left out.
"""

import argparse
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import sifgrid as sg


class Comparison(NamedTuple):
    case: str
    ours: float
    theirs: float


# A run of NASGRO 10.11, from the repository nikolaosrigatos/TP400-safe-life-dt-analysis.
BORE = {"a": 0.38e-3, "c": 0.38e-3, "t": 0.008, "W": 0.1, "D": 0.006, "cracks": 1, "fit": "handbook"}
STEEL = {
    "law": "nasgro", "coefficient": 3.35e-11, "exponent": 2.7, "threshold_exponent": 0.25, "toughness_exponent": 0.25,
    "toughness": 162.1, "constraint_factor": 2.5, "flow_ratio": 0.3, "delta_k1": 2.516, "intrinsic_size": 0.0381e-3,
    "cth_plus": 0, "cth_minus": 0.1,
}  # fmt: skip
NASGRO_CONVENTIONS = {"threshold_constraint_factor": 2.0, "surface_factor": "beta_R", "surface_angle_deg": 10}
THROUGH_AT, WHOLE_LIFE = 49_262_643, 65_285_850


def nasgro(block: Path) -> Iterator[Comparison]:
    loads = {"tension": 1, "block": block, "sequence_layout": "nasgro"}
    inputs: dict[str, Any] = BORE | STEEL | loads | {"final_size_c": 0.032012}
    for name, value in {"no convention": None, **NASGRO_CONVENTIONS}.items():
        inputs |= {} if value is None else {name: value}
        stopped, whole = (sg.life("hole_surface_crack", **inputs, breakthrough=end) for end in ("stop", "continue"))
        yield Comparison(f"NASGRO, to breakthrough, with {name}", stopped.cycles, THROUGH_AT)
        yield Comparison(f"NASGRO, the whole life, with {name}", whole.cycles, WHOLE_LIFE)
    grown = sg.life("hole_surface_crack", **inputs | {"fit": "elasticity"})
    yield Comparison("NASGRO, the whole life, with all three and the elasticity fit", grown.cycles, WHOLE_LIFE)
    through = {name: value for name, value in inputs.items() if name not in ("a", "c", "t", "fit", "final_size_c")}
    grown = sg.life("hole_through_crack", **through, c=2.715e-3, final_size=0.032012)
    yield Comparison("NASGRO, the through crack from c = 2.715 mm", grown.cycles, WHOLE_LIFE - THROUGH_AT)


def easigrow_blocks() -> Iterator[Comparison]:
    """The cycles are Easigrow 2.0.1's."""
    panel = {"a": 0.004, "W": 0.1, "fit": "secant", "tension": 100, "final_size": 0.02}
    inputs: dict[str, Any] = panel | {"law": "walker", "coefficient": 1e-10, "exponent": 3, "walker_exponent": 0.5}
    first, second = [(1.6, 0.5, 1), (1, 0.5, 999)], [(1.8, 0.1, 1), (1, 0.1, 999)]
    yield Comparison("Easigrow, no retardation", sg.life("center_crack", **inputs, block=first).cycles, 82_118)
    inputs |= {"retardation": "willenborg", "yield_strength": 450, "constraint": 1, "net_section": "ignored"}
    for block, shutoff, theirs in ((first, 3, 133_634), (first, 2.3, 193_941), (second, 3, 119_055)):
        grown = sg.life("center_crack", **inputs, block=block, shutoff_ratio=shutoff)
        yield Comparison(f"Easigrow, an overload of {block[0][0]}, shut-off at {shutoff}", grown.cycles, theirs)


def easigrow_table(folder: Path) -> Iterator[Comparison]:
    panel = {"a": 0.006, "W": 0.096, "fit": "secant", "final_size": 0.02, "law": "table"}
    for number, stress, theirs in ((2, 75, 66.0), (3, 60, 95.7), (4, 75, 30.0), (5, 75, 90.2)):
        files = {"rate_table": folder / "barter14.dadn", "sequence": folder / f"rainflow-seq{number}.txt"}
        grown = sg.life("center_crack", **panel, **files, tension=stress)
        yield Comparison(f"Easigrow, repeats of sequence {number} by a table over R", grown.repeats, theirs)


def hydrogen_curve(pressure: float, R: float, kelvin: float = 293) -> np.ndarray:
    """Rows of (ΔK, da/dN) for steel in pure hydrogen, by ASME Code Case 2938 as HELPR has it."""
    own, reference = (p * np.exp(15.84 * p / (8.314462 * kelvin)) for p in (pressure, 106))  # fugacities
    air = 6.89e-12
    low, high = np.sqrt(own / reference) * 3.5e-14 * (1 + 0.4286 * R) / (1 - R), 1.5e-11 * (1 + 2 * R) / (1 - R)
    ranges = np.array([0.1, (air / low) ** (1 / 3.5), (high / low) ** (1 / 2.84), 200])  # the ends, and the two knees
    rates = np.maximum(air * ranges**3, np.minimum(low * ranges**6.5, high * ranges**3.66))
    return np.column_stack([ranges, rates])


def helpr() -> Iterator[Comparison]:
    """The results are those stored in HELPR's examples/demo_deterministic.ipynb, at its commit 49b96ec."""
    t, pressure, R = 0.406 * 0.0254, 840 * 6.894757e-3, 638 / 840
    pipe = {"t": t, "Do": 36 * 0.0254, "side": "inside", "pressure": pressure}
    a, c, critical = 0.25 * t, 1.575 * 0.0254 / 2, 0.499076 * t
    K = sg.k("cylinder_axial_surface_crack", **pipe, a=critical, c=c * critical / a, phi_deg=90)
    yield Comparison("HELPR, K at its critical depth", K, 55)
    law = {"law": "table", "rate_table": {R: hydrogen_curve(pressure, R)}, "stress_ratio": R}
    grown = sg.life("cylinder_axial_surface_crack", **pipe, **law, a=a, c=c, crack_shape="fixed_ratio", toughness=55)
    yield Comparison("HELPR, the critical a/t", grown.a / t, critical / t)
    yield Comparison("HELPR, cycles to the critical depth", grown.cycles, 58_168)


def virkler(tests: Path) -> Iterator[Comparison]:
    """Rates between the readings of each test, smoothed, against the lives that they came from."""
    readings = np.loadtxt(tests, delimiter=",", skiprows=1)
    sizes, cycles = readings[:, 0] / 1000, readings[:, 1:]
    middles, rates = (sizes[1:] + sizes[:-1]) / 2, np.diff(sizes)[:, None] / np.diff(cycles, axis=0)
    panel = {"W": 0.1524, "fit": "secant", "tension": 48.28 / 0.8}
    ranges = 0.8 * sg.k("center_crack", **panel, a=middles)
    law = {"law": "table", "smoothing": "monotone", "stress_ratio": 0.2}

    def life(rates: np.ndarray) -> float:
        points = np.column_stack([np.repeat(ranges, rates.shape[1]), rates.ravel()])
        return sg.life(
            "center_crack", **panel, **law, a=sizes[1], final_size=sizes[-2], rate_table={0.2: points}
        ).cycles

    measured = cycles[-2] - cycles[1]
    yield Comparison("Virkler, the mean life by one curve for all tests", life(rates), measured.mean())
    logging.getLogger("sifgrid").setLevel(logging.ERROR)
    each = np.array([life(column[:, None]) for column in rates.T])
    for name, test in (("lowest", np.argmin(each / measured)), ("highest", np.argmax(each / measured))):
        yield Comparison(f"Virkler, the {name} share by a test's own curve", each[test], measured[test])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nasgro-block", type=Path, help="the run's long block: cycles, and two stresses in MPa")
    parser.add_argument("--easigrow", type=Path, help="a folder with barter14.dadn and rainflow-seq2.txt to -seq5.txt")
    parser.add_argument("--virkler", type=Path, help="a CSV of half-lengths in mm, and each test's cycles at them")
    given = parser.parse_args()
    with_files = ((easigrow_table, given.easigrow), (nasgro, given.nasgro_block), (virkler, given.virkler))
    for comparisons in (easigrow_blocks(), helpr(), *(compare(path) for compare, path in with_files if path)):
        for case, ours, theirs in comparisons:
            print(f"{case:66} {ours:12.6g} {theirs:12.6g} {ours / theirs:8.4f}")


if __name__ == "__main__":
    main()
