"""Numbers side by side, as a value that kernels can add and multiply.

The filters are recursions in time, which a compiler cannot vectorise. Their
parallelism is across parameters and across quadrature nodes, and this type
states it. LLVM maps it to whatever vector registers the processor has.
This module's functions take sixteen at a time, and those of `blocks` eight.
"""

import ctypes
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from mcrep.arrays import Array
from mcrep.numerics.compiler import inlined

LANES = 16
_INDEX = ir.IntType(32)


class Lanes(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(name=f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.width))


def _pick(builder: Any, vector: Any, positions: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(_INDEX, len(positions)), positions)
    return builder.shuffle_vector(vector, vector, mask)


def _convert(context: Any, builder: Any, value: Any, source: Any, target: Lanes) -> Any:
    vector_type = context.get_value_type(target)
    if source == target:
        return value
    if isinstance(source, Lanes):
        widens = source.dtype.bitwidth < target.dtype.bitwidth
        return (builder.fpext if widens else builder.fptrunc)(value, vector_type)
    scalar = context.cast(builder, value, source, target.dtype)
    first = builder.insert_element(ir.Constant(vector_type, None), scalar, _INDEX(0))
    return _pick(builder, first, [0] * target.width)


def _address(context: Any, builder: Any, lanes: Lanes, kind: Any, array: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    element = builder.gep(data, [builder.mul(row, row.type(lanes.width))])
    return builder.bitcast(element, context.get_value_type(lanes).as_pointer())


def accessors(width: int) -> tuple[Any, Any, Any]:
    """`load`, `store` and `zero`, for so many numbers."""

    @intrinsic
    def load(_typing: Any, array: Any, row: Any) -> Any:
        """The row-th run of numbers in a C-contiguous array."""
        lanes = Lanes(array.dtype, width)

        def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            return builder.load(_address(context, builder, lanes, array, *args), align=4)

        return (lanes(array, types.intp), generate) if array.layout == "C" else None

    @intrinsic
    def store(_typing: Any, array: Any, row: Any, value: Any) -> Any:
        """The reverse, in the array's precision."""
        lanes = Lanes(array.dtype, width)

        def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            converted = _convert(context, builder, args[2], value, lanes)
            builder.store(converted, _address(context, builder, lanes, array, *args[:2]), align=4)
            return context.get_dummy_value()

        return (types.void(array, types.intp, value), generate) if array.layout == "C" else None

    @intrinsic
    def zero(_typing: Any, array: Any) -> Any:
        """Zeros in the array's precision."""

        def generate(context: Any, _builder: Any, signature: Any, _args: Any) -> Any:
            return ir.Constant(context.get_value_type(signature.return_type), None)

        return Lanes(array.dtype, width)(array), generate

    return load, store, zero


def _reduction(instruction: str) -> Any:
    @intrinsic
    def reduced(_typing: Any, lanes: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            vector, width = args[0], lanes.width
            while width > 1:
                width //= 2
                low = _pick(builder, vector, list(range(width)))
                high = _pick(builder, vector, list(range(width, 2 * width)))
                vector = getattr(builder, instruction)(low, high)
            return builder.extract_element(vector, _INDEX(0))

        return lanes.dtype(lanes), generate

    return reduced


load, store, zero = accessors(LANES)
total, product = _reduction("fadd"), _reduction("fmul")


def _define(python_operator: Any, instruction: str) -> None:
    """The result has the type of the first operand that is `Lanes`; scalars are repeated."""

    @type_callable(python_operator)
    def _typing(_context: Any) -> Any:
        return lambda left, right: next((t for t in (left, right) if isinstance(t, Lanes)), None)

    @lower_builtin(python_operator, Lanes, Lanes)
    @lower_builtin(python_operator, Lanes, types.Number)
    @lower_builtin(python_operator, types.Number, Lanes)
    def _generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first, second = (
            _convert(context, builder, value, kind, signature.return_type)
            for value, kind in zip(args, signature.args, strict=True)
        )
        return getattr(builder, instruction)(first, second, flags=("contract",))


for _operator, _instruction in [
    (operator.add, "fadd"),
    (operator.iadd, "fadd"),
    (operator.sub, "fsub"),
    (operator.isub, "fsub"),
    (operator.mul, "fmul"),
]:
    _define(_operator, _instruction)


def _of_two(instructions: Callable[[Any, Any, Any], Any]) -> Any:
    """A function of two `Lanes` of one precision."""

    @intrinsic
    def apply(_typing: Any, left: Any, right: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            return instructions(builder, *args)

        return (left(left, right), generate) if isinstance(left, Lanes) and left == right else None

    return apply


@intrinsic
def _root(_typing: Any, lanes: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        name = f"llvm.sqrt.v{lanes.width}f{lanes.dtype.bitwidth}"
        shape = ir.FunctionType(args[0].type, [args[0].type])
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), args)

    return lanes(lanes), generate


root: Any = _root
quotient = _of_two(lambda builder, a, b: builder.fdiv(a, b))
lesser = _of_two(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


def aligned(shape: tuple[int, ...], dtype: Any = np.float64) -> Array:
    """An empty array that starts on a cache line."""
    size = math.prod(shape)
    buffer = np.empty(size + LANES, dtype)
    skip = -ctypes.addressof(ctypes.c_char.from_buffer(buffer.data)) % 64 // buffer.itemsize
    return buffer[skip : skip + size].reshape(shape)


@inlined
def _on_cache_lines(buffer: Array, rows: int) -> Array:
    skip = (-np.intp(buffer.ctypes.data) % 64) // buffer.itemsize
    return buffer[skip : skip + rows * LANES].reshape(rows, LANES)


@inlined
def empty_rows(rows: int, like: Array) -> Array:
    """A `rows` by 16 array in the precision of `like`, each row starting a cache line."""
    return _on_cache_lines(np.empty((rows + 1) * LANES, like.dtype), rows)


@inlined
def zero_rows(rows: int, like: Array) -> Array:
    return _on_cache_lines(np.zeros((rows + 1) * LANES, like.dtype), rows)
