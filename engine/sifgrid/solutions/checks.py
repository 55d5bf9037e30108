"""What a point can fail, and what that means for its status."""

import enum
from typing import NamedTuple


class Severity(enum.Enum):
    IMPOSSIBLE = enum.auto()
    EXTRAPOLATED = enum.auto()
    UNANSWERED = enum.auto()  # extrapolated, and without a value
    NO_VALUE = enum.auto()  # without a value; impossible if no other limit explains it


class Check(NamedTuple):
    text: str
    severity: Severity
