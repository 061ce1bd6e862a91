"""Teaching Numba the types behind `lanes`. Read this only to add an operation.

Numba compiles in two passes, and a new type or function must serve both:

1. Typing works out the type of each expression. `type_callable` tells it the result of an operator.
2. Lowering emits LLVM's instructions for it. `lower_builtin` gives a function that does so. Such a
   function gets a `builder`, which appends instructions, and its arguments as LLVM values.

An `intrinsic` does both for a new function: given its arguments' types, it returns a signature and
a lowering. A data model tells Numba which LLVM type holds the values of a Numba type.

Here most lowerings are made from an "emitter": a function of the builder and some vectors. Any
plain number among its arguments is first copied into every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 8  # doubles: one register of AVX-512, two of AVX2, and one line of the CPU's cache

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_ALIGNMENT = 8  # bytes: that of a double, as an array need not start at a multiple of a vector

Emitter = Callable[..., Any]


def _new_type(name: str, llvm_type: ir.Type) -> Any:
    """A Numba type whose values are of this LLVM type."""
    kind = type(name, (types.Type,), {"__module__": __name__})
    globals()[name] = kind  # Numba's cache pickles types by name
    register_model(kind)(lambda manager, type_: models.PrimitiveModel(manager, type_, llvm_type))
    return kind(name)


LANES = _new_type("LanesType", DOUBLES)
MASK = _new_type("MaskType", ir.VectorType(ir.IntType(1), WIDTH))  # a comparison's result
BLOCK = _new_type("BlockType", DOUBLES.as_pointer())


def broadcast(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Copy a number of the Numba type `kind` into every lane. A vector stays as it is."""
    if kind in (LANES, MASK):
        return value
    scalar = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(DOUBLES(ir.Undefined), scalar, ir.IntType(32)(0))
    all_from_lane_0 = ir.VectorType(ir.IntType(32), WIDTH)(None)
    return builder.shuffle_vector(first, first, all_from_lane_0)


def lowering(emit: Emitter) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        return emit(builder, *(broadcast(context, builder, *pair) for pair in pairs))

    return lower


def llvm_function(name: str) -> Emitter:
    """A call of one of LLVM's own functions on vectors, such as `llvm.sqrt.v8f64`."""

    def emit(builder: Any, *operands: Any) -> Any:
        kind = ir.FunctionType(DOUBLES, [DOUBLES] * len(operands))
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, operands)

    return emit


def _define_operator(operation: Any, result: Any, emit: Emitter) -> None:
    """Between two vectors, or a vector and a number."""
    type_callable(operation)(lambda _: lambda a, b: result if LANES in (a, b) else None)
    for operands in ((LANES, LANES), (LANES, types.Number), (types.Number, LANES)):
        lower_builtin(operation, *operands)(lowering(emit))


for _plain, _in_place, _emit in (
    (operator.add, operator.iadd, ir.IRBuilder.fadd),
    (operator.sub, operator.isub, ir.IRBuilder.fsub),
    (operator.mul, operator.imul, ir.IRBuilder.fmul),
    (operator.truediv, operator.itruediv, ir.IRBuilder.fdiv),
):
    _define_operator(_plain, LANES, _emit)
    _define_operator(_in_place, LANES, _emit)
_define_operator(operator.lt, MASK, lambda builder, a, b: builder.fcmp_ordered("<", a, b))
_define_operator(operator.gt, MASK, lambda builder, a, b: builder.fcmp_ordered(">", a, b))
type_callable(operator.neg)(lambda _: lambda a: LANES if a == LANES else None)
lower_builtin(operator.neg, LANES)(lowering(ir.IRBuilder.fneg))

# block[i] and block[i] = lanes. `gep` is LLVM's pointer arithmetic, and checks no bounds.
type_callable(operator.getitem)(lambda _: lambda block, i: LANES if block == BLOCK else None)
type_callable(operator.setitem)(
    lambda _: lambda block, i, value: types.none if block == BLOCK else None
)


@lower_builtin(operator.getitem, BLOCK, types.Integer)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    block, i = arguments
    return builder.load(builder.gep(block, [i]), align=_ALIGNMENT)


@lower_builtin(operator.setitem, BLOCK, types.Integer, LANES)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    block, i, value = arguments
    builder.store(value, builder.gep(block, [i]), align=_ALIGNMENT)
    return context.get_dummy_value()
