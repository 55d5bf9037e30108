"""The solver against the committed finite elements, which share no code or method with it."""

import dataclasses

import numpy as np
import pytest

from studies.finite_elements.__main__ import main
from studies.finite_elements.families import FAMILIES
from studies.finite_elements.solves import CHECKING, FITTING
from studies.finite_elements.tables import TABLES

# At these shallow fillets the tables' elements were too coarse, by up to 0.11%. Elements a quarter of the size gave:
FINER_FILLETS = {
    (1.02, 0.05): 1.50450, (1.02, 0.4): 1.17096, (1.035, 0.035): 1.79089, (1.035, 0.3): 1.25744,
    (1.035, 0.5): 1.19506, (1.05, 0.2): 1.37548, (1.075, 0.2): 1.44798, (1.1, 0.15): 1.59113, (1.0275, 0.45): 1.18557,
}  # fmt: skip


def check(name, rows):
    if "fillet" in name:
        rows = rows.assign(net_tension=[FINER_FILLETS.get((W, r), kt) for W, r, kt in rows.values])
    assert np.abs(TABLES[name].differences(rows).values).max() < 5e-4


@pytest.mark.parametrize("name", TABLES)
def test_some_rows_of_each_table(name):
    check(name, TABLES[name].read().sample(3, random_state=1))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the solve did not reach.*At tip")  # some cracks are 1e-11 of their plates
@pytest.mark.parametrize("name", TABLES)
def test_whole_tables(name):
    rows = TABLES[name].read()
    check(name, rows[::4] if "/" in name else rows)  # `python -m studies.finite_elements` runs all of those too


@pytest.mark.parametrize("name", FAMILIES)
def test_no_solve_is_missing(name):
    assert not FITTING.missing(FAMILIES[name]) and not CHECKING.missing(FAMILIES[name])


def test_a_stopped_run_adds_only_what_it_lacks(tmp_path):
    family, again = FAMILIES["compact_specimen"], dataclasses.replace(CHECKING, folder=tmp_path)
    again.path(family).write_text("".join(CHECKING.path(family).read_text().splitlines(keepends=True)[:-1]))
    assert (again.run(family), again.run(family)) == (1, 0)
    np.testing.assert_allclose(again.read(family), CHECKING.read(family), rtol=5e-4)


def test_the_command_compares_a_table_and_refuses_an_unknown_one(capsys):
    assert main(["edge_crack"]) == 0 and "18 shapes are within 0.01" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="2"):
        main(["edge_crack", "kt_holes"])
    assert "no table named kt_holes" in capsys.readouterr().err
