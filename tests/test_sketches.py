from xml.etree import ElementTree

import pytest

from sifgrid.sketches import SKETCH_NAMES, sketch_svg

SVG = "{http://www.w3.org/2000/svg}"

# Each solution's dimensions, tips and loads. A crack with two tips is dimensioned 2a or 2c.
LABELS = {
    "center_crack": "2a W tension splitting rivet",
    "center_crack_finite_height": "2a W H tension",
    "offset_crack": "2a b W near far tension",
    "crack_near_hole": "2a D s near far tension",
    "edge_crack": "a W tension bending",
    "double_edge_crack": "a W tension",
    "notch_crack": "c e r W tension",
    "inclined_crack": "2a angle tension transverse shear",
    "hole_through_crack": "c D W tension bearing",
    "lug_through_crack": "c D W bearing",
    "elliptical_crack": "2a 2c φ tension",
    "embedded_crack": "2a 2c t W φ tension",
    "surface_crack": "a 2c t W φ tension bending",
    "corner_crack": "a c t W φ tension bending",
    "hole_corner_crack": "a c t D W φ tension bending bearing",
    "lug_corner_crack": "a c t D W φ bearing bending",
    "hole_surface_crack": "2a c t D W φ tension",
    "round_bar_crack": "a D tension bending",
    "cylinder_axial_crack": "2a R t pressure",
    "vessel_inclined_crack": "2a R t angle pressure",
    "bend_specimen": "a W 4W t P",
    "compact_specimen": "a W t P",
    "disk_compact_specimen": "a W t P",
}


def test_every_solution_has_a_sketch():
    assert sorted(SKETCH_NAMES) == sorted(LABELS)


@pytest.mark.parametrize("name", LABELS)
def test_sketch_names_its_lengths_and_loads(name):
    root = ElementTree.fromstring(sketch_svg(name))
    assert root.tag == f"{SVG}svg"
    assert root.findtext(f"{SVG}title") == name
    assert set(LABELS[name].split()) <= {text.text for text in root.iter(f"{SVG}text")}


@pytest.mark.parametrize("name", LABELS)
def test_sketch_is_small_repeatable_and_safe_to_inline(name):
    svg = sketch_svg(name)
    assert svg == sketch_svg(name)
    assert len(svg.encode()) < 8000
    for shared_or_external in (" id=", "<style", "href", "url("):
        assert shared_or_external not in svg


def test_unknown_name_lists_the_choices():
    with pytest.raises(ValueError, match=r"no sketch named 'edge'.*edge_crack"):
        sketch_svg("edge")
