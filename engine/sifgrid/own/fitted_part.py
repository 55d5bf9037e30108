"""A fit to a plane part as a solution, and the file that holds it. No code comes from the file."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import json
import math
import os
import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..evaluation.geometry import spoken
from ..files.paths import local_path
from ..files.writing import write_text
from ..maths.expr import Expr, lift
from ..maths.functions import sqrt
from ..solutions.declaration import Choice, Formula, Limit, Load, OptionalLength, Shape, by_tip
from ..solutions.entry import Solution
from ..solutions.face_stress import Face, FaceStress
from ..solutions.fitted_parts import Axis, Fits, Record
from ..solutions.growth import GrowingPoint
from ..solutions.weight_functions import WeightFunction, stated_error
from . import part_through
from .define import check_names

FORMAT, FORMAT_VERSION = "sifgrid plane fit", 1
SUFFIX = ".json"
_LARGEST_FILE = 20_000_000
_FROM_THE_ROOT = "along every crack from its root"
_WORD = re.compile(r"[^\W\d]\w*")


class FittedPart(Solution):
    """A solution that was fitted to a plane part. It goes wherever the name of a solution does.

    Attributes
    ----------
    max_error : float
        The largest relative error in β that the fresh solves found. For a part-through crack it is that of the through
        crack on the same line, and printing the solution gives its own.
    solves : int
        How many parts were solved to make it and to check it.

    Examples
    --------
    >>> from sifgrid import plane
    >>> def notched(a, W):
    ...     return plane.Part(plane.strip(W), cracks={"a": [(0, 0), (a, 0)]})
    >>> edge = plane.fit(notched, {"a_over_W": (0, 0.6)})
    >>> edge.max_error < 1e-3, edge.lengths
    (True, ('a', 'W'))
    """

    record: Record

    @property
    def max_error(self) -> float:
        return float(max(abs(end) for entry in self.record["betas"] for end in entry["error"]))

    @property
    def solves(self) -> int:
        return int(self.record["fitting_solves"] + self.record["checking_solves"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to one file, with its drawing and its error. `plane.load`, study files and batches read that.

        Parameters
        ----------
        path : str or path
            A name that ends in .json. A file of that name is replaced.
        """
        if (file := local_path(path)).suffix.lower() != SUFFIX:
            raise InputError(f"a fit is saved as JSON, so the name {file} must end in {SUFFIX}.")
        write_text(file, as_text(self.record))


def _checksum(record: Record) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()[:16]


def as_text(record: Record) -> str:
    """With one key to a line, so that all but the terms and the drawing can be read by eye."""
    whole = {"format": FORMAT, "format_version": FORMAT_VERSION, **record, "checksum": _checksum(record)}
    return "{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in whole.items()) + "\n}\n"


def _formula(fits: Fits, load: str, tip: str, has_option: bool) -> Formula:
    def beta(g: Shape) -> Expr:
        """ln|β| is a Chebyshev series in the ratios, fitted to plane solves; asinh serves if β passes through 0"""
        return fits.beta(load, tip, g)

    when = {"tip": tip} if has_option else {}
    sliding = (lambda g, _: fits.mode_II(load, tip, g)) if fits.entries[load, tip]["mode_II"] else None
    return Formula(load, beta, fits.stated_error(load, [tip]), when, mode_II=sliding)


def _face_stress(record: Record, tip: str, has_option: bool) -> FaceStress:
    own, grown = record["weight_functions"][tip], record["tips"][tip]
    weights, limits = WeightFunction(own), [Axis(**axis).limit for axis in record["axes"]]

    def faces(g: Shape, options: Mapping[str, Choice]) -> list[Face]:
        lengths = [sum((share * g.length(name) for name, share in one.items()), lift(0)) for one in own["lengths"]]
        found = weights.faces(g, [limit.value(g) for limit in limits], lengths)
        if own["lengths"][0] == {grown: 1}:
            return found
        rescaled = sqrt(lengths[0] / g.length(grown))
        return [face._replace(betas=[rescaled * beta for beta in face.betas]) for face in found]

    return FaceStress(_FROM_THE_ROOT, faces, stated_error(own), {"tip": tip} if has_option else {})


def _growing_points(tips: dict[str, str]) -> tuple[GrowingPoint, ...]:
    """A lone crack grows by its largest K. Beside other cracks, one with two tips grows by their mean rate."""
    lengths = list(tips.values())
    if len(set(lengths)) == 1:
        return ()
    return tuple(
        GrowingPoint(length, tip=tip, moves={length: 0.5} if lengths.count(length) > 1 else None)
        for tip, length in tips.items()
    )


def _loads(record: Record) -> tuple[Load, ...]:
    is_signed = {entry["load"] for entry in record["betas"] if entry["beta"]["sign"] <= 0}
    loads = (Load(**fields, signed=fields["name"] in is_signed) for fields in record["loads"])
    if len(set(record["tips"].values())) == 1:
        return tuple(loads)
    return tuple(by_tip(load, record["tips"]) for load in loads)


def _plain_word(name: str) -> str:
    if not _WORD.fullmatch(name):
        raise InputError("the names of a fit and of its tips must be plain words.")
    return name


def _through_cracks(record: Record) -> FittedPart:
    fits, lengths = Fits(record), tuple(record["lengths"])
    tips = {_plain_word(tip): length for tip, length in record["tips"].items()}
    loads = _loads(record)
    ties = [(top, bottom, Limit(f"{top}/{bottom}", value, value)) for top, bottom, value in record["fixed"]]
    check_names([*lengths, *(top for top, _, _ in ties if top not in lengths), *(load.name for load in loads)])
    fixed = ", ".join(f"{top}/{bottom} = {value:.6g}" for top, bottom, value in record["fixed"])
    turning = spoken(dict.fromkeys(load for (load, _), entry in fits.entries.items() if entry["mode_II"]) or [""])
    description = "Fitted to a plane part by sifgrid.plane.fit." + (f" It holds for {fixed}." if fixed else "")
    description += f" Its K is K_I, and K_II is not everywhere small under {turning}." if turning else ""
    return FittedPart(
        name=_plain_word(record["name"]),
        title=str(record["title"]),
        lengths=lengths,
        description=description,
        loads=loads,
        formulas=tuple(_formula(fits, load.name, tip, len(tips) > 1) for load in loads for tip in tips),
        source=f"{record['fitting_solves']} solves by sifgrid.plane {record['sifgrid']}",
        typical={},
        valid=(
            *(axis.limit for axis in fits.axes),
            *(dataclasses.replace(limit, tabulated=True) for top, _, limit in ties if top in lengths),
        ),
        options={"tip": tuple(tips)} if len(tips) > 1 else {},
        grows=(grows := tuple(name for name in lengths if name in tips.values())),
        may_vanish=tuple(top for axis in fits.axes if not axis.low and (top := axis.ratio.split("/")[0]) not in grows),
        growing_points=_growing_points(tips),
        assumes=str(record["assumes"]),
        is_smooth=False,
        face_stresses=tuple(_face_stress(record, tip, len(tips) > 1) for tip in tips if "weight_functions" in record),
        no_profiles=str(record.get("no_profiles", "Fit the part again, with profiles=True.")),
        optional=tuple(
            OptionalLength(top, "the fit holds for one value of it", bottom, limit)
            for top, bottom, limit in ties if top not in lengths
        ),
    )  # fmt: skip


def from_record(record: Record) -> FittedPart:
    if front := record.get("part_through"):
        through = from_record({key: value for key, value in record.items() if key != "part_through"})
        fitted = FittedPart(name=_plain_word(front["name"]), **part_through.solution_fields(front, through))
    else:
        fitted = _through_cracks(record)
    object.__setattr__(fitted, "record", record)
    fitted.sent_as(from_record, record)
    return fitted


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"it holds the number {text}")
    return number


@functools.lru_cache(maxsize=32)
def _from_bytes(content: bytes) -> FittedPart:
    """The same file gives the same object, whose kernels are then ready."""
    try:
        record: Any = json.loads(content, parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError) as fault:
        raise InputError(f"it is not whole JSON ({fault}).") from None
    if not isinstance(record, dict) or record.pop("format", None) != FORMAT:
        raise InputError("it is not a fit that sifgrid.plane saved.")
    if (version := record.pop("format_version", None)) != FORMAT_VERSION:
        raise InputError(f"it has format {version!r}, and this release reads format {FORMAT_VERSION}. Upgrade sifgrid.")
    if record.pop("checksum", None) != _checksum(record):
        raise InputError("it was changed after it was saved, so its numbers cannot be trusted. Fit the part again.")
    try:
        return from_record(record)
    except (AttributeError, LookupError, TypeError) as fault:
        raise InputError(f"it is damaged ({fault!r}).") from None


def load(path: str | os.PathLike[str]) -> FittedPart:
    """A solution that `fit` made and its `save` wrote.

    Parameters
    ----------
    path : str or path
        The .json file. It needs neither the function that drew the part nor any other code.

    Returns
    -------
    FittedPart
        It goes wherever the name of a solution does.

    Examples
    --------
    >>> from sifgrid import plane
    >>> bracket = plane.load("bracket.json")  # doctest: +SKIP
    """
    file = local_path(path)
    try:
        if file.stat().st_size > _LARGEST_FILE:
            raise InputError("it is too large to be a fit.")
        return _from_bytes(file.read_bytes())
    except OSError as fault:
        raise InputError(f"{file}: it cannot be read ({fault.strerror}).") from None
    except InputError as fault:
        raise InputError(f"{file}: {fault}") from None
