"""Named, nested values: tuples, named tuples and dicts whose leaves are expressions or numbers. None is no leaf."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar, cast

from .expr import Expr, lift, where

Tree = TypeVar("Tree")


def leaves(tree: Any) -> list[Expr]:
    if isinstance(tree, tuple | dict):
        return [leaf for part in (tree.values() if isinstance(tree, dict) else tree) for leaf in leaves(part)]
    return [] if tree is None else [lift(tree)]


def leaf_names(tree: Any, name: str = "") -> list[str]:
    """The innermost name that each leaf has."""
    if isinstance(tree, dict):
        return [found for key, part in tree.items() for found in leaf_names(part, str(key))]
    if isinstance(tree, tuple):
        names = getattr(tree, "_fields", [name] * len(tree))
        return [found for own, part in zip(names, tree, strict=True) for found in leaf_names(part, own)]
    return [] if tree is None else [name]


def form(tree: Any) -> Any:
    """Equal for two trees only if they nest in the same way, and their leaves are of the same kinds."""
    if isinstance(tree, dict):
        return tuple((key, form(part)) for key, part in tree.items())
    if isinstance(tree, tuple):
        return type(tree).__name__, *map(form, tree)
    return None if tree is None else lift(tree).kind


def with_leaves(tree: Tree, new: Iterable[Expr]) -> Tree:
    """A tree of the same form, whose leaves are `new`."""

    def rebuilt(part: Any, rest: Iterator[Expr]) -> Any:
        if isinstance(part, dict):
            return {key: rebuilt(inner, rest) for key, inner in part.items()}
        if isinstance(part, tuple):
            return getattr(part, "_make", tuple)([rebuilt(inner, rest) for inner in part])
        return None if part is None else next(rest)

    return cast(Tree, rebuilt(tree, iter(new)))


def either(condition: Expr, yes: Tree, no: Tree) -> Tree:
    """`where`, for each leaf of two trees."""
    return with_leaves(yes, [where(condition, *pair) for pair in zip(leaves(yes), leaves(no), strict=True)])


def blank(fields: Any) -> Any:
    """A named tuple of this class with a float in each field, which gives `read` its form."""
    return fields._make([0] * len(fields._fields))
