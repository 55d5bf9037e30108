"""Turns any set of lengths and ratios into the ratios that a formula reads.

Lengths are the nodes of a graph and inputs are its edges. A plain length joins its node to the unit, `UNIT`.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from .. import angles
from ..errors import InputError
from ..maths.expr import ONE, Expr, equal, lift
from ..maths.functions import rounded
from ..solutions.declaration import Alternative
from ..solutions.entry import Solution

UNIT = "1"
Path = list[tuple[str, bool]]  # each input along it, and whether it multiplies


def ends(name: str) -> tuple[str, str]:
    top, _, bottom = name.partition("_over_")
    return top, bottom or UNIT


def geometric_names(solution: Solution) -> list[str]:
    lengths = solution.all_lengths
    return [*lengths, *(f"{top}_over_{bottom}" for top in lengths for bottom in lengths if top != bottom)]


def spoken(names: Iterable[str], last: str = "and") -> str:
    *first, final = names
    return f"{', '.join(first)} {last} {final}" if first else final


class Tree:
    """The given lengths and ratios, which must not form a cycle."""

    def __init__(self, solution: Solution, names: Iterable[str]) -> None:
        self.solution = solution
        self.names: list[str] = []
        for name in names:
            if (cycle := self.path(*ends(name))) is not None:
                others = [edge for edge, _ in cycle]
                raise InputError(
                    f"{solution.name}: {spoken([*others, name])} fix the same thing twice. Leave one of them out."
                )
            self.names.append(name)
        self.alternatives = {length.replaces: length for length in solution.alternatives if self.mentions(length.name)}

    def check_alternatives(self) -> None:
        for replaced in self.alternatives:
            spellings = [replaced, *(one.name for one in self.solution.alternatives if one.replaces == replaced)]
            if len(used := [name for name in spellings if self.mentions(name)]) > 1:
                raise InputError(f"{self.solution.name}: {spoken(used)} fix the same length. Use one of them only.")

    def node(self, length: str) -> str:
        """The name under which the inputs give one of the solution's lengths."""
        return self.alternatives[length].name if length in self.alternatives else length

    def path(self, top: str, bottom: str, without: str = "") -> Path | None:
        """The inputs whose product and quotient is top/bottom."""
        if top == bottom:
            return []
        for name in self.names:
            if name != without and top in (pair := ends(name)):
                upright = pair[0] == top
                if (rest := self.path(pair[1] if upright else pair[0], bottom, without=name)) is not None:
                    return [(name, upright), *rest]
        return None

    def mentions(self, length: str) -> bool:
        return any(length in ends(name) for name in self.names)

    def loose(self, needed: Iterable[str]) -> list[str]:
        """Which of the `needed` nodes the inputs do not tie to the solution's first length."""
        return [node for node in map(self.node, needed) if self.path(node, self.solution.lengths[0]) is None]

    def stand_alone(self, loose: list[str]) -> bool:
        """Whether the loose lengths are all given plainly, so that they would need no tie if they were infinite."""
        ratios = {end for name in self.names if "_over_" in name for end in ends(name)}
        return all(node in self.names and node not in ratios and node not in self.solution.grows for node in loose)

    def gap(self, loose: list[str]) -> InputError:
        """The error for `loose` nodes, naming an input that would close each gap."""
        solution, anchor = self.solution, self.solution.lengths[0]
        sized, given = not self.loose([UNIT]), spoken(self.names) if self.names else "none"
        missing = [node for node in loose if node != UNIT]
        if not missing:
            return InputError(
                f"{solution.name}: K needs a size, and the inputs ({given}) fix only the shape. "
                f"Give one length, such as {anchor}."
            )
        if not sized and all(self.path(node, UNIT) is not None for node in missing):
            fixes = f"{anchor} or {anchor}_over_{missing[0]}"
        else:
            groups = [n for i, n in enumerate(missing) if all(self.path(n, other) is None for other in missing[:i])]
            plain = sized or not self.names
            fixes = spoken([f"{node} or {anchor}_over_{node}" if plain else f"{anchor}_over_{node}" for node in groups])
            fixes += f", and {anchor} with any plain length" if not self.names else ""
        wide = (
            " Nothing is assumed infinite: a wide plate is W=inf." if "W" in missing and "W" not in self.names else ""
        )
        return InputError(
            f"{solution.name}: the lengths and ratios given ({given}) do not relate {spoken(missing)} to {anchor}. "
            f"Add {fixes}.{wide}"
        )


@dataclass(eq=False)
class Geometry:
    """The `Shape` that formulas read. Each ratio is formed along its own path, so zeros and infinities survive."""

    tree: Tree
    values: Mapping[str, Expr]
    is_repeated: bool = False
    fixed_phi_deg: float | None = None
    growing: tuple[Expr, ...] = ()  # in a life, the values of the lengths that change
    derived: dict[str, Expr] = field(default_factory=dict, init=False)  # the ratios read that come from several inputs

    def with_values(self, **values: Expr) -> Geometry:
        return replace(self, values={**self.values, **values})

    def at_fixed_angle(self, phi_deg: float) -> Geometry:
        return replace(self.with_values(phi_deg=lift(phi_deg)), fixed_phi_deg=phi_deg)

    def in_plain_lengths(self) -> Geometry:
        """The same part, given by its lengths and no ratios, so that one length can change without the others."""
        solution, tree = self.tree.solution, self.tree
        names = [*solution.lengths_of_k, *(length.name for length in solution.optional)]
        lengths = {name: self.length(name) for name in names if tree.path(tree.node(name), UNIT)}
        others = {name: value for name, value in self.values.items() if name not in tree.names}
        return replace(self, tree=Tree(solution, lengths), values=others | lengths)

    def __getattr__(self, name: str) -> Expr:
        if name in ("phi", "angle"):
            given = angles.given(name, self.values)[0]
            return rounded(self.values[given] / angles.half_turn(given))
        if angles.unit_in(name):
            given = angles.given(angles.bare(name), self.values)[0]
            return rounded(self.values[given] * (angles.half_turn(name) / angles.half_turn(given)))
        if "_over_" not in name:
            raise AttributeError(name)
        ratio = self._ratio(*ends(name))
        if len(self.tree.path(*map(self.tree.node, ends(name))) or ()) > 1:
            self.derived[name] = ratio
        return ratio

    def length(self, name: str) -> Expr:
        return self._ratio(name, UNIT)

    def is_given(self, name: str) -> bool:
        return self.tree.mentions(name)

    def stays_fixed(self, value: Expr) -> bool:
        # The search stops at the first length that grows, since a whole integration may lie below it.
        growing, seen, stack = set(self.growing), set[Expr](), [value]
        while growing and stack:
            if (expr := stack.pop()) in growing:
                return False
            if expr not in seen:
                seen.add(expr)
                stack += expr.args
        return bool(growing)

    def _ratio(self, top: str, bottom: str) -> Expr:
        ratio, alternatives = self._as_given(self.tree.node(top), self.tree.node(bottom)), self.tree.alternatives
        ratio = rounded(ratio * self._over_its_alternative(alternatives[top])) if top in alternatives else ratio
        return rounded(ratio / self._over_its_alternative(alternatives[bottom])) if bottom in alternatives else ratio

    def _over_its_alternative(self, length: Alternative) -> Expr:
        return length.times + length.share * self._as_given(length.of, length.name)

    def _as_given(self, top: str, bottom: str) -> Expr:
        path = self.tree.path(top, bottom)
        if path is None:  # one of the two stands alone, and is infinite
            return lift(math.inf if self.tree.loose([top]) else 0.0)
        # abs, because 1/-0.0 is -inf. Negative inputs are ruled out by `conditions`.
        above, below = (
            functools.reduce(Expr.__mul__, (abs(self.values[name]) for name, upright in path if upright == side), ONE)
            for side in (True, False)
        )
        if below is not ONE and self.stays_fixed(below) and not self.stays_fixed(above):
            return rounded(above * rounded(1 / below))  # one division then serves the whole life
        return rounded(above / below)

    def grown(self, factor: Expr) -> Geometry:
        """The same part, with every length of the crack multiplied by `factor`."""
        values, grows = dict(self.values), self.tree.solution.grows
        for name in self.tree.names:
            top, bottom = (end in grows for end in ends(name))
            if top != bottom:
                values[name] = values[name] * factor if top else values[name] / factor
        return replace(self, values=values)

    def conditions(self) -> dict[str, Expr]:
        """What any real part satisfies. Call it after the formula, since it covers the ratios that were read."""
        solution, found = self.tree.solution, {}
        for name in self.tree.names:
            if "_over_" in name or name in (*solution.grows, *solution.may_vanish):
                found[f"{name.replace('_over_', '/')} ≥ 0"] = self.values[name] >= 0
            else:
                found[f"{name} > 0"] = self.values[name] > 0
        for length in self.tree.alternatives.values():
            if length.share < 0:
                found[f"{length.replaces} > 0"] = self._over_its_alternative(length) > 0
        for crack in solution.grows[:1]:
            if self.tree.path(crack, UNIT):
                found[f"{crack} is finite"] = ~equal(self.length(crack), math.inf)
        if self.derived:
            numbers = (equal(ratio, ratio) for ratio in self.derived.values())
            found["every ratio to be a number, not 0/0 or inf/inf"] = functools.reduce(Expr.__and__, numbers)
        return found
