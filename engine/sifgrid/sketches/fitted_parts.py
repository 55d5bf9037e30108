"""The sketch of a part that a user fitted, from the points that its record holds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .drawing import CRACK, CRACK_LINE, SOLID, VOID, Drawing

_HALF_WIDTH, _HALF_HEIGHT = 320, 140
_STIFFENER = 'stroke="#2e7d32" stroke-width="5" stroke-opacity=".4"'


def drawn_part(drawn: Mapping[str, Any]) -> Drawing:
    """It shows the holes and the cracks, with as much of the outline as leaves them clear."""
    inner = np.concatenate([np.array(path, float) for path in (*drawn["holes"], *drawn["cracks"])])
    low, high = inner.min(0), inner.max(0)
    room = np.array([_HALF_WIDTH, _HALF_HEIGHT])
    centre, scale = (low + high) / 2, 0.7 / ((high - low) / (2 * room)).max()
    if drawn["outline"]:
        xs = np.array(drawn["outline"], float)[:, 0]
        if (across := 1.9 * _HALF_WIDTH / np.ptp(xs)) > scale / 5:
            centre[0], scale = (xs.min() + xs.max()) / 2, min(scale, across)

    def placed(points: Sequence[Sequence[float]]) -> np.ndarray:
        return (np.array(points, float) - centre) * scale * (1, -1)

    def commands(points: Sequence[Sequence[float]]) -> str:
        return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in placed(points))

    d = Drawing("The part is drawn to scale, in the middle of its ranges.")
    with d.clipped(_HALF_WIDTH, _HALF_HEIGHT):
        if drawn["outline"]:
            d.path(commands(drawn["outline"]) + "Z", SOLID)
        else:
            d.box(-_HALF_WIDTH - 9, -_HALF_HEIGHT - 9, _HALF_WIDTH + 9, _HALF_HEIGHT + 9)
        for x in drawn["stiffeners"]:
            d.path(f"M{placed([(x, 0)])[0, 0]:.1f} {-_HALF_HEIGHT}V{_HALF_HEIGHT}", _STIFFENER)
        for hole in drawn["holes"]:
            d.path(commands(hole) + "Z", VOID)
        for crack in drawn["cracks"]:
            d.path(commands(crack), CRACK_LINE)
    for name, point in drawn["tips"].items():
        x, y = placed([point])[0]
        d.symbol((x, y - 9), str(name), CRACK)
    return d
