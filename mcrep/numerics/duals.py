"""Dual numbers: a value with its exact derivatives, for compiled arithmetic written for floats.

The type says which derivatives can differ from zero, so the rest cost nothing. One without any
is a float whose `exp`, `log` and powers are the quick ones of `elementary`.
"""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

from mcrep.numerics.dual_rules import OF_ONE, OF_TWO, float_power

HELD = -1  # in place of a direction, for a number that is not differentiated
_DOUBLE, _FUSED = ir.DoubleType(), ("contract",)
_ONE, _PLAIN = _DOUBLE(1), (types.Number, types.Boolean)


class Dual(types.Type):
    def __init__(self, directions: Iterable[int]) -> None:
        self.directions = tuple(sorted({*directions} - {HELD}))
        super().__init__(name=f"Dual{self.directions}")

    def unify(self, _typing: Any, other: Any) -> Any:
        return _joined(self, other)

    def can_convert_from(self, _typing: Any, other: Any) -> Any:
        return Conversion.safe if _joined(self, other) == self else None


@register_model(Dual)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Dual) -> None:
        super().__init__(manager, kind, ir.ArrayType(_DOUBLE, 1 + len(kind.directions)))


def _joined(*kinds: Any) -> Dual | None:
    """The type of a function of these, if one is dual and the others are numbers."""
    own = [kind for kind in kinds if not isinstance(kind, _PLAIN)]
    if not own or not all(isinstance(kind, Dual) for kind in own):
        return None
    return Dual(direction for kind in own for direction in kind.directions)


def _opened(context: Any, builder: Any, kind: Any, number: Any) -> tuple[Any, dict[int, Any]]:
    if not isinstance(kind, Dual):
        return context.cast(builder, number, kind, types.float64), {}
    value, *slopes = (builder.extract_value(number, i) for i in range(1 + len(kind.directions)))
    return value, dict(zip(kind.directions, slopes, strict=True))


def _closed(builder: Any, kind: Dual, value: Any, slopes: dict[int, Any]) -> Any:
    number = ir.ArrayType(_DOUBLE, 1 + len(kind.directions))(None)
    for i, part in enumerate((value, *(slopes.get(k, _DOUBLE(0)) for k in kind.directions))):
        number = builder.insert_value(number, part, i)
    return number


@lower_cast(Dual, Dual)
@lower_cast(types.Number, Dual)
def _widened(context: Any, builder: Any, source: Any, target: Dual, number: Any) -> Any:
    return _closed(builder, target, *_opened(context, builder, source, number))


def _define(function: Any, count: int, generate: Any, result: Any = None) -> None:
    """`function` of `count` numbers, of which at least one is dual."""
    typers: list[Any] = [
        lambda a: _joined(a),
        lambda a, b: _joined(a, b) and (result or _joined(a, b)),
    ]
    type_callable(function)(lambda _context: typers[count - 1])
    mixed = [pair for plain in _PLAIN for pair in ((Dual, plain), (plain, Dual))]
    for kinds in [(Dual,)] if count == 1 else [(Dual, Dual), *mixed]:
        lower_builtin(function, *kinds)(generate)


def _chain_rule(rule: Callable[..., Any]) -> Any:
    """From a rule that gives a function's value, and then its derivative in each argument."""

    def generate(context: Any, builder: Any, called: Any, numbers: Any) -> Any:
        opened = [_opened(context, builder, *p) for p in zip(called.args, numbers, strict=True)]
        value, *factors = rule(context, builder, called.args, *(value for value, _ in opened))
        slopes: dict[int, Any] = {}
        for factor, (_, own) in zip(factors, opened, strict=True):
            for k, slope in own.items():
                term = builder.fmul(factor, slope, flags=_FUSED)
                slopes[k] = builder.fadd(slopes[k], term, flags=_FUSED) if k in slopes else term
        return _closed(builder, called.return_type, value, slopes)

    return generate


def _calling(helper: Any) -> Callable[..., Any]:
    def rule(context: Any, builder: Any, kinds: Any, *values: Any) -> Any:
        # The quick power has no negative base, which a constant exponent may be meant for.
        plain = helper is OF_TWO[operator.pow] and not isinstance(kinds[1], Dual)
        function, floats = numba.typeof(float_power if plain else helper), (types.float64,)
        called = context.typing_context.resolve_function_type(function, floats * len(values), {})
        parts = context.get_function(function, called)(builder, values)
        return [builder.extract_value(parts, i) for i in range(1 + len(values))]

    return rule


def _quotient(_context: Any, builder: Any, _kinds: Any, a: Any, b: Any) -> Any:
    inverse = builder.fdiv(_ONE, b)
    value = builder.fmul(a, inverse)
    return value, inverse, builder.fneg(builder.fmul(value, inverse))


def _comparison(symbol: str) -> Any:
    def generate(context: Any, builder: Any, called: Any, numbers: Any) -> Any:
        pairs = zip(called.args, numbers, strict=True)
        return builder.fcmp_ordered(symbol, *(_opened(context, builder, *p)[0] for p in pairs))

    return generate


_RULES: dict[Any, Any] = {
    operator.add: lambda _, b, __, x, y: (b.fadd(x, y, flags=_FUSED), _ONE, _ONE),
    operator.sub: lambda _, b, __, x, y: (b.fsub(x, y, flags=_FUSED), _ONE, _DOUBLE(-1)),
    operator.mul: lambda _, b, __, x, y: (b.fmul(x, y, flags=_FUSED), y, x),
    operator.truediv: _quotient,
    **{function: _calling(helper) for function, helper in OF_TWO.items()},
}
_RULES |= {getattr(operator, f"i{f.__name__}", f): rule for f, rule in _RULES.items()}
for _function, _rule in (_RULES | {math.pow: _RULES[operator.pow]}).items():
    _define(_function, 2, _chain_rule(_rule))
for _function, _helper in OF_ONE.items():
    _define(_function, 1, _chain_rule(_calling(_helper)))
_define(float, 1, lambda _context, _builder, _called, numbers: numbers[0])
_define(operator.neg, 1, _chain_rule(lambda _, b, __, x: (b.fneg(x), _DOUBLE(-1))))
for _name, _symbol in {
    "lt": "<",
    "le": "<=",
    "gt": ">",
    "ge": ">=",
    "eq": "==",
    "ne": "!=",
}.items():
    _define(getattr(operator, _name), 2, _comparison(_symbol), types.boolean)


@intrinsic(prefer_literal=True)
def dual(_typing: Any, value: Any, direction: Any) -> Any:
    """A variable, whose derivative in that direction is one."""
    kind = Dual([direction.literal_value])

    def generate(_context: Any, builder: Any, _called: Any, args: Any) -> Any:
        return _closed(builder, kind, args[0], {direction.literal_value: _ONE})

    return kind(types.float64, direction), generate


@intrinsic(prefer_literal=True)
def duals(_typing: Any, values: Any, count: Any, first: Any) -> Any:
    """A tuple of variables from an array, in the directions from `first` on."""
    start = first.literal_value
    directions = [HELD if start == HELD else start + i for i in range(count.literal_value)]
    kinds = [Dual([direction]) for direction in directions]

    def generate(context: Any, builder: Any, called: Any, args: Any) -> Any:
        data = context.make_array(values)(context, builder, args[0]).data
        floats = [builder.load(builder.gep(data, [ir.IntType(64)(i)])) for i in range(len(kinds))]
        numbers = [
            _closed(builder, kind, value, dict.fromkeys(kind.directions, _ONE))
            for kind, value in zip(kinds, floats, strict=True)
        ]
        return context.make_tuple(builder, called.return_type, numbers)

    return types.BaseTuple.from_types(kinds)(values, count, first), generate


@intrinsic
def value_of(_typing: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, _called: Any, args: Any) -> Any:
        return _opened(context, builder, number, args[0])[0]

    return types.float64(number), generate


@intrinsic(prefer_literal=True)
def spread(_typing: Any, number: Any, rows: Any, column: Any, first: Any, count: Any) -> Any:
    """Fill a column with the value and its derivatives, in the directions up to `first + count`."""
    kind = Dual(range(first.literal_value + count.literal_value))

    def generate(context: Any, builder: Any, _called: Any, args: Any) -> Any:
        array = context.make_array(rows)(context, builder, args[1])
        width = builder.extract_value(array.shape, 1)
        value, slopes = _opened(context, builder, kind, args[0])
        for k, part in (slopes | {-1: value}).items():
            place = builder.add(builder.mul(width, width.type(k + 1)), args[2])
            builder.store(part, builder.gep(array.data, [place]))
        return context.get_dummy_value()

    return types.void(kind, rows, types.intp, first, count), generate
