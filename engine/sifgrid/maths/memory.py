"""Arrays that a kernel reads or writes as it runs. They are no part of its code, so a new one compiles nothing.

A kernel takes such an array by its address, which is an input like any other and may differ from point to point.
Nothing checks an address, and the array must outlive the run.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .expr import Expr, integer, node
from .functions import integer_product, integer_sum
from .trees import Tree, leaves, with_leaves


def addresses(arrays: Sequence[NDArray[np.float64]], which: ArrayLike = 0) -> NDArray[np.float64]:
    """The input that stands for `arrays[which]`, in the shape of `which`. A float holds any address exactly.

    It is a view of the same buffer as the arrays' copies, which therefore last as long as it does.
    """
    numbers = np.asarray(which).astype(np.intp)
    buffer = np.concatenate([np.empty(numbers.size), *(array.ravel() for array in arrays)])
    starts = numbers.size + np.cumsum([0, *(array.size for array in arrays[:-1])])
    buffer[: numbers.size] = buffer.ctypes.data + 8 * starts[numbers.ravel()]
    return buffer[: numbers.size].reshape(numbers.shape)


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


def write(address: Expr, floats: object) -> Expr:
    """Put a tree of floats at `address`, and give the address after them. It is for a run of a single point.

    A write happens only if its result is used, and before whatever depends on that result.
    """
    return node("write", address, *leaves(floats), kind="int")
