"""Other names by which engineers head a solution's inputs: 2c, Width, Crack depth a, a specimen's B and P."""

import functools
import re
from typing import NamedTuple

from ..evaluation.geometry import ends
from ..solutions.entry import Solution
from .crack_words import crack_words
from .walls import has_wall, may_be_a_label, wall_size


class Alias(NamedTuple):
    name: str  # of the input
    scale: float = 1.0  # the input is this multiple of the column


_PART_WORDS = {"width": "W", "thickness": "t", "diameter": "D", "dia": "D", "height": "H", "radius": "R"}
_PARTS = {"plate", "specimen", "panel", "sheet", "strip", "wall", "lug", "hole", "bar", "full", "mean"}
_CRACKS = {"crack", "flaw", "defect", "surface", "measured", "initial", "final"}
_SIZES = {"depth", "length", "size"}
_RATIOS = {"ratio", "aspect", "relative", "normalised", "normalized"}
_FORCES = {"load", "force"}
_NOUNS = {*_PART_WORDS, *_SIZES, *_RATIOS, *_FORCES}
_WORDS = {*_NOUNS, *_PARTS, *_CRACKS, "half", "total", "applied"}
_SUPPORTS, _GAPS = {"roller", "rollers", "support", "supports"}, {"distance", "spacing", "separation"}
_GROOVED = {"net", "groove", "grooves", "grooved"}
_SYMBOL = re.compile(r"2?[A-Za-z](?:_over_2?[A-Za-z])?")


@functools.lru_cache(maxsize=4096)
def _split(header: str) -> tuple[str, frozenset[str]] | None:
    """The symbol and the words of `Crack depth a`; None if it has any other word."""
    parts = re.findall(r"2?[A-Za-z]_over_2?[A-Za-z](?![A-Za-z])|[^\s,_:()-]+", header[:100])
    symbols = [part for part in parts if _SYMBOL.fullmatch(part)]
    words = frozenset(part.lower().rstrip(".") for part in parts if part not in symbols)
    return None if len(symbols) > 1 or not words <= _WORDS else ("".join(symbols), words)


@functools.lru_cache(maxsize=4096)
def _of_specimen(header: str) -> Alias | None:
    """A span or a net thickness, among any other words: K would be wrong in silence if either were passed over."""
    top, _, bottom = re.sub(r"(?<=[a-z])(?=S)", " ", header[:100]).lower().partition("_over_")
    words = set(re.findall(r"[a-z]+", top))
    if ("span" in words and "life" not in words) or (words & _SUPPORTS and words & _GAPS):
        return Alias("S_over_W" if bottom or "ratio" in words else "S", 2.0 if "half" in words else 1.0)
    if re.fullmatch(r"[bt][ _,.-]?(?:n|net)", top) or (words & _GROOVED and words & {"thickness", "b", "bn", "t"}):
        return Alias("t_net_over_t" if bottom or "ratio" in words else "t_net")
    return None


def resembles_input(header: str) -> bool:
    """Whether it could name an input of some solution."""
    if _of_specimen(header) or (wall_size(header) and not may_be_a_label(header)):
        return True
    symbol, words = _split(header) or ("", frozenset())
    return bool(words & _NOUNS) or (not words and ("2" in symbol or symbol in ("B", "P")))


def halved(symbol: str, lengths: tuple[str, ...]) -> Alias:
    """2a is twice a, and a/2c half of a/c, if a and c are among `lengths`."""
    parts = symbol.split("_over_")
    doubled = [part[:1] == "2" and part[1:].lower() in lengths for part in parts]
    name = "_over_".join(part[1:].lower() if twice else part for part, twice in zip(parts, doubled, strict=True))
    return Alias(name, 2.0 ** (sum(doubled[1:]) - doubled[0]))


def alias(entry: Solution, header: str) -> Alias | None:
    """The input that the name of a header stands for in this solution."""
    if named := _of_specimen(header):
        return named if ends(named.name)[0] in entry.all_lengths and "force" in entry.load_names else None
    dividend, over, divisor = header.partition("_over_")
    if has_wall(entry) and (size := wall_size(dividend)) and divisor.lower() in ("", "t"):
        return Alias(size + over + divisor.lower())
    if (parts := _split(header)) is None:
        return None
    symbol, words = parts
    if "hole" in words and (words & _NOUNS) - {"diameter", "dia"}:
        return None  # a hole's width is not the part's, nor its radius a cylinder's
    if has_wall(entry) and "mean" in words and words - _PARTS in ({"diameter"}, {"dia"}) and symbol in ("", "D"):
        return Alias("R", 0.5)
    if words & _FORCES or symbol == "P":
        is_force = "force" in entry.load_names and symbol in ("", "P") and words <= {*_FORCES, "applied"}
        return Alias("force") if is_force else None
    if (symbol.upper() == "B" and "thickness" in words) or (symbol == "B" and "force" in entry.load_names):
        symbol = "t"
    spelt = {length.lower(): length for length in entry.all_lengths}
    if words & _NOUNS:  # the words settle what letter case would leave open
        symbol = spelt.get(symbol.lower(), symbol)
    halves = crack_words(entry).halves
    found = halved(symbol or _symbol_for(entry, words), halves)
    if "_over_" in found.name:
        top, bottom = (spelt.get(end.lower()) for end in ends(found.name))
        fits = top and bottom and top != bottom and "half" not in words
        return Alias(f"{top}_over_{bottom}", found.scale) if fits else None
    if found.name in entry.grows:
        whole_or_half = "total" if found.scale == 1 and found.name in halves else "half"
        return found if words <= {*_CRACKS, *_SIZES, "half", "total"} - {whole_or_half} else None
    meant = {_PART_WORDS.get(word) for word in words - _PARTS}
    return found if found.name in entry.all_lengths and meant <= {found.name} else None


def _symbol_for(entry: Solution, words: frozenset[str]) -> str:
    if len(nouns := words & _NOUNS) != 1:
        return ""
    (noun,), known = nouns, crack_words(entry)
    if noun in _PART_WORDS:
        return _PART_WORDS[noun]
    if noun == "length" and words & {"half", "total"} and (half := known.halves):
        return half[-1] if "half" in words else f"2{half[-1]}"
    if noun == "depth" and (entry.based_on or entry.name).endswith("bend_specimen") and not words & _CRACKS:
        return ""  # a beam's depth is W
    return {"depth": known.depth, "length": known.length}.get(noun, "")
