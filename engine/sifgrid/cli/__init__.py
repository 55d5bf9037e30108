"""The `sifgrid` command."""

import io
import os
import sys
import warnings
from typing import Any

from ..errors import InputError
from .commands import app
from .output import warn

BAD_INPUT, INCOMPLETE = 2, 1


def _restart_in_utf8() -> None:
    """In the C locale Python may take arguments and file names to be ASCII, which only its start can change."""
    is_the_program = getattr(sys.modules["__main__"], "main", None) is main
    if is_the_program and sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        os.environ["PYTHONUTF8"] = "1"
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])


def _reader_has_gone() -> bool:
    """Whether output goes to a pipe that is closed, as by `more`. Windows calls that an invalid argument."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        try:
            _winapi.WriteFile(msvcrt.get_osfhandle(sys.stdout.fileno()), b"")
        except OSError as error:
            return isinstance(error, BrokenPipeError)
    return False


def main() -> None:
    _restart_in_utf8()
    # A Windows pipe cannot carry β unless it is UTF-8, and a file's name may hold bytes that are in no encoding.
    for stream, errors in ((sys.stdout, "surrogateescape"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors)

    def show(message: Any, *_: Any, **__: Any) -> None:
        warn(str(message))

    warnings.showwarning = show
    try:
        # On Windows, typer would take cracks[1].csv for a pattern, and put cracks1.csv in its place.
        app(prog_name="sifgrid", windows_expand_args=not any("[" in argument for argument in sys.argv))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except UnicodeEncodeError as error:
        name = error.object[max(error.start - 60, 0) : error.end + 60]
        print(f"error: the name {name!r} cannot be written in {error.encoding}. Choose another.", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except OSError as error:
        if isinstance(error, BrokenPipeError) or _reader_has_gone():
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        else:
            advice = "What was finished is kept: mend the cause and run the command again."
            print(f"error: {error}. {advice}", file=sys.stderr)
        sys.exit(INCOMPLETE)
