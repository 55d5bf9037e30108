"""The status of a point, and what a call does about points that are not valid."""

import enum
from typing import Literal, get_args

from ..errors import RangeError, RangeWarning, unknown
from .warning import warn

Outside = Literal["warn", "nan", "raise", "ignore"]
_POLICIES = get_args(Outside)


class Status(enum.IntEnum):
    """How far a point can be trusted. Arrays hold these codes as uint8.

    Attributes
    ----------
    NOT_COMPUTED : int
        0. A stored run has not reached the point, and an unwritten Zarr chunk reads as this. The value is NaN.
    VALID : int
        1. The point is within the range where the accuracy is established.
    EXTRAPOLATED : int
        2. The part can exist, but the formula is unproven there. The value is the formula's, or NaN if it has none.
    IMPOSSIBLE : int
        3. The part cannot exist, K is infinite, or an input is NaN. The value is NaN.

    Examples
    --------
    >>> import sifgrid as sg
    >>> codes = sg.status("edge_crack", a_over_W=[0.5, 0.7, 1.1], fit="polynomial")
    >>> [sg.Status(code).name for code in codes]
    ['VALID', 'EXTRAPOLATED', 'IMPOSSIBLE']
    """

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
    warn(message, RangeWarning)
