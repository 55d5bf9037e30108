from xml.etree import ElementTree

import pytest

from sifgrid.batch.crack_words import crack_words
from sifgrid.sketches import SKETCH_NAMES, sketch_svg
from sifgrid.solutions import SOLUTIONS

SVG = "{http://www.w3.org/2000/svg}"


def labels(entry):
    """A crack with two tips is dimensioned 2a or 2c, and a specimen's force is P."""
    tips = entry.options.get("tip", ())
    loads = ("P" if load == "force" else load for load in entry.applied_names)
    words = crack_words(entry)
    doubled = set(words.halves) - {words.depth, words.length}
    lengths = (
        f"2{name}" if name in doubled else name
        for name in (entry.all_lengths if "force" in entry.load_names else entry.lengths)
    )
    return {*lengths, *tips, *loads, *filter(None, [{"phi": "φ"}.get(entry.angle, entry.angle)])}


def test_every_solution_has_a_sketch():
    assert sorted(SKETCH_NAMES) == sorted(SOLUTIONS)


@pytest.mark.parametrize("name", SOLUTIONS)
def test_sketch_names_its_lengths_and_loads(name):
    root = ElementTree.fromstring(sketch_svg(name))
    assert root.tag == f"{SVG}svg"
    assert root.findtext(f"{SVG}title") == name
    assert labels(SOLUTIONS[name]) <= {text.text for text in root.iter(f"{SVG}text")}


@pytest.mark.parametrize("name", SOLUTIONS)
def test_sketch_is_small_repeatable_and_safe_to_inline(name):
    svg = sketch_svg(name)
    assert svg == sketch_svg(name)
    assert len(svg.encode()) < 8000
    for shared_or_external in (" id=", "<style", "href", "url("):
        assert shared_or_external not in svg


def test_unknown_name_lists_the_choices():
    with pytest.raises(ValueError, match=r"no sketch named 'edge'.*edge_crack"):
        sketch_svg("edge")
