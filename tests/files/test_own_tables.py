"""The reader of batches also reads a user's table of β."""

from pathlib import Path

import pytest

import sifgrid as sg
from tests.batch.support import workbook


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("header", ["x (%)", "% x", "x (pct)"])
def test_merges_percentages_and_units_above(header):
    table = [["mm", None, None], ["t", header, "beta"], [1, 0.1, 1], [None, 0.2, 2], [2, 0.1, 3], [None, 0.2, 4]]
    path = workbook(table, ["A3:A4", "A5:A6"], {f"B{row}": "0%" for row in range(3, 7)})
    assert sg.Table.load(path)(t="0.15 cm", x="15 %") == pytest.approx(2.5)


def test_a_second_table_is_refused():
    with pytest.raises(sg.InputError, match="from row 6 the header or the units are different"):
        sg.Table.load(workbook([["x", "beta"], [1, 1], [2, 2], [], ["beta", "x"], [3, 4]]))


def test_a_total_is_no_node():
    with pytest.warns(UserWarning, match="row 4 is left out as a total"):
        table = sg.Table.load(workbook([["point", "x", "beta"], ["p", 1, 1], ["q", 2, 2], ["Total", 3, 3]]))
    assert list(table.axes["x"]) == [1, 2]


def test_an_average_is_no_node():
    with pytest.raises(sg.InputError, match="row 5: it is labelled 'Average'"):
        sg.Table.load(workbook([["point", "x", "beta"], ["p", 1, 1], ["q", 2, 2], ["r", 6, 9], ["Average", 3, 4]]))
    table = sg.Table.load(workbook([["point", "x", "beta"], ["min", 1, 1], ["p", 2, 2], ["q", 3, 4], ["max", 6, 9]]))
    assert list(table.axes["x"]) == [1, 2, 3, 6]


def test_cells_may_repeat_the_unit_of_their_header():
    (path := Path("table.csv")).write_text("x (%),beta\n10%,1\n20%,2\n")
    assert sg.Table.load(path)(x="15 %") == pytest.approx(1.5)
