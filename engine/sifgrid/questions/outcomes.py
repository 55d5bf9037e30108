"""A design question's answer for a caller: its value, and if wanted its outcome in words."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..evaluation.call import answer
from ..evaluation.containers import apply
from ..evaluation.question import Question
from ..profiles.question import for_inputs
from ..solutions.entry import Solution


def ask(
    question: Question, solution: Solution, inputs: Mapping[str, Any], outside: str, unit: str | None,
    with_outcome: bool,
) -> Any:  # fmt: skip
    question = for_inputs(question.for_solutions(solution), inputs, solution)
    value, codes = answer(question, solution, inputs, outside, unit=unit)
    return (value, in_words(question, codes)) if with_outcome else value


def in_words(question: Question, codes: Any) -> Any:
    words = [outcome.word for outcome in question.outputs["outcome"].outcomes]
    return apply(functools.partial(_spell, words), {"codes": codes}, {"outcome": object})[0]


def _spell(words: list[str], inputs: Mapping[str, Any]) -> tuple[Any]:
    return (np.array(words, object)[np.nan_to_num(inputs["codes"]).astype(int)],)
