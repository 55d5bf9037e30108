"""A Zarr store that a killed run can finish. Tasks write whole chunks, and a journal records those that are done."""

import contextlib
import functools
import itertools
import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import zarr
from zarr.codecs import Crc32cCodec, ZstdCodec
from zarr.storage import LocalStore, MemoryStore

from .. import questions
from ..compiler.stages import Array
from ..errors import InputError
from ..files.renaming import beside, remove, retried
from ..files.writing import atomically
from .chunks import CODECS, Chunks
from .datasets import labelled
from .plan import Plan, Region

UNFINISHED, COMPLETE = "unfinished", "complete"


def _metadata(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(retried((path / "zarr.json").read_bytes)))
    except (OSError, ValueError, TypeError, RecursionError):
        return {}


def read_attrs(path: Path) -> dict[str, Any]:
    """The attributes of a Zarr store; none if `path` is anything else."""
    attrs = _metadata(path).get("attributes")
    return attrs if isinstance(attrs, dict) else {}


def was_saved_again(path: Path) -> bool:
    """Whether xarray wrote this store, and not a run. It leaves out chunks of NaN, and gives floats a fill value."""
    return "study_digest" not in read_attrs(path) or any(
        "_FillValue" in read_attrs(path / name) for name in questions.quantities()
    )


def open_store(path: Path, chunks: Any = None) -> xr.Dataset:
    # Zarr reads a path in a string as a URL, in which # and ? mean something else.
    return xr.open_zarr(LocalStore(path, read_only=True), chunks=chunks)


def flush(paths: Iterable[Path]) -> None:
    """Put on the disk what has no checksum, so that a power cut cannot leave it half written."""
    for path in paths:
        if path.is_file():
            with retried(functools.partial(path.open, "r+b")) as file:
                os.fsync(file.fileno())


def _frame(plan: Plan, chunks: Mapping[str, int], attrs: Mapping[str, Any]) -> dict[str, bytes]:
    """The files of the coordinates and metadata, by name. Unwritten chunks read as NaN, with status 0.

    Zarr makes them in memory, since its own writing has long temporary names and does not always retry a rename.
    """
    files: dict[str, Any] = {}
    hollow, memory = plan.hollow(), MemoryStore(files)
    template = labelled(plan, hollow).assign_attrs(attrs, state=UNFINISHED)
    encoding = {name: {"compressors": (ZstdCodec(), Crc32cCodec())} for name in template.coords}
    with zarr.config.set({"array.write_empty_chunks": True}):
        template.drop_vars(list(hollow)).to_zarr(memory, zarr_format=3, consolidated=False, encoding=encoding)
    group = zarr.open_group(memory, mode="r+", use_consolidated=False)
    for name, variable in template.data_vars.items():
        group.create_array(
            str(name),
            shape=variable.shape,
            dtype=variable.dtype,
            chunks=tuple(chunks[str(dim)] for dim in variable.dims),
            compressors=CODECS,
            fill_value=np.nan if variable.dtype.kind == "f" else 0,
            dimension_names=[str(dim) for dim in variable.dims],
            attributes={key: np.asarray(value).tolist() for key, value in variable.attrs.items()},
        )
    with warnings.catch_warnings():
        # Without consolidated metadata every reader would get a warning; with it, only this writer does.
        warnings.filterwarnings("ignore", "Consolidated metadata")
        zarr.consolidate_metadata(memory)
    return {name: content.to_bytes() for name, content in sorted(files.items())}


def create(path: Path, plan: Plan, chunks: Mapping[str, int], attrs: Mapping[str, Any]) -> None:
    frame = _frame(plan, chunks, attrs)
    with atomically(path, beside(path, "new")) as draft:
        _refuse_merged_names(draft, {name.partition("/")[0] for name in frame})
        for name, content in frame.items():
            (file := draft / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
            flush([file])


def _refuse_merged_names(store: Path, names: set[str]) -> None:
    """Each variable is a folder, and the usual disks of Windows and macOS take `d` and `D` for the same one."""
    for first, second in itertools.combinations(sorted(names), 2):
        if first.lower() == second.lower():
            (store / first).mkdir(parents=True, exist_ok=True)
            if (store / second).exists():
                raise InputError(
                    f"this disk does not tell the names {first!r} and {second!r} apart, so one would overwrite the "
                    "other in the output. Rename one of them in your solution."
                )


def frame_is_sound(path: Path, plan: Plan) -> bool:
    """Whether the store's coordinates and the shapes of its variables are the plan's."""
    wanted = labelled(plan, plan.hollow())
    try:
        found = open_store(path)
        # An option that a solution has gained since is not in the store.
        names = [name for name in wanted.coords if name in plan.inputs or name in found.coords]
        for name in names:
            np.testing.assert_array_equal(found[name].values.astype(wanted[name].dtype), wanted[name].values)
        return all(Chunks(path / name).dims == plan.dims_of(name) for name in plan.variables())
    except Exception:  # each codec has its own errors
        return False


def mend_frame(path: Path, plan: Plan, chunks: Mapping[str, int], attrs: Mapping[str, Any]) -> None:
    """Write the coordinates and metadata again, and keep the variables' chunks."""
    for name, content in _frame(plan, chunks, attrs).items():
        with atomically(path / name, beside(path / name, "partial")) as draft:
            draft.write_bytes(content)
            flush([draft])


class Writer:
    """Writes blocks into one study's store, from any thread or worker. A block is one chunk of each variable."""

    def __init__(self, path: Path, plan: Plan, digest: str) -> None:
        self.path, self.digest = path, digest
        self.chunks = {name: Chunks(path / name) for name in plan.variables()}

    def write(self, region: Region, arrays: Mapping[str, Array]) -> None:
        if read_attrs(self.path).get("study_digest") != self.digest:
            raise InputError(
                f"a worker does not find this study's store at {self.path}. Workers need the same file system."
            )
        # The status goes last, so a point never claims a value that is not there yet.
        for name in sorted(arrays, key=lambda name: name == "status"):
            self.chunks[name].write(region, arrays[name])

    def holds(self, region: Region) -> bool:
        return all(chunks.is_sound(region) for chunks in self.chunks.values())


class Journal:
    """One line for each finished task. It lives inside an array's folder, where Zarr readers do not look.

    It outlasts the run, so that a chunk that is damaged later costs only its own task.
    """

    def __init__(self, store: Path) -> None:
        self.store, self.path = store, store / "status" / "journal.jsonl"

    def records(self) -> Iterator[tuple[int, Any]]:
        if self.path.exists():
            with retried(lambda: self.path.open("rb")) as lines:
                for line in lines:
                    try:
                        task, record = json.loads(line)
                    except (ValueError, TypeError):  # spoilt by a kill, a power cut or a full disk; its task runs again
                        continue
                    yield task, record

    def add(self, task: int, record: Any) -> None:
        with retried(lambda: self.path.open("a")) as lines:
            lines.write("\n" + json.dumps([task, record]))

    def mark(self, state: str, **attrs: Any) -> None:
        """Set the store's state in one step, and clear away the working files."""
        content = _metadata(self.store)
        content["attributes"] |= {**attrs, "state": state}
        with atomically(self.store / "zarr.json", self.path.with_name("root.partial")) as draft:
            draft.write_text(json.dumps(content, indent=1))
            flush([draft])
        for leftover in list(self.store.rglob("*.partial")):
            with contextlib.suppress(OSError):  # no reader looks at it
                remove(leftover)
