"""Calls the C library for just those lanes that a polynomial cannot serve."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils


def call_unless(builder: Any, name: str, is_served: Any, served: Any, *args: Any) -> Any:
    """`served` in the lanes where `is_served`, and `name(*args)` in the others."""
    double = ir.DoubleType()
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(double, [double] * len(args)), name)
    is_vector = isinstance(served.type, ir.VectorType)
    lanes = served.type.count if is_vector else 1
    mask = builder.bitcast(is_served, ir.IntType(lanes))
    before = builder.block
    with builder.if_then(builder.icmp_unsigned("!=", mask, mask.type(2**lanes - 1)), likely=False):
        # Through memory, which only this rare branch touches.
        result, *given = places = [cgutils.alloca_once(builder, served.type) for _ in (served, *args)]
        for place, value in zip(places, (served, *args), strict=True):
            builder.store(value, place)
        flags = builder.zext(mask, cgutils.intp_t)
        with cgutils.for_range(builder, cgutils.intp_t(lanes)) as lane:

            def item(place: Any) -> Any:
                return builder.gep(builder.bitcast(place, double.as_pointer()), [lane.index])

            with builder.if_then(builder.not_(builder.trunc(builder.lshr(flags, lane.index), ir.IntType(1)))):
                builder.store(builder.call(function, [builder.load(item(place)) for place in given]), item(result))
        mended, after = builder.load(result), builder.block
    merged = builder.phi(served.type)
    merged.add_incoming(served, before)
    merged.add_incoming(mended, after)
    return merged
