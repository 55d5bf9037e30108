"""The kinds of input and result in public signatures. Those that are text import nothing.

A result follows its inputs, so a function lists its overloads from the narrowest to the widest. The last takes any
object, since a type checker matches an unpacked dictionary against every keyword that an overload names.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import numpy.typing as npt

if TYPE_CHECKING:
    import dask.array as da
    import pandas as pd
    import pint
    import xarray as xr

# Text that is none of these, and no fit, is a number with its unit.
Word: TypeAlias = Literal[
    "warn", "nan", "raise", "ignore", "plane_strain", "plane_stress", "thickness", "continue", "stop",
    "near", "far", "left", "right", "I", "II", "inside", "outside", "c1", "c2",
    "none", "willenborg", "wheeler", "free", "fixed_ratio", "fixed_length", "beta_R", "checked", "ignored",
]  # fmt: skip
Fit: TypeAlias = str | float  # with float, an unpacked dictionary of numbers still matches

Floats: TypeAlias = npt.NDArray[np.float64]
Codes: TypeAlias = npt.NDArray[np.uint8]
Words: TypeAlias = npt.NDArray[np.object_]

# Inputs without units, and then the same where a unit makes no difference to the result's type
Number: TypeAlias = float | np.floating[Any] | np.integer[Any] | Word
Numbers: TypeAlias = Number | npt.NDArray[Any] | Sequence[Number] | Sequence[Sequence[Number]]
Scalar: TypeAlias = Number | str
Plain: TypeAlias = Numbers | Sequence[Any]

Quantity: TypeAlias = "pint.Quantity[Any]"
WithUnits: TypeAlias = "Plain | pint.Quantity[Any]"
WithXarray: TypeAlias = "WithUnits | xr.DataArray | xr.Dataset"
WithPandas: TypeAlias = "WithUnits | pd.Series"
Input: TypeAlias = "WithXarray | WithPandas | pd.DataFrame | da.Array"

Outcomes: TypeAlias = "str | Words | xr.DataArray | pd.Series | pd.DataFrame | da.Array"
Ratios: TypeAlias = "float | Floats | xr.DataArray | pd.Series | pd.DataFrame | da.Array"
Amounts: TypeAlias = "float | Floats | xr.DataArray | pd.Series | pd.DataFrame | da.Array | pint.Quantity[Any]"
