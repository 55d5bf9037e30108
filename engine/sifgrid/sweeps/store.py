"""A Zarr store that a killed run can finish. Tasks write whole chunks, and a journal records those that are done."""

import json
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import zarr
from zarr.codecs import BloscCodec

from ..errors import InputError
from ..files.writing import atomically, beside
from .datasets import FORMAT_VERSION, labelled
from .plan import Plan, Region
from .reducing import index

UNFINISHED, COMPLETE = "unfinished", "complete"
CODEC = BloscCodec(cname="lz4", clevel=1, shuffle="shuffle")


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


def write(path: Path, digest: str, plan: Plan, region: Region, arrays: Mapping[str, Any]) -> None:
    if read_attrs(path).get("study_digest") != digest:
        raise InputError(f"a worker does not find this study's store at {path}. Workers need the same file system.")
    # The status goes last, so a point never claims a value that is not there yet.
    for name in sorted(arrays, key=lambda name: name == "status"):
        # Comparing a chunk with the fill value costs as much as computing it.
        array = zarr.open_array(path / name, mode="r+", zarr_format=3).with_config({"write_empty_chunks": True})
        array[index(plan, name, region)] = arrays[name]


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
