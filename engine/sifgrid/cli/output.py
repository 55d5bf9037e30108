"""Results go to standard output, and everything else to standard error."""

import sys
from collections.abc import Iterable


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def print_rows(rows: Iterable[tuple[str, str]]) -> None:
    rows = list(rows)
    width = max(len(name) for name, _ in rows) + 2
    for name, text in rows:
        print(f"{name:<{width}}{text}")
