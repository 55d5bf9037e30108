"""Every row and every number of a file is used, or else reported."""

import csv
import io
import re
from math import nan

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.batch.support import EDGE, assert_k, edge_k, edit_xml, numbers, workbook

SMALL, LARGE = edge_k(5, 50, 100), edge_k(25, 50, 100)
METRES = 1000**-0.5
WITH_UNITS = ["a [mm]", "W [mm]", "tension [MPa]", "bending [MPa]"]


@pytest.mark.parametrize("label", ["#2", "# 2", "#N/A", "#REF!", "#old"])
@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_row_that_starts_with_a_hash_is_a_row(batch, label, as_workbook):
    table = [["hole", "a", "W", "tension", "remarks"], ["#1", 5, 50, 100, "ok"], [label, 25, 50, 100]]
    text = "\n".join(",".join(map(str, row)) for row in table)
    assert_k(batch(workbook(table) if as_workbook else text, *EDGE)[1], [SMALL, LARGE])


@pytest.mark.parametrize("row", [["#N/A", 50, 100], ["#N/A"], ["#DIV/0!", "#DIV/0!"], [True, 50, 100]])
def test_a_failed_formula_is_a_bad_row(batch, row):
    ran, rows = batch(workbook([["a", "W", "tension", "note"], [1, 50, 100], row]), *EDGE)
    assert ran.code == 1 and rows.status.tolist() == ["valid", "error"] and "row 3, column 'a'" in ran.err


def test_comments_and_titles_are_counted_and_their_numbers_named(batch):
    ran, rows = batch(
        "Bending,80\n\na,W,tension\n# a, W are from the drawing\n5,50,100\n# seen on 3 May, 2024\n", *EDGE
    )
    assert_k(rows, [SMALL])
    assert ran.code == 0 and "row 1 is taken as a title" in ran.err and "row 6 is taken as a comment" in ran.err
    assert "The file has 6 rows; the others are 1 title, 1 empty, 1 header, 2 comments." in ran.err


@pytest.mark.parametrize(
    "text",
    [
        "a,W,tension\n25,50,300\n\na,W,tension,bending\n5,50,100,20\n",
        "a,W,tension\n25,50,300\nbending,W,a,tension\n20,50,5,100\n",
        "a,W,tension,bending\n25,50,300,\n\nSecond panel\nW,a,bending,tension\n50,5,20,100\n",
        "a,W,tension\n25,50,300\na,W,tension,bending,fit\nW,a,tension,bending,id\n50,5,100,20,x\n",
        "a,W,tension\n25,50,300\n\nW,a,tension,bending,2024\n50,5,100,20,1\n",
        "Crack depth,Width,tension\n25,50,300\n\n# a,W,tension,bending\n5,50,100,20\n",
    ],
)
def test_each_block_is_read_under_its_own_header(batch, text):
    ran, rows = batch(text, *EDGE)
    assert_k(rows, [edge_k(25, 50, 300), edge_k(5, 50, 100, 20)])
    assert ran.code == 0 and rows.bending.tolist() == ["", "20.0"]


@pytest.mark.parametrize(
    "text",
    [
        "a [mm],W [mm],tension [MPa]\n5,50,100\na [cm],W [m],tension [kPa]\n2.5,0.05,100000\n",
        "a,W,tension\nmm,mm,MPa\n5,50,100\ncm,m,kPa\n2.5,0.05,100000\n",
        "a,W,tension\nmm,mm,MPa\n5,50,100\n\na,W,tension\ncm,cm,MPa\n2.5,5,100\n",
        "a,W,tension\nmm,mm,MPa\n5,50,100\n\na,W,tension\n25,50,100\n",
        "mm,mm,MPa\na,W,tension\n5,50,100\ncm,cm,MPa\na,W,tension\n2.5,5,100\n",
        f"a [mm],W [mm],tension [MPa]\n5,50,100\na [in],W [in],tension [ksi]\n{25 / 25.4},{50 / 25.4},14.50377377\n",
        "(mm),[cm],MPa\na,W,tension\n5,5,100\n25,5,100\n",
        "Depth (mm),Breadth (cm),Stress (MPa)\na,W,tension\n5,5,100\n25,5,100\n",
        "a,W,tension\nin mm,in cm,in MPa\n5,5,100\n25,5,100\n",
        "mm,cm,MPa\nDeep,Broad,Stress\na,W,tension\n5,5,100\n25,5,100\n",
        "a,W,tension\ndepth,width,stress\nmm,cm,MPa\n5,5,100\n25,5,100\n",
        "a,W,tension\nDepth (mm),Width (cm),Stress (MPa)\n5,5,100\n25,5,100\n",
        "mm,,\na,W [cm],tension [MPa]\n5,5,100\n25,5,100\n",
    ],
)
def test_units_above_under_and_between(batch, text):
    ran, rows = batch(text, *EDGE)
    assert ran.code == 0 and numbers(rows["K [MPa√m]"]) == pytest.approx([SMALL * METRES, LARGE * METRES])


def test_units_that_disagree_or_are_only_mentioned(batch):
    assert "the row above it says in" in batch("in,mm\na [mm],W [mm]\n5,50\n", *EDGE)[0].err
    ran, rows = batch("Cracks (mm)\na,W,tension\n5,50,100\n", *EDGE)
    assert_k(rows, [SMALL])
    assert "row 1 is taken as a title, so its numbers and units are not used" in ran.err


@pytest.mark.parametrize("top", ["a,crack depth,mm\nW,width,mm\n", "Units,mm\n", ",mm\n\n", "Crack length\n"])
def test_a_legend_is_neither_header_nor_units(batch, top):
    ran, rows = batch(f"{top}a,W,tension\n5,50,100\n", *EDGE)
    assert ran.code == 0 and numbers(rows.K) == pytest.approx([SMALL])


def test_a_block_that_is_not_understood_is_not_read_as_the_last(batch):
    ran, rows = batch("a,W,tension\n5,50,100\n\nBreite,Tiefe,Zug\n50,60,100\n", *EDGE)
    assert ran.code == 1 and rows.status.tolist() == ["valid", "error"] and rows.Tiefe[1] == "60"


def test_a_first_row_of_missing_values_is_not_units(batch):
    assert batch("a,W,tension\nN/A,N/A,N/A\n5,50,100\n", *EDGE)[1].status.tolist() == ["error", "valid"]


def test_ditto_marks_that_swallow_a_row_are_named(batch):
    ran, _ = batch('a,W,note\n5,50,seen\n6,50,"\n7,50,"\n', *EDGE)
    assert "row 3 holds lines that look like rows" in ran.err


@pytest.mark.parametrize(
    "total", ["Total,30,100,200", "TOTAL:,,,200", "Sum,30,50,200", "Left wing total,30,100,200", "Σ,30,100,"]
)
def test_a_total_is_not_a_crack(batch, total):
    ran, rows = batch(f"id,a,W,tension\n1,5,50,100\n2,25,50,100\n{total}\n", *EDGE)
    assert_k(rows, [SMALL, LARGE])
    assert ran.code == 0 and "left out: row 4" in ran.err and "4 rows; the others are 1 header, 1 total" in ran.err


def test_subtotals_and_rows_that_only_look_like_totals(batch):
    def run(*lines):
        return batch("\n".join(["id,a,W,tension", "1,5,50,100", *lines]), *EDGE)

    assert_k(
        run("2,25,50,100", "Subtotal,30,100,200", "3,5,50,100", "Subtotal,5,50,100", "Total,35,150,300")[1],
        [SMALL, LARGE, SMALL],
    )
    ran, rows = run("residual,5,50,50", "Total,5,50,150")
    assert_k(rows, [SMALL, SMALL / 2, SMALL * 1.5])
    assert "row 4 is labelled 'Total', and is computed" in ran.err
    assert_k(run("Total,5,50,150")[1], [SMALL, SMALL * 1.5])
    ran, rows = batch("a,W,tension,extent\n5,50,100,part\n5,50,100,part\n25,50,200,total\n", *EDGE)
    assert_k(rows, [SMALL, SMALL, 2 * LARGE])
    assert "row 4 is labelled 'Average'" in run("2,25,50,100", "Average,15,50,100")[0].err
    assert "row 4 is the sum of the rows above" in run("2,25,50,100", ",30,100,200")[0].err
    assert run("2,25,50,100", "Total,7,60,90")[1].status.tolist() == ["valid", "valid", "error"]
    assert_k(run("2,25,50,100", "total failure,25,50,200")[1], [SMALL, LARGE, 2 * LARGE])


def test_a_cell_merged_downwards_serves_each_row(batch):
    _, rows = batch(workbook([WITH_UNITS, [5, 50, 100, 80], [5, 50, 100], [], [5, 50, 100]], ["D2:D4"]), *EDGE)
    assert_k(rows, [25.42, 25.42, 14.99], rel=3e-4)


@pytest.mark.parametrize("folder", ["/xl/worksheets", "worksheets"])
def test_merges_belong_to_their_own_sheet(batch, folder):
    book = openpyxl.load_workbook(path := workbook([WITH_UNITS, [5, 50, 100, 80], [5, 50, 100]], ["D2:D3"]))
    plain = book.create_sheet("R&D <plain>", 0)
    for row in (WITH_UNITS, [5, 50, 100, 80], [5, 50, 100]):
        plain.append(row)
    book.save(path)
    edit_xml(path, [('Target="/xl/worksheets', f'Target="{folder}')])
    assert_k(batch(path, *EDGE, "--sheet", "Sheet")[1], [25.42, 25.42], rel=3e-4)
    assert_k(batch(path, *EDGE, "--sheet", plain.title)[1], [25.42, 14.99], rel=3e-4)


def test_a_number_merged_sideways_is_refused(batch):
    ran, _ = batch(workbook([WITH_UNITS, [5, 50, 100]], ["C2:D2"]), *EDGE)
    assert ran.code == 1 and "merged across the columns of C2:D2" in ran.err


@pytest.mark.parametrize(
    ("head", "merges"),
    [
        ([["id", "Sizes (mm)", None, "tension [MPa]"], [None, "a", "W"]], ["A1:A2", "B1:C1", "D1:D2"]),
        ([["id", "a", "W", "tension [MPa]"], [None, "mm", "mm"]], ["A1:A2", "D1:D2"]),
        ([["id", "a", "W", "tension"], [None, "mm", None, "MPa"]], ["B2:C2"]),
    ],
)
def test_merged_headers(batch, head, merges):
    assert_k(batch(workbook([*head, [1, 5, 50, 100]], merges), *EDGE)[1], [14.99], rel=3e-4)


@pytest.mark.parametrize(
    ("header", "cell", "number_format"),
    [
        ("a/W (%)", 0.25, "0%"),
        ("a/W %", 0.25, "0.0%"),
        ("a/W", 0.25, "0%"),
        ("a/W (%)", 25, '0"%"'),
        ("a/W (%)", "25%", "@"),
    ],
)
def test_a_percentage_is_what_the_cell_shows(batch, header, cell, number_format):
    path = workbook([[header, "W [mm]", "tension [MPa]"], [cell, 50, 100]], formats={"A2": number_format})
    assert_k(batch(path, *EDGE)[1], [29.61], rel=3e-4)


@pytest.mark.parametrize(
    ("number_format", "message"), [('0.0 "in"', "shows in"), ("0,", "shows less"), ("0%", "shows %")]
)
def test_a_format_that_contradicts_the_header(batch, number_format, message):
    ran, _ = batch(workbook([WITH_UNITS, [5, 50, 100]], formats={"A2": number_format}), *EDGE)
    assert ran.code == 1 and message in ran.err


def stored(formula, value):
    return rf"<f>{re.escape(formula)}</f><v ?/>|<f>{re.escape(formula)}</f><v></v>", f"<f>{formula}</f><v>{value}</v>"


CALCULATED = (' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        ([], [nan, nan]),
        ([stored("2*50", 0), stored("B3*0", 0)], [nan, nan]),  # as XlsxWriter stores them
        ([stored("2*50", 100)], [SMALL, nan]),
        ([stored("2*50", 100), CALCULATED], [SMALL, nan]),
        ([stored("2*50", 100), stored("B3*0", 0), CALCULATED], [SMALL, SMALL]),
    ],
)
def test_a_formula_counts_only_if_it_was_calculated(batch, edits, expected):
    table = [["a", "W", "tension", "bending"], [5, 50, "=2*50"], [5, 50, 100, "=B3*0"]]
    ran, rows = batch(workbook(table, edits=edits), *EDGE)
    assert_k(rows, expected)
    assert ran.err.count("never calculated") == expected.count(nan)


def test_other_sheets_are_named(batch):
    book = openpyxl.load_workbook(path := workbook([["a", "W"], [5, 50]]))
    book.create_sheet("more").append([25, 50])
    book.create_sheet("blank")
    book.save(path)
    assert "only the sheet 'Sheet' is read, of 'Sheet', 'more'." in batch(path, *EDGE)[0].err


@st.composite
def sheets(draw):
    """The rows and merges of a sheet, and the K that each crack's label must come with."""
    table, merges, expected = [], [], {}
    filler = st.lists(st.sampled_from([[], [None, None], ["# checked"], ["# on 3 May", " by hand"]]), max_size=2)
    for _ in range(draw(st.integers(1, 3))):
        optional = draw(st.lists(st.sampled_from(["bending", "remarks"]), unique=True))
        names = draw(st.permutations(["hole", "a", "W", "tension", *optional]))
        table += draw(filler) + draw(st.sampled_from([[], [[], ["Panel B"]]]))
        place, unit = draw(st.sampled_from(["in", "above", "under"])), draw(st.sampled_from(["mm", "cm"]))
        units = [{"a": unit, "W": unit, "tension": "MPa", "bending": "MPa"}.get(name) for name in names]
        joined = [f"{name} [{own}]" if own else name for name, own in zip(names, units, strict=True)]
        table += {"in": [joined], "above": [units, names], "under": [names, units]}[place]
        for _ in range(draw(st.integers(1, 3))):
            table += draw(filler)
            shared = {"W": draw(st.integers(40, 60)), "bending": draw(st.sampled_from([None, 20, 80]))}
            count, merged = draw(st.integers(1, 3)), draw(st.sampled_from([name for name in names if name in shared]))
            for _ in range(count):
                label = draw(st.sampled_from(["#{}", "# {}", "H{}", "{}", "#N/A {}"])).format(len(expected) + 1)
                crack = shared | {"hole": label, "a": draw(st.integers(1, 20)), "tension": draw(st.integers(1, 300))}
                row = [(crack | {"remarks": draw(st.sampled_from([None, "ok", "# see a, W"]))})[name] for name in names]
                while row[-1] is None:
                    row.pop()
                table.append(row)
                K = edge_k(crack["a"], crack["W"], crack["tension"], ("bending" in names and crack["bending"]) or 0)
                expected[label] = K * {"mm": 1e-3, "cm": 1e-2}[unit] ** 0.5
            if count > 1 and draw(st.booleans()):
                letter = "ABCDEF"[names.index(merged)]
                merges.append(f"{letter}{len(table) - count + 1}:{letter}{len(table)}")
    return table, merges, expected


@settings(max_examples=60)
@given(sheets(), st.sampled_from([",", ";", "\t", "xlsx"]))
def test_no_row_is_ever_lost(batch, sheet, form):
    table, merges, expected = sheet
    if form == "xlsx":
        source = workbook(table, merges)
    else:
        csv.writer(text := io.StringIO(), delimiter=form).writerows(table)
        source = text.getvalue()
    ran, rows = batch(source, *EDGE)
    assert ran.code == 0 and rows.hole.tolist() == list(expected)
    assert_k(rows, list(expected.values()))
    summary = ran.err.splitlines()[-1]
    others = re.findall(r"(\d+) (?:header|title|comment|empty)", summary) or [1]
    assert summary.startswith(f"{len(expected)} rows") and len(expected) + sum(map(int, others)) == len(table)
