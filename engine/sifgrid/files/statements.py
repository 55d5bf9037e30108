"""Finds a stress ratio or a unit in a title or a header, so that a reader can check it and need not pass it over."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from .cells import is_intensity, per_cycle

_LOAD = r"(?:s|σ|sigma|k|p|f|stress|load|force)?"
_QUOTIENT = rf"{_LOAD}min(?:imum)?{_LOAD}(?:over|/){_LOAD}max(?:imum)?{_LOAD}"
_RATIO_HEADER = re.compile(
    rf"(?:applied|nominal|test)?(?:(?:stress|load|force|cycle|cyclic|fatigue)?r|(?:r|stress|load|force|cycle)ratio"
    rf"|ratior|{_QUOTIENT}|=){{1,4}}(?:ratio|values?|val|factor|used)?"
)
_RATIO_STATEMENT = re.compile(
    r"(?:(?<![^\W_])R(?:[ _-]?(?:ratio|value))?|\b(?:stress|load|force)[ _-]?ratio|min\w* ?/ ?\w*max\w*)"
    r"(?: ?[(\[][^\d()\[\]]{0,20}[)\]])?(?P<link>(?:[ =＝:：,≈~<>≤≥]|\b(?:of|is|was)\b){0,8})"
    r"(?P<number>[-−–+]? ?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e-?\d+)?)(?P<rest>[^;]{0,12})",
    re.IGNORECASE,
)
_RATIO_MENTION = re.compile(r"(?i:\b(?:stress|load|r)[ _-]?ratio|constant[ -]k ?max)|(?:^|, |[Hh]igh[ -])R(?:$|,| ?=)")
# In a CSV the comma of R = 0,5 parts two cells, and in "R = 0 and 0.5" the first number is not the only one.
_FURTHER_NUMBER = re.compile(r"(?i) ?(?:,|and|to|or|&|-|–|…|\.\.\.?|/) ?[-−]?(?:0?\.\d+|\d{1,2})(?![\d.:/-]| ?[°%])")
_FURTHER_UNIT = re.compile(r"(?i) ?(?:hz|[ck]|deg|mm|mpa|kn)\b")
_WORD = re.compile(r"[^\s,;:=\[\]]+")
_LONGEST = 2000  # characters of one title that are searched
_POWER_OF_TEN = re.compile(r"(?i)(?:\bin|\bunits?|[(\[×x*])[\s:]*(?:1\.?0? ?e-?\d+|10 ?(?:\^|\*\*)?[-−⁻]\S+)[\s×x*]*$")
_LENGTHS = ("m", "cm", "mm", "µm", "μm", "um", "nm", "inch", "inches")
_BEFORE_A_RATE = re.compile(r"(?i)\bunits?\b|(?:da/?dn|\brates?)(?: in)?[\s:,(\[]*$")
_NUMBER = re.compile(r"(?<![\w-])[-+]?[\d.]+(?:[eE][-+]?\d+)?\s*$")


class StatedRatio(NamedTuple):
    text: str
    value: float | None  # None if the text gives several numbers, or a bound


class StatedUnit(NamedTuple):
    text: str
    is_rate: bool  # a length per cycle; otherwise a unit of K
    is_scaled: bool  # by a power of ten, as in "10^-6 mm/cycle"


def names_stress_ratio(name: str) -> bool:
    """Whether the name in a header is one such as `R`, `R value`, `Stress ratio R` or `Smin/Smax`."""
    return _RATIO_HEADER.fullmatch(re.sub(r"[\s_.,:()-]", "", name[:100].lower())) is not None


def stress_ratios_in(text: str) -> Iterator[StatedRatio]:
    """Statements such as `R = 0.5`, `R0.1` and `Stress ratio: -1`. `R2`, `R-12` and `R = 50 mm` are none."""
    text = text[:_LONGEST]
    start = 0
    while match := _RATIO_STATEMENT.search(text, start):
        start, rest = match.end("number"), match["rest"]
        number = re.sub("[−–]", "-", match["number"]).replace(",", ".").replace(" ", "")
        value = float(number) / (100 if rest.lstrip().startswith("%") else 1)
        is_bare = match.start("link") - match.start() == 1
        is_name = is_bare and not re.search("[=＝:：,≈<>≤≥]", match["link"]) and "." not in number and number != "-1"
        if is_name or (is_bare and value > 1 and "=" not in match["link"]) or re.match(r" ?(?:[cm]m|°)", rest):
            continue
        further = _FURTHER_NUMBER.match(rest)
        if re.search("[<>≤≥]", match["link"]):
            yield StatedRatio(text[match.start() : start], None)
        elif further and not _FURTHER_UNIT.match(rest, further.end()):
            yield StatedRatio(text[match.start() : start + further.end()], None)
        else:
            yield StatedRatio(text[match.start() : start], value)


def mentions_stress_ratio(text: str) -> bool:
    return _RATIO_MENTION.search(text[:_LONGEST]) is not None


def growth_units_in(text: str) -> Iterator[StatedUnit]:
    """The units of K and of da/dN in a text. That of a single value, as in `Kc = 60 MPa√m`, is not the table's."""
    text = text[:_LONGEST]
    words, done = list(_WORD.finditer(text)), 0
    for first, size in itertools.product(range(len(words)), (4, 3, 2, 1)):
        if first < done or first + size > len(words):
            continue
        phrase = text[words[first].start() : words[first + size - 1].end()].rstrip(".")
        for unit in _unwrapped(phrase):
            start = text.index(unit, words[first].start())
            before, after = text[:start], text[start + len(unit) :]
            if (is_rate := _is_rate_in_prose(unit, before, after)) or _is_intensity_in_prose(unit):
                is_scaled = _POWER_OF_TEN.search(before) is not None
                if is_scaled or not _NUMBER.search(before):
                    yield StatedUnit(unit, is_rate, is_scaled)
                done = first + size
                break


def _unwrapped(phrase: str) -> list[str]:
    """What may be a unit in `(MPa√m)`, `dK(MPa√m)`, `(mm/cycle` or `ksi*sqrt(in)`."""
    inner = phrase.partition("(")[2]
    return [text for text in (phrase.removesuffix(")"), phrase, inner.removesuffix(")"), inner) if text[:1].isalpha()]


def _is_rate_in_prose(text: str, before: str, after: str) -> bool:
    """A plain length is one in `da/dN in mm` and in `Units: mm, MPa√m`."""
    is_length = text in _LENGTHS or (text == "in" and re.match(r"[,;)\]]|\.?$| and ", after) is not None)
    return per_cycle(text) is not None or (is_length and _BEFORE_A_RATE.search(before) is not None)


def _is_intensity_in_prose(text: str) -> bool:
    """pint takes many words for units, and is slow, so it sees only what starts as a stress or a force does."""
    return re.match(r"(?i)[kmg]?pa|[kp]si|[km]?n ?[/*·. ]? ?mm?", text) is not None and is_intensity(text)
