"""Regenerate the finite-element tables, or validate the solver."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from .tables import REPOSITORY, TABLES
from .validation import validate


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.finite_elements", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)} (default: all)")
    parser.add_argument("--output", type=Path, metavar="DIR", help="write here, not over the repository's tables")
    parser.add_argument("--validate", action="store_true", help="compare with classical values and write nothing")
    options = parser.parse_args(arguments)

    if options.validate:
        if options.tables or options.output:
            parser.error("--validate takes no table names and no --output")
        return 0 if validate() else 1
    if unknown := [name for name in options.tables if name not in TABLES]:
        parser.error(f"no table named {', '.join(unknown)}; choose from {', '.join(TABLES)}")
    for name in options.tables or TABLES:
        table = TABLES[name]
        path = (options.output or REPOSITORY / table.folder) / f"{name}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(table.compute_csv(), encoding="utf-8", newline="\n")
        print(f"{path}: {len(table.points)} rows", flush=True)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
