"""Make the 3-D solves or count those that are missing, fit the elasticity formulas to them, or validate the solver."""

import argparse
from collections.abc import Mapping, Sequence

from . import limits
from .face_stresses import LONG_FLAWS, UNDER_PROFILES
from .families import FAMILIES, Family
from .pins import LUG, OFFSET_HOLE
from .profiles import PLATE_PROFILES
from .solves import CHECKING, FITTING, PROFILE_CHECKING, PROFILE_FITTING
from .validation import validate
from .walls import CYLINDERS

FITTED = FAMILIES | {family.name: family for family in (*CYLINDERS, OFFSET_HOLE, LUG)}
SOLVED = FITTED | {PLATE_PROFILES.name: PLATE_PROFILES}


def _fit(families: list[Family]) -> None:
    # Imported here, so that the solver's processes do not load the package.
    from sifgrid.solutions import fitted

    from .errors import measure
    from .fitting import refit, write

    for family in families:
        refit(family)
        found = measure(family)
        write("errors", fitted.read("errors") | found)
        for load, by_count in (pair for part in found.values() for pair in part["elasticity"].items()):
            for cracks, one in by_count.items():
                print(
                    f"{family.name} {cracks} {load}: {one['low']:+} to {one['high']:+}%, rms {one['rms']}%", flush=True
                )


def _fit_face_stresses(families: list[Family]) -> None:
    from sifgrid.solutions import fitted

    from .face_errors import measure
    from .face_fitting import refit
    from .fitting import write

    for family in families:
        refit(family)
        write("face_errors", fitted.read("face_errors") | {family.name: (found := measure(family))})
        for profile, one in found.items():
            print(f"{family.name} {profile}: {one['low']:+} to {one['high']:+}%", flush=True)


def _fit_long_flaws(families: list[Family]) -> None:
    from sifgrid.solutions import fitted

    from .fitting import write
    from .long_errors import measure
    from .long_fitting import refit

    for family in (FITTED[long.name.removeprefix("long_")] for long in families):
        refit(family)
        write("long_errors", fitted.read("long_errors") | (found := measure(family)))
        for load, one in found[family.name].items():
            print(f"{family.name} {load}: {one['low']:+} to {one['high']:+}%", flush=True)


def _named(word: str, offered: Mapping[str, Family]) -> list[Family]:
    return [offered[word]] if word in offered else [offered[name] for name in offered if name.startswith(word)]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.solid_elements", description=__doc__)
    parser.add_argument("job", choices=("solve", "count", "fit", "validate"))
    parser.add_argument(
        "solutions",
        nargs="*",
        metavar="SOLUTION",
        help=f"any of {', '.join(SOLVED)}, or how some begin (default: all)",
    )
    parser.add_argument("--processes", type=int, default=2, help="solves at a time; each takes up to 11 GB")
    sets = parser.add_mutually_exclusive_group()
    sets.add_argument("--long-flaws", action="store_true", help="deal with a/c below the fits' own range")
    sets.add_argument("--face-stresses", action="store_true", help="deal with stresses on the crack's faces")
    options = parser.parse_args(arguments)
    offered, fitting, checking = FITTED if options.job == "fit" else SOLVED, FITTING, CHECKING
    fit = _fit
    if (options.face_stresses or options.long_flaws) and options.job == "validate":
        parser.error("--face-stresses and --long-flaws go with solve, count and fit")
    if options.face_stresses or options.long_flaws:
        offered, fit = (LONG_FLAWS, _fit_long_flaws) if options.long_flaws else (UNDER_PROFILES, _fit_face_stresses)
        fitting, checking = PROFILE_FITTING, PROFILE_CHECKING
    chosen = {word: _named(word, offered) for word in options.solutions or offered}
    if unknown := [word for word, found in chosen.items() if not found]:
        parser.error(f"no solution to {options.job} is named {', '.join(unknown)}; choose from {', '.join(offered)}")
    families = list(dict.fromkeys(family for found in chosen.values() for family in found))

    if options.job == "validate":
        related = [family for family in families if options.solutions and family in limits.RELATED]
        return 0 if validate(limits.comparisons(related) if related else None) else 1
    if options.job == "fit":
        fit(families)
    elif options.job == "count":
        for family in families:
            left = family.solves - len(fitting.done(family)), len(checking.missing(family))
            print(f"{family.name:<50}{max(left[0], 0):>4} fitting and {left[1]:>3} checking solves to go")
    else:
        for solves in (fitting, checking):
            solves.run(families, options.processes)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
