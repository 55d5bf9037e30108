"""What a point can fail, and what that means for its status."""

import enum
from typing import NamedTuple

from .limits import Limit


class Severity(enum.Enum):
    IMPOSSIBLE = enum.auto()
    EXTRAPOLATED = enum.auto()
    UNANSWERED = enum.auto()  # extrapolated, and without a value
    NO_VALUE = enum.auto()  # without a value; impossible if no other limit explains it


class Check(NamedTuple):
    """One cause of a point's status. Code reads the fields, and only people read `text`."""

    cause: Limit | str  # a solution's limit, or any other cause in one short sentence
    severity: Severity
    ends: str = ""  # what has no value beyond the limit: "fit" or "table"
    owners: tuple[str, ...] = ()  # the solutions and tables through which a formula inherits it, innermost first
    stops: str = ""  # the crack whose growth it stops, which makes that life a lower bound

    @property
    def event(self) -> str:
        """The transition that begins where it fails, if any."""
        return "" if isinstance(self.cause, str) else self.cause.event

    @property
    def text(self) -> str:
        owners = "".join(f", in {owner}" for owner in self.owners)
        if self.stops:
            what = (
                f"left its range ({self.cause})" if isinstance(self.cause, str) else f"reached the limit {self.cause}"
            )
            return f"the cycles are a lower bound, since {self.stops} {what}{owners}"
        if isinstance(self.cause, str):
            return self.cause + owners
        if self.severity is Severity.IMPOSSIBLE:
            return f"needs {self.cause}{owners}"
        return (f"no value beyond the {self.ends}'s" if self.ends else "beyond the limit") + f" {self.cause}{owners}"
