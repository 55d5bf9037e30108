"""Decodes text as Windows, editors and spreadsheets save it. Every reader of text goes through here."""

import codecs
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError

LARGEST_FILE = 500_000_000  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip


class Text(NamedTuple):
    content: str
    encoding: str
    guessed: bool  # nothing in the file names its code page


def check_readable(path: Path) -> None:
    try:
        with path.open("rb"):
            size = path.stat().st_size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from None
    if size > LARGEST_FILE:
        raise InputError(f"{path} is {size / 1e6:,.0f} MB, and the limit is {LARGEST_FILE / 1e6:.0f} MB. Split it.")


def read_text(path: Path, encoding: str | None = None) -> Text:
    check_readable(path)
    data = path.read_bytes()
    chosen = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        content = data.decode(chosen)
    except LookupError:
        raise InputError(f"{encoding!r} is not an encoding. Examples are utf-8, cp1252 and cp1253.") from None
    except UnicodeError:
        raise InputError(f"{path} is not {chosen} text. Save it as UTF-8.") from None
    content = content.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in content:
        raise InputError(f"{path} is not a text file.")
    return Text(content, chosen, guessed=encoding is None and chosen in ("cp1252", "latin-1"))


def _unmarked(data: bytes) -> str:
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"
    for encoding in ("utf-8", "cp1252"):
        try:
            data.decode(encoding)
        except UnicodeError:
            continue
        return encoding
    return "latin-1"
