"""`sifgrid source`."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.paths import local_path
from ..files.writing import refuse_existing, write_text
from ..printing.api import source
from .naming import look_up
from .one_case import parse_inputs

_LANGUAGES = {".c": "c", ".h": "c", ".cpp": "c", ".f90": "fortran", ".f03": "fortran", ".f08": "fortran"}
_FIXED_FORM = (".f", ".for", ".f77", ".ftn")


def _language(chosen: str | None, output: Path | None) -> str:
    suffix = output.suffix.lower() if output else ""
    if suffix in _FIXED_FORM:
        raise InputError(f"compilers read {suffix} as fixed form, and this Fortran is free form. End the name in .f90.")
    implied = _LANGUAGES.get(suffix)
    if chosen and implied and chosen.lower() in _LANGUAGES.values() and chosen.lower() != implied:
        raise InputError(f"the language is {chosen}, but a name that ends in {suffix} is for {implied}.")
    if output and not (chosen or implied):
        raise InputError(
            f"the name {output.name!r} does not say the language. End it in .c or .f90, or add --language."
        )
    return chosen or implied or "c"


def print_source(
    solution: str, arguments: list[str], language: str | None, name: str, outside: str, output: Path | None,
    overwrite: bool,
) -> None:  # fmt: skip
    for argument in arguments:
        if argument.lower() in _LANGUAGES.values():
            raise InputError(f"write --language {argument}.")
    entry = look_up(solution)
    options = parse_inputs(entry, arguments)
    settings: dict[str, Any] = {"language": _language(language, output), "name": name, "outside": outside}
    for key in options.keys() & {*settings, "solution"}:
        raise InputError(f"{key} is not an option of {entry.name}. See `sifgrid source --help`.")
    text = source(entry, **settings, **options)
    if output is None:
        print(text, end="")
        return
    refuse_existing(path := local_path(output), overwrite)
    write_text(path, text)
    print(path)
