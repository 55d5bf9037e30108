"""Make the 3-D solves, fit the elasticity formulas to them, or validate the solver."""

import argparse
from collections.abc import Sequence

from .families import FAMILIES
from .solves import CHECKING, FITTING


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.solid_elements", description=__doc__)
    parser.add_argument("job", choices=("solve", "fit", "validate"))
    parser.add_argument("solutions", nargs="*", metavar="SOLUTION", help=f"any of {', '.join(FAMILIES)} (default: all)")
    parser.add_argument("--processes", type=int, default=2, help="solves at a time; each takes up to 8 GB")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.solutions if name not in FAMILIES]:
        parser.error(f"no solution named {', '.join(unknown)}; choose from {', '.join(FAMILIES)}")
    families = [FAMILIES[name] for name in options.solutions or FAMILIES]

    solved = [solves.run(families, options.processes) for solves in (FITTING, CHECKING)]
    return 0 if all(solved) else 1


if __name__ == "__main__":
    raise SystemExit(main())
