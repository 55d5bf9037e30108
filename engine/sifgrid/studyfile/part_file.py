"""A plane part in a study file, which names the shapes of `sifgrid.plane` or a DXF drawing. No code comes from it."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from .. import plane
from ..errors import InputError, unknown
from ..files.paths import local_path
from .schema import Section, read_toml, validate

_SHAPES: dict[str, Callable[..., Any]] = {
    shape.__name__: shape
    for shape in (
        plane.strip, plane.hole, plane.row, plane.rounded_rectangle, plane.slot, plane.lug, plane.fillet, plane.ring,
        plane.polygon,
    )
}  # fmt: skip


class PartFile(Section):
    output: str | None = None
    dxf: str | None = None
    layers: list[str] | None = None
    infinite: bool = False
    outline: dict[str, Any] | None = None
    holes: list[dict[str, Any]] = Field(default_factory=list)
    cracks: dict[str, list[list[float]]] = Field(default_factory=dict)
    grow: str | None = None
    loads: list[str] | dict[str, dict[str, Any]] | None = None
    ends: Literal["free", "clamped"] = "free"
    poisson: float = 0.3

    def part(self, folder: Path) -> plane.Part:
        if sum((self.dxf is not None, self.outline is not None, self.infinite and self.dxf is None)) != 1:
            raise InputError("give one of dxf, outline, or infinite = true.")
        if self.dxf is None:
            outline = None if self.outline is None else _shape(self.outline, "outline")
            holes = [_shape(hole, "holes") for hole in self.holes]
            return plane.Part(outline, holes, self.cracks, poisson=self.poisson, ends=self.ends)
        if self.holes:
            raise InputError("holes cannot be added to a DXF drawing. Draw them in it.")
        path = folder / local_path(self.dxf.replace("\\", "/"))
        drawn = plane.read_dxf(path, layers=self.layers, infinite=self.infinite, poisson=self.poisson, ends=self.ends)
        return drawn.with_cracks(drawn.cracks | self.cracks)


def _shape(given: Mapping[str, Any], key: str) -> Any:
    """From a table such as { shape = "hole", x = 21, y = 0, D = 6 }."""
    arguments = dict(given)
    if (name := str(arguments.pop("shape", ""))) not in _SHAPES:
        raise InputError(f"{key}: {unknown('shape', name, _SHAPES)}")
    signature = inspect.signature(_SHAPES[name])
    for argument in arguments.keys() - signature.parameters.keys():
        raise InputError(f"{key}: {unknown(f'key of a {name}', argument, signature.parameters)}")
    for argument, parameter in signature.parameters.items():
        if parameter.default is parameter.empty and argument not in arguments:
            raise InputError(f"{key}: a {name} needs {argument}.")
        if isinstance(numbered := arguments.get(argument), dict):  # TOML's keys are text
            arguments[argument] = {int(k) if k.isdecimal() else k: value for k, value in numbered.items()}
    return _SHAPES[name](**arguments)


def read_part_file(path: Path) -> PartFile:
    return validate(PartFile, read_toml(path)[0])
