"""Arrays that a kernel reads or writes as it runs. They are no part of its code, so a new one compiles nothing.

A kernel takes such an array by its address, which is an input like any other and may differ from point to point.
Nothing checks an address, and the array must outlive the run.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .expr import ONE, Expr, integer, node
from .functions import integer_product, integer_sum
from .trees import Tree, leaves, with_leaves


class _Holding:
    """An array of addresses, and the arrays at them."""

    def __init__(self, places: NDArray[np.float64], arrays: Sequence[NDArray[np.float64]]) -> None:
        self.__array_interface__, self._places, self.arrays = places.__array_interface__, places, arrays


def addresses(arrays: Sequence[NDArray[np.float64]], which: ArrayLike = 0) -> NDArray[np.float64]:
    """The input that stands for `arrays[which]`, in the shape of `which`. A float holds any address exactly.

    The arrays are not copied. They last as long as the input does, or any view of it.
    """
    held = [np.ascontiguousarray(array, np.float64) for array in arrays]
    starts = np.array([array.ctypes.data for array in held], np.float64)
    return np.asarray(_Holding(np.asarray(starts[np.asarray(which).astype(np.intp)]), held))


def floats_at(places: NDArray[np.float64]) -> int:
    """The size of the largest array behind an input that `addresses` made, or behind a view of one."""
    owner: object = places
    while isinstance(owner, np.ndarray):
        owner = owner.base
    return max(array.size for array in owner.arrays) if isinstance(owner, _Holding) else 0


def whole(number: Expr) -> Expr:
    """A float as an integer, for an address or a count. Any fraction is dropped."""
    return node("truncate", number, kind="int")


def moved(address: Expr, items: Expr | int) -> Expr:
    """The address so many floats further on."""
    if isinstance(items, int):
        return integer_sum(address, integer(8 * items)) if items else address
    return integer_sum(address, integer_product(items, integer(8)))


def read(address: Expr, like: Tree) -> Tree:
    """The floats that lie one after another from `address`, as a tree of the form of `like`."""
    row = node("read", address, kind="several", value=len(leaves(like)))
    return with_leaves(like, (node("result", row, value=i) for i in range(row.value)))


def read_polynomials(address: Expr, count: int, terms: int = 1, x: Expr = ONE) -> list[Expr]:
    """The values at x of `count` polynomials: 2, 4 or 8. All their constants lie first, then their factors of x.

    Where each point has its own address, it is several times quicker than `read`.
    """
    row = node("read_polynomials", address, x, kind="several", value=(count, terms))
    return [node("result", row, value=i) for i in range(count)]


def write(address: Expr, floats: object) -> Expr:
    """Put a tree of floats at `address`, and give the address after them. It is for a run of a single point.

    A write happens only if its result is used, and before whatever depends on that result.
    """
    return node("write", address, *leaves(floats), kind="int")
