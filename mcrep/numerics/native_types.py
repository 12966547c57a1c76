"""What numba is taught about a `Native`, which compiled code holds as the address of its fields."""

import zlib
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, signature
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

_WORD = ir.IntType(64)


class NativeType(types.Type):
    """Its name changes with its layout, and with that the key of all machine code that uses it."""

    def __init__(self, name: str, fields: dict[str, Any], methods: dict[str, Any]) -> None:
        self.fields, self.methods = fields, methods
        super().__init__(name=f"{name}_{zlib.crc32(repr((fields, methods)).encode()):08x}")

    def can_convert_from(self, _typing: Any, other: Any) -> Any:
        """From a subclass."""
        extends = isinstance(other, NativeType) and self.fields.keys() <= other.fields.keys()
        return Conversion.safe if extends else None


@register_model(NativeType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: NativeType) -> None:
        super().__init__(manager, kind, _WORD)


@unbox(NativeType)
def _unbox(_kind: NativeType, instance: Any, c: Any) -> Any:
    word = cgutils.alloca_once_value(c.builder, _WORD(0))
    address = c.pyapi.object_getattr_string(instance, "_address")
    with c.builder.if_then(cgutils.is_not_null(c.builder, address), likely=True):
        c.builder.store(c.pyapi.long_as_longlong(address), word)
        c.pyapi.decref(address)
    return NativeValue(c.builder.load(word), is_error=cgutils.is_null(c.builder, address))


lower_cast(NativeType, NativeType)(lambda *arguments: arguments[-1])


def exact_twin(kind: Any) -> Any:
    return kind.copy(dtype=types.float64) if _is_single(kind) else kind


def _is_single(kind: Any) -> bool:
    return isinstance(kind, types.Array) and kind.dtype == types.float32


def _word(builder: Any, address: Any, place: int) -> Any:
    return builder.load(builder.gep(builder.inttoptr(address, _WORD.as_pointer()), [_WORD(place)]))


@infer_getattr
class _Attributes(AttributeTemplate):
    key = NativeType

    def generic_resolve(self, kind: NativeType, name: str) -> Any:
        if name in kind.methods:
            return types.BoundFunction(declare_method(name), kind)
        return kind.fields.get(name)


@lower_getattr_generic(NativeType)
def _field(context: Any, builder: Any, kind: NativeType, address: Any, name: str) -> Any:
    field, earlier = kind.fields[name], [*kind.fields.values()][: [*kind.fields].index(name)]
    place = 1 + sum(1 + getattr(other, "ndim", 0) for other in earlier)
    word = _word(builder, address, place)
    if field == types.float64:
        return builder.bitcast(word, ir.DoubleType())
    if not isinstance(field, types.Array):
        return builder.trunc(word, ir.IntType(1)) if field == types.boolean else word
    # The object owns the memory, so the array counts no references.
    array, element = context.make_array(field)(context, builder), context.get_data_type(field.dtype)
    shape = [_word(builder, address, place + 1 + axis) for axis in range(field.ndim)]
    array.itemsize = size = _WORD(context.get_abi_sizeof(element))
    count, strides = _WORD(1), list[Any]()
    for length in shape[::-1]:
        strides.insert(0, builder.mul(count, size))
        count = builder.mul(count, length)
    array.data, array.nitems = builder.inttoptr(word, element.as_pointer()), count
    array.shape, array.strides = (cgutils.pack_array(builder, row) for row in (shape, strides))
    return array._getvalue()


@cache
def declare_method(name: str) -> Any:
    """Let compiled code call the methods of this name."""

    class Call(AbstractTemplate):
        key = (NativeType, name)

        def generic(self, given: Any, _keywords: Any) -> Any:
            declared = self.this.methods[name]
            pairs = zip(declared[1:], given, strict=True)
            exact = any(_is_single(ours) and not _is_single(theirs) for ours, theirs in pairs)
            return signature(*(map(exact_twin, declared) if exact else declared), recvr=self.this)

    @lower_builtin((NativeType, name), NativeType, types.VarArg(types.Any))
    def _call(context: Any, builder: Any, called: Any, values: Any) -> Any:
        kind, result, convention = called.args[0], called.return_type, context.call_conv
        place = 2 * [*kind.methods].index(name) + (called.args[1:] != kind.methods[name][1:])
        code = _word(builder, _word(builder, values[0], 0), place)
        shape = convention.get_function_type(result, called.args)
        function = builder.inttoptr(code, shape.as_pointer())
        status, value = convention.call_function(builder, function, result, called.args, values)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return value

    return Call
