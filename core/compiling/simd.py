"""Short vectors for kernels, on top of LLVM's own.

`Lanes` take `+ - * & | ^ >> <= > == !=` with one another or with a scalar, and `lanes[i]`. Whole
numbers are unsigned. Each operation is defined lane by lane, so a CPU without vector instructions
computes the same bits. Nothing here checks bounds.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import TypingError, types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

from antjam.core.compiling.numba_internals import declared_function, item_pointer, value_of

_I32, _I64 = ir.IntType(32), ir.IntType(64)


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Return zeros that start on a cache line, so that few vectors straddle two."""
    length = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(length + 64, np.uint8)
    return np.ndarray(shape, dtype, room, -room.ctypes.data % 64)


def aligned_copy(array: NDArray[Any]) -> NDArray[Any]:
    copy = aligned(array.shape, array.dtype)
    copy[...] = array
    return copy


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

    def address(self, array: Any, index: Any, position: int = 0) -> Any:
        """Point at a flat index of the array that is argument `position`."""
        kind = self.types[position]
        array = self.context.make_array(kind)(self.context, self.builder, array)
        index = self.context.cast(self.builder, index, self.types[position + 1], types.intp)
        if kind.layout == "C":
            return self.builder.gep(array.data, [index], inbounds=True)
        if kind.ndim > 1 or any(isinstance(other, Lanes) for other in (self.result, *self.types)):
            raise TypingError("this part needs a contiguous array; give it a copy")
        # Such as a user's tour[::-1].
        return item_pointer(self.context, self.builder, kind, array, [index])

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

    def call(self, result: Any, name: str, *values: Any) -> Any:
        signature = ir.FunctionType(result, [value.type for value in values])
        function = declared_function(self.builder.module, signature, name)
        return self.builder.call(function, values)


def _loader(count: int) -> Any:
    @_instruction(lambda array, index: Lanes(array.dtype, count))
    def load(code: _Code, array: Any, index: Any) -> Any:
        vector = code.context.get_value_type(code.result)
        address = code.builder.bitcast(code.address(array, index), vector.as_pointer())
        return code.builder.load(address, align=1)

    return load


# load4(array, index) reads that many items of a contiguous array, from a flat index on.
load4, load8, load16, load32, load64 = map(_loader, (4, 8, 16, 32, 64))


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


@_instruction(lambda array, index: types.none)
def prefetch(code: _Code, array: Any, index: Any) -> Any:
    """Start to bring an item into the cache."""
    address = code.builder.bitcast(code.address(array, index), ir.IntType(8).as_pointer())
    code.call(ir.VoidType(), "llvm.prefetch.p0", address, _I32(0), _I32(3), _I32(1))
    return code.context.get_dummy_value()


def _looker(count: int) -> Any:
    @_instruction(lambda table, keys, index, stride: Lanes(types.uint32, count))
    def look_up(code: _Code, table: Any, keys: Any, index: Any, stride: Any) -> Any:
        builder, first = code.builder, code.address(keys, index, position=1)
        entries = code.context.make_array(code.types[0])(code.context, builder, table).data
        lanes = ir.Constant(ir.VectorType(ir.IntType(8), 4 * count), None)
        for lane in range(count):
            key = builder.load(builder.gep(first, [builder.mul(stride, _I64(lane))]))
            entry = builder.load(builder.gep(entries, [builder.zext(key, _I64)]))
            lanes = builder.insert_element(lanes, entry, _I32(4 * lane))
        return builder.bitcast(lanes, code.context.get_value_type(code.result))

    return look_up


# look_up4(bytes, keys, index, stride) reads bytes[key] for that many keys from an index on.
# In lanes of 32 bits, only four of them wait for one another.
look_up4, look_up16 = map(_looker, (4, 16))


@_instruction(lambda array, index: types.UniTuple(Lanes(array.dtype, 16), 4))
def four_columns(code: _Code, array: Any, index: Any) -> Any:
    """Read 16 rows of four from a flat index on, and return the columns.

    Rows four apart are loaded into one vector, so that no shuffle crosses 16 bytes.
    """
    builder, start = code.builder, code.address(array, index)
    rows = builder.bitcast(start, ir.VectorType(start.type.pointee, 4).as_pointer())

    def mix(left: Any, right: Any, order: list[int]) -> Any:
        return builder.shuffle_vector(
            left, right, ir.Constant(ir.VectorType(_I32, len(order)), order)
        )

    def by_fours(left: Any, right: Any, four: tuple[int, ...]) -> Any:
        return mix(left, right, [block + at for block in (0, 4, 8, 12) for at in four])

    vectors = []
    for first in range(4):
        p, q, r, s = (
            builder.load(builder.gep(rows, [_I32(first + 4 * k)]), align=4) for k in range(4)
        )
        vectors.append(mix(mix(p, q, [*range(8)]), mix(r, s, [*range(8)]), [*range(16)]))
    a, b, c, d = vectors
    pairs = [
        (by_fours(a, b, four), by_fours(c, d, four)) for four in ((0, 16, 1, 17), (2, 18, 3, 19))
    ]
    columns = [by_fours(*pair, four) for pair in pairs for four in ((0, 1, 16, 17), (2, 3, 18, 19))]
    return code.context.make_tuple(builder, code.result, columns)


@_instruction(lambda lanes: Lanes(types.float32, lanes.count))
def as_floats(code: _Code, lanes: Any) -> Any:
    """Read the same 32 bits a lane as floats."""
    return code.builder.bitcast(lanes, code.context.get_value_type(code.result))


@_instruction(lambda array, index: types.float64)
def double_at(code: _Code, array: Any, index: Any) -> Any:
    """Read the 64 bits from a flat index on as a float."""
    address = code.builder.bitcast(code.address(array, index), ir.DoubleType().as_pointer())
    return code.builder.load(address, align=1)


@_instruction(lambda value: Lanes(types.float64, 1))
def one_lane(code: _Code, value: Any) -> Any:
    """Make a lane of a float, which `store` then writes as it is into any array."""
    return code.spread(0, value, code.result)


@_instruction(lambda lanes: Lanes(types.float32, 2 * lanes.count))
def fractions(code: _Code, lanes: Any) -> Any:
    """Turn each lane of 64 random bits into two numbers in [0, 1), of 24 bits each."""
    builder, floats = code.builder, code.context.get_value_type(code.result)
    halves = builder.bitcast(lanes, ir.VectorType(_I32, code.result.count))
    whole = builder.sitofp(builder.lshr(halves, ir.Constant(halves.type, 8)), floats)
    return builder.fmul(whole, ir.Constant(floats, 2.0**-24))


@_instruction(lambda mask, lanes, others: lanes)
def where(code: _Code, mask: Any, lanes: Any, others: Any) -> Any:
    """Take `lanes` where the mask is set, and `others` elsewhere."""
    return code.builder.select(mask, lanes, code.spread(2, others, code.result))


@_instruction(lambda lanes: lanes)
def running_sum(code: _Code, lanes: Any) -> Any:
    """Sum lanes 0 to i into lane i, block by block, so that a lane of 0 adds exactly nothing."""
    count, block = lanes.type.count, 1
    while block < count:
        ends = [i // block * block - 1 if i // block % 2 else count for i in range(count)]
        lanes = code.builder.fadd(lanes, code.shuffle(lanes, ends))
        block *= 2
    return lanes


def _reducer(symbol: str, name: str) -> Any:
    @_instruction(lambda lanes: lanes.dtype)
    def extreme(code: _Code, lanes: Any) -> Any:
        if isinstance(kind := lanes.type.element, ir.IntType):
            return code.call(kind, f"llvm.vector.reduce.{name}.v{lanes.type.count}{kind}", lanes)
        while (count := lanes.type.count) > 1:
            low = code.shuffle(lanes, list(range(count // 2)))
            high = code.shuffle(lanes, list(range(count // 2, count)))
            lanes = code.builder.select(_compare(code.builder, symbol, low, high), low, high)
        return code.builder.extract_element(lanes, _I32(0))

    return extreme


largest, smallest = _reducer(">", "umax"), _reducer("<", "umin")


@_instruction(lambda condition: types.boolean)
def rarely(code: _Code, condition: Any) -> Any:
    """Return the condition, and let the code for when it is false have the registers."""
    return code.call(condition.type, "llvm.expect.i1", condition, condition.type(0))


@_instruction(lambda array: array)
def apart(code: _Code, array: Any) -> Any:
    """Hide where a view comes from, or the compiler adds its offset anew at every look-up."""
    view = code.context.make_array(code.result)(code.context, code.builder, array)
    kind = ir.FunctionType(view.data.type, [view.data.type])
    view.data = code.builder.asm(kind, "", "=r,0", [view.data], side_effect=False)
    return value_of(view)


@_instruction(lambda mask: types.int64)
def bits(code: _Code, mask: Any) -> Any:
    """Return a mask as a whole number: lane i is bit i."""
    packed = code.builder.bitcast(mask, ir.IntType(mask.type.count))
    return code.builder.zext(packed, _I64) if mask.type.count < 64 else packed


@_instruction(lambda number: types.int64)
def lowest_bit(code: _Code, number: Any) -> Any:
    """Return the position of the lowest bit that is set, or 64."""
    return code.call(_I64, "llvm.cttz.i64", number, ir.IntType(1)(0))


@_instruction(lambda number: types.int64)
def bit_count(code: _Code, number: Any) -> Any:
    """Count the bits that are set."""
    return code.call(_I64, "llvm.ctpop.i64", number)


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


def _compare(builder: Any, symbol: str, left: Any, right: Any) -> Any:
    is_whole = isinstance(left.type.element, ir.IntType)
    return (builder.icmp_unsigned if is_whole else builder.fcmp_ordered)(symbol, left, right)


def _comparison(function: Any, symbol: str) -> None:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return _compare(builder, symbol, left, right)

    _operator(function, emit, lambda lanes: Lanes(types.boolean, lanes.count))


def _arithmetic(function: Any, name: str) -> None:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        is_whole = isinstance(left.type.element, ir.IntType)
        return getattr(builder, name if is_whole else f"f{name}")(left, right)

    _operator(function, emit, lambda lanes: lanes)


_arithmetic(operator.add, "add")
_arithmetic(operator.sub, "sub")
_arithmetic(operator.mul, "mul")
_operator(operator.and_, ir.IRBuilder.and_, lambda lanes: lanes)
_operator(operator.or_, ir.IRBuilder.or_, lambda lanes: lanes)
_operator(operator.xor, ir.IRBuilder.xor, lambda lanes: lanes)
_operator(operator.rshift, ir.IRBuilder.lshr, lambda lanes: lanes)
_operator(operator.getitem, ir.IRBuilder.extract_element, lambda lanes: lanes.dtype)
_comparison(operator.le, "<=")
_comparison(operator.gt, ">")
_comparison(operator.ge, ">=")
_comparison(operator.eq, "==")
_comparison(operator.ne, "!=")
