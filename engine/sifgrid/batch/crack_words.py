"""What a spreadsheet's words for a crack's size mean in each solution of the catalogue."""

from typing import NamedTuple

from ..solutions.entry import Solution


class CrackWords(NamedTuple):
    """`depth` and `length` are empty where the word could mean more than one thing."""

    halves: tuple[str, ...] = ()  # the lengths that a header may double, as in 2a
    depth: str = ""
    length: str = ""


_TWO_TIPS = CrackWords(halves=("a",))
_ELLIPSE = CrackWords(halves=("a", "c"))
_FROM_AN_EDGE = CrackWords(depth="a", length="a")
_FROM_A_HOLE = CrackWords(length="c")
_SURFACE = CrackWords(halves=("c",), depth="a", length="2c")
_CORNER = CrackWords(depth="a", length="c")

CRACK_WORDS = {
    "center_crack": _TWO_TIPS,
    "center_crack_finite_height": _TWO_TIPS,
    "offset_crack": _TWO_TIPS,
    "inclined_crack": _TWO_TIPS,
    "crack_near_hole": _TWO_TIPS,
    "cylinder_axial_crack": _TWO_TIPS,
    "vessel_inclined_crack": _TWO_TIPS,
    "hole_surface_crack": _TWO_TIPS,
    "elliptical_crack": _ELLIPSE,
    "embedded_crack": _ELLIPSE,
    "edge_crack": _FROM_AN_EDGE,
    "double_edge_crack": _FROM_AN_EDGE._replace(halves=("a",)),
    "compact_specimen": _FROM_AN_EDGE,
    "disk_compact_specimen": _FROM_AN_EDGE,
    "bend_specimen": _FROM_AN_EDGE,
    "three_point_bend_specimen": _FROM_AN_EDGE,
    "hole_through_crack": _FROM_A_HOLE,
    "offset_hole_through_crack": _FROM_A_HOLE,
    "broken_ligament_crack": _FROM_A_HOLE,
    "hole_to_hole_crack": _FROM_A_HOLE,
    "hole_row_cracks": _FROM_A_HOLE,
    "lug_through_crack": _FROM_A_HOLE,
    "surface_crack": _SURFACE,
    "cylinder_axial_surface_crack": _SURFACE,
    "cylinder_circumferential_surface_crack": _SURFACE,
    "corner_crack": _CORNER,
    "hole_corner_crack": _CORNER,
    "offset_hole_corner_crack": _CORNER,
    "lug_corner_crack": _CORNER,
    "round_bar_crack": CrackWords(depth="a"),
}


def crack_words(entry: Solution) -> CrackWords:
    """A solution times tables has the words of the solution. Any other that is not listed has none."""
    return CRACK_WORDS.get(entry.based_on or entry.name, CrackWords())
