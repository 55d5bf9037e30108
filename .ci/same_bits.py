"""The two halves of .ci/arm64: `save FILE [PATTERN...]` on one processor, and `check FILE` on another.

The inputs are saved with the results, so NumPy's own functions play no part. The labels, which the patterns search, are
like "array surface_crack, bending, handbook". Their first word is array, grid, kernel, critical_size, life or
table; or, for the NumPy functions that an own solution may use, functions or library.
"""

import functools
import itertools
import math
import pickle
import platform
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

import sifgrid as sg
from sifgrid.compiler import stages
from sifgrid.compiler.lowering import lowered
from sifgrid.maths.expr import Expr, variable, walk
from sifgrid.maths.numpy_functions import OF_CONDITIONS, OF_NUMBERS, as_condition, as_number
from sifgrid.solutions import SOLUTIONS

POINTS, CRACKS = 2001, 51  # odd, so that a last vector is part full
# Each processor's C library rounds in its own way. This is what own solutions promise against NumPy.
LIBRARY_TOLERANCE = 1e-12

Inputs = dict[str, Any]
Case = tuple[str, Callable[..., list[Any]], tuple[Any, ...]]


def array(name: str, options: Inputs, lengths: Inputs) -> list[Any]:
    return [sg.beta(name, **lengths, **options, outside="ignore"), sg.status(name, **lengths, **options)]


def grid(name: str, options: Inputs, axes: Inputs) -> list[Any]:
    with mock.patch.object(stages, "_WORTH_SPLITTING", 0):  # cut into stages, as only a large grid is
        return [sg.beta(name, **axes, **options, outside="ignore")]


def kernel(name: str, options: Inputs, lengths: Inputs) -> list[Any]:
    beta = sg.kernel(name, **options)
    return [[beta(*point) for point in zip(*lengths.values(), strict=True)]]


def critical_size(name: str, inputs: Inputs) -> list[Any]:
    return list(sg.critical_size(name, **inputs, outside="ignore", with_outcome=True))


def life(name: str, inputs: Inputs) -> list[Any]:
    grown = sg.life(name, **inputs, law="paris", coefficient=1e-9, exponent=3.3, outside="ignore")
    return [grown.cycles, grown.a, grown.c, grown.outcome]


def table(axes: Inputs, values: Any, x: Any, y: Any) -> list[Any]:
    own = sg.define("own", beta=(chart := sg.Table(axes, values)))
    return [chart(x, y, outside="ignore"), sg.beta(own, a_over_s=x, b_over_s=y, outside="ignore")]


def traced(name: str) -> Expr:
    arguments = [variable("x"), variable("y")][: getattr(getattr(np, name), "nin", 1)]
    if name in OF_CONDITIONS:
        return as_number(OF_CONDITIONS[name](*(as_condition(each) & (each < 1) for each in arguments)))
    return as_number(OF_NUMBERS[name](*arguments))


def functions(names: list[str], x: Any, y: Any) -> list[Any]:
    found = [np.empty(x.shape) for _ in names]
    stages.run(tuple(map(traced, names)), {"x": x, "y": y}, x.shape, found)
    return found


def always_calls_the_c_library(name: str) -> bool:
    return any(expr.op == "libm" for expr in walk(lowered([traced(name)])))


def cases_of(name: str, options: Inputs) -> Iterator[Case]:
    from benchmarks.cases import scattered_lengths

    entry, label = SOLUTIONS[name], ", ".join([name, *map(str, options.values())])
    valid, crack = scattered_lengths(name, POINTS), entry.grows[0]
    # Every fourth crack is stretched, which takes some out of the valid range, and some out of the part.
    lengths = valid | {crack: valid[crack] * np.resize([1, 1, 1, 3], POINTS)}
    lengths[crack][:3] = 0, math.inf, math.nan
    yield f"array {label}", array, (name, options, lengths)
    yield f"kernel {label}", kernel, (name, options, lengths)

    count = math.ceil(20_000 ** (1 / len(entry.typical)))
    axes = np.ix_(*(np.linspace(*ends, count) for ends in entry.typical.values()))
    yield f"grid {label}", grid, (name, options, dict(zip(entry.typical, axes, strict=True)))

    if options["loading"] == entry.applied_names[0]:
        cracks = {key: values[:CRACKS] for key, values in valid.items() if key != "phi_rad"}
        loaded = {key: choice for key, choice in options.items() if key not in ("loading", "tip")}
        loaded |= {options["loading"]: 100.0} | ({"t": 1.0} if entry.lengths_of_k != entry.lengths else {})
        yield f"life {label}", life, (name, loaded | cracks | {"final_size": 1.5 * cracks[crack]})
        shape = {"a_over_c": cracks["a"] / cracks.pop("c")} if {"a", "c"} <= set(cracks) else {}
        rest = {key: values for key, values in cracks.items() if key != crack}
        yield f"critical_size {label}", critical_size, (name, loaded | rest | shape | {"toughness": 250.0})


def every_case() -> Iterator[Case]:
    random = np.random.default_rng(0)
    x, y = np.hstack([random.uniform(-size, size, (2, POINTS)) for size in (1, 4, 60)])
    axes = {"a_over_s": np.sort(random.uniform(0, 4, 300)), "b_over_s": np.sort(random.uniform(0, 4, 7))}
    yield "table, alone and as a solution", table, (axes, random.uniform(0.5, 2, (300, 7)), abs(x), abs(y))
    for kind in ("functions", "library"):
        names = [name for name in OF_NUMBERS | OF_CONDITIONS if always_calls_the_c_library(name) == (kind == "library")]
        for some in (names[first : first + 12] for first in range(0, len(names), 12)):
            yield f"{kind} {', '.join(some)}", functions, (some, x, y)
    for name, entry in SOLUTIONS.items():
        for choices in itertools.product(entry.load_names, *entry.options.values()):
            if entry.formula(choices[0], options := dict(zip(entry.choices, choices, strict=True))):
                yield from cases_of(name, options)


def differences(found: Any, expected: Any) -> Any:
    """The relative difference wherever the bits differ. Any NaN matches any other: the processors sign it unalike."""
    found, expected = np.asarray(found), np.asarray(expected)
    if expected.dtype.kind != "f":
        return np.full(np.sum(found != expected), math.inf)
    differs = (found.view(np.uint64) != expected.view(np.uint64)) & ~(np.isnan(found) & np.isnan(expected))
    with np.errstate(all="ignore"):
        return abs((found - expected) / expected)[differs]


def save(file: Path, *patterns: str) -> int:
    chosen = [case for case in every_case() if re.search("|".join(patterns), case[0])]
    if not chosen:
        sys.exit("No label matches these patterns.")
    file.write_bytes(pickle.dumps([(label, run, given, run(*given)) for label, run, given in chosen]))
    return 0


def check(file: Path) -> int:
    report, passes = functools.partial(print, flush=True), []
    report(f"On {platform.machine()}, with Python {platform.python_version()}:")
    for label, run, given, expected in pickle.loads(file.read_bytes()):
        gaps = np.concatenate([differences(*pair) for pair in zip(run(*given), expected, strict=True)])
        passes.append(not gaps.size or (label.startswith("library") and gaps.max() <= LIBRARY_TOLERANCE))
        verdict = f"{gaps.size} differ, by up to {gaps.max():.1e}" if gaps.size else "the same bits"
        report(f"{'ok    ' if passes[-1] else 'FAILED'} {label}: {sum(map(np.size, expected))} values, {verdict}")
    report(f"{sum(passes)} passed, {len(passes) - sum(passes)} failed")
    return int(not all(passes))


if __name__ == "__main__":
    half, file, *patterns = sys.argv[1:]
    sys.exit({"save": save, "check": check}[half](Path(file), *patterns))
