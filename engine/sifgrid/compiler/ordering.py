"""Orders a graph's instructions so that the divider and the other units are busy at once.

A formula is longer than a processor can look ahead, and LLVM orders it to spare registers. The order changes no bit.
"""

import heapq
from collections.abc import Sequence

from ..maths.expr import Expr

# In cycles for two vectors: until the result is ready, and until the unit takes another. Rough ones will do.
_TIMES = {"div": (17.5, 9), "sqrt": (28.5, 17), "fma": (4, 1.3), "mul": (3, 1.3), "add": (3, 0.9), "sub": (3, 0.9)}
_TIMES |= dict.fromkeys(("constant", "identity", "bitcast", "result"), (0, 0))
_OTHER = (1.5, 0.9)
_DIVIDER = ("div", "sqrt")
_WINDOW = 300  # steps that it may look ahead; beyond that, too many values would wait in memory


def is_mostly_polynomial(order: Sequence[Expr]) -> bool:
    """The divider then has time to spare, and starting many chains at once would only run out of registers."""
    return sum(expr.op == "fma" for expr in order) > max(60, 7 * sum(expr.op in _DIVIDER for expr in order))


def interleaved(order: Sequence[Expr]) -> list[Expr]:
    """`order` has arguments first, and so has the result. Of the steps that can start, the most urgent goes next."""
    if is_mostly_polynomial(order):
        return list(order)
    place = {expr: i for i, expr in enumerate(order)}
    users: list[list[int]] = [[] for _ in order]
    waiting = [0] * len(order)
    for i, expr in enumerate(order):
        for arg in {place[arg] for arg in expr.args if arg in place}:
            users[arg].append(i)
            waiting[i] += 1
    times = [_TIMES.get(expr.op, _OTHER) for expr in order]
    urgency = [0.0] * len(order)  # the longest chain from a step to an output
    for i in reversed(range(len(order))):
        urgency[i] = times[i][0] + max((urgency[user] for user in users[i]), default=0)

    earliest, now, divider_free = [0.0] * len(order), 0.0, 0.0
    later, ready, found = [i for i, count in enumerate(waiting) if not count], list[int](), list[Expr]()

    def start(i: int) -> tuple[float, bool, bool, float, int]:
        divides = order[i].op in _DIVIDER
        return max(earliest[i], now, divider_free * divides), times[i][0] > 0, not divides, -urgency[i], i

    while later or ready:
        while later and (not ready or later[0] < min(ready) + _WINDOW):
            ready.append(heapq.heappop(later))
        now, *_, i = min(map(start, ready))
        ready.remove(i)
        found.append(order[i])
        latency, occupied = times[i]
        for user in users[i]:
            earliest[user], waiting[user] = max(earliest[user], now + latency), waiting[user] - 1
            if not waiting[user]:
                heapq.heappush(later, user)
        if order[i].op in _DIVIDER:
            divider_free, occupied = now + occupied, _OTHER[1]
        now += occupied
    return found


def side_by_side(orders: Sequence[Sequence[Expr]]) -> list[Expr]:
    """Several orders as one that goes through them all at the same pace, so that their chains overlap."""
    paced = ((place / len(order), expr) for order in orders for place, expr in enumerate(order))
    return list(dict.fromkeys(expr for _, expr in sorted(paced, key=lambda pair: pair[0])))
