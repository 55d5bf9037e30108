"""Loops and subroutines: the parts of a graph whose code runs many times, and is written once."""

import contextlib
import functools
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, ParamSpec, cast

from .expr import FALSE, Expr, Kind, frontier, node, variable
from .trees import Tree, form, leaf_names, leaves, with_leaves

Arguments = ParamSpec("Arguments")
UNLIMITED = 2**62  # steps, for a loop that only its data ends
_nesting = threading.local()


class Loop(NamedTuple):
    state: tuple[Expr, ...]
    following: tuple[Expr, ...]
    finished: Expr
    limit: int
    names: tuple[str, ...]  # of the state's parts, for printed source


class Subroutine:
    """`results` as a function of `parameters`. Whatever else they read is computed by the caller, and passed too."""

    is_rare = False  # most runs never call it, so it is compiled only when one does. Its results must be floats

    def __init__(self, parameters: Sequence[Expr], results: Sequence[Expr]) -> None:
        self.parameters, self.results = tuple(parameters), tuple(results)
        self.captured = _invariants(self.results, self.parameters)
        self.result_kinds: list[Kind] = [result.kind for result in self.results]

    @property
    def operands(self) -> tuple[Expr, ...]:
        return *self.parameters, *self.captured

    def call(self, arguments: Sequence[Expr], skip: Expr = FALSE) -> Expr:
        """Its results are zeros if all the points of a vector `skip` it."""
        return node("call", skip, *arguments, *self.captured, kind="several", value=self)


class Deferred(Subroutine):
    """A subroutine of floats that is written out only if it has to be compiled, and never if its code is cached.

    `write` gives results that are lowered already, and run no loop or subroutine. `key` stands for their fingerprint.
    """

    def __init__(
        self, parameters: Sequence[Expr], results: int, write: Callable[[], Sequence[Expr]], key: str, cost: int
    ) -> None:
        self.parameters, self.captured, self.result_kinds = tuple(parameters), [], ["float"] * results
        self._write, self.key, self.cost = write, key, cost

    @functools.cached_property
    def results(self) -> tuple[Expr, ...]:  # type: ignore[override]
        return tuple(self._write())


def _invariants(results: Sequence[Expr], variables: Sequence[Expr]) -> list[Expr]:
    names = {one.value for one in variables}
    return frontier(results, lambda expr: names.isdisjoint(expr.variables))


@contextlib.contextmanager
def _local_variables(like: Tree) -> Iterator[Tree]:
    """Variables that no enclosing loop or subroutine has."""
    depth = getattr(_nesting, "depth", 0)
    _nesting.depth = depth + 1
    try:
        yield with_leaves(like, (variable(f"state {depth}.{i}", leaf.kind) for i, leaf in enumerate(leaves(like))))
    finally:
        _nesting.depth = depth


def _results(whole: Expr, like: Tree) -> Tree:
    return with_leaves(like, (node("result", whole, kind=leaf.kind, value=i) for i, leaf in enumerate(leaves(like))))


def everywhere(condition: Expr) -> Expr:
    """Whether it holds for all the points of a vector. A loop `until` this or its opposite keeps them in step.

    It may decide when work is done, but never what a point's result is.
    """
    return node("everywhere", condition, kind="bool")


def never(state: object) -> Expr:
    return FALSE


def iterate(step: Callable[[Tree], Tree], start: Tree, until: Callable[[Tree], Expr], limit: int) -> Tree:
    """Replace the state with `step(state)` until `until(state)` holds, at most `limit` times, point by point.

    The state is an expression or a tree of them, such as a named tuple.
    """
    with _local_variables(start) as state:
        following, finished = step(state), until(state)
    if form(following) != form(start):
        raise TypeError(f"a step must keep the form of its state, {form(start)}, but it gives {form(following)}")
    loop = Loop(tuple(leaves(state)), tuple(leaves(following)), finished, limit, tuple(leaf_names(start)))
    return _results(loop_node(loop, leaves(start)), start)


def loop_node(loop: Loop, first: Sequence[Expr]) -> Expr:
    """Its arguments are the first state, and then whatever the steps read that does not change."""
    return node("loop", *first, *_invariants([*loop.following, loop.finished], loop.state), kind="loop", value=loop)


def subroutine(function: Callable[Arguments, Tree]) -> Callable[Arguments, Tree]:
    """The same function, traced and compiled once however often it is called. It takes and returns trees."""
    traced: dict[Any, tuple[Subroutine, Tree]] = {}

    @functools.wraps(function)
    def call(*arguments: Any) -> Tree:
        if (key := form(arguments)) not in traced:
            with _local_variables(arguments) as parameters:
                results = cast(Callable[..., Tree], function)(*parameters)
            traced[key] = Subroutine(leaves(parameters), leaves(results)), results
        compiled_once, results = traced[key]
        return _results(compiled_once.call(leaves(arguments)), results)

    return cast(Callable[Arguments, Tree], call)


def unless(skip: Expr, function: Callable[..., Tree], *arguments: Any) -> Tree:
    """`function(*arguments)`, as a subroutine that does not run where all the points of a vector `skip` it.

    What it gives for a point that skips it is meaningless.
    """
    with _local_variables(arguments) as parameters:
        results = function(*parameters)
    return _results(Subroutine(leaves(parameters), leaves(results)).call(leaves(arguments), skip), results)
