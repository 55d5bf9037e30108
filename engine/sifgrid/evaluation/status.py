"""The status of a point, and what a call does about points that are not valid."""

import enum
import os
import sys
import warnings
from typing import Literal, get_args

from ..errors import RangeError, RangeWarning, unknown

Outside = Literal["warn", "nan", "raise", "ignore"]
_POLICIES = get_args(Outside)


class Status(enum.IntEnum):
    """Arrays hold these as uint8. An unwritten Zarr chunk reads as 0."""

    NOT_COMPUTED = 0
    VALID = 1
    EXTRAPOLATED = 2
    IMPOSSIBLE = 3


def check_policy(outside: str) -> None:
    if outside not in _POLICIES:
        raise unknown("value of outside", outside, _POLICIES)


def complain(outside: str, message: str) -> None:
    if outside == "raise":
        raise RangeError(message)
    package, frame, level = os.path.dirname(os.path.dirname(__file__)), sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RangeWarning, stacklevel=level)
