"""What happens to a point before a formula sees it. Each transform reads u and writes `out`.

Both are blocks of n coordinates. T_osz and T_asy are named as in the CEC2013 report.
"""

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import helper
from clquatre_cli.suites.cec.elementary import TURNS_PER_RADIAN, exp, log, sin_turns
from clquatre_cli.suites.cec.lanes import (
    HAS_WIDE_REGISTERS,
    Block,
    Lanes,
    absolute,
    any_lane,
    filled,
    floor,
    mul_add,
    sqrt,
    where,
)

BAND = 10  # matrices are padded to a multiple of this many rows
# Ten sums fit only AVX-512's registers. The results are the same either way.
_ROWS_A_PASS = BAND if HAS_WIDE_REGISTERS else BAND // 2


@helper
def shift(u: Block, out: Block, n: int, origin: Floats) -> Lanes:
    """Subtract the origin, and return the squared distance to it."""
    distance = filled(0.0)
    for i in range(n):
        out[i] = offset = u[i] - origin[i]
        distance = mul_add(offset, offset, distance)
    return distance


@helper
def stretch(u: Block, out: Block, n: int, factors: Floats) -> None:
    for i in range(n):
        out[i] = u[i] * factors[i]


@helper
def rotate(u: Block, out: Block, n: int, matrix: Floats) -> None:
    """Multiply by a matrix, stored in the order in which it is read: by band, column, row.

    Most of a function's time goes here. Several rows are summed at once, each in a variable of its
    own, so that the sums stay in registers and each coordinate is loaded once for all of them.
    """
    for i in range(0, n, _ROWS_A_PASS):
        s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = filled(0.0)
        band = matrix[(i - i % BAND) * n + i % BAND :]
        for j in range(n):
            x, m = u[j], band[j * BAND :]
            s0, s1, s2 = mul_add(x, m[0], s0), mul_add(x, m[1], s1), mul_add(x, m[2], s2)
            s3, s4 = mul_add(x, m[3], s3), mul_add(x, m[4], s4)
            if _ROWS_A_PASS == BAND:
                s5, s6, s7 = mul_add(x, m[5], s5), mul_add(x, m[6], s6), mul_add(x, m[7], s7)
                s8, s9 = mul_add(x, m[8], s8), mul_add(x, m[9], s9)
        out[i], out[i + 1], out[i + 2], out[i + 3], out[i + 4] = s0, s1, s2, s3, s4
        if _ROWS_A_PASS == BAND:
            out[i + 5], out[i + 6], out[i + 7], out[i + 8], out[i + 9] = s5, s6, s7, s8, s9


@helper
def oscillate(u: Block, out: Block, scratch: Block, n: int) -> None:
    """T_osz: t exp(0.049 (sin(c1 ln|t|) + sin(c2 ln|t|))), with c1 and c2 by the sign of t.

    The organisers' program changes only the first and last entries. Short loops let the CPU
    overlap the two.
    """
    ends = range(0, n, n - 1)
    for i in range(n):
        out[i] = u[i]
    for i in ends:
        scratch[i] = log(absolute(u[i])) * TURNS_PER_RADIAN
    for i in ends:
        c1, c2 = where(u[i] > 0.0, 10.0, 5.5), where(u[i] > 0.0, 7.9, 3.1)
        scratch[i] = sin_turns(c1 * scratch[i]) + sin_turns(c2 * scratch[i])
    for i in ends:
        out[i] = u[i] * exp(0.049 * scratch[i])


@helper
def skew(u: Block, out: Block, scratch: Block, n: int, beta: float) -> None:
    """T_asy: u^(1 + β √u i / (n - 1)), where u is positive.

    Elsewhere the organisers' program leaves `out` as it was. It then still holds the input of the
    previous transform, here as there.
    """
    slope = beta / (n - 1)
    # Short loops let the CPU overlap more coordinates than one long loop would. Once a population
    # has gathered, its points agree on most signs, and so the tests spare half of the work.
    for i in range(n):
        if any_lane(u[i] > 0.0):
            size = absolute(u[i])
            scratch[i] = log(size) * mul_add(sqrt(size), slope * i, 1.0)
    for i in range(n):
        if any_lane(u[i] > 0.0):
            out[i] = where(u[i] > 0.0, exp(scratch[i]), out[i])


@helper
def round_to_halves(u: Block, out: Block, n: int) -> None:
    """To the nearest multiple of 1/2, except within 1/2 of 0."""
    for i in range(n):
        out[i] = where(absolute(u[i]) > 0.5, floor(2.0 * u[i] + 0.5) * 0.5, u[i])
