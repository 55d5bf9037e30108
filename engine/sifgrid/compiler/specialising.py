"""A function of scalars whose other inputs are fixed once. All that those decide is computed then, and read as data.

A fit's terms are collected for the fixed inputs, and its polynomials run side by side in one vector.
"""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from llvmlite import ir

from ..maths.expr import Expr, frontier, node, variable, walk
from ..maths.polynomials import folded, nested
from . import stages
from .code import DOUBLE, INT32, Code, Word
from .emit import Emitter
from .fingerprints import fingerprint
from .kernels import link_callees
from .lowering import lowered
from .machine_code import linked
from .notice import compiling
from .stages import Array


class _Lane:
    """One polynomial of a fit. Its expressions are lowered."""

    def __init__(self, whole: Expr, number: int, varying: frozenset[str]) -> None:
        self.terms = whole.value.each[number]
        self.result, *variables = lowered([node("result", whole, value=number), *whole.args])
        self.free = [x for x in variables if x.variables & varying]
        self.fixed = {i: x for i, x in enumerate(variables) if not x.variables & varying}

    def coefficients(self, values: Mapping[Expr, float]) -> dict[tuple[int, ...], float]:
        terms = folded(self.terms, {i: values.get(x, 1.0) for i, x in self.fixed.items()})
        return {tuple(term[:-1]): term[-1] for term in terms}


class _Pack:
    """Polynomials in equally many free variables, one in each lane."""

    def __init__(self, lanes: Sequence[_Lane]) -> None:
        self.lanes = lanes
        self.powers = sorted({powers for lane in lanes for powers in lane.coefficients({})})

    def data(self, values: Mapping[Expr, float]) -> Array:
        columns = [lane.coefficients(values) for lane in self.lanes]
        return np.array([[column.get(powers, 0.0) for column in columns] for powers in self.powers]).ravel()

    def emit(self, scalar: Emitter, given: Mapping[Expr, Any], data: Word) -> dict[Expr, Any]:
        builder, count = scalar.builder, len(self.lanes)
        vector, inputs = Emitter(builder, count), dict[Expr, Any]()
        variables = [variable(f"variable {i}") for i in range(len(self.lanes[0].free))]
        values = iter(scalar.emit([x for lane in self.lanes for x in lane.free], given))
        for lane in map(INT32, range(count)):
            for x in variables:
                so_far = inputs.get(x, ir.Constant(ir.VectorType(DOUBLE, count), None))
                inputs[x] = builder.insert_element(so_far, next(values), lane)
        coefficients = [variable(f"coefficient {i}") for i in range(len(self.powers))]
        inputs |= {x: functools.partial(vector.load, "float", data + 8 * count * i) for i, x in enumerate(coefficients)}
        terms = [(*powers, x) for powers, x in zip(self.powers, coefficients, strict=True)]
        (total,) = vector.emit([nested(variables, terms)], inputs)
        return {lane.result: builder.extract_element(total, INT32(i)) for i, lane in enumerate(self.lanes)}


class Specialised:
    """`address` is that of a C function of the `arguments`, the address of `data(...)`, and that of the outputs."""

    def __init__(self, outputs: Sequence[Expr], arguments: Sequence[str]) -> None:
        varying, groups = frozenset(arguments), dict[int, list[_Lane]]()
        for whole in (expr for expr in walk(outputs) if expr.op == "polynomials"):
            lanes = [_Lane(whole, number, varying) for number in range(len(whole.value.each))]
            groups.setdefault(len(lanes[0].free), []).extend(lanes)
        self._packs, self._outputs = [_Pack(lanes) for lanes in groups.values()], lowered(outputs)
        self._arguments = [variable(name) for name in arguments]
        decided = frontier(self._outputs, lambda expr: varying.isdisjoint(expr.variables))
        of_fits = (x for lanes in groups.values() for lane in lanes for x in lane.fixed.values())
        self._fixed = tuple(dict.fromkeys((*decided, *of_fits)))
        operands = [*self._arguments, *self._fixed]
        with compiling():
            link_callees(self._outputs, [*operands, *(lane.result for lanes in groups.values() for lane in lanes)], 1)
            key = "specialised", fingerprint(self._outputs, operands), len(arguments)
            self.address = linked(key, self._write, words=2, floats=len(arguments))

    def data(self, inputs: Mapping[str, Array]) -> Array:
        """For these values of the fixed inputs. It compiles nothing but the first time."""
        values = np.empty(len(self._fixed))
        if self._fixed:
            stages.run(self._fixed, inputs, (), [values[i, ...] for i in range(len(values))])
        by_expr = dict(zip(self._fixed, values.tolist(), strict=True))
        return np.concatenate([values, *(pack.data(by_expr) for pack in self._packs)])

    def _write(self, code: Code, *given: Any) -> None:
        *arguments, data, results = given
        emitter, values = Emitter(code.builder, 1), dict(zip(self._arguments, arguments, strict=True))
        values |= {x: functools.partial(emitter.load, x.kind, data + 8 * i) for i, x in enumerate(self._fixed)}
        offset = len(self._fixed)
        for pack in self._packs:
            values |= pack.emit(emitter, values, data + 8 * offset)
            offset += len(pack.powers) * len(pack.lanes)
        for i, value in enumerate(emitter.emit(self._outputs, values)):
            results.store(value, i)
