"""Random parts, as plain points that a test can turn, scale or mirror before it builds them."""

import cmath
import math
from typing import NamedTuple

import numpy as np

import sifgrid as sg
from sifgrid import plane


def xy(point):
    return point.real, point.imag


class Drawn(NamedTuple):
    outline: list | None  # the corners of a plate, of which the first two span its bottom and the next two its top
    holes: list  # (centre, diameter)
    windows: list  # (corners, radius)
    cracks: list

    def part(self, move=lambda z: z, **options):
        scale = abs(move(1) - move(0))
        outline = self.outline and plane.polygon([xy(move(z)) for z in self.outline], names={0: "bottom", 2: "top"})
        holes = [plane.hole(*xy(move(centre)), D=D * scale) for centre, D in self.holes]
        holes += [plane.polygon([xy(move(z)) for z in corners], radii=r * scale) for corners, r in self.windows]
        return plane.Part(outline, holes, [[xy(move(z)) for z in crack] for crack in self.cracks], **options)


def _attempt(rng):
    def spread(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def anywhere():
        return complex(*rng.uniform(-1, 1, 2))

    def heading(spread=math.pi):
        return cmath.rect(1, rng.uniform(-spread, spread))

    height = rng.uniform(1, 4)
    outline = [complex(-1, -height), complex(1, -height), complex(1, height), complex(-1, height)]
    outline = outline if rng.random() < 0.7 else None
    holes = [(0.8 * anywhere(), spread(0.03, 1.2)) for _ in range(rng.integers(1, 3))]
    mouths = [(centre + D / 2 * (way := heading()), way) for centre, D in holes for _ in range(2)]
    windows = []
    if rng.random() < 0.3:
        centre, way, half = 0.7 * anywhere(), heading(), complex(spread(0.05, 0.4), spread(0.05, 0.4))
        corners = [centre + way * corner for corner in (half, -half.conjugate(), -half, half.conjugate())]
        windows.append((corners, rng.choice([0, rng.uniform(0.1, 1)]) * min(xy(half))))
        mouths.append((centre + way * half.real, way))
    if outline:
        mouths.append((complex(-1, rng.uniform(-0.8, 0.8)), 1))
    cracks = []
    for k in rng.permutation(len(mouths) + 2)[: rng.integers(1, 4)]:
        start, way = mouths[k] if k < len(mouths) else (anywhere(), heading())
        way *= rng.choice([1, heading(1.2)])
        cracks.append([start, start + (length := spread(0.002, 1.5)) * way])
        if rng.random() < 0.25:
            cracks[-1].append(cracks[-1][-1] + length * spread(0.03, 1) * way * heading(1.3))
    return Drawn(outline, holes, windows, cracks)


def random_drawing(seed):
    """A plate or a sheet with holes, perhaps a window, and straight, slanted or kinked cracks of very unlike sizes."""
    rng = np.random.default_rng(seed)
    while True:
        try:
            (drawn := _attempt(rng)).part()
        except sg.InputError:
            continue
        return drawn
