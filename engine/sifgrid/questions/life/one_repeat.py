"""What one repeat of a history stands for in service, such as 1,000 flights."""

import math
import re
from typing import Any, NamedTuple

from ...errors import InputError
from ...evaluation.containers import is_a

_EXAMPLE = 'one_repeat="1000 flights"'
# A comma or a space within the number must set off thousands. "1,5 hours" and "0,500 hours" are refused.
_AMOUNT_AND_WORD = re.compile(
    r"([1-9]\d{0,2}(?:[, _]\d{3})+(?:\.\d+)?|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?![eE][-+]?\d) ?([^\W\d_].*)"
)
_MORE_OF_THE_AMOUNT = re.compile(r"(?i)(?:x|times|to|and|or) ?\d|(?:k|m|hundred|thousand|million)s? \w")


class OneRepeat(NamedTuple):
    amount: float
    word: str  # the user's own, which is never read as a unit

    def __str__(self) -> str:
        return f"{self.amount:.12g} {self.word}"


def read_one_repeat(value: Any) -> OneRepeat:
    text = (
        f"{float(value.magnitude)!r} {value.units:D}" if is_a(value, "pint", "Quantity") and not value.ndim else value
    )
    if not isinstance(text, str) or not (match := _AMOUNT_AND_WORD.fullmatch(" ".join(text.split()))):
        raise InputError(
            f"one_repeat must be a number, with a decimal point if any, and then a word, as in {_EXAMPLE}, "
            f"not {repr(value)[:60]}."
        )
    if _MORE_OF_THE_AMOUNT.match(match[2]):
        raise InputError(f"one_repeat needs its amount as one plain number, as in {_EXAMPLE}, not {value!r}.")
    if not 0 < (amount := float(re.sub("[, _]", "", match[1]))) < math.inf:
        raise InputError(f"one_repeat must be a finite amount above 0, as in {_EXAMPLE}, not {value!r}.")
    return OneRepeat(amount, match[2])
