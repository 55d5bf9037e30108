"""Every solution, load and fit, compiled from both languages, against the kernel."""

import functools
import itertools
import math

import numpy as np
import pytest

import sifgrid as sg
from benchmarks import cases
from tests.printing.compiling import LANGUAGES, assert_matches, compiled
from tests.support import variants

PRINTED = [(*variant, "nan") for variant in variants()] + [(*variant, "ignore") for variant in variants()[::6]]
ODD = [0.0, -0.0, math.inf, -math.inf, math.nan, -1.0, 1e-100, 1e100]
ROUND_LENGTHS = [0, 0.1, 0.2, 0.25, 0.4, 0.5, 0.8, 0.9, 1, 1, 2, 2.5, 4, 5, 8, 10, 20, 100, math.inf]
ROUND_ANGLES = np.radians([0, 3, 45, 87, 90, 135, 180, -90, 270, 360, 1e6])


def edges(kernel, inside):
    """Along each argument, points on both sides of where the value ends."""
    for axis, factor in itertools.product(range(len(inside)), (1e-6, 1e6, -1e3)):

        def moved(value, axis=axis):
            return [*inside[:axis], value, *inside[axis + 1 :]]

        good, bad = inside[axis], inside[axis] * factor
        if math.isnan(kernel(*moved(bad))):
            for _ in range(70):
                middle = (good + bad) / 2
                good, bad = (good, middle) if math.isnan(kernel(*moved(middle))) else (middle, bad)
            yield from (moved(good * (1 + share)) for share in (-1e-4, -1e-9, 1e-9, 1e-4))


@functools.cache
def points_and_values(number):
    solution, options, outside = PRINTED[number]
    kernel, random = sg.kernel(solution, **options), np.random.default_rng(number)
    inputs = cases.scattered_lengths(solution, 200)
    typical = np.column_stack(list(inputs.values()))
    odd = np.where(random.random((600, len(inputs))) < 0.3, random.choice(ODD, (600, len(inputs))), typical[:1])
    round_ = np.column_stack([random.choice(ROUND_ANGLES if "_rad" in x else ROUND_LENGTHS, 3000) for x in inputs])
    near = [point for inside in typical[:3].tolist() for point in edges(kernel, inside)]
    points = np.vstack([typical, typical * np.exp(random.normal(size=typical.shape)), odd, round_, *near])
    if outside == "nan":
        return points, np.array([kernel(*point) for point in points.tolist()])
    return points, sg.beta(solution, **dict(zip(inputs, points.T, strict=True)), **options, outside="ignore")


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.slow
def test_each_compiles_without_a_warning_and_matches_the_kernel(language, tmp_path):
    sources = {
        f"beta{i}": (
            sg.source(name, language, name=f"beta{i}", outside=outside, **options),
            points_and_values(i)[0].shape[1],
        )
        for i, (name, options, outside) in enumerate(PRINTED)
    }
    assert max(len(line) for text, _ in sources.values() for line in text.splitlines()) <= 132
    call, faults = compiled(language, sources, tmp_path), []
    for i, (name, options, outside) in enumerate(PRINTED):
        points, expected = points_and_values(i)
        never_valid = sg.solution(name).formula(options["loading"], options).never_valid and outside == "nan"
        assert np.isnan(expected).sum() > 100 and (never_valid or np.isfinite(expected).sum() > 20)
        try:
            assert_matches(call(f"beta{i}", points), expected, points)
        except AssertionError as error:
            faults.append(f"{name} {options} {outside}: {error}")
    assert not faults, "\n".join(faults)
