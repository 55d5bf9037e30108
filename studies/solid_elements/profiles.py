"""The plate's influence coefficients: a surface crack whose faces carry the powers of the depth."""

from dataclasses import dataclass

import numpy as np

from .cracks import in_plate
from .families import NO_DEPTH, NO_WIDTH, Family, Shape
from .front import Betas
from .plane import Fineness

POWERS = (1, 2, 3, 4)  # a uniform stress on the faces is the same as tension


@dataclass(frozen=True)
class Profiles(Family):
    def solve(self, shape: Shape, phi_deg: np.ndarray, fine: Fineness) -> list[Betas]:
        sizes = self.lengths(shape._replace(depth=shape.depth or NO_DEPTH, width=shape.width or NO_WIDTH))
        found = in_plate("surface", sizes["a"], sizes["c"], 1, sizes["W"], phi_deg, fine, POWERS)
        del found["bending"]
        return [found]


PLATE_PROFILES = Profiles("surface_crack_profile", "surface", 112, 360, slenderest=0.05)
