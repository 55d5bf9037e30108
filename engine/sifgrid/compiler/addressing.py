"""Writes the loads and stores whose address differs from lane to lane."""

import functools
from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from .code import BIT, DOUBLE, INT32, INT64, POINTER, Code, Word, call_named, everywhere, spread


def _first_lane(builder: Any, value: Any) -> Any:
    return builder.extract_element(value, INT32(0)) if isinstance(value.type, ir.VectorType) else value


def fetch(builder: Any, start: Word, index: Any) -> Any:
    """Each lane's item of one array."""
    if not isinstance(index.type, ir.VectorType):
        return start.load(DOUBLE, Word(builder, index))
    result = ir.Constant(ir.VectorType(DOUBLE, index.type.count), None)
    for lane in map(INT32, range(index.type.count)):
        entry = start.load(DOUBLE, Word(builder, builder.extract_element(index, lane)))
        result = builder.insert_element(result, entry, lane)
    return result


def _gathered(builder: Any, addresses: Any, item: int) -> Any:
    lanes = addresses.type.count
    places = builder.add(addresses, spread(builder, INT64(8 * item), lanes))
    pointers, values = builder.inttoptr(places, ir.VectorType(POINTER, lanes)), ir.VectorType(DOUBLE, lanes)
    name, every_lane = f"llvm.masked.gather.v{lanes}f64.v{lanes}p0", spread(builder, BIT(1), lanes)
    return call_named(builder, name, values, pointers, INT32(8), every_lane, ir.Constant(values, None))


def read(builder: Any, addresses: Any, count: int) -> list[Any]:
    """`count` floats from each lane's address. Most often all lanes read the same ones, which is many times quicker."""
    first = Word(builder, _first_lane(builder, addresses))
    if not isinstance(addresses.type, ir.VectorType):
        return [first.load(DOUBLE, item) for item in range(count)]
    lanes, branches = addresses.type.count, []
    are_equal = everywhere(builder, builder.icmp_signed("==", addresses, spread(builder, first.value, lanes)))
    with builder.if_else(are_equal, likely=True) as (together, apart):
        with together:
            branches.append(([spread(builder, first.load(DOUBLE, i), lanes) for i in range(count)], builder.block))
        with apart:
            branches.append(([_gathered(builder, addresses, i) for i in range(count)], builder.block))
    merged = [builder.phi(ir.VectorType(DOUBLE, lanes)) for _ in range(count)]
    for values, block in branches:
        for phi, value in zip(merged, values, strict=True):
            phi.add_incoming(value, block)
    return merged


def _shuffled(builder: Any, vectors: Sequence[Any], places: range) -> list[Any]:
    """One vector from each two."""
    mask = ir.Constant(ir.VectorType(INT32, len(places)), list(places))
    return [builder.shuffle_vector(*pair, mask) for pair in zip(vectors[::2], vectors[1::2], strict=True)]


def _joined(builder: Any, vectors: Sequence[Any], width: int) -> Sequence[Any]:
    while (count := vectors[0].type.count) < width:
        vectors = _shuffled(builder, vectors, range(2 * count))
    return vectors


def _columns(builder: Any, flat: Sequence[Any], count: int) -> list[Any]:
    """Of a matrix with `count` columns, whose rows lie one after another in the vectors `flat`."""
    width = flat[0].type.count
    if count == 1:
        return list(_joined(builder, flat, width * len(flat)))
    even, odd = (_columns(builder, _shuffled(builder, flat, range(i, 2 * width, 2)), count // 2) for i in (0, 1))
    return [column for pair in zip(even, odd, strict=True) for column in pair]


def read_polynomials(builder: Any, addresses: Any, x: Any, count: int, terms: int) -> list[Any]:
    """Each lane sums its own side by side in one vector, and the lanes' vectors are then transposed."""
    vector = ir.VectorType(DOUBLE, count)

    def row(address: Any, own_x: Any) -> Any:
        total, *rest = ((Word(builder, address) + 8 * count * i).load(vector) for i in reversed(range(terms)))
        spread_x = spread(builder, own_x, count) if rest else None
        for term in rest:
            total = call_named(builder, f"llvm.fmuladd.v{count}f64", vector, total, spread_x, term)
        return total

    if not isinstance(addresses.type, ir.VectorType):
        found = row(addresses, x)
        return [builder.extract_element(found, INT32(i)) for i in range(count)]
    lanes = map(INT32, range(addresses.type.count))
    rows = [row(builder.extract_element(addresses, lane), builder.extract_element(x, lane)) for lane in lanes]
    return _columns(builder, _joined(builder, rows, 8), count)


def write(builder: Any, addresses: Any, values: Sequence[Any]) -> None:
    """The first lane's values. In a run of one point the other lanes repeat it."""
    first = Word(builder, _first_lane(builder, addresses))
    for item, value in enumerate(values):
        first.store(_first_lane(builder, value), item)


def lanes_agree(builder: Any, values: Sequence[Any]) -> Any:
    lanes = values[0].type.count
    equal = (builder.fcmp_ordered("==", x, spread(builder, _first_lane(builder, x), lanes)) for x in values)
    return spread(builder, everywhere(builder, functools.reduce(builder.and_, equal)), lanes)


def share(builder: Any, values: Sequence[Any]) -> Any:
    """The address of the first lane's values, which last until the function returns."""
    table = spread(builder, Code(builder).on_stack(8 * len(values)).value, values[0].type.count)
    write(builder, table, values)
    return table


def shared(builder: Any, table: Any, item: int) -> Any:
    return spread(builder, Word(builder, _first_lane(builder, table)).load(DOUBLE, item), table.type.count)
