"""Regenerate the finite-element tables, make the solves of the elasticity fits, refit them, or validate the solver."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from .errors import measure_all
from .families import FAMILIES
from .fitting import fit
from .solves import CHECKING, FITTING
from .tables import REPOSITORY, TABLES
from .validation import validate


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.finite_elements", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)} (default: all)")
    parser.add_argument("--output", type=Path, metavar="DIR", help="write here, not over the repository's tables")
    jobs = parser.add_mutually_exclusive_group()
    jobs.add_argument("--validate", action="store_true", help="compare with classical values and write nothing")
    jobs.add_argument("--solve", action="store_true", help="add the fitting and checking solves that are missing")
    jobs.add_argument("--fit", action="store_true", help="refit from the committed solves, and measure all errors")
    options = parser.parse_args(arguments)

    if (options.validate or options.solve or options.fit) and (options.tables or options.output):
        parser.error("--validate, --solve and --fit take no table names and no --output")
    if options.validate:
        return 0 if validate() else 1
    if options.solve:
        for solves, family in ((solves, family) for solves in (FITTING, CHECKING) for family in FAMILIES.values()):
            if count := solves.run(family):
                print(f"{solves.path(family)}: {count} new rows", flush=True)
        return 0
    if options.fit:
        fit(FAMILIES.values())
        measure_all()
        return 0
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
