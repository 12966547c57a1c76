"""Functions of `Lanes`, beyond their sums and products. Two arguments have one precision."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from mcrep.numerics.compiler import inlined
from mcrep.numerics.lanes import Lanes


def _of_two(instructions: Callable[[Any, Any, Any], Any]) -> Any:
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


@inlined
def rough_decay(x: Any) -> Any:
    """exp(-x) for x from 0 to 30, to an absolute error of about 1e-5."""
    y = x * (-1 / 32)
    y = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24))))
    for _ in range(5):
        y = y * y
    return y
