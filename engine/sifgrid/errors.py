"""The errors and the warning that sifgrid raises."""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import Literal


class InputError(ValueError):
    """An argument or a file cannot be understood. The message names the cause.

    Examples
    --------
    >>> import sifgrid as sg
    >>> sg.solution("edge_crak")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    sifgrid.errors.InputError: unknown solution 'edge_crak'. Did you mean 'edge_crack'? ...
    """


class RangeError(ValueError):
    """A point lies outside the valid range, and the caller asked for ``outside="raise"``.

    Examples
    --------
    >>> import sifgrid as sg
    >>> sg.beta("edge_crack", a_over_W=0.7, fit="polynomial", outside="raise")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    sifgrid.errors.RangeError: edge_crack: ... beyond the limit a/W ≤ 0.6.
    """


class RangeWarning(UserWarning):
    """Some points are extrapolated or impossible. One warning counts the points that broke each limit.

    ``outside="nan"`` or ``"ignore"`` silences it, and `status` tells which points they are.

    Examples
    --------
    >>> import warnings
    >>> import sifgrid as sg
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     beta = sg.beta("edge_crack", a_over_W=0.7, fit="polynomial")
    >>> caught[0].category is sg.RangeWarning
    True
    """


# Words that make a name mean another quantity than the input that it resembles, and what to say of each.
_OTHER_LOADS = {
    r"ranges?|delta|δ|∆|peak to peak": "A load is the maximum of its cycle: the range over (1 − stress_ratio).",
    r"amp|ampl|amplitudes?|alt|alternating": "A load is the maximum of its cycle: the mean plus the amplitude.",
    r"mean|avg|average|min|minimum|valley|trough|rms": "A load is the maximum of its cycle.",
    r"net|local": "A load is the nominal stress that `sifgrid show` defines, not a net or a local one.",
    r"residual": "A residual stress does not cycle, so it is not one of the applied loads. "
    "To count it, give residual_stress: a file, or one stress with its unit.",
}
_OTHER_LENGTHS = {
    r"inner|inside|outer|outside|bore|id|od": "In a cylinder, R is the mean radius.",
    r"half|semi|total|double|ligament": "`sifgrid show` says how each length is measured.",
}


def _qualifiers(name: str, table: Mapping[str, str]) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[Δ∆])|(?<=^[SsPσ])(?=min|mean|amp|alt)", " ", name[:200])
    words = " ".join(re.findall(r"[^\W\d_]+|∆", spaced.lower()))
    return [reason for pattern, reason in table.items() if re.search(rf"(?<!\S)(?:{pattern})(?!\S)", words)]


def caveat(name: str, kind: Literal["load", "length"]) -> str | None:
    """Why a name such as `Tension range` or `half_W` cannot stand for the plain load or length."""
    return next(iter(_qualifiers(name, _OTHER_LOADS if kind == "load" else _OTHER_LENGTHS)), None)


def _difference(name: str, candidate: str) -> str | None:
    """None if `name` may be a misspelling of `candidate`; otherwise what to say of the difference, if anything."""
    typed, known = name.lower(), candidate.lower()
    if re.sub(r"[\W_]", "", typed) == re.sub(r"[\W_]", "", known):
        return None
    table, added = _OTHER_LOADS | _OTHER_LENGTHS, typed.replace(known, " ")
    added = "delta" if typed in (f"d{known}", f"d_{known}") else added
    own = _qualifiers(candidate, table)
    if reasons := [reason for text in (name, added) for reason in _qualifiers(text, table) if reason not in own]:
        return reasons[0]
    # One letter or digit tells symbols apart: Ri from R, a_over_b from a_over_W, residual_5 from residual_4.
    is_symbol = len(typed) < 3 or len(known) < 2 or ("_over_" in typed and "_over_" in known)
    return "" if is_symbol or re.findall(r"\d", known) not in ([], re.findall(r"\d", typed)) else None


def _closest(name: object, known: Iterable[object], cutoff: float) -> str | None:
    by_lower_case = {str(candidate).lower(): str(candidate) for candidate in known}
    matches = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def nearest(name: object, known: Iterable[object], cutoff: float = 0.6) -> str | None:
    """The known name of which `name` may be a misspelling. `tension_range` is none: it means another quantity."""
    match = _closest(name, known, cutoff)
    return match if match and _difference(str(name), match) is None else None


def unknown(what: str, name: object, known: Iterable[object], choices: str | None = None) -> InputError:
    """An error for a name that is not among `known`, which offers the nearest if that cannot mislead."""
    known = list(known)
    hint = ""
    if match := nearest(name, known):
        hint = f" Did you mean {match!r}?"
    elif what == "input":
        close = _closest(name, known, 0.6)
        reason = _difference(str(name), close) if close else caveat(str(name), "length") if "R" in known else None
        hint = f" {reason}" if reason else ""
    return InputError(f"unknown {what} {name!r}.{hint} {choices or 'Choose from: ' + ', '.join(map(str, known))}.")
