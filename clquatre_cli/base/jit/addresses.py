"""Calling a kernel by its address, so that the caller is compiled without it.

Numba's own function values do this too, but it takes far longer to recognise one than a number.
"""

from typing import Any

import numba
from numba.core import cgutils
from numba.extending import intrinsic


def address_of(kernel: Any, *arguments: object) -> int:
    """Of its machine code for the types of these arguments. It holds for this process alone."""
    types = tuple(map(numba.typeof, arguments))
    if types not in kernel.overloads:
        kernel.compile(types)
    compiled = kernel.overloads[types]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@intrinsic
def call_for_values(_: Any, address: Any, arguments: Any) -> Any:
    """Call a kernel that returns a vector. The tuple must have the types that `address_of` saw."""
    result_type, types = numba.float64[::1], arguments.types

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention = context.call_conv
        function_type = convention.get_function_type(result_type, types)
        function = builder.inttoptr(values[0], function_type.as_pointer())
        unpacked = cgutils.unpack_tuple(builder, values[1])
        status, result = convention.call_function(builder, function, result_type, types, unpacked)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    return result_type(address, arguments), lower
