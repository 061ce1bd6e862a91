"""Arithmetic on WIDTH points at once, written as if for one.

A value of type `Lanes` holds one number for each of WIDTH points, in the CPU's vector registers. It
has + - * / < and >, also with plain numbers. A comparison gives a mask, and `where` chooses by it,
in place of `if`. A `Block` is a row of such values: `z[i]` is coordinate i of all those points.

Numba cannot vectorise the CEC formulas by itself. Their sums run along one point's coordinates, so
it would have to reorder them, and its sine and logarithm take one number at a time. Across points,
lanes never mix and nothing is reordered. So a point's value does not depend on its batch.

LLVM maps the vectors onto whatever the CPU has. `lane_types` explains how these functions are made.
"""

from typing import Any

from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic

from clquatre_cli.suites.cec.lane_types import (
    BLOCK,
    DOUBLES,
    INTEGERS,
    LANES,
    WIDTH,
    Emitter,
    broadcast,
    llvm_function,
    lowering,
)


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

# A double has 52 bits of mantissa, and above them its exponent plus 1023. Adding 2**52 to a small
# whole number leaves that number in the mantissa's bits, which converts it without a conversion.
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
_SHIFTS = INTEGERS([_MANTISSA_BITS] * WIDTH)
_BITS_OF_2_TO_52 = INTEGERS([(_MANTISSA_BITS + _EXPONENT_BIAS) << _MANTISSA_BITS] * WIDTH)
_2_TO_52_AND_BIAS = DOUBLES([2.0**_MANTISSA_BITS + _EXPONENT_BIAS] * WIDTH)


def _unary(emit: Emitter) -> Any:
    return intrinsic(lambda _, a: (LANES(a), lowering(emit)))


def _binary(emit: Emitter) -> Any:
    return intrinsic(lambda _, a, b: (LANES(a, b), lowering(emit)))


def _ternary(emit: Emitter) -> Any:
    return intrinsic(lambda _, a, b, c: (LANES(a, b, c), lowering(emit)))


def _emit_power_of_two(builder: Any, k: Any) -> Any:
    biased = builder.bitcast(builder.fadd(k, _2_TO_52_AND_BIAS), INTEGERS)
    return builder.bitcast(builder.shl(biased, _SHIFTS), DOUBLES)


def _emit_exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(x, INTEGERS), _SHIFTS)
    as_double = builder.bitcast(builder.or_(biased, _BITS_OF_2_TO_52), DOUBLES)
    return builder.fsub(as_double, _2_TO_52_AND_BIAS)


filled = _unary(lambda _, value: value)  # a number in every lane
absolute = _unary(llvm_function("fabs"))
sqrt = _unary(llvm_function("sqrt"))
rint = _unary(llvm_function("rint"))
floor = _unary(llvm_function("floor"))
libm_cos = _unary(llvm_function("cos"))  # slow: the C library's, lane by lane
power_of_two = _unary(_emit_power_of_two)  # of a whole number from -1022 to 1023
exponent = _unary(_emit_exponent)  # floor(log2(x)) of a positive number
copysign = _binary(llvm_function("copysign"))
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
where = _ternary(ir.IRBuilder.select)  # where(mask, a, b)
mul_add = _ternary(llvm_function("fmuladd"))  # a*b + c, fused where the CPU can
exact_mul_add = _ternary(llvm_function("fma"))  # a*b + c, always with one rounding


@intrinsic
def any_lane(_: Any, mask: Any) -> Any:
    """Whether the mask is true in any lane."""

    def emit(builder: Any, value: Any) -> Any:
        bits = builder.bitcast(value, ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), lowering(emit)


@intrinsic
def polynomial(_: Any, x: Any, coefficients: Any) -> Any:
    """c0 + c1 x + c2 x² + ..., as two Horner chains in x² that the CPU can overlap."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, scalars = arguments[0], cgutils.unpack_tuple(builder, arguments[1])
        terms = [broadcast(context, builder, scalar, types.float64) for scalar in scalars]
        square, step = builder.fmul(x, x), llvm_function("fmuladd")
        for k in reversed(range(1, len(terms) - 2)):
            terms[k] = step(builder, terms[k + 2], square, terms[k])
        return step(builder, step(builder, terms[2], x, terms[1]), x, terms[0])

    return LANES(x, coefficients), lower


@intrinsic
def column(_: Any, rows: Any, first: Any, last: Any, j: Any) -> Any:
    """rows[first : first + WIDTH, j], with row `last` in place of any beyond it."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, (rows, first, last, j) = signature.args[0], arguments
        array, lanes = context.make_array(kind)(context, builder, rows), DOUBLES(ir.Undefined)
        for lane in range(WIDTH):
            i = builder.add(first, first.type(lane))
            i = builder.select(builder.icmp_signed("<", i, last), i, last)
            place = cgutils.get_item_pointer(context, builder, kind, array, [i, j])
            lanes = builder.insert_element(lanes, builder.load(place), ir.IntType(32)(lane))
        return lanes

    return LANES(rows, types.intp, types.intp, types.intp), lower


@intrinsic
def block_at(_: Any, array: Any, row: Any) -> Any:
    """An array read as rows of WIDTH, from `row` on. The caller keeps the array alive."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.gep(builder.bitcast(data, DOUBLES.as_pointer()), [arguments[1]])

    return BLOCK(array, types.intp), lower
