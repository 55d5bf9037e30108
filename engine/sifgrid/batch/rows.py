"""Evaluates the rows of a batch. Rows that give the same inputs run together; a bad row spoils no other."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .. import angles
from ..compiler.stages import Array
from ..errors import InputError
from ..evaluation import units
from ..evaluation.beta_and_k import BETA, K
from ..evaluation.geometry import Path, Tree, ends, geometric_names, spoken
from ..evaluation.loads import cycling
from ..evaluation.names import choose
from ..evaluation.preparing import prepare
from ..evaluation.question import Question, open_length
from ..evaluation.shared_fits import ignores_fit
from ..profiles.question import NAMES, with_profiles_of
from ..questions.largest import LARGEST_BETA, LARGEST_K
from ..solutions.entry import Solution
from .columns import Inputs
from .places import Place
from .settings import runs
from .walls import WALL_SIZES, has_wall

_AGREEMENT = 1e-3  # relative: a redundant ratio is usually rounded to three or four figures


class _BadColumn(InputError):
    def __init__(self, column: int | None, message: str) -> None:
        super().__init__(message)
        self.column = column


@dataclass
class Results:
    K: Array
    status: Array  # 0 for a bad row
    reasons: Array
    betas: dict[str, Array] = field(default_factory=dict)  # by load; "" where the rows name theirs with `loading`
    angles: Array | None = None  # φ of the front's maximum, in rows that give no angle
    unit: str | None = None
    answers: dict[tuple[str, str | None], Array] = field(default_factory=dict)  # to --find, by output and unit
    problems: dict[int, tuple[int | None, str]] = field(default_factory=dict)  # by row: the column, and the cause
    notes: dict[str, None] = field(default_factory=dict)
    counted: set[str] = field(default_factory=set)  # the answers that have a word of the user's in place of a unit

    @property
    def has_units(self) -> bool:
        return bool(self.unit) or any(unit for name, unit in self.answers if name not in self.counted)

    def reject(self, rows: Any, column: int | None, message: str) -> None:
        for row in np.atleast_1d(rows).tolist():
            self.problems.setdefault(row, (column, message))


def evaluate(inputs: Inputs, unit: str | None) -> Results:
    count = len(inputs.sheet.row_numbers)
    results = Results(np.full(count, np.nan), np.zeros(count, np.uint8), np.full(count, "", object), unit=unit)
    results.reject(
        inputs.sheet.overlong, None, "there are more cells than headers; is a decimal comma splitting a number?"
    )
    for row, cause in inputs.refused.items():
        results.reject(row, None, cause)
    for column, numbers in inputs.numbers.items():
        for row, cause in numbers.errors.items():
            results.reject(row, column, cause)
    bad_cells = len(results.problems)
    for rows in _groups(inputs, results):
        try:
            _evaluate_group(inputs, rows, results)
        except InputError as error:
            if len(rows) == count and not bad_cells and not isinstance(error, _BadColumn):
                raise  # the fault lies with the file as a whole
            blanks = "" if isinstance(error, _BadColumn) else _blank_lengths(inputs, int(rows[0]))
            results.reject(rows, getattr(error, "column", None), str(error).rstrip(".") + blanks)
    return results


def _blank_lengths(inputs: Inputs, row: int) -> str:
    """A sentence on the row's blank lengths, which are the likely cause of its error."""
    solution = inputs.solutions.values[inputs.solutions.codes[row]]
    places, lengths = inputs.places[solution], inputs.offered.entries[solution].lengths
    columns = [place.column for name, place in places.items() if name in lengths or name in WALL_SIZES]
    blank = [repr(inputs.sheet.headers[i]) for i in columns if np.isnan(inputs.numbers[i].values[row])]
    return f". The row is blank under {spoken(blank)}" if blank else ""


def _tables(inputs: Inputs, places: Mapping[str, Place]) -> dict[str, int]:
    """The column of each setting that may differ among the rows of one run."""
    return {name: place.column for name, place in places.items() if name in inputs.question.several}


def _groups(inputs: Inputs, results: Results) -> Iterator[Array]:
    """Good rows with the same solution and options, and with blanks, zeros and infinities in the same columns."""
    tables = {column for places in inputs.places.values() for column in _tables(inputs, places).values()}
    keys = [inputs.solutions.codes]
    for column, words in inputs.options.items():
        keys.append(np.array(list(map(bool, words.values)), int)[words.codes] if column in tables else words.codes)
    keys += [np.isnan(values) + 2 * (values == 0) + 3 * np.isinf(values) for values, _ in inputs.numbers.values()]
    joint = np.zeros(len(results.K), np.int64)
    for key in keys:
        if key.any():
            joint = pd.factorize(joint * (key.max() + 1) + key)[0]
    joint[list(results.problems)] = -1
    order = np.argsort(joint, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(joint[order])) + 1):
        if joint[rows[0]] >= 0:
            yield rows


@contextlib.contextmanager
def _blaming(column: int | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _BadColumn(column, str(error)) from None


def _options(inputs: Inputs, entry: Solution, row: int) -> dict[str, Any]:
    chosen, choices = {}, inputs.question.choices(entry)
    for name, (column, _) in inputs.places[entry.name].items():
        if column in inputs.options and (text := inputs.options[column].values[inputs.options[column].codes[row]]):
            if name in inputs.question.settings:
                chosen[name] = text
                continue
            spelt = {str(choice).lower(): choice for choice in choices[name]}
            word = re.sub(r"[.,]0*$", "", text.lower())
            if name != "fit" or not ignores_fit(entry, word):
                with _blaming(column):
                    chosen[name] = choose(entry, name, spelt.get(word, text), choices[name])
    return chosen


def _given(inputs: Inputs, entry: Solution, rows: Array, results: Results) -> dict[str, Any]:
    """The group's numbers, with their units. A filled cell that the solution cannot use is never dropped in silence."""
    given = {}
    for column, (values, _) in inputs.numbers.items():
        unit, text = inputs.headers[column].unit, inputs.sheet.headers[column]
        if np.isnan(values[rows[0]]):
            continue
        scales = {name: place.scale for name, place in inputs.places[entry.name].items() if place.column == column}
        for name, scale in scales.items():
            given[name] = values[rows] * scale if unit is None else units.Measured(values[rows] * scale, unit)
        if scales:
            continue
        if not _holds_load(inputs, column):
            results.notes[f"the column {text!r} is ignored in rows of {entry.name}, which does not take it."] = None
        elif values[rows[0]] != 0:
            raise _BadColumn(column, f"{entry.name} takes no such load. Leave the cell blank")
    return given


def _holds_load(inputs: Inputs, column: int) -> bool:
    return any(
        name in entry.load_names and place.column == column
        for entry in inputs.entries
        for name, place in inputs.places[entry.name].items()
    )


def _along(path: Path, numbers: Mapping[str, Array]) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(np.prod([numbers[edge] if upright else 1 / numbers[edge] for edge, upright in path], axis=0))


def _drop_redundant(inputs: Inputs, entry: Solution, numbers: dict[str, Array], rows: Array, results: Results) -> None:
    """Keep a spanning tree, plain lengths first. Rows in which another input disagrees with it are rejected."""
    places, kept = inputs.places[entry.name], list[str]()

    def check(name: str, implied: Array, others: list[str]) -> None:
        value = numbers.pop(name)
        for i in np.flatnonzero(~np.isclose(value, implied, rtol=_AGREEMENT, atol=0) & ~np.isnan(implied)):
            cause = f"{name} is {value[i]:g}, but from {spoken(others)} it is {implied[i]:g}"
            results.reject(rows[i], places[name].column, cause)

    for name in (name for name in geometric_names(entry) if name in numbers):
        if (path := Tree(entry, kept).path(*ends(name))) is None:
            kept.append(name)
        else:
            check(name, _along(path, numbers), [edge for edge, _ in path])
    for name, implied, others in _repeated_radii(entry, Tree(entry, kept), numbers):
        check(name, implied, others)
    if len(both := angles.given(entry.angle, numbers)) == 2:
        in_degrees, in_radians = both
        check(in_radians, np.radians(numbers[in_degrees]), [in_degrees])


def _repeated_radii(entry: Solution, tree: Tree, numbers: Mapping[str, Array]) -> list[tuple[str, Array, list[str]]]:
    """Each input that sizes a cylinder a second time, its value by the first, and the inputs that give that value."""
    forms = {"R": (1.0, 0.0)} | {size.name: (size.times, size.share) for size in entry.alternatives}
    paths = {length: path for length in forms if has_wall(entry) and (path := tree.path(length, "t"))}
    if len(paths) < 2:
        return []
    first, *later = paths
    R_over_t, found = forms[first][0] * _along(paths[first], numbers) + forms[first][1], []
    for length in later:
        (name, upright), *rest = paths[length]
        if sum(length in ends(edge) for edge in tree.names) == 1:
            times, share = forms[length]
            with np.errstate(all="ignore"):
                value = (R_over_t - share) / times / _along(rest, numbers)
                found.append((name, value if upright else 1 / value, [edge for edge, _ in paths[first]]))
    return found


def _evaluate_group(inputs: Inputs, rows: Array, results: Results) -> None:
    with _blaming(inputs.solution_column):
        if not (name := inputs.solutions.values[inputs.solutions.codes[rows[0]]]):
            raise InputError("the cell is blank. Name a solution there, or give --solution")
        entry = inputs.offered.look_up(name)
    inputs.question.with_functions([entry])  # only now is it known whose names a function's could clash with
    options, given = _options(inputs, entry, int(rows[0])), _given(inputs, entry, rows, results)
    loads = _loads(entry, options, given)
    dimensions = {name: inputs.question.dimension_of(entry, name) for name in given}
    wanted = results.unit if (loads or NAMES & options.keys()) and not inputs.question.name else None
    numbers, stated = units.read(given, dimensions, wanted)
    numbers = {name: stated.to_working(name, value) for name, value in numbers.items()}
    _drop_redundant(inputs, entry, numbers, rows, results)
    if inputs.question is K:
        _k_and_beta(inputs, K, entry, numbers, options, stated, rows, results)
    else:
        _find_by_settings(inputs, entry, numbers, options, cycling(given, entry), stated, rows, results)


def _find_by_settings(
    inputs: Inputs, entry: Solution, numbers: dict[str, Array], options: dict[str, Any], loads: dict[str, Any],
    stated: units.Units, rows: Array, results: Results,
) -> None:  # fmt: skip
    def settle(own: Mapping[str, Any]) -> Question:
        return inputs.question.with_settings({**options, **own}, bool(stated.results), loads, inputs.read)[0]

    def reject(places: Array, cause: str) -> None:
        results.reject(rows[places], None, cause)

    columns = {
        name: inputs.options[i] for name, i in _tables(inputs, inputs.places[entry.name]).items() if name in options
    }
    texts = {name: np.array(words.values, object)[words.codes[rows]] for name, words in columns.items()}
    choices = {name: choice for name, choice in options.items() if name not in inputs.question.settings}
    for question, places, tables in runs(settle, texts, len(rows), reject):
        own = {name: values[places] for name, values in numbers.items()}
        for note in question.notes_on(entry, own):
            results.notes[f"in rows of {entry.name}, {note}"] = None
        if question.name:
            _find(question, entry, own | choices | tables, stated, rows[places], results)
        else:
            _k_and_beta(inputs, question, entry, own | tables, choices, stated, rows[places], results)


def _find(
    question: Question, entry: Solution, given: dict[str, Any], stated: units.Units, rows: Array, results: Results
) -> None:
    if "size" in question.finds and (sought := open_length(entry, given)):
        results.notes[f"in rows of {entry.name} that give no {sought}, the size that is sought is {sought}."] = None
    elif "size" in question.finds and (sizes := _forget_size(entry, given)):
        use = "only for the crack's shape" if len(entry.grows) > 1 else "for nothing"
        results.notes[f"the size is what is sought, so rows of {entry.name} use {spoken(sizes)} {use}."] = None
    loads = [load for load in entry.load_names if load in given]
    if "load" in question.finds and len(loads) > 1 and (load := given.get("loading")) in loads:
        results.notes[f"where loading is {load}, that load is what is sought, and its own value is not used."] = None
        del given[load]
    program, arrays = prepare(question, entry, given)
    stated = stated.giving(results.unit, program.dimensions().values())
    values, results.status[rows], results.reasons[rows] = program.explain(arrays, rows.shape)
    results.counted.update(question.counted_in)
    for (name, dimension), found in zip(program.dimensions().items(), values, strict=True):
        if name in question.omitted(program.request):
            continue
        column = results.answers.setdefault(
            (name, question.counted_in.get(name) or stated.results.get(dimension)), np.full(len(results.K), np.nan)
        )
        column[rows] = found * stated.result_factor(dimension)


def _forget_size(entry: Solution, given: dict[str, Any]) -> list[str]:
    """Take out the inputs that set the crack's size, and return their names. What else they imply is kept."""
    names = [name for name in geometric_names(entry) if name in given]
    tree, numbers = Tree(entry, names), dict(given)
    sizes = [name for name in names if sum(end in entry.grows for end in ends(name)) == 1]
    for name in sizes:
        del given[name]
    for name in geometric_names(entry) if sizes else ():
        rest = Tree(entry, (other for other in geometric_names(entry) if other in given))
        top, bottom = ends(name)
        if (top in entry.grows) == (bottom in entry.grows) and rest.path(top, bottom) is None:
            given |= {name: _along(path, numbers)} if (path := tree.path(top, bottom)) else {}
    return sizes


def _k_and_beta(
    inputs: Inputs, k: Question, entry: Solution, numbers: dict[str, Array], options: dict[str, Any],
    stated: units.Units, rows: Array, results: Results,
) -> None:  # fmt: skip
    loads = [load for load in entry.load_names if load in numbers]
    geometry = {name: values for name, values in numbers.items() if name not in (*entry.load_names, *k.own_inputs)}
    is_loaded = bool(loads) or any(name in numbers for name in k.own_inputs) or k.has_profile

    def run(question: Any, arguments: Mapping[str, Any], output: int = 0) -> tuple[Array, Array, Array]:
        program, arrays = prepare(question, entry, arguments)
        values, status, reasons = program.explain(arrays, rows.shape)
        return values[output], status, reasons

    front = None
    if entry.angle == "phi" and not angles.given("phi", numbers):
        front = run(with_profiles_of(k, LARGEST_K) if is_loaded else LARGEST_BETA, numbers | options, output=1)
        numbers["phi_deg"] = geometry["phi_deg"] = np.nan_to_num(front[0])
    if is_loaded:
        found, status, reasons = run(k, numbers | options)
        betas = {load: run(BETA, geometry | options | {"loading": load})[0] for load in loads}
        if results.unit is None and stated.results and not np.isnan(results.K).all():
            raise InputError("this row states units and earlier rows do not. State them for all, or for none.")
        results.unit = stated.results.get("intensity")
        results.K[rows] = found * stated.result_factor("intensity")
    else:
        beta, status, reasons = run(BETA, geometry | options)
        betas = {"": beta}
        if any(name in entry.load_names for name in inputs.places[entry.name]):
            reasons = np.where(reasons == "", "no load is given, so there is no K", reasons)
        elif results.unit or inputs.passed_through:
            wanted = spoken(entry.load_names, "or")
            results.notes[f"rows of {entry.name} have β but no K, because no column is named {wanted}."] = None
    if front is not None:
        status, reasons = np.maximum(status, front[1]), np.where(front[1] > status, front[2], reasons)
        results.angles = np.full(len(results.K), np.nan) if results.angles is None else results.angles
        results.angles[rows] = front[0]
        results.notes["rows with no angle give the maximum on the crack's front, and the φ at which it lies."] = None
    results.status[rows], results.reasons[rows] = status, reasons
    for load, beta in betas.items():
        results.betas.setdefault(load, np.full(len(results.K), np.nan))[rows] = beta


def _loads(entry: Solution, options: Mapping[str, Any], given: dict[str, Any]) -> list[str]:
    """The loads given. A zero that only fills the cell of a load with no formula is dropped."""
    complete = {name: choices[0] for name, choices in entry.options.items()} | dict(options)
    for load in entry.load_names:
        if load in given and not units.split(given[load])[0].any() and entry.formula(load, complete) is None:
            del given[load]
    return [load for load in entry.load_names if load in given]
