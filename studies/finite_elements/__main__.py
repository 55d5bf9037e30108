"""Compare sifgrid.plane with the finite-element tables, add solves for the elasticity fits, or refit them."""

import argparse
from collections.abc import Sequence

from .errors import measure_all
from .families import FAMILIES
from .fitting import fit
from .solves import CHECKING, FITTING
from .tables import TABLES


def compare(names: Sequence[str]) -> None:
    for name in names:
        rows = TABLES[name].read()
        differences = TABLES[name].differences(rows).abs().max(axis=1, skipna=False).fillna(1)
        place = ", ".join(f"{column} = {rows[column][differences.idxmax()]:g}" for column in TABLES[name].inputs)
        print(f"{name}: {len(rows)} shapes are within {differences.max():.3%}, with the most at {place}", flush=True)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.finite_elements", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(TABLES)} (default: all)")
    jobs = parser.add_mutually_exclusive_group()
    jobs.add_argument("--solve", action="store_true", help="add the fitting and checking solves that are missing")
    jobs.add_argument("--fit", action="store_true", help="refit from the committed solves, and measure all errors")
    options = parser.parse_args(arguments)

    if (options.solve or options.fit) and options.tables:
        parser.error("--solve and --fit take no table names")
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
    compare(options.tables or list(TABLES))
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
