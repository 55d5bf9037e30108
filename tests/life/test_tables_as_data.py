"""Blocks and rate tables are data: they compile nothing, and may differ from point to point."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.compiler import machine_code
from sifgrid.evaluation.preparing import program

CRACK = {"a": 0.001, "W": np.inf, "tension": 100.0, "final_size": 0.02}
PARIS = {"law": "paris", "coefficient": 1e-10, "exponent": 3.0}
ONE_CYCLE = 2 * (0.001**-0.5 - 0.02**-0.5) / (1e-10 * 100**3 * np.pi**1.5)
ROWS = st.lists(
    st.tuples(st.floats(0.3, 1.5), st.floats(-0.5, 0.2), st.integers(1, 20)), min_size=1, max_size=12, unique=True
)


def exact(block):
    """Paris's law sums the cube of each cycle's open range."""
    maximum, minimum, cycles = np.array(block, float).T
    return ONE_CYCLE * cycles.sum() / (cycles * (np.maximum(maximum, 0) - np.maximum(minimum, 0)) ** 3).sum()


def paris_table(coefficient, rows):
    return [(K, coefficient * K**3) for K in np.geomspace(1, 100, rows)]


def test_a_new_block_or_table_is_neither_traced_nor_compiled():
    def grow(rows):
        block = [(1, 0.1 * i / rows, 1 + i % 3) for i in range(rows)]
        found = sg.life("center_crack", **CRACK, law="table", rate_table=paris_table(1e-13, rows), block=block, **shift)
        assert found.cycles == pytest.approx(1000 * exact(block), rel=1e-5)

    shift = {"walker_exponent": 1.0}
    grow(2)
    before = len(machine_code._addresses), program.cache_info().misses
    for rows in (3, 17, 100):
        grow(rows)
    assert (len(machine_code._addresses), program.cache_info().misses) == before


@given(st.lists(ROWS, min_size=1, max_size=20))
def test_each_point_may_have_its_own_block(blocks):
    """The threshold makes every step go over the rows. The lives are so long that the rows' order does not count."""
    slow = PARIS | {"coefficient": 1e-13, "threshold": 0.0}
    together = sg.life("center_crack", **CRACK, **slow, block=blocks).cycles
    assert together == pytest.approx([1000 * exact(block) for block in blocks], rel=1e-5)
    assert together[-1] == sg.life("center_crack", **CRACK, **slow, block=blocks[-1]).cycles


def test_rate_tables_broadcast_against_the_other_inputs():
    tables, stress = [paris_table(1e-10, 2), paris_table(2e-10, 70), paris_table(4e-10, 9)], np.array([[100.0], [200]])
    found = sg.life("center_crack", **CRACK | {"tension": stress}, law="table", rate_table=tables)
    np.testing.assert_allclose(found.cycles, ONE_CYCLE / np.array([1, 2, 4]) / (stress / 100) ** 3, rtol=1e-5)


def test_files_of_blocks_keep_their_labels(tmp_path):
    blocks = {"wing": [(1, 0, 1), (0.5, 0, 8)], "tail": [(0.8, 0.2, 3), (-0.2, -0.5, 1)]}
    for name, rows in blocks.items():
        pd.DataFrame(rows, columns=["max", "min", "cycles"]).to_csv(tmp_path / f"{name}.csv", index=False)
    paths = pd.Series({name: str(tmp_path / f"{name}.csv") for name in blocks}).rename_axis("part")
    expected = {name: exact(rows) for name, rows in blocks.items()}
    assert sg.life("center_crack", **CRACK, **PARIS, block=paths).cycles.to_dict() == pytest.approx(expected, rel=1e-5)
    stress = xr.DataArray([100.0, 200.0], dims="level").chunk()
    found = sg.life("center_crack", **CRACK | {"tension": stress}, **PARIS, block=xr.DataArray(paths)).cycles
    assert found.sel(part="tail").values == pytest.approx(expected["tail"] / np.array([1, 8]), rel=1e-5)


def test_several_tables_are_checked_as_one_is(tmp_path):
    with pytest.raises(sg.InputError, match=r"row 1: the .* load is above"):
        sg.life("center_crack", **CRACK, **PARIS, block=[[(1, 0, 1)], [(0, 1, 1)]])
    with pytest.raises(sg.InputError, match=r"row 1: the .* load is above"):
        sg.sweep("center_crack", find="life", **CRACK, **PARIS, block=[[(1, 0, 1)], [(0, 1, 1)]])
    paths = [tmp_path / "m.csv", tmp_path / "mm.csv"]
    for path in paths:
        path.write_text(f"dK [MPa√m],da/dN [{path.stem}]\n1,1e-10\n100,1e-4\n", "utf-8")
    with pytest.raises(sg.InputError, match="must all state the same units"):
        sg.life("center_crack", a="1 mm", W="1 m", tension="1 MPa", law="table", rate_table=paths)


def test_a_history_is_of_the_inputs_as_they_were(tmp_path):
    block, stress = np.array([(1, 0, 1), (0.5, 0, 8.0)]), np.array(100.0)
    (path := tmp_path / "block.csv").write_text("max,min,cycles\n1,0,1\n0.5,0,8\n")
    lives = [sg.life("center_crack", **CRACK | {"tension": stress}, **PARIS, block=given) for given in (block, path)]
    expected, block[1, 0], stress[()] = exact(block), 1, 300
    path.unlink()
    for grown in lives:
        history = grown.history()
        assert history["cycles"][-1] == grown.cycles == pytest.approx(expected, rel=1e-5)
        along = expected * (0.001**-0.5 - history["a"] ** -0.5) / (0.001**-0.5 - 0.02**-0.5)
        np.testing.assert_allclose(history["cycles"], along, rtol=1e-4, atol=0.01)
