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


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8")  # a Windows pipe cannot carry β otherwise

    def show(message: Any, *_: Any, **__: Any) -> None:
        warn(str(message))

    warnings.showwarning = show
    try:
        app(prog_name="sifgrid")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"error: {error}. What was finished is kept: mend the cause and run the command again.", file=sys.stderr)
        sys.exit(INCOMPLETE)
