"""The chunk files of a store's variables: written whole, and checked before they are believed.

They are coded here and not through Zarr, whose event loop leaves the cores idle a third of the time, and which reads a
lost chunk as NaN.
"""

import json
import math
import struct
from pathlib import Path
from typing import Any

import google_crc32c
import numcodecs
import numpy as np
from zarr.codecs import BloscCodec, Crc32cCodec

from ..compiler.stages import Array
from ..files.renaming import beside, retried, short_id
from ..files.writing import atomically
from .plan import Region

_BLOSC: dict[str, Any] = {"cname": "lz4", "clevel": 1}
CODECS = BloscCodec(**_BLOSC, shuffle="shuffle"), Crc32cCodec()
_COMPRESSOR = numcodecs.Blosc(**_BLOSC, shuffle=numcodecs.Blosc.SHUFFLE)
_HEADER = struct.Struct("<4xI4xI")  # Blosc's: the sizes before and after compression


def _checksum(packed: bytes) -> bytes:
    return int(google_crc32c.value(packed)).to_bytes(4, "little")


class Chunks:
    """Those of one variable. A region is one chunk, and may name dimensions that the variable lacks."""

    def __init__(self, folder: Path) -> None:
        metadata = json.loads(retried((folder / "zarr.json").read_bytes))
        self.folder, self._type = folder, metadata["data_type"]
        self.dims = dict(zip(metadata.get("dimension_names") or (), metadata["shape"], strict=True))
        self.shape = dict(zip(self.dims, metadata["chunk_grid"]["configuration"]["chunk_shape"], strict=True))
        self.has_checksums = metadata["codecs"][-1]["name"] == "crc32c"  # format 1 has none

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(self._type).newbyteorder("<")

    def file(self, region: Region) -> Path:
        places = (region[dim].start // size if dim in region else 0 for dim, size in self.shape.items())
        return self.folder.joinpath("c", *map(str, places))

    def write(self, region: Region, values: Array) -> None:
        shape, file = tuple(self.shape.values()), self.file(region)
        if values.shape != shape:  # Zarr stores a chunk at the array's edge at full size too
            values = np.pad(values, [(0, full - own) for full, own in zip(shape, values.shape, strict=True)])
        packed = _COMPRESSOR.encode(np.ascontiguousarray(values, self.dtype))
        with atomically(file, beside(file, f"{short_id()}.partial")) as draft, draft.open("wb") as out:
            out.writelines([packed, _checksum(packed)] if self.has_checksums else [packed])

    def read(self, region: Region) -> Array | None:
        """None if the chunk is missing or damaged."""
        if (packed := self._packed(region)) is None:
            return None
        values = np.empty(tuple(self.shape.values()), self.dtype)
        try:
            _COMPRESSOR.decode(packed, values.reshape(-1))
        except RuntimeError:
            return None
        within: list[Any] = [slice(region[dim].stop - region[dim].start) for dim in self.dims]
        return values[(*within, ...)]

    def is_sound(self, region: Region) -> bool:
        return (self._packed(region) if self.has_checksums else self.read(region)) is not None

    def _packed(self, region: Region) -> bytes | None:
        try:
            packed = retried(self.file(region).read_bytes)
        except FileNotFoundError:
            return None
        if self.has_checksums:
            packed, checksum = packed[:-4], packed[-4:]
            if checksum != _checksum(packed):
                return None
        # Blosc trusts its header, and would read past the end of a short chunk.
        sizes = math.prod(self.shape.values()) * self.dtype.itemsize, len(packed)
        return packed if len(packed) >= _HEADER.size and _HEADER.unpack_from(packed) == sizes else None
