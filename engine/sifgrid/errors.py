"""The errors and the warning that sifgrid raises."""

import difflib
from collections.abc import Iterable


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


def nearest(name: object, known: Iterable[object], cutoff: float = 0.6) -> str | None:
    """The known name that `name` most resembles, ignoring case."""
    by_lower_case = {str(candidate).lower(): str(candidate) for candidate in known}
    matches = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def unknown(what: str, name: object, known: Iterable[object], choices: str | None = None) -> InputError:
    """An error for a name that is not among `known`, which offers the nearest."""
    known = list(known)
    match = nearest(name, known)
    hint = f" Did you mean {match!r}?" if match else ""
    return InputError(f"unknown {what} {name!r}.{hint} {choices or 'Choose from: ' + ', '.join(map(str, known))}.")
