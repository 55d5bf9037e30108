"""Make the 3-D solves, fit the elasticity formulas to them, or validate the solver."""

import argparse
from collections.abc import Sequence

from .families import FAMILIES, Family
from .solves import CHECKING, FITTING
from .validation import validate


def _fit(families: list[Family]) -> None:
    # Imported here, so that the solver's processes do not load the package.
    from sifgrid.solutions import fitted

    from .errors import measure
    from .fitting import refit, write

    for family in families:
        refit(family)
        write("errors", fitted.read("errors") | {family.name: (found := measure(family))})
        for load, by_count in found["elasticity"].items():
            for cracks, one in by_count.items():
                print(
                    f"{family.name} {cracks} {load}: {one['low']:+} to {one['high']:+}%, rms {one['rms']}%", flush=True
                )


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.solid_elements", description=__doc__)
    parser.add_argument("job", choices=("solve", "fit", "validate"))
    parser.add_argument("solutions", nargs="*", metavar="SOLUTION", help=f"any of {', '.join(FAMILIES)} (default: all)")
    parser.add_argument("--processes", type=int, default=2, help="solves at a time; each takes up to 8 GB")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.solutions if name not in FAMILIES]:
        parser.error(f"no solution named {', '.join(unknown)}; choose from {', '.join(FAMILIES)}")
    families = [FAMILIES[name] for name in options.solutions or FAMILIES]

    if options.job == "validate":
        return 0 if validate() else 1
    if options.job == "fit":
        _fit(families)
    else:
        for solves in (FITTING, CHECKING):
            solves.run(families, options.processes)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
