"""A `Specialised` function together with its data, which Python, numba and C can each call."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numba
from numba import extending, types

from .cache import cached
from .code import DOUBLE, INT64, Code, Word, call_at
from .internals import constant_address, lower_constant, without_dispatch
from .machine_code import linked
from .stages import Array

body: Any = None  # each arity has a copy of the template below, with its own `body`
_in_compiled_code: list["Closure"] = []  # such code holds only the address of their data


class Closure:
    def __init__(self, function: int, data: Array, arguments: int, results: int) -> None:
        self._function, self._data, self._data_address = function, data, data.ctypes.data
        self._arity = arguments, results

    @functools.cached_property
    def _from_python(self) -> Callable[..., tuple[float, ...]]:
        return functools.partial(_entry(*self._arity), self._function, self._data_address)

    @functools.cached_property
    def c_address(self) -> int:
        """A few instructions pass the data on, so that a C program need not."""

        def write(code: Code, *given: Any) -> None:
            *arguments, results = given
            call_at(code.word(self._function), *arguments, INT64(self._data_address), results.value)

        _in_compiled_code.append(self)
        return linked(("closure", id(self)), write, words=1, floats=self._arity[0], is_kept=False)


def _call(context: Any, builder: Any, function: Any, data: Any, arguments: Sequence[Any], count: int) -> Any:
    results = Code(builder).on_stack(8 * count)
    call_at(Word(builder, function), *arguments, data, results.value)
    values = [results.load(DOUBLE, i) for i in range(count)]
    return context.make_tuple(builder, types.UniTuple(types.float64, count), values)


@functools.cache
def _entry(arguments: int, results: int) -> Any:
    """The quickest way in from Python."""
    returned, floats = types.UniTuple(types.float64, results), types.UniTuple(types.float64, arguments)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        function, data, values = args
        return _call(
            context, builder, function, data, [builder.extract_value(values, i) for i in range(arguments)], results
        )

    own_body = extending.intrinsic(lambda context, function, data, values: (returned(function, data, floats), generate))
    names, scope = ", ".join(f"x{i}" for i in range(arguments)), dict[str, Any](__name__=__name__)
    exec(
        compile(f"def entry(function, data, {names}): return body(function, data, ({names},))", __file__, "exec"), scope
    )
    decorator = functools.partial(numba.njit, returned(types.int64, types.int64, *floats))
    return without_dispatch(cached(decorator, scope["entry"], (arguments, results), body=own_body))


class _ClosureType(types.Callable):
    """Closures of one arity share a type, so a user's function that takes one as an argument compiles only once."""

    def __init__(self, arguments: int, results: int) -> None:
        self.arguments, self.results = arguments, results
        super().__init__(f"tip_kernel({arguments} arguments, {results} results)")

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        if kws or len(args) != self.arguments:
            raise numba.TypingError(f"this tip kernel takes {self.arguments} numbers, in the order of its `arguments`.")
        return self.get_call_signatures()[0][0]

    def get_call_signatures(self) -> Any:
        signature = types.UniTuple(types.float64, self.results)(*[types.float64] * self.arguments)
        return [signature.replace(recvr=self)], False

    def get_impl_key(self, signature: Any) -> Any:
        return Closure


@extending.register_model(_ClosureType)
class _Model(extending.models.StructModel):
    def __init__(self, manager: Any, closure_type: Any) -> None:
        super().__init__(manager, closure_type, [("function", types.int64), ("data", types.int64)])


@extending.typeof_impl.register(Closure)
def _type_of(closure: Closure, context: Any) -> _ClosureType:
    return _ClosureType(*closure._arity)


def _packed(context: Any, builder: Any, closure_type: Any, function: Any, data: Any) -> Any:
    pair = context.get_value_type(closure_type)(None)
    return builder.insert_value(builder.insert_value(pair, function, 0), data, 1)


@lower_constant(_ClosureType)
def _as_a_global(context: Any, builder: Any, closure_type: Any, closure: Closure) -> Any:
    _in_compiled_code.append(closure)
    addresses = (constant_address(context, builder, x) for x in (closure._function, closure._data_address))
    return _packed(context, builder, closure_type, *addresses)


@extending.unbox(_ClosureType)
def _as_an_argument(closure_type: Any, closure: Any, c: Any) -> Any:
    addresses = []
    for name in ("_function", "_data_address"):
        number = c.pyapi.object_getattr_string(closure, name)
        addresses.append(c.pyapi.long_as_longlong(number))
        c.pyapi.decref(number)
    return extending.NativeValue(_packed(c.context, c.builder, closure_type, *addresses))


@extending.lower_builtin(Closure, _ClosureType, types.VarArg(types.float64))
def _called(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    function, data = (builder.extract_value(args[0], i) for i in range(2))
    return _call(context, builder, function, data, args[1:], signature.args[0].results)
