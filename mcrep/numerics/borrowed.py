"""Arrays that count no references. numba counts them atomically, at each call and each slice."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _uncounted(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        parts = zip(kind, cgutils.unpack_tuple(builder, value, len(kind)), strict=True)
        return context.make_tuple(builder, kind, [_uncounted(context, builder, *p) for p in parts])
    if not isinstance(kind, types.Array | types.NumPyRandomGeneratorType):
        return value
    fields = cgutils.create_struct_proxy(kind)(context, builder, value)
    fields.meminfo = fields.meminfo.type(None)
    return fields._getvalue()


@intrinsic
def borrowed(_typing: Any, kind: Any) -> Any:
    """Arrays and generators, alone or in tuples. Only for arguments, which the caller keeps."""
    return kind(kind), lambda context, builder, _, args: _uncounted(context, builder, kind, args[0])
