"""The keys of a study file, and the checks on their types."""

import re
import sys
import tomllib
import warnings
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ..errors import InputError, unknown
from ..evaluation.names import canonical
from ..files.text import read_text

_DEEPEST = 16
_TOO_DEEP = f"brackets or keys are nested more than {_DEEPEST} deep, and a study needs at most 4."


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Spread(Section):
    """An axis if it has `num`, `step` or `values`; otherwise a range, to be sampled or tabulated."""

    start: float | str | None = None
    stop: float | str | None = None
    num: int | None = Field(None, ge=1)
    step: float | str | None = None
    spacing: Literal["linear", "log"] = "linear"
    values: list[float] | None = None
    unit: str | None = None


class Sampling(Section):
    samples: int = Field(ge=1)
    method: Literal["sobol", "latin_hypercube"] = "sobol"
    seed: int = Field(0, ge=0)


class Plot(Section):
    kind: Literal["curves", "contour", "front", "error"]
    output: str | None = None
    variable: str | None = None
    x: str | None = None
    y: str | None = None
    hue: str | None = None
    at: dict[str, float | str] = {}


class Export(Section):
    output: str
    format: str | None = None


class Tolerance(Section):
    rtol: float = 1e-3
    atol: float | None = None
    max_nodes: int = 20_000_000
    exports: list[Export] = []


class StudyFile(Section):
    title: str = ""
    solution: str | None = None
    times: str | list[str] = []
    output: str | None = None
    find: str | None = None
    paired: Any = None  # checked by the sweep, which has the clearer message
    max_over: str | list[str] | None = None
    min_over: str | list[str] | None = None
    dtype: Literal["float64", "float32"] = "float64"
    unit: str | None = None
    inputs: dict[str, Any]
    cases: dict[str, dict[str, Any]] = {}
    sampling: Sampling | None = None
    table: Tolerance | None = None
    plots: list[Plot] = []


S = TypeVar("S", bound=Section)


def validate(model: type[S], data: Any, prefix: str = "") -> S:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and is the more useful to hear of.
        first = min(error.errors(), key=lambda entry: entry["type"] != "extra_forbidden")
    keys = [key for key in first["loc"] if key not in ("str", "float", "list[str]")]
    where = ".".join([*filter(None, [prefix]), *(key for key in keys if isinstance(key, str))])
    if first["type"] == "extra_forbidden":
        within = where.rpartition(".")[0]
        hint = " Inputs of the solution go under [inputs]." if model is StudyFile and len(keys) == 1 else ""
        raise InputError(
            f"{within}{': ' * bool(within)}{unknown('key', keys[-1], _section(model, keys[:-1]).model_fields)}{hint}"
        )
    if first["type"] == "missing":
        raise InputError(f"the key {where} is missing. Add it.")
    expected = (
        first["msg"].replace("Input should", "should").replace("a valid ", "a ").replace("a integer", "an integer")
    )
    raise InputError(f"{where} {expected}, not {first['input']!r}.")


def _section(model: Any, keys: list[Any]) -> Any:
    for key in (key for key in keys if isinstance(key, str)):
        annotation = model.model_fields[key].annotation
        model = next(option for option in (*get_args(annotation), annotation) if hasattr(option, "model_fields"))
    return model


def read_toml(path: Path) -> tuple[dict[str, Any], str]:
    """The file's keys, and its text."""
    content, encoding, guessed = read_text(path)
    if guessed:
        warnings.warn(f"{path} is read as {encoding}. If its letters look wrong, save it as UTF-8.", stacklevel=1)
    text = re.sub("\r\n?", "\n", content).replace("\u00a0", " ")
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"this is not valid TOML: {error}.{_toml_hint(text, str(error))}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError:  # Python's own limit on the digits of an integer
        raise InputError("a number in this file has thousands of digits.") from None
    _check_extent(data, "", _DEEPEST)
    return data, text


def read_file(path: Path) -> tuple[StudyFile, str]:
    """The checked file, and its text."""
    data, text = read_toml(path)
    for key in StudyFile.model_fields.keys() & data.get("inputs", {}) if isinstance(data.get("inputs"), dict) else ():
        raise InputError(f"inputs.{key}: this key must come before the first [section] of the file.")
    return validate(StudyFile, data), text


def _check_extent(value: Any, key: str, levels: int) -> None:
    if not levels:
        raise InputError(_TOO_DEEP)
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        raise InputError(f"{key}: this number is too large. Write inf for an infinite length.")
    if isinstance(value, dict):
        for name, item in value.items():
            _check_extent(item, f"{key}.{name}" if key else name, levels - 1)
    elif isinstance(value, list):
        for item in value:
            _check_extent(item, key, levels - 1)


def _toml_hint(text: str, message: str) -> str:
    found = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(found[1]) - 1].strip() if found else ""
    for pattern, hint in (
        (r"[“”‘’]", 'Use straight quotation marks, ".'),
        (r"^\w+/\w+", 'A key with a slash needs quotation marks, as in "a/c".'),
        (r"\\", "Write paths with forward slashes."),
        (r"=\s*-?\d+,\d+\s*(#|$)", "Write decimals with a point."),
        (r"=\s*-?\.\d", "Write a 0 before the decimal point."),
        (r"=\s*([A-Za-z]|[\d.]+\s*[A-Za-z])", 'Text and values with units need quotation marks, as in "2 mm".'),
    ):
        if re.search(pattern, line):
            return f" In `{line}`: {hint}"
    return f" Correct `{line}`." if line else " Look for a bracket or a quotation mark that is not closed."


def with_canonical_keys(values: dict[str, Any], prefix: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in values.items():
        if canonical(key) in found:
            raise InputError(f"{prefix}: {key!r} is given twice, since a/c and a_over_c are one key. Remove one.")
        found[canonical(key)] = value
    return found
