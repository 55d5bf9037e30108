"""Runs a plan into a file or a store. Running it again finishes only what is missing."""

import dataclasses
import functools
import json
import math
import os
import shutil
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..compiler.cache import digest
from ..compiler.fingerprints import fingerprint
from ..compiler.stages import fused
from ..errors import InputError
from ..evaluation.program import Program, Tally
from ..evaluation.question import Question
from ..evaluation.two_passes import TwoPassProgram
from ..files import netcdf
from ..files.renaming import beside, discard
from ..files.writing import refuse_existing
from ..maths.expr import Expr
from . import blocks, single_files, zarr_store
from .datasets import in_words, lazy
from .evaluate import Block, prepare_case
from .locking import locked
from .plan import Plan, Region
from .reducing import compute, located, merge, reduce
from .scheduling import run_all
from .store import open_result
from .summary import Summary, summarise

Progress = Callable[[int, int], None]  # tasks done, of how many
_CHUNKS_SINCE = "0.1.0"  # the last version in which the same formulas came to give other chunks


class Outcome(NamedTuple):
    summary: Summary
    tasks: int
    reused: int  # tasks that an earlier run had finished


def check_output(path: Path) -> None:
    if path.suffix not in (".zarr", *single_files.SUFFIXES):
        raise InputError(
            f"the extension of the output {path.name!r} picks its format: use .zarr, .nc, .csv or .parquet."
        )
    single_files.library(path.suffix)


def size_on_disk(plan: Plan, suffix: str) -> int:
    """An upper bound: compression is not counted."""
    rows = math.prod(plan.kept.values())
    if suffix == ".csv":
        texts = [max(len(str(value)) for value in values.ravel()[:1000]) + 1 for values in plan.inputs.values()]
        return rows * (sum(texts) + 23 * len(plan.variables()))
    return plan.bytes + (rows * len(plan.dim_of) if suffix == ".parquet" else 0)


def check_room(plan: Plan, path: Path, share_left: float = 1) -> None:
    needed = plan.bytes * share_left + (0 if path.suffix == ".zarr" else size_on_disk(plan, path.suffix))
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if needed > (free := shutil.disk_usage(folder).free):
        raise InputError(
            f"{path} needs up to {in_words(needed)}, and the disk has {in_words(free)} free. Use fewer points, "
            "a reduction such as max_over, float32, or another disk."
        )
    if path.suffix == ".nc":
        netcdf.check_writable(path, plan.bytes)


def _sought(plan: Plan) -> str | None:
    return plan.find.name if plan.find else None


def study_digest(plan: Plan, **replaced: Any) -> str:
    """Equal for two plans only if they ask for the same numbers. `replaced` stand in for some of its settings."""
    inputs = [
        (key, values.shape, values.tolist() if values.dtype == object else values.tobytes())
        for key, values in plan.inputs.items()
    ]
    cases = [(case.name, case.solution.name, sorted(case.sources.items())) for case in plan.cases]
    units = sorted(plan.units.stated.items()), sorted(plan.units.results.items())
    inputs += [(name, (), value) for name, value in (plan.settings | replaced).items()]
    return digest(cases, sorted(inputs), list(plan.dims.items()), units, _sought(plan), plan.reduction, plan.dtype)


def _stored(plan: Plan, program: Program) -> tuple[Expr, ...]:
    values = zip(program.request.question.outputs, program.values, strict=True)
    return (*(value for name, value in values if name not in plan.omitted), program.flags)


def _engine_digest(plan: Plan, shape: Mapping[str, int]) -> str:
    """Changes with a formula or with the chunks, either of which would spoil a store that is half written."""
    programs = [prepare_case(plan, case, question, plan.dims)[0] for case in plan.cases for question in plan.questions]
    if plan.cost != plan.questions[0].cost:  # otherwise few points need a second pass, and tracing it takes time
        programs += [program.second for program in programs if isinstance(program, TwoPassProgram)]
    stages = [fused(_stored(plan, program)) for program in programs]
    return digest(_CHUNKS_SINCE, dict(shape), [fingerprint(stage.outputs, stage.operands) for stage in stages])


def _describe(plan: Plan) -> str:
    """The record of a study that has no file."""

    def brief(values: Any) -> Any:
        return values.tolist() if values.size <= 1000 else f"{values.size} values from {values[0]} to {values[-1]}"

    cases = {case.name: case.solution.name for case in plan.cases}
    inputs = {key: brief(values) for key, values in plan.inputs.items()}
    settings = {
        "find": _sought(plan),
        "reduction": plan.reduction,
        "dtype": plan.dtype,
        "units": dict(plan.units.stated),
    }
    return json.dumps({"solution": cases.get("", cases), "inputs": inputs, **settings})


def run(plan: Plan, path: Path, overwrite: bool = False, progress: Progress = lambda done, total: None) -> Outcome:
    check_output(path)
    single = path.suffix != ".zarr"
    shape = blocks.task_shape(plan, in_rows=single)
    stamp = {"study_digest": study_digest(plan), "engine_digest": _engine_digest(plan, shape)}
    tasks, working = blocks.count(plan.dims, shape), beside(path, "unfinished.zarr") if single else path

    def is_this_run(place: Path, attrs: Mapping[str, Any]) -> bool:
        return os.path.lexists(place) and all(attrs.get(key) == value for key, value in stamp.items())

    with locked(path):
        found = single_files.read_attrs(path) if single else zarr_store.read_attrs(path)
        if not is_this_run(path, found):
            refuse_existing(path, overwrite, _what_is_there(found, plan))
        elif not single and zarr_store.was_saved_again(path):
            if overwrite or found["state"] != zarr_store.COMPLETE or not zarr_store.frame_is_sound(path, plan):
                refuse_existing(path, overwrite, "holds a changed copy of this study's result")
            else:
                return _reused(found, tasks)
        elif single and not overwrite:
            return _reused(found, tasks)
        if path.suffix == ".csv" and not _is_our_sidecar(single_files.sidecar(path)):
            refuse_existing(single_files.sidecar(path), overwrite)

        # With --overwrite too, since "the same command again" must resume.
        found = zarr_store.read_attrs(working)
        resumable = is_this_run(working, found) and not zarr_store.was_saved_again(working)
        resumable &= single or not overwrite or found.get("state") == zarr_store.UNFINISHED
        frame = plan, _stored_shape(plan, shape), {"study": _describe(plan), **plan.attrs, **stamp}
        if not resumable:
            if single:
                refuse_existing(working, overwrite, "holds an unfinished run of a different study")
            check_room(plan, path)
            zarr_store.create(working, *frame)
        elif not zarr_store.frame_is_sound(working, plan):
            zarr_store.mend_frame(working, *frame)
        outcome = _fill(plan, working.absolute(), shape, stamp["study_digest"], progress)
        if single:
            single_files.convert(working, path)
            discard(working)
        return outcome


def _reused(attrs: Mapping[str, Any], tasks: int) -> Outcome:
    return Outcome(Summary.from_json(json.loads(attrs["summary"])), tasks, tasks)


def _is_partial(plan: Plan, shape: Mapping[str, int]) -> bool:
    """Whether tasks cut a reduced axis. Each then yields a few numbers, which wait in the journal to be joined."""
    return any(shape[dim] < plan.dims[dim] for dim in plan.reduced)


def _stored_shape(plan: Plan, shape: Mapping[str, int]) -> Mapping[str, int]:
    return plan.kept if _is_partial(plan, shape) else shape


def result_of(plan: Plan, path: Path) -> xr.Dataset:
    """The finished run, lazily. A tidy file is no grid, so its values are computed again when asked for."""
    return open_result(path, check=False) if path.suffix in (".zarr", ".nc") else lazy(plan)


def _digest_in_0_2_0(plan: Plan) -> str:
    """That release kept a block's rows sorted and merged, since their order made no difference to it."""
    if not isinstance(block := plan.settings.get("block"), tuple):
        return study_digest(plan)
    cycles = Counter[tuple[float, float]]()
    for maximum, minimum, count in block:
        cycles[maximum, minimum] += count
    return study_digest(plan, block=tuple((*ends, count) for ends, count in sorted(cycles.items())))


def _what_is_there(found: Mapping[str, Any], plan: Plan) -> str:
    if "study_digest" not in found:
        return "already exists, and is not a result of this study"
    if found["study_digest"] != (_digest_in_0_2_0 if found.get("sifgrid_version") == "0.2.0" else study_digest)(plan):
        return "holds the result of a different study"
    return f"holds this study, but from other formulas or another version (sifgrid {found.get('sifgrid_version')})"


def _is_our_sidecar(path: Path) -> bool:
    try:
        return "study_digest" in json.loads(path.read_bytes())
    except (OSError, ValueError, TypeError):
        return False


def _with_question(work: Callable[[Plan], Any], part: Plan, question: Question | None) -> Any:
    """The question holds the tables, and so travels apart from the tasks."""
    return work(dataclasses.replace(part, find=question))


def _write_block(writer: zarr_store.Writer, region: Region, part: Plan) -> Any:
    block = compute(part, count=True)
    writer.write(region, block.arrays)
    return summarise(part, block)


def _reduce_block(part: Plan) -> Any:
    arrays, tally = reduce(part, count=True)
    return {name: array.tolist() for name, array in arrays.items()}, tally


def _fill(plan: Plan, path: Path, shape: Mapping[str, int], study: str, progress: Progress) -> Outcome:
    journal, writer = zarr_store.Journal(path), zarr_store.Writer(path, plan, study)
    partial, tasks = _is_partial(plan, shape), blocks.count(plan.dims, shape)
    # Chunks are not flushed one by one, so after a power cut the journal may list some that never reached the disk.
    sound = np.array([writer.holds(region) for region in blocks.regions(plan.kept, _stored_shape(plan, shape))])
    if (attrs := zarr_store.read_attrs(path))["state"] == zarr_store.COMPLETE:
        if sound.all():
            return _reused(attrs, tasks)
        journal.mark(zarr_store.UNFINISHED)
    finished = np.zeros(tasks, bool)
    for number, _ in journal.records():
        finished[number] = partial or sound[number]
    reused = ended = int(finished.sum())
    check_room(plan, path.with_suffix(".zarr"), share_left=1 - reused / tasks)

    def job(region: Region) -> Callable[[Question | None], Any]:
        work = _reduce_block if partial else functools.partial(_write_block, writer, region)
        return functools.partial(_with_question, work, dataclasses.replace(plan.sliced(region), find=None))

    def done(number: int, record: Any) -> None:
        nonlocal ended
        journal.add(number, record)
        ended += 1
        progress(ended, tasks)

    progress(ended, tasks)
    missing = ((n, job(region)) for n, region in enumerate(blocks.regions(plan.dims, shape)) if not finished[n])
    run_all(missing, plan.find, tasks - reused, done)

    records = (record for _, record in sorted(dict(journal.records()).items()))
    if partial:
        parts = (Block({k: np.array(v) for k, v in arrays.items()}, Tally(*tally)) for arrays, tally in records)
        block = located(plan, merge(plan, zip(blocks.regions(plan.dims, shape), parts, strict=True)))
        writer.write({}, block.arrays)
        summary = summarise(plan, block)
    else:
        summary = sum(map(Summary.from_json, records), Summary())
    journal.mark(zarr_store.COMPLETE, summary=json.dumps(summary, ensure_ascii=False), summary_of=json.dumps(plan.kept))
    return Outcome(summary, tasks, reused)
