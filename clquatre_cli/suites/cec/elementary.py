"""Sine, exponential and logarithm on lanes. The C library's take one number at a time.

Each reduces its argument to a small range, and there sums a Taylor series to the precision of a
double. The coefficients are worked out exactly, as fractions, and rounded once.
"""

import math
from fractions import Fraction

from clquatre_cli.base.jit.compiled import inlined
from clquatre_cli.suites.cec.lanes import (
    Lanes,
    absolute,
    any_lane,
    copysign,
    exact_mul_add,
    exponent,
    libm_cos,
    maximum,
    minimum,
    mul_add,
    polynomial,
    power_of_two,
    rint,
    sqrt,
    where,
)

_PI = Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
_LN2 = Fraction("0.69314718055994530941723212145817656807550013436026")

_SIN_PI = tuple(
    float((-1) ** k * _PI ** (2 * k + 1) / math.factorial(2 * k + 1)) for k in range(11)
)
_EXP = tuple(1 / math.factorial(k) for k in range(14))
_ATANH = tuple(2 / (2 * k + 1) for k in range(10))

# The high part has spare zero bits, so its product with an exponent is exact.
_LN2_HIGH = math.floor(_LN2 * 2**32) / 2**32
_LN2_LOW = float(_LN2 - Fraction(_LN2_HIGH))

# 1/(2π) as the sum of three doubles.
TURNS_PER_RADIAN = float(1 / (2 * _PI))
_TURNS_MIDDLE = float(1 / (2 * _PI) - Fraction(TURNS_PER_RADIAN))
_TURNS_LOW = float(1 / (2 * _PI) - Fraction(TURNS_PER_RADIAN) - Fraction(_TURNS_MIDDLE))
_LARGEST_ANGLE = 2.0**105  # for which those three give the fraction of a turn

_EXP_UNDERFLOW, _EXP_OVERFLOW = -746.0, 710.0  # beyond them, e^x is 0 or infinite


@inlined
def _sin_pi(r: Lanes) -> Lanes:
    """sin(πr) for |r| ≤ 1/2."""
    return r * polynomial(r * r, _SIN_PI)


@inlined
def sin_pi_squared(t: Lanes) -> Lanes:
    """sin²(πt), which is (1 - cos 2πt)/2."""
    sine = _sin_pi(t - rint(t))
    return sine * sine


@inlined
def cos_turns(t: Lanes) -> Lanes:
    """cos(2πt)."""
    return mul_add(sin_pi_squared(t), -2.0, 1.0)


@inlined
def sin_turns(t: Lanes) -> Lanes:
    """sin(2πt)."""
    r = t - rint(t)
    half_turns = absolute(r + r)
    return copysign(_sin_pi(minimum(half_turns, 1.0 - half_turns)), r)


@inlined
def _fraction_of_product(a: Lanes, b: float) -> Lanes:
    """a b minus the nearest integer. One rounding keeps the digits that a b alone would lose."""
    rest = exact_mul_add(a, b, 0.0 - rint(a * b))
    return rest - rint(rest)


@inlined
def cos_of_any_size(angle: Lanes) -> Lanes:
    """cos(angle) as libm gives it, also where the angle is so large that it has no fraction."""
    turns = _fraction_of_product(angle, TURNS_PER_RADIAN)
    turns += _fraction_of_product(angle, _TURNS_MIDDLE)
    cosine = cos_turns(mul_add(angle, _TURNS_LOW, turns))
    beyond = absolute(angle) > _LARGEST_ANGLE
    return where(beyond, libm_cos(angle), cosine) if any_lane(beyond) else cosine


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x = 2^k e^r, with x = k ln 2 + r and |r| ≤ ln 2 / 2."""
    x = minimum(_EXP_OVERFLOW, maximum(_EXP_UNDERFLOW, x))
    k = rint(x * (1 / math.log(2.0)))
    r = mul_add(k, -_LN2_LOW, mul_add(k, -_LN2_HIGH, x))
    # Two factors reach overflow and the subnormal numbers, which one cannot.
    half = rint(k * 0.5)
    return polynomial(r, _EXP) * power_of_two(half) * power_of_two(k - half)


@inlined
def log(x: Lanes) -> Lanes:
    """ln x = k ln 2 + 2 atanh((m - 1) / (m + 1)), with x = 2^k m and 1/√2 ≤ m < √2.

    x must not be negative. Zero gives about -710.
    """
    k = exponent(x * math.sqrt(2.0))
    mantissa = x * power_of_two(0.0 - k)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    return mul_add(k, _LN2_HIGH, mul_add(s, polynomial(s * s, _ATANH), k * _LN2_LOW))


@inlined
def hypot(a: Lanes, b: Lanes) -> Lanes:
    return sqrt(mul_add(a, a, b * b))
