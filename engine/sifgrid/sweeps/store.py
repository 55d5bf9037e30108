"""A Zarr store that a killed run can finish. Tasks write whole chunks, and a journal records those that are done."""

import json
import uuid
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
import xarray as xr
import zarr
from zarr.codecs import BloscCodec

from ..compiler.stages import Array
from ..errors import InputError
from ..files.writing import atomically, beside
from .datasets import FORMAT_VERSION, labelled
from .plan import Plan, Region

UNFINISHED, COMPLETE = "unfinished", "complete"
_BLOSC: dict[str, Any] = {"cname": "lz4", "clevel": 1}
CODEC = BloscCodec(**_BLOSC, shuffle="shuffle")
_ENCODER = numcodecs.Blosc(**_BLOSC, shuffle=numcodecs.Blosc.SHUFFLE)


def read_attrs(path: Path) -> dict[str, Any]:
    """The attributes of a Zarr store; none if `path` is anything else."""
    try:
        return dict(json.loads((path / "zarr.json").read_bytes())["attributes"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def create(path: Path, plan: Plan, chunks: Mapping[str, int], attrs: Mapping[str, Any]) -> None:
    """Coordinates and metadata alone. Unwritten chunks read as NaN, with status 0."""
    hollow = plan.hollow()
    template = labelled(plan, hollow).assign_attrs(attrs, state=UNFINISHED)
    with atomically(path, beside(path, "new")) as draft:
        template.drop_vars(list(hollow)).to_zarr(draft, zarr_format=3, consolidated=False)
        group = zarr.open_group(draft, mode="r+", use_consolidated=False)
        for name, variable in template.data_vars.items():
            group.create_array(
                str(name),
                shape=variable.shape,
                dtype=variable.dtype,
                chunks=tuple(chunks[str(dim)] for dim in variable.dims),
                compressors=CODEC,
                fill_value=np.nan if variable.dtype.kind == "f" else 0,
                dimension_names=[str(dim) for dim in variable.dims],
                attributes={key: np.asarray(value).tolist() for key, value in variable.attrs.items()},
            )
        with warnings.catch_warnings():
            # Without consolidated metadata every reader would get a warning; with it, only this writer does.
            warnings.filterwarnings("ignore", "Consolidated metadata")
            zarr.consolidate_metadata(draft)


class Writer:
    """Writes blocks into one study's store, from any thread or worker. A block is one chunk of each array.

    It compresses and saves the chunk itself: waiting on Zarr's event loop leaves the cores idle a third of the time.
    """

    def __init__(self, path: Path, plan: Plan, digest: str) -> None:
        self.path, self.digest = path, digest
        self.chunks = {name: zarr.open_array(path / name, mode="r", zarr_format=3).chunks for name in plan.variables()}

    def write(self, plan: Plan, region: Region, arrays: Mapping[str, Array]) -> None:
        if read_attrs(self.path).get("study_digest") != self.digest:
            raise InputError(
                f"a worker does not find this study's store at {self.path}. Workers need the same file system."
            )
        # The status goes last, so a point never claims a value that is not there yet.
        for name in sorted(arrays, key=lambda name: name == "status"):
            starts = [region[dim].start if dim in region else 0 for dim in plan.dims_of(name)]
            self._write_chunk(name, starts, arrays[name])

    def _write_chunk(self, name: str, starts: list[int], values: Array) -> None:
        shape = self.chunks[name]
        if values.shape != shape:  # Zarr stores a chunk at the array's edge at full size too
            values = np.pad(values, [(0, full - own) for full, own in zip(shape, values.shape, strict=True)])
        file = self.path.joinpath(name, "c", *(str(start // full) for start, full in zip(starts, shape, strict=True)))
        with atomically(file, beside(file, f"{uuid.uuid4().hex}.partial")) as draft:
            draft.write_bytes(_ENCODER.encode(np.ascontiguousarray(values, values.dtype.newbyteorder("<"))))


class Journal:
    """One line for each finished task. It lives inside an array's folder, where Zarr readers do not look."""

    def __init__(self, store: Path) -> None:
        self.store, self.path = store, store / "status" / "journal.jsonl"

    def records(self) -> Iterator[tuple[int, Any]]:
        if self.path.exists():
            with self.path.open("rb") as lines:
                for line in lines:
                    try:
                        task, record = json.loads(line)
                    except ValueError:  # cut short by a kill or a full disk; its task runs again
                        continue
                    yield task, record

    def add(self, task: int, record: Any) -> None:
        with self.path.open("a") as lines:
            lines.write("\n" + json.dumps([task, record]))

    def finish(self, attrs: Mapping[str, Any]) -> None:
        """Mark the store complete, in one step, and clear away the working files."""
        metadata = self.store / "zarr.json"
        content = json.loads(metadata.read_bytes())
        content["attributes"] |= {**attrs, "state": COMPLETE}
        with atomically(metadata, self.path.with_name("root.partial")) as draft:
            draft.write_text(json.dumps(content, indent=1))
        for leftover in [self.path, *self.store.rglob("*.partial")]:
            leftover.unlink(missing_ok=True)


def open_result(path: Path) -> xr.Dataset:
    """A stored .zarr or .nc result, lazily."""
    if not path.exists():
        raise InputError(f"{path} does not exist.")
    try:
        dataset = xr.open_zarr(path) if path.is_dir() else xr.open_dataset(path)
    except Exception:  # each backend has its own errors
        raise InputError(f"{path} is not a .zarr or .nc result of sifgrid.") from None
    check_format(path, dataset.attrs)
    return dataset.assign({name: dataset[name].variable.chunk("auto") for name in dataset if not dataset[name].chunks})


def check_format(path: Path, attrs: Mapping[str, Any]) -> None:
    if "sifgrid_format" not in attrs:
        raise InputError(f"{path} is not a result of a sifgrid sweep.")
    if attrs["sifgrid_format"] > FORMAT_VERSION:
        raise InputError(f"{path} has format {attrs['sifgrid_format']}, from a newer sifgrid. Upgrade to read it.")
