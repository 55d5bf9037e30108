"""Every solution in plain NumPy: the speed baseline of the benchmarks and the naive reference of the tests.

Each function takes lengths (or ratios), then its angle in radians, then `loading` and its options, and returns β.
Lengths and angles broadcast; options are scalars. Nothing checks a range, and nothing here imports sifgrid.
"""

from collections.abc import Callable

from . import bars_and_vessels, holes, part_through, part_through_holes, plates, tabulated
from .common import Values

BASELINES: dict[str, Callable[..., Values]] = {
    function.__name__: function
    for function in (
        plates.center_crack,
        tabulated.center_crack_finite_height,
        plates.offset_crack,
        tabulated.crack_near_hole,
        plates.edge_crack,
        plates.double_edge_crack,
        tabulated.notch_crack,
        plates.inclined_crack,
        holes.hole_through_crack,
        holes.lug_through_crack,
        part_through.elliptical_crack,
        part_through.embedded_crack,
        part_through.surface_crack,
        part_through.corner_crack,
        part_through_holes.hole_corner_crack,
        part_through_holes.lug_corner_crack,
        part_through_holes.hole_surface_crack,
        bars_and_vessels.round_bar_crack,
        bars_and_vessels.cylinder_axial_crack,
        bars_and_vessels.vessel_inclined_crack,
        bars_and_vessels.bend_specimen,
        bars_and_vessels.compact_specimen,
        bars_and_vessels.disk_compact_specimen,
    )
}

# A grid's axes are ratios. Going through lengths would spread each factor over axes that it does not read.
RATIO_BASELINES: dict[str, Callable[..., Values]] = {
    "embedded_crack": part_through.embedded_crack_by_ratios,
    "surface_crack": part_through.surface_crack_by_ratios,
    "corner_crack": part_through.corner_crack_by_ratios,
    "hole_corner_crack": part_through_holes.hole_corner_crack_by_ratios,
    "lug_corner_crack": part_through_holes.lug_corner_crack_by_ratios,
    "hole_surface_crack": part_through_holes.hole_surface_crack_by_ratios,
}
