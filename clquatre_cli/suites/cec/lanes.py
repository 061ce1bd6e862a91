"""A Numba type for one coordinate of several individuals, held in vector registers.

The formulas are written as if for one individual and compute WIDTH of them at once. LLVM maps
the vectors onto whatever the CPU has. Lanes never mix and nothing is reordered, so a point's
value does not depend on its batch.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8


def _target_features() -> str:
    chosen = getattr(config, "CPU_FEATURES", None)
    try:
        return binding.get_host_cpu_features().flatten() if chosen is None else chosen
    except RuntimeError:  # LLVM cannot tell on every system
        return ""


HAS_WIDE_REGISTERS = "+avx512f" in _target_features()

# For annotations: WIDTH doubles, and a pointer to one such value for each coordinate.
Lanes = Any
Block = Any

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_BITS = ir.VectorType(ir.IntType(64), WIDTH)


def _new_type(name: str, machine_type: ir.Type) -> Any:
    kind = type(name, (types.Type,), {"__module__": __name__})
    globals()[name] = kind  # Numba's cache pickles types by name
    register_model(kind)(lambda manager, type_: models.PrimitiveModel(manager, type_, machine_type))
    return kind(name)


_lanes = _new_type("LanesType", _DOUBLES)
_mask = _new_type("MaskType", ir.VectorType(ir.IntType(1), WIDTH))
_block = _new_type("BlockType", _DOUBLES.as_pointer())


def _widen(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Copy a scalar into every lane."""
    if kind in (_lanes, _mask):
        return value
    scalar = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_DOUBLES(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        return emit(builder, *(_widen(context, builder, *pair) for pair in pairs))

    return lower


def _define_operator(operation: Any, result: Any, emit: Callable[..., Any]) -> None:
    type_callable(operation)(lambda _: lambda a, b: result if _lanes in (a, b) else None)
    for operands in ((_lanes, _lanes), (_lanes, types.Number), (types.Number, _lanes)):
        lower_builtin(operation, *operands)(_lowering(emit))


for _name in ("add", "sub", "mul", "truediv"):
    for _prefix in ("", "i"):
        _emit = getattr(ir.IRBuilder, "f" + _name.removeprefix("true"))
        _define_operator(getattr(operator, _prefix + _name), _lanes, _emit)
_define_operator(operator.lt, _mask, lambda builder, a, b: builder.fcmp_ordered("<", a, b))
_define_operator(operator.gt, _mask, lambda builder, a, b: builder.fcmp_ordered(">", a, b))
type_callable(operator.neg)(lambda _: lambda a: _lanes if a == _lanes else None)
lower_builtin(operator.neg, _lanes)(_lowering(ir.IRBuilder.fneg))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *operands: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES] * len(operands))
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, operands)

    return emit


def _unary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a: (_lanes(a), _lowering(emit)))


def _binary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a, b: (_lanes(a, b), _lowering(emit)))


def _ternary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a, b, c: (_lanes(a, b, c), _lowering(emit)))


def _emit_power_of_two(builder: Any, k: Any) -> Any:
    # Adding 2**52 leaves the biased exponent in the low bits.
    biased = builder.bitcast(builder.fadd(k, _DOUBLES([2.0**52 + 1023] * WIDTH)), _BITS)
    return builder.bitcast(builder.shl(biased, _BITS([52] * WIDTH)), _DOUBLES)


def _emit_exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(x, _BITS), _BITS([52] * WIDTH))
    shifted = builder.bitcast(builder.or_(biased, _BITS([0x433 << 52] * WIDTH)), _DOUBLES)
    return builder.fsub(shifted, _DOUBLES([2.0**52 + 1023] * WIDTH))


spread = _unary(lambda _, value: value)
absolute = _unary(_llvm("fabs"))
sqrt = _unary(_llvm("sqrt"))
rint = _unary(_llvm("rint"))
floor = _unary(_llvm("floor"))
libm_cos = _unary(_llvm("cos"))
power_of_two = _unary(_emit_power_of_two)  # of a whole number from -1022 to 1023
exponent = _unary(_emit_exponent)  # floor(log2(x)) of a positive number
copysign = _binary(_llvm("copysign"))
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
where = _ternary(ir.IRBuilder.select)
mul_add = _ternary(_llvm("fmuladd"))  # a*b + c, fused where the CPU can
exact_mul_add = _ternary(_llvm("fma"))  # a*b + c, always with one rounding


@intrinsic
def any_lane(_: Any, mask: Any) -> Any:
    def emit(builder: Any, value: Any) -> Any:
        bits = builder.bitcast(value, ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), _lowering(emit)


@intrinsic
def polynomial(_: Any, x: Any, coefficients: Any) -> Any:
    """c0 + c1 x + c2 x² + ..., as two Horner chains in x² that the CPU can overlap."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, scalars = arguments[0], cgutils.unpack_tuple(builder, arguments[1])
        terms = [_widen(context, builder, scalar, types.float64) for scalar in scalars]
        square, step = builder.fmul(x, x), _llvm("fmuladd")
        for k in reversed(range(1, len(terms) - 2)):
            terms[k] = step(builder, terms[k + 2], square, terms[k])
        return step(builder, step(builder, terms[2], x, terms[1]), x, terms[0])

    return _lanes(x, coefficients), lower


@intrinsic
def column(_: Any, rows: Any, first: Any, last: Any, j: Any) -> Any:
    """rows[first : first + WIDTH, j], with row `last` in place of any beyond it."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, (rows, first, last, j) = signature.args[0], arguments
        array, lanes = context.make_array(kind)(context, builder, rows), _DOUBLES(ir.Undefined)
        for lane in range(WIDTH):
            i = builder.add(first, first.type(lane))
            i = builder.select(builder.icmp_signed("<", i, last), i, last)
            place = cgutils.get_item_pointer(context, builder, kind, array, [i, j])
            lanes = builder.insert_element(lanes, builder.load(place), ir.IntType(32)(lane))
        return lanes

    return _lanes(rows, types.intp, types.intp, types.intp), lower


@intrinsic
def block_at(_: Any, array: Any, row: Any) -> Any:
    """An array read as rows of WIDTH, from `row` on. The caller keeps the array alive."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.gep(builder.bitcast(data, _DOUBLES.as_pointer()), [arguments[1]])

    return _block(array, types.intp), lower


type_callable(operator.getitem)(lambda _: lambda block, i: _lanes if block == _block else None)
type_callable(operator.setitem)(
    lambda _: lambda block, i, value: types.none if block == _block else None
)


@lower_builtin(operator.getitem, _block, types.Integer)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(builder.gep(arguments[0], [arguments[1]]), align=8)


@lower_builtin(operator.setitem, _block, types.Integer, _lanes)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[2], builder.gep(arguments[0], [arguments[1]]), align=8)
    return context.get_dummy_value()
