"""Calls the C library for just those lanes that a polynomial cannot serve."""

from typing import Any

from llvmlite import ir

from .code import DOUBLE, INT64, Code, Word, call_named


def call_unless(builder: Any, name: str, is_served: Any, served: Any, *args: Any) -> Any:
    """`served` in the lanes where `is_served`, and `name(*args)` in the others."""
    lanes = served.type.count if isinstance(served.type, ir.VectorType) else 1
    code, mask, before = Code(builder), builder.bitcast(is_served, ir.IntType(lanes)), builder.block
    with builder.if_then(builder.icmp_unsigned("!=", mask, mask.type(2**lanes - 1)), likely=False):
        # Through memory, which only this rare branch touches.
        places = [code.on_stack(8 * lanes) for _ in (served, *args)]
        for place, value in zip(places, (served, *args), strict=True):
            place.store(value)
        result, *given = places
        flags = Word(builder, builder.zext(mask, INT64))
        for lane in code.range(0, lanes):
            with code.when((flags & (code.word(1) << lane)) == 0):
                result.store(call_named(builder, name, DOUBLE, *(place.load(DOUBLE, lane) for place in given)), lane)
        mended, after = result.load(served.type), builder.block
    merged = builder.phi(served.type)
    merged.add_incoming(served, before)
    merged.add_incoming(mended, after)
    return merged
