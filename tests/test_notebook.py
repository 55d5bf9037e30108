import pickle
from xml.etree import ElementTree

import pytest

import sifgrid as sg
from sifgrid.solutions import SOLUTIONS

MARKUP = "<script>alert('&')</script>"


def view(subject):
    """The view's text and its number of sketches. Parsing it as XML finds any tag or ampersand left raw."""
    page = ElementTree.fromstring(subject._repr_html_())
    assert not page.findall(".//script")
    return " ".join(page.itertext()), len(page.findall(".//{*}svg"))


@pytest.mark.parametrize("entry", SOLUTIONS.values(), ids=SOLUTIONS)
def test_a_solution_shows_its_sketch_inputs_and_errors(entry):
    text, sketches = view(entry)
    assert sketches == 1
    assert all(part in text for part in (entry.title, ", ".join(entry.lengths), *(f.error for f in entry.formulas)))


def test_a_table_shows_its_sketch_axes_and_error(tmp_path):
    table = sg.table("edge_crack", ranges={"a_over_W": (0, 0.9)})
    table.save(tmp_path / "edge.nc")
    for copy in (table, sg.Table.load(tmp_path / "edge.nc"), pickle.loads(pickle.dumps(table))):
        text, sketches = view(copy)
        assert sketches == 1
        assert all(part in text for part in ("a_over_W 0 to 0.9", "loading = tension", "% at the worst", "all valid"))


def test_users_text_stays_text():
    def beta(g):
        return 1 + g.a_over_W

    beta.__doc__ = MARKUP
    own = sg.define("own", lengths=("a", "W"), beta=beta, title=MARKUP, error=MARKUP, source=MARKUP)
    text, sketches = view(own)
    assert (text.count(MARKUP), sketches) == (4, 0)
    attrs = dict.fromkeys(["title", "solution", "source", "validity", "K_scale", "units_of_a"], MARKUP)
    text, sketches = view(sg.Table({"a": [0, 1]}, [1, 2], attrs))
    assert (text.count(MARKUP), sketches) == (6, 0)
