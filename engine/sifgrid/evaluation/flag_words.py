"""Packs a question's checks into the bits that a kernel gives for each point, and turns those back into words."""

import functools
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..compiler import flags
from ..maths.expr import FALSE, Expr, integer, where
from ..solutions.checks import Check, Severity
from .traced import Traced

_BITS = {
    Severity.IMPOSSIBLE: flags.IMPOSSIBLE_BITS,
    Severity.EXTRAPOLATED: flags.EXTRAPOLATED_BITS,
    Severity.UNANSWERED: flags.UNANSWERED_BITS,
}
_NO_VALUE = "NaN: the formula gives no finite result of the right sign"


class _Term(NamedTuple):
    bit: int  # counted through all the words
    holds: Expr

    @property
    def flag(self) -> Expr:
        return where(self.holds, integer(0), integer(1 << self.bit % flags.BITS_IN_A_WORD))


def _by_text(checks: Mapping[Check, Expr]) -> dict[Check, Expr]:
    """Checks that a user could not tell apart count as one."""
    first: dict[tuple[str, Severity], Check] = {}
    merged = Traced(())
    for check, holds in checks.items():
        merged.require({first.setdefault((check.text, check.severity), check): holds})
    return merged.checks


class FlagWords:
    """`answered` are further conditions without which a point has no value. `geometric` names the shape's inputs."""

    def __init__(self, checks: Mapping[Check, Expr], answered: Sequence[Expr], geometric: Collection[str]) -> None:
        self.texts = {0: _NO_VALUE}  # by bit
        terms = [*self._terms(_by_text(checks)), *(_Term(0, holds) for holds in answered)]
        # Checks of the geometry alone come first, so that a grid joins them before it meets the other axes.
        terms.sort(key=lambda term: (not term.bit, not term.holds.variables <= {*geometric}, len(term.holds.variables)))
        by_word: dict[int, list[Expr]] = {}
        for term in terms:
            by_word.setdefault(term.bit // flags.BITS_IN_A_WORD, []).append(term.flag)
        self.words = tuple(functools.reduce(Expr.__or__, by_word[word]) for word in sorted(by_word))

    def _terms(self, checks: Mapping[Check, Expr]) -> Iterator[_Term]:
        is_impossible, further = ~Traced((), dict(checks)).passes(Severity.IMPOSSIBLE), flags.BITS_IN_A_WORD
        of_kind = {severity: [check for check in checks if check.severity is severity] for severity in _BITS}
        for check, holds in checks.items():
            if check.severity is Severity.NO_VALUE:
                yield _Term(0, holds)
                continue
            bits, alike, is_extrapolated = _BITS[check.severity], of_kind[check.severity], _is_extrapolated(check)
            if (number := alike.index(check)) < len(bits) - (len(alike) > len(bits)):
                bit = bits[number]
                yield _Term(bit, holds)
            else:
                bit, further = further, further + 1
                yield _Term(bits[-1], holds)
                yield _Term(bit, holds | (is_impossible if is_extrapolated else FALSE))
            self.texts[bit] = f"{'extrapolated' if is_extrapolated else 'impossible'}: {check.text}"

    @property
    def tally_size(self) -> int:
        return flags.TALLY_FIRST_BIT + flags.BITS_IN_A_WORD * len(self.words)

    def reasons(self, words: Sequence[int]) -> list[str]:
        """The causes of one point's status."""
        first, *further = words
        first = first & flags.IMPOSSIBLE or (first & ~flags.NO_VALUE if first & flags.UNANSWERED else first)
        mask = sum(word << flags.BITS_IN_A_WORD * i for i, word in enumerate((first, *further)))
        return [text for bit, text in sorted(self.texts.items()) if mask >> bit & 1]


def _is_extrapolated(check: Check) -> bool:
    return check.severity is not Severity.IMPOSSIBLE
