"""`sifgrid part`: from a drawing to a table of β along a crack's path."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import plane
from ..errors import InputError, unknown
from ..files.paths import local_path
from ..files.renaming import replacing
from ..files.writing import refuse_existing, write_text
from ..own.define import check_names
from ..questions.api import beta
from ..studyfile.part_file import PartFile, read_part_file
from ..studyfile.study import naming
from . import pictures
from .output import print_rows

ROWS = 101
PATH = "L"  # the name of the crack's length as it is drawn


def _growing(part: plane.Part, name: str | None) -> tuple[str, float, Callable[..., plane.Part]]:
    """The name of the length that grows, its value as drawn, and the part at any value of it."""
    tipped = [crack for crack, (start, *_, end) in part.cracks.items() if {start, end} & {*part.tips.values()}]
    if not tipped:
        raise InputError(
            "the part has no crack with a tip. Draw one at its greatest length, on a layer named 'crack', "
            "or give its ends with --crack X0,Y0,X1,Y1."
        )
    if name is None and len(tipped) > 1:
        raise InputError(f"the part has several cracks. Say which one grows, as in --grow {tipped[0]}.")
    if (name := name or tipped[0]) not in tipped:
        raise unknown("crack", name, tipped)
    if len(part.cracks[name]) > 2:
        raise InputError(f"crack {name!r} is kinked, and the crack that grows must be one straight line.")
    tips = [np.array(point) for point in part.cracks[name] if point in part.tips.values()]
    origin = np.sum(part.cracks[name], axis=0) - tips[0] if len(tips) == 1 else np.mean(tips, axis=0)
    others = {other: points for other, points in part.cracks.items() if other != name}
    length = name if name.isidentifier() and not name.startswith("crack_") and name != PATH else "ca"[len(tips) - 1]
    if length in others:
        raise InputError(f"give crack {name!r} a name of its own, since another crack is named {length!r}.")
    check_names([length])

    def grown(size: float, whole: float) -> plane.Part:
        ends = [origin] * (len(tips) == 1) + [origin + (tip - origin) * size / whole for tip in tips]
        return part.with_cracks({**others, length: [tuple(end) for end in ends]})

    return length, math.dist(origin, tips[0]), grown


def _crack_given(text: str) -> list[list[float]]:
    try:
        x0, y0, x1, y1 = map(float, text.split(","))
    except ValueError:
        raise InputError(f"--crack is four numbers with commas between, as in 18,0,3,0, not {text!r}.") from None
    return [[x0, y0], [x1, y1]]


def _with_options(study: PartFile, **options: object) -> PartFile:
    """What the command line gives takes the place of the file's key."""
    return study.model_copy(update={key: value for key, value in options.items() if value})


def run_part(
    file: Path, loads: Sequence[str], crack: str | None, grow: str | None, layers: Sequence[str], infinite: bool,
    chosen: Path | None, overwrite: bool,
) -> None:  # fmt: skip
    path = local_path(file)
    with naming(path):
        study = PartFile(dxf=path.name) if path.suffix.lower() == ".dxf" else read_part_file(path)
        study = _with_options(study, loads=list(loads), grow=grow, layers=list(layers), infinite=infinite)
        if crack:
            study = _with_options(study, cracks=study.cracks | {"c": _crack_given(crack)}, grow=grow or "c")
        output = local_path(chosen) if chosen else path.parent / (study.output or f"{path.stem}_beta.csv")
        if output.suffix.lower() != ".csv":
            raise InputError(f"the table is a CSV file, so the name {output} must end in .csv.")
        saved = output.with_suffix(".json")
        for target in (output, saved):
            refuse_existing(target, overwrite)
        part = study.part(path.parent)
        length, whole, grown = _growing(part, study.grow)

        def drawn(**lengths: float) -> plane.Part:
            return grown(lengths[length], lengths[PATH])

        settings: dict[str, Any] = {"loads": study.loads, "name": "drawn_part", PATH: whole}
        fitted = plane.fit(drawn, {f"{length}_over_{PATH}": (0, 1)}, **settings)

    shares = (1 - np.cos(np.linspace(0, np.pi, ROWS))) / 2  # closer at the ends, where β changes fastest
    columns = {length: whole * shares, f"{length}/{PATH}": shares}
    for load in fitted.load_names:
        for tip in fitted.options.get("tip", [None]):
            inputs = {f"{length}_over_{PATH}": shares, "loading": load, **({"tip": tip} if tip else {})}
            columns[f"beta {load}" + (f" at {tip}" if tip else "")] = beta(fitted, **inputs)
    lines = [",".join(columns), *(",".join(f"{x:.7g}" for x in row) for row in zip(*columns.values(), strict=True))]
    with replacing(output, saved):
        write_text(output, "\n".join(lines) + "\n")
        fitted.save(saved)
    first = fitted.load_names[0]
    figure = part.draw(**(study.loads[first] if isinstance(study.loads, dict) else {first: 1}))
    print_rows([
        ("crack", f"{length} runs from 0 to {PATH} = {whole:.7g}, and K = load·β·√(π{length})"),
        ("error", f"within {fitted.max_error:.3%} on fresh solves"),
        ("table", str(output)),
        ("solution", str(saved)),
        *pictures.save(figure, output.with_suffix(".png"), output, overwrite),
    ])  # fmt: skip
