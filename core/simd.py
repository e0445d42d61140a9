"""Short vectors for kernels, on top of LLVM's own.

`Lanes` take `+ * <= > == != &` with one another or with a scalar, and `lanes[i]`. Each operation is
defined lane by lane, so a CPU without vector instructions computes the same bits.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

_I32, _I64 = ir.IntType(32), ir.IntType(64)


class Lanes(types.Type):
    """The numba type of `count` values of one `dtype` in registers."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(name=f"Lanes({dtype}, {count})")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        item = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(item, lanes.count))


def _instruction(result: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Make an intrinsic from a rule for its result's type and an `emit(code, *values)`."""

    def decorate(emit: Callable[..., Any]) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return emit(_Code(context, builder, signature), *values)

        def function(*_: object) -> Any:
            raise TypeError(f"{emit.__name__} works only inside a kernel")

        function.__name__, function.__doc__ = emit.__name__, emit.__doc__
        type_callable(function)(lambda _: result)
        lower_builtin(function, types.VarArg(types.Any))(lower)
        return function

    return decorate


class _Code:
    """The place in a kernel where one operation is emitted."""

    def __init__(self, context: Any, builder: Any, signature: Any) -> None:
        self.context, self.builder = context, builder
        self.types, self.result = signature.args, signature.return_type

    def address(self, array: Any, index: Any) -> Any:
        data = self.context.make_array(self.types[0])(self.context, self.builder, array).data
        index = self.context.cast(self.builder, index, self.types[1], types.intp)
        return self.builder.gep(data, [index], inbounds=True)

    def spread(self, position: int, value: Any, like: Lanes) -> Any:
        """Return argument `position` as lanes: a scalar fills them all."""
        if isinstance(self.types[position], Lanes):
            return value
        value = self.context.cast(self.builder, value, self.types[position], like.dtype)
        empty = ir.Constant(self.context.get_value_type(like), None)
        return self.shuffle(self.builder.insert_element(empty, value, _I32(0)), [0] * like.count)

    def shuffle(self, lanes: Any, order: list[int]) -> Any:
        """Rearrange lanes; a position past the end gives 0."""
        positions = ir.Constant(ir.VectorType(_I32, len(order)), order)
        return self.builder.shuffle_vector(lanes, ir.Constant(lanes.type, None), positions)

    def call(self, name: str, *values: Any) -> Any:
        signature = ir.FunctionType(_I64, [value.type for value in values])
        function = cgutils.get_or_insert_function(self.builder.module, signature, name)
        return self.builder.call(function, values)


def _loader(count: int) -> Any:
    @_instruction(lambda array, index: Lanes(array.dtype, count))
    def load(code: _Code, array: Any, index: Any) -> Any:
        vector = code.context.get_value_type(code.result)
        address = code.builder.bitcast(code.address(array, index), vector.as_pointer())
        return code.builder.load(address, align=1)

    return load


# load4(array, index) reads that many items of a contiguous array, from a flat index on.
load4, load16, load64 = _loader(4), _loader(16), _loader(64)


@_instruction(lambda array, index: array.dtype)
def item(code: _Code, array: Any, index: Any) -> Any:
    """Read one item at a flat index, which is never negative."""
    return code.builder.load(code.address(array, index))


@_instruction(lambda array, index, value: types.none)
def store(code: _Code, array: Any, index: Any, value: Any) -> Any:
    """Write lanes or one item at a flat index."""
    if not isinstance(code.types[2], Lanes):
        value = code.context.cast(code.builder, value, code.types[2], code.types[0].dtype)
    address = code.builder.bitcast(code.address(array, index), value.type.as_pointer())
    code.builder.store(value, address, align=1)
    return code.context.get_dummy_value()


@_instruction(lambda array, index, offsets: Lanes(array.dtype, offsets.count))
def gather(code: _Code, array: Any, index: Any, offsets: Any) -> Any:
    """Read the items at `index + offsets`."""
    builder, start = code.builder, code.address(array, index)
    lanes = ir.Constant(code.context.get_value_type(code.result), None)
    for lane in map(_I32, range(code.result.count)):
        offset = builder.zext(builder.extract_element(offsets, lane), _I64)
        lanes = builder.insert_element(lanes, builder.load(builder.gep(start, [offset])), lane)
    return lanes


@_instruction(lambda mask, lanes: lanes)
def only(code: _Code, mask: Any, lanes: Any) -> Any:
    """Keep the lanes of `mask`, and set the others to 0."""
    return code.builder.select(mask, lanes, ir.Constant(lanes.type, None))


@_instruction(lambda lanes: lanes)
def running_sum(code: _Code, lanes: Any) -> Any:
    """Sum lanes 0 to i into lane i, block by block, so that a lane of 0 adds exactly nothing."""
    count, block = lanes.type.count, 1
    while block < count:
        ends = [i // block * block - 1 if i // block % 2 else count for i in range(count)]
        lanes = code.builder.fadd(lanes, code.shuffle(lanes, ends))
        block *= 2
    return lanes


@_instruction(lambda lanes: lanes.dtype)
def largest(code: _Code, lanes: Any) -> Any:
    """Return the largest of some floats."""
    while (count := lanes.type.count) > 1:
        low = code.shuffle(lanes, list(range(count // 2)))
        high = code.shuffle(lanes, list(range(count // 2, count)))
        lanes = code.builder.select(code.builder.fcmp_ordered(">", low, high), low, high)
    return code.builder.extract_element(lanes, _I32(0))


@_instruction(lambda mask: types.int64)
def bits(code: _Code, mask: Any) -> Any:
    """Return a mask as a whole number: lane i is bit i."""
    packed = code.builder.bitcast(mask, ir.IntType(mask.type.count))
    return code.builder.zext(packed, _I64) if mask.type.count < 64 else packed


@_instruction(lambda number: types.int64)
def lowest_bit(code: _Code, number: Any) -> Any:
    """Return the position of the lowest bit that is set, or 64."""
    return code.call("llvm.cttz.i64", number, ir.IntType(1)(0))


@_instruction(lambda number: types.int64)
def bit_count(code: _Code, number: Any) -> Any:
    """Count the bits that are set."""
    return code.call("llvm.ctpop.i64", number)


def _operator(function: Any, emit: Callable[..., Any], result: Callable[[Lanes], Any]) -> None:
    @type_callable(function)
    def _(_: object) -> Callable[..., Any]:
        return lambda left, right: result(left) if isinstance(left, Lanes) else None

    @lower_builtin(function, Lanes, types.Any)
    def _(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        code, (left, right) = _Code(context, builder, signature), values
        if function is not operator.getitem:
            right = code.spread(1, right, signature.args[0])
        return emit(builder, left, right)


def _comparison(function: Any, symbol: str) -> None:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        is_whole = isinstance(left.type.element, ir.IntType)
        return (builder.icmp_unsigned if is_whole else builder.fcmp_ordered)(symbol, left, right)

    _operator(function, emit, lambda lanes: Lanes(types.boolean, lanes.count))


_operator(operator.add, ir.IRBuilder.fadd, lambda lanes: lanes)
_operator(operator.mul, ir.IRBuilder.fmul, lambda lanes: lanes)
_operator(operator.and_, ir.IRBuilder.and_, lambda lanes: lanes)
_operator(operator.getitem, ir.IRBuilder.extract_element, lambda lanes: lanes.dtype)
_comparison(operator.le, "<=")
_comparison(operator.gt, ">")
_comparison(operator.eq, "==")
_comparison(operator.ne, "!=")
