"""The driver's last job: to turn a tile's flags into statuses, counts and NaNs."""

from .code import BYTE, Code, Variable, Word
from .flags import (
    BITS_IN_A_WORD,
    IMPOSSIBLE,
    NO_VALUE,
    TALLY_EXTRAPOLATED,
    TALLY_FIRST_BIT,
    TALLY_IMPOSSIBLE,
    UNANSWERED,
)

_BITS_OF_NAN = 0x7FF8000000000000


def union(code: Code, flags: Word, count: Word) -> Word:
    seen = Variable(code, 0)
    for i in code.range(0, count, hot=True):
        seen.set(seen.get() | flags[i])
    return seen.get()


def _is_impossible(flags: Word) -> Word:
    return ((flags & IMPOSSIBLE) != 0) | (flags == NO_VALUE)


def write_status(code: Code, flags: Word, count: Word, seen: Word, status: Word) -> None:
    with code.cases() as case:
        with case(seen):
            for i in code.range(0, count, hot=True):
                status.store(code.builder.trunc((1 + (flags[i] != 0) + _is_impossible(flags[i])).value, BYTE), i)
        with case():
            for i in code.range(0, count, hot=True):
                status.store(BYTE(1), i)


def count_bits(code: Code, flags: Word, count: Word, word: Word, tally: Word) -> None:
    """An impossible point counts under its impossible limits only, and a missing value only if nothing explains it.

    In the words after the first, the kernel has seen to that.
    """
    seen = union(code, flags, count)
    for bit in code.range(0, BITS_IN_A_WORD):
        mask = code.word(1) << bit
        with code.when(seen & mask):
            outranking = code.choose(mask & IMPOSSIBLE, 0, IMPOSSIBLE) | code.choose(mask == NO_VALUE, UNANSWERED, 0)
            watched, total = mask | code.choose(word, 0, outranking), Variable(code, 0)
            for i in code.range(0, count, hot=True):
                total.set(total.get() + ((flags[i] & watched) == mask))
            tally[TALLY_FIRST_BIT + BITS_IN_A_WORD * word + bit] += total.get()


def count_statuses(code: Code, flags: Word, count: Word, tally: Word) -> None:
    flagged, impossible = Variable(code, 0), Variable(code, 0)
    for i in code.range(0, count, hot=True):
        flagged.set(flagged.get() + (flags[i] != 0))
        impossible.set(impossible.get() + _is_impossible(flags[i]))
    tally[TALLY_EXTRAPOLATED] += flagged.get() - impossible.get()
    tally[TALLY_IMPOSSIBLE] += impossible.get()


def blank(code: Code, flags: Word, count: Word, blanked: Word, values: Word) -> None:
    for i in code.range(0, count, hot=True):
        values[i] = code.choose(flags[i] & blanked, _BITS_OF_NAN, values[i])
