import dataclasses
from math import pi

import numpy as np
import pytest

pytest.importorskip("triangle")

from studies.finite_elements import concentrations, cracks
from studies.finite_elements.__main__ import main
from studies.finite_elements.families import FAMILIES
from studies.finite_elements.solves import CHECKING, FITTING
from studies.finite_elements.tables import REFERENCE, REPOSITORY, TABLES


def committed_path(name):
    return REPOSITORY / TABLES[name].folder / f"{name}.csv"


def read_rows(path):
    return np.loadtxt(path, delimiter=",", skiprows=1)


def test_centre_crack_matches_isida():
    assert cracks.center_crack(a_over_W=0.25)["tension"] == pytest.approx(1.1867, rel=1e-3)


def test_short_crack_at_a_pin_sees_the_exact_hoop_stress():
    beta = cracks.hole_through_crack(cracks=2, W_over_D=1000, c_over_R=1e-4)
    assert beta["cosine_pin"] == pytest.approx(1.12152 * 8 / pi**2, rel=1e-3)


def test_small_hole_matches_kirsch():
    assert concentrations.kt_hole(R_over_b=1e-3, b_over_far=1)["near"] == pytest.approx(3, rel=1e-3)


@pytest.mark.parametrize("name", TABLES)
def test_committed_table_has_the_declared_columns_and_points(name):
    table, path = TABLES[name], committed_path(name)
    assert tuple(path.read_text().splitlines()[0].split(",")) == table.inputs + table.outputs
    np.testing.assert_allclose(read_rows(path)[:, : len(table.inputs)], table.points, rtol=1e-6)


@pytest.mark.parametrize("name", ["kt_edge_notch", "lug_through_crack", "between_nodes/crack_near_hole"])
def test_solver_reproduces_a_committed_row(name):
    table = TABLES[name]
    row = np.array(table.compute_row(table.points[-1]).split(","), float)
    np.testing.assert_allclose(row, read_rows(committed_path(name))[-1], rtol=5e-4)


@pytest.mark.parametrize("name", FAMILIES)
def test_no_solve_is_missing(name):
    assert not FITTING.missing(FAMILIES[name]) and not CHECKING.missing(FAMILIES[name])


@pytest.mark.parametrize("name", ["offset_hole_through_crack", "compact_specimen", "three_point_bend_specimen"])
def test_a_stopped_run_adds_only_what_it_lacks(name, tmp_path):
    family, again = FAMILIES[name], dataclasses.replace(CHECKING, folder=tmp_path, refinement=0.6)
    again.path(family).write_text("".join(CHECKING.path(family).read_text().splitlines(keepends=True)[:-1]))
    assert (again.run(family), again.run(family)) == (1, 0)
    np.testing.assert_allclose(again.read(family), CHECKING.read(family), rtol=1e-3)


def test_command_writes_only_the_named_table_to_the_output_folder(tmp_path):
    assert main(["double_edge_crack", "--output", str(tmp_path)]) == 0
    (written,) = tmp_path.iterdir()
    np.testing.assert_allclose(read_rows(written), read_rows(REPOSITORY / REFERENCE / written.name), rtol=5e-4)


def test_command_refuses_an_unknown_table_before_writing(tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["edge_crack", "kt_holes", "--output", str(tmp_path)])
    assert "no table named kt_holes" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
