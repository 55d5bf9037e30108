"""Sequences, repeats and service lives in calls, sweeps, stores, study files, batches and on the command line."""

import io
import json
import logging

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sifgrid as sg
from sifgrid.compiler import machine_code
from sifgrid.evaluation import warning
from sifgrid.evaluation.preparing import program
from sifgrid.evaluation.question import Cost
from sifgrid.maths.memory import addresses
from sifgrid.questions.life import settings
from sifgrid.questions.life.one_repeat import read_one_repeat
from sifgrid.sweeps import resuming
from sifgrid.sweeps.arguments import make_plan

CRACK = {"a": 0.001, "W": np.inf, "tension": 100.0, "final_size": 0.02}
PARIS = {"law": "paris", "coefficient": 1e-10, "exponent": 3.0}
PLATE = CRACK | PARIS
TYPED = [f"{name}={value}" for name, value in PLATE.items()]
ONE_CYCLE = 2 * (0.001**-0.5 - 0.02**-0.5) / (1e-10 * 100**3 * np.pi**1.5)
# Every valley is 0, so each peak is one cycle, and Paris's law sums their cubes.
HISTORIES = {"wing": [0, 1, 0, 0.5, 0, 0.5], "tail": [0, 0.8, 0, 0.4]}
REPEATS = {"wing": ONE_CYCLE / 1.25, "tail": ONE_CYCLE / 0.576}
WING = HISTORIES["wing"]
HOLE = {"c": 0.001, "D": 0.006, "W": 0.06, "cracks": 1, "tension": 50, "bearing": 80, "final_size": 0.004, **PARIS}


def near(expected):
    return pytest.approx(expected, rel=1e-4)


@pytest.fixture
def files(tmp_path):
    for name, points in HISTORIES.items():
        (tmp_path / f"{name}.txt").write_text("\n".join(map(str, points)))
    return [tmp_path / f"{name}.txt" for name in HISTORIES]


def test_an_array_of_numbers_is_one_history_in_any_container(files):
    for sequence in (WING, tuple(WING), np.array(WING), pd.Series(WING), xr.DataArray(WING), files[0], str(files[0])):
        grown = sg.life("center_crack", **PLATE, sequence=sequence)
        assert type(grown.repeats) is float and (grown.repeats, grown.cycles / 3) == near((REPEATS["wing"],) * 2)
        assert np.isnan(grown.service_life) and "service" not in repr(grown)


def test_a_life_without_a_history_has_no_repeats():
    grown = sg.life("center_crack", **PLATE)
    assert np.isnan(grown.repeats) and "repeats" not in repr(grown)
    result = sg.sweep("center_crack", find="life", **PLATE)
    assert set(result) == {"cycles", "final_a", "outcome", "status"} and result.sifgrid_format == 2


def test_saying_what_a_repeat_is_compiles_nothing():
    sg.life("center_crack", **PLATE, sequence=WING)
    before = len(machine_code._addresses), program.cache_info().misses
    grown = sg.life("center_crack", **PLATE, sequence=HISTORIES["tail"], one_repeat="1,000 flight hours")
    assert (grown.service_life, grown.service_unit) == (near(1000 * REPEATS["tail"]), "flight hours")
    assert (len(machine_code._addresses), program.cache_info().misses) == before


@given(st.floats(1e-6, 1e12), st.sampled_from(["flights", "h", "years at sea", "vols à 2", "e-bike trips"]))
def test_one_repeat_is_read_as_it_is_written(amount, word):
    assert read_one_repeat(f"{amount!r} {word}") == (amount, word)
    assert read_one_repeat(f"{round(amount) + 1:,} {word}") == (round(amount) + 1, word)


def test_histories_and_their_repeats_broadcast(files):
    paths, spans = pd.Series(files, list(HISTORIES)), pd.Series({"tail": "2 flights", "wing": "10 flights"})
    grown = sg.life("center_crack", **PLATE, sequence=paths, one_repeat=spans)
    assert grown.service_life.to_dict() == near({"wing": 10 * REPEATS["wing"], "tail": 2 * REPEATS["tail"]})
    assert sg.life("center_crack", **PLATE, sequence=list(HISTORIES.values())).repeats == near([*REPEATS.values()])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"one_repeat": "3 flights"}, "block or sequence, and none is given"),
        ({"block": [(1, 0, 1)], "count_on": "tension"}, "about a sequence"),
        *(({"sequence": WING, "one_repeat": x}, "number, with a decimal") for x in (9, "flights", "1,5 h", "0,500 h")),
        ({"sequence": WING, "one_repeat": "0 flights"}, "above 0"),
        ({"sequence": [WING, WING], "one_repeat": ["1 flight", "2 hours"]}, "same word"),
        ({"sequence": [WING, {"tension": WING, "bending": WING}]}, "same columns"),
        ({"sequence": xr.DataArray(WING, attrs={"units": "MPa"})}, "cannot be in MPa"),
        ({"sequence": [(1, 0, 1), (0.5, 0, 8)]}, "sequence"),
    ],
)
def test_a_bad_history_names_its_fault(inputs, message):
    with pytest.raises(sg.InputError, match=message):
        sg.life("center_crack", **PLATE, **inputs)


def test_a_quantity_never_loses_its_unit_in_silence():
    import pint

    with pytest.warns(UserWarning, match="in MPa"):
        sg.life("center_crack", **PLATE, sequence=pint.Quantity(np.array(WING), "MPa"))


@pytest.mark.parametrize(
    ("name", "mapping", "is_one"),
    [
        ("sequence", {"Tension": WING, "bearing": WING[:4]}, True),
        ("sequence", {"time": range(6), "strain": WING}, True),
        ("sequence", {"mission": WING, "ferry": WING}, False),
        ("sequence", {2023: WING, 2024: WING}, False),
        ("sequence", {"tension": "a.txt", "bending": {"tension": WING}}, False),
        ("block", {"max": [1, 0.5, 1], "min": [0, 0, 0], "cycles": [1, 8, 1]}, True),
        ("block", {1: [(1, 0, 1)], 2: "b.csv"}, False),
        ("rate_table", {-1: "a.csv", "0.5": "b.csv"}, True),
        ("rate_table", {"air": "a.csv", "brine": "b.csv"}, False),
    ],
)
def test_a_mapping_is_an_axis_unless_its_keys_are_columns(name, mapping, is_one):
    assert settings.is_one_table(name, mapping, ("tension", "bearing")) == is_one


def test_a_stored_axis_of_histories(tmp_path, files, cli):
    word = "flights <b>$x$"
    inputs = PLATE | {"tension": [100.0, 200.0], "sequence": files, "output": tmp_path / "lives.zarr"}
    inputs["one_repeat"] = {"tail": f"5 {word}", "wing": f"1 {word}"}
    result = sg.sweep("center_crack", find="life", **inputs)
    assert result["sequence"].values.tolist() == ["wing", "tail"] and result.sifgrid_format == 3
    assert result["service_life"].sel(tension=200).values == near([REPEATS["wing"] / 8, 5 * REPEATS["tail"] / 8])
    recorded = json.loads(result.attrs["settings"])["sequence"]["axis"]["tail"]
    assert (recorded["source"], recorded["cycles"], len(recorded["sha256"])) == ("tail.txt", 2, 64)
    assert sg.plot.curves(result).axes[0].get_ylabel() == r"service life (flights <b>\$x\$)"
    assert cli("report", "lives.zarr").code == 0
    page = (tmp_path / "lives.html").read_text("utf-8")
    assert "2 cycles a repeat from tail.txt" in page and "flights &lt;b&gt;$x$" in page and word not in page
    files[1].write_text("0 0.8 0 0.41".replace(" ", "\n"))
    with pytest.raises(sg.InputError, match="different study"):
        sg.sweep("center_crack", find="life", **inputs)


def test_a_stopped_run_over_histories_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr("sifgrid.sweeps.plan.Plan.cost", Cost(chunk=2))
    plan = make_plan("center_crack", PLATE | {"tension": [100.0, 200.0], "sequence": HISTORIES}, find="life")

    def stop(done, _):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        resuming.run(plan, tmp_path / "x.zarr", progress=stop)
    assert resuming.run(plan, tmp_path / "x.zarr")[1:] == (2, 1)
    found = xr.open_zarr(tmp_path / "x.zarr")["repeats"]
    np.testing.assert_allclose(found, np.array([*REPEATS.values()]) / [[1], [8]], rtol=1e-4)


def test_a_sweep_lays_each_history_out_once_and_finds_the_worst(monkeypatch):
    laid_out, lay_out = [], settings.spectrum_array
    monkeypatch.setattr(settings, "spectrum_array", lambda spectrum: laid_out.append(1) or lay_out(spectrum))
    histories = {name: np.array(points) / 2 for name, points in HISTORIES.items()}
    inputs = PLATE | {"tension": [200.0, 400.0], "sequence": histories}
    lazy = sg.sweep("center_crack", find="life", **inputs, chunks=1)
    assert lazy["repeats"].sel(tension=200).values == near([*REPEATS.values()]) and len(laid_out) == 2
    worst = sg.sweep("center_crack", find="life", **inputs, min_over="sequence")
    assert worst["repeats"][0] == near(REPEATS["wing"]) and worst["sequence_of_repeats"].values.tolist() == [0, 0]


def test_an_address_is_of_the_array_itself():
    table = np.arange(4.0)
    assert addresses([np.zeros(2), table], [[1], [1]]).tolist() == [[table.ctypes.data]] * 2


@pytest.mark.parametrize(
    ("paths", "labels"),
    [(["a/x.txt", "a/x.dat"], ["x.txt", "x.dat"]), (["a/x.txt", "b/x.txt"], ["a/x", "b/x"])],
)
def test_paths_are_labelled_by_what_tells_them_apart(tmp_path, paths, labels):
    for path in (paths := [tmp_path / path for path in paths]):
        path.parent.mkdir(exist_ok=True)
        path.write_text("0\n1\n0\n0.5\n")
    assert make_plan("center_crack", PLATE | {"sequence": paths}, find="life").labels("sequence").tolist() == labels


def test_long_histories_and_retardation_take_small_chunks():
    def chunk(**inputs):
        return make_plan("center_crack", PLATE | inputs, find="life").cost.chunk

    retarded = {"retardation": "willenborg", "shutoff_ratio": 3, "constraint": 1, "yield_strength": 450}
    assert chunk(sequence=WING * 600) == chunk(block=[(1, 0, 1)], **retarded) <= 1000
    assert 1000 < chunk(sequence=WING) < chunk(block=[(1, 0, 1)])


def test_a_study_file_has_an_axis_of_histories(tmp_path, files, cli):
    (tmp_path / "job").mkdir()
    keys = "\n".join(TYPED).replace("paris", '"paris"')
    (tmp_path / "job" / "s.toml").write_text(
        'solution = "center_crack"\nfind = "life"\noutput = "s.csv"\n[inputs]\none_repeat = "2 vols"\n'
        f'sequence = {{ aile = "../wing.txt", "=queue" = "../tail.txt" }}\n{keys}'
    )
    ran, found = cli("run", "job/s.toml"), pd.read_csv("job/s.csv")
    assert found["sequence"].tolist() == ["aile", "'=queue"] and "vols at sequence = aile" in ran.out
    assert found["service_life [vols]"].tolist() == near([2 * repeats for repeats in REPEATS.values()])


def test_a_batch_reads_each_history_once_and_runs_its_rows_together(tmp_path, files, cli, monkeypatch):
    from sifgrid.batch import rows

    read, runs, reader, find = [], [], settings.read_sequence, rows._find
    monkeypatch.setattr(settings, "read_sequence", lambda path, *rest: read.append(path) or reader(path, *rest))
    monkeypatch.setattr(rows, "_find", lambda *arguments: runs.append(arguments[-2].tolist()) or find(*arguments))
    (tmp_path / "rows.csv").write_text(
        "a,sequence,one_repeat\n0.001,wing.txt,2 flights\n0.001,tail.txt,3 flights\n0.001,lost.txt,3 flights\n"
        "0.001,wing.txt,5 hours\n0.001,,\n0.001,tail.txt,4 flights\n"
    )
    ran = cli("batch", "rows.csv", "--solution", "center_crack", "--find", "life", *TYPED[1:])
    found = pd.read_csv(io.StringIO(ran.out))
    assert sorted(read) == ["lost.txt", "tail.txt", "wing.txt"] and runs == [[0, 1, 5], [3], [4]]
    flights = found["service_life [flights]"].dropna().to_dict()
    assert flights == near({0: 2 * REPEATS["wing"], 1: 3 * REPEATS["tail"], 5: 4 * REPEATS["tail"]})
    assert found["service_life [hours]"].dropna().to_dict() == near({3: 5 * REPEATS["wing"]})
    assert np.isnan(found["repeats"][4]) and found["cycles"][4] == near(ONE_CYCLE) and "lost.txt" in found["reason"][2]


def test_the_command_gives_repeats(files, cli):
    command = ["life", "center_crack", *TYPED, "sequence=wing.txt", "one_repeat=1,000 flights"]
    found = json.loads(cli(*command, "--json", "--history", "h.csv").out)
    assert (found["repeats"], found["service_life"]) == near((REPEATS["wing"], 1000 * REPEATS["wing"]))
    assert found["service_unit"] == "flights" and " flights\n" in cli(*command).out
    last = pd.read_csv("h.csv").iloc[-1]
    assert (last["repeats"], last["service_life [flights]"]) == near((found["repeats"], found["service_life"]))


@pytest.mark.slow
def test_a_pin_that_is_clipped_is_said_so_everywhere(tmp_path, cli, caplog):
    said, block = "bearing goes below zero, but a pin cannot pull", [(1, 0, 5), (0.5, -0.2, 1)]
    warning.log_note.cache_clear()
    with caplog.at_level(logging.WARNING, "sifgrid"):
        sg.life("hole_through_crack", **HOLE, block=block[:1])
        sg.life("hole_through_crack", **HOLE | {"bearing": 0}, block=block)
        assert said not in caplog.text
        for _ in range(2):
            sg.life("hole_through_crack", **HOLE, block=block)
        assert caplog.text.count(said) == 1
    result = sg.sweep("hole_through_crack", find="life", **HOLE, block=block, output=tmp_path / "x.zarr")
    assert said in result.attrs["notes"] and (result["status"] == sg.Status.VALID).all()
    assert cli("report", "x.zarr").code == 0 and said in (tmp_path / "x.html").read_text("utf-8")
    typed = [f"{name}={value}" for name, value in HOLE.items()]
    assert said in cli("life", "hole_through_crack", *typed, "stress_ratio=-0.2").out
    (tmp_path / "rows.csv").write_text("c,stress_ratio\n0.001,0.1\n0.001,-0.2\n")
    assert said in cli("batch", "rows.csv", "--solution", "hole_through_crack", "--find", "life", *typed[1:]).err


def test_a_batch_finds_files_beside_it_and_passes_a_serial_number_through(tmp_path, files, cli):
    (tmp_path / "job").mkdir()
    files[0].rename(tmp_path / "job" / "wing.txt")
    (tmp_path / "job" / "rows.csv").write_text("Sequence,a,Spectrum\n1,0.001,wing.txt\n2,0.001,tail.txt\n")
    command = ["batch", "job/rows.csv", "--solution", "center_crack", "--find", "life", *TYPED[1:]]
    ran = cli(*command)
    assert ran.code == 0 and '--column "sequence=Spectrum"' in ran.err and "repeats" not in ran.out
    found = pd.read_csv(io.StringIO(cli(*command, "--column", "sequence=Spectrum").out))
    assert found["repeats"].tolist() == near([*REPEATS.values()])


def test_histories_pair_with_loads_and_are_shared_by_cases():
    cases = {"long": {"final_size": 0.02}, "short": {"final_size": 0.004}}
    inputs = {name: value for name, value in PLATE.items() if name != "final_size"} | {"tension": [100, 200]}
    inputs |= {"sequence": HISTORIES, "one_repeat": ["1 flight", "8 flight"], "paired": ["sequence", "tension"]}
    result = sg.sweep("center_crack", find="life", cases=cases, **inputs)
    assert result["service_life"].dims == ("case", "sequence")
    assert result["service_life"].sel(case="long").values == near([*REPEATS.values()])


OVERLOADED = {"a": 0.004, "W": 0.1, "fit": "secant", "tension": 100, "final_size": 0.02, "law": "walker"}
OVERLOADED |= {"coefficient": 1e-10, "exponent": 3, "walker_exponent": 0.5, "yield_strength": 450}


@pytest.mark.slow
def test_retardation_is_an_axis_a_study_key_and_a_column(tmp_path, cli):
    """The lives are Easigrow 2.0.1's, and for Wheeler's model a plain loop's."""
    (tmp_path / "block.csv").write_text("max,min,cycles\n1.6,0.5,1\n1,0.5,999\n")
    keys = "\n".join(f"{name} = {json.dumps(value)}" for name, value in OVERLOADED.items())
    (tmp_path / "s.toml").write_text(
        f'solution = "center_crack"\nfind = "life"\noutput = "s.zarr"\n[inputs]\nblock = "block.csv"\n{keys}\n'
        'retardation = ["none", "willenborg"]\nshutoff_ratio = [3, 2.3]\nconstraint = 1\nnet_section = "ignored"\n'
    )
    assert cli("run", "s.toml", "--dry-run").code == cli("run", "s.toml").code == 0
    np.testing.assert_allclose(xr.open_zarr("s.zarr")["cycles"], [[82_118] * 2, [133_634, 193_941]], rtol=2e-3)
    (tmp_path / "rows.csv").write_text(
        "Retardation,shutoff_ratio,wheeler_exponent,constraint\nWillenborg,3,,1\nwheeler,,1.4,2\n"
    )
    typed = [f"{name}={value}" for name, value in OVERLOADED.items()]
    ran = cli("batch", "rows.csv", "--solution", "center_crack", "--find", "life", *typed, "block=block.csv")
    assert pd.read_csv(io.StringIO(ran.out))["repeats"].tolist() == pytest.approx([133.634, 281.780], rel=2e-3)


@pytest.mark.slow
def test_a_long_history_travels_to_a_cluster_once(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("sifgrid.sweeps.plan.Plan.cost", Cost(chunk=1))
    local = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    inputs = PLATE | {"tension": [10.0, 20.0], "sequence": np.tile(WING, 10_000), "output": tmp_path / "x.zarr"}
    with distributed.Client(n_workers=1, threads_per_worker=1, **local) as client:
        sent, scatter = [], client.scatter
        monkeypatch.setattr(client, "scatter", lambda *data, **how: sent.append(data) or scatter(*data, **how))
        found = sg.sweep("center_crack", find="life", **inputs)["repeats"].values
    assert len(sent) == 1 and found == near(REPEATS["wing"] / 10 / np.array([1, 8]))
