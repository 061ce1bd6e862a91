"""The base formulas that the suites share. Each takes the n coordinates of z, on lanes.

Source: the organisers' C programs, which each year's module credits. Where a program differs from
its report, we follow the program. i counts from 0, and each formula has its minimum 0 at z = 0
unless it says otherwise. The numbers in the formulas are those of their definitions.

Our departures change only the round-off. 1 - cos 2πz is computed as 2 sin² πz, which keeps its
digits near the optimum, and angles are in turns, whose whole part can be dropped exactly.
"""

import math
from enum import IntEnum, auto

from clquatre_cli.base.jit.compiled import helper, inlined
from clquatre_cli.suites.cec.elementary import (
    TURNS_PER_RADIAN,
    cos_of_any_size,
    cos_turns,
    exp,
    hypot,
    log,
    sin_pi_squared,
    sin_turns,
)
from clquatre_cli.suites.cec.lanes import (
    Block,
    Lanes,
    absolute,
    copysign,
    filled,
    floor,
    maximum,
    minimum,
    mul_add,
    rint,
    sqrt,
    where,
)


class Formula(IntEnum):
    SPHERE = auto()
    ELLIPTIC = auto()
    CIGAR = auto()
    DISCUS = auto()
    DIFFERENT_POWERS = auto()
    POWER_SUM = auto()
    ZAKHAROV = auto()
    ROSENBROCK = auto()
    GRIEWANK_ROSENBROCK = auto()
    SCHAFFER7 = auto()
    SCHAFFER6 = auto()
    ACKLEY = auto()
    WEIERSTRASS = auto()
    GRIEWANK = auto()
    RASTRIGIN = auto()
    SCHWEFEL = auto()
    KATSUURA = auto()
    LUNACEK = auto()  # its two funnels; RIPPLES is its cosine term, which has its own input
    RIPPLES = auto()
    HAPPYCAT = auto()
    HGBAT = auto()
    LEVY = auto()
    LEVY0 = auto()  # with its minimum at 0

    @property
    def scale(self) -> float:
        """The factor that maps the suites' box onto the formula's usual range."""
        return _SCALES.get(self, 1.0)


_SCHWEFEL_MINIMISER, _SCHWEFEL_DEPTH = 420.9687462275036, 418.9828872724338
_SCALES = {
    Formula.ROSENBROCK: 0.02048,
    Formula.WEIERSTRASS: 0.005,
    Formula.GRIEWANK: 6.0,
    Formula.RASTRIGIN: 0.0512,
    Formula.SCHWEFEL: 10.0,
    Formula.LUNACEK: 0.2,
    Formula.KATSUURA: 0.05,
    Formula.HAPPYCAT: 0.05,
    Formula.HGBAT: 0.05,
    Formula.GRIEWANK_ROSENBROCK: 0.05,
}


@helper
def _squares(z: Block, n: int, offset: float) -> Lanes:
    """Σ (z_i + offset)²."""
    total = filled(0.0)
    for i in range(n):
        u = z[i] + offset
        total = mul_add(u, u, total)
    return total


@helper
def _squares_after_first(z: Block, n: int) -> Lanes:
    total = filled(0.0)
    for i in range(1, n):
        total = mul_add(z[i], z[i], total)
    return total


@helper
def elliptic(z: Block, n: int) -> Lanes:
    """Σ 1e6^(i / (n - 1)) z_i²."""
    total, weight, ratio = filled(0.0), 1.0, 1e6 ** (1 / (n - 1))
    for i in range(n):
        total = mul_add(z[i] * weight, z[i], total)
        weight *= ratio
    return total


@inlined
def _whole_power(base: Lanes, power: int) -> Lanes:
    """By repeated squaring, as `pow` does not vectorise."""
    result = base if power & 1 else filled(1.0)
    while power > 1:
        base *= base
        power >>= 1
        if power & 1:
            result *= base
    return result


@helper
def different_powers(z: Block, n: int) -> Lanes:
    """√(Σ |z_i|^(2 + 4i // (n - 1)))."""
    total = filled(0.0)
    for i in range(n):
        # The organisers' program divides integers here; their report does not.
        total += _whole_power(absolute(z[i]), 2 + 4 * i // (n - 1))
    return sqrt(total)


@helper
def power_sum(z: Block, n: int) -> Lanes:
    """Σ |z_i|^(i + 1)."""
    total = filled(0.0)
    for i in range(n):
        total += _whole_power(absolute(z[i]), i + 1)
    return total


@helper
def zakharov(z: Block, n: int) -> Lanes:
    """Σ z_i² + p² + p⁴, with p = Σ (i + 1) z_i / 2."""
    p = filled(0.0)
    for i in range(n):
        p = mul_add(z[i], 0.5 * (i + 1), p)
    return _squares(z, n, 0.0) + p * p + (p * p) * (p * p)


@inlined
def _valley(z_i: Lanes, z_next: Lanes) -> Lanes:
    """One term of Rosenbrock's function, with its minimum moved from 1 to 0."""
    a, b = z_i + 1.0, z_next + 1.0
    return 100.0 * (a * a - b) * (a * a - b) + (a - 1.0) * (a - 1.0)


@helper
def rosenbrock(z: Block, n: int) -> Lanes:
    """Σ 100 (a² - b)² + (a - 1)², with a = z_i + 1 and b = z_(i+1) + 1."""
    total = filled(0.0)
    for i in range(n - 1):
        total += _valley(z[i], z[i + 1])
    return total


@helper
def griewank_rosenbrock(z: Block, n: int) -> Lanes:
    """Σ t²/4000 - cos t + 1, with t Rosenbrock's term of each pair of neighbours in a ring."""
    total = filled(0.0)
    for i in range(n):
        t = _valley(z[i], z[i + 1 if i + 1 < n else 0])
        total += t * t * (1 / 4000) + 2.0 * sin_pi_squared(t * TURNS_PER_RADIAN)
    return total


@helper
def schaffer7(z: Block, n: int) -> Lanes:
    """The squared mean of √s (1 + sin²(50 s^0.2)), with s the length of (z_i, z_(i+1))."""
    total = filled(0.0)
    for i in range(n - 1):
        s = hypot(z[i], z[i + 1])
        total += sqrt(s) * (1.0 + sin_pi_squared(exp(0.2 * log(s)) * (50 / math.pi)))
    return total * total / ((n - 1) * (n - 1))


@helper
def schaffer6(z: Block, n: int) -> Lanes:
    """Σ 1/2 + (sin² s - 1/2) / (1 + s²/1000)², with s as in `schaffer7`, in a ring."""
    total = filled(0.0)
    for i in range(n):
        root = hypot(z[i], z[i + 1 if i + 1 < n else 0])
        damping = 1.0 + 0.001 * root * root
        total += 0.5 + (sin_pi_squared(root * (1 / math.pi)) - 0.5) / (damping * damping)
    return total


@helper
def ackley(z: Block, n: int) -> Lanes:
    """20 + e - 20 exp(-0.2 √(mean z_i²)) - exp(mean cos 2πz_i)."""
    cosines = filled(0.0)
    for i in range(n):
        # In CEC2013 f8, z passes 1e16. Taken as whole turns, every cosine would be 1 there, and
        # searches would settle on a false plateau at 20.
        cosines += cos_of_any_size(2 * math.pi * z[i])
    return math.e - 20.0 * exp(-0.2 * sqrt(_squares(z, n, 0.0) / n)) - exp(cosines / n) + 20.0


@inlined
def _triple_angle(cos: Lanes, sin: Lanes) -> tuple[Lanes, Lanes]:
    """(cos + i sin)³. The real recurrence 4cos³ - 3cos loses its accuracy near the optimum."""
    cos2, sin2 = cos * cos, sin * sin
    return cos * mul_add(sin2, -3.0, cos2), sin * mul_add(cos2, 3.0, -sin2)


@helper
def weierstrass(z: Block, n: int) -> Lanes:
    """Σ_i Σ_k (1 - cos(2π 3^k z_i)) / 2^k, for k from 0 to 20.

    Each angle is three times the last, so a coordinate needs one sine and cosine and not 21.
    """
    total = filled(0.0)
    # Two coordinates a pass, because one chain of products would leave the CPU waiting.
    for i in range(0, n, 2):
        a, b = z[i], z[i + 1] if i + 1 < n else filled(0.0)
        cos_a, sin_a, cos_b, sin_b = cos_turns(a), sin_turns(a), cos_turns(b), sin_turns(b)
        terms, weight = 2.0 - (cos_a + cos_b), 1.0
        for _ in range(20):
            cos_a, sin_a = _triple_angle(cos_a, sin_a)
            cos_b, sin_b = _triple_angle(cos_b, sin_b)
            weight *= 0.5
            terms = mul_add(2.0 - (cos_a + cos_b), weight, terms)
        total += terms
    # Rounding in the products can undershoot the minimum by about 1e-12.
    return maximum(0.0, total)


@helper
def griewank(z: Block, n: int) -> Lanes:
    """1 + Σ z_i²/4000 - Π cos(z_i / √(i + 1))."""
    product = filled(1.0)
    for i in range(n):
        product *= cos_turns(z[i] * (TURNS_PER_RADIAN / math.sqrt(i + 1.0)))
    return 1.0 + _squares(z, n, 0.0) / 4000.0 - product


@helper
def ripples(z: Block, n: int) -> Lanes:
    """10 (n - Σ cos 2πz_i)."""
    total = filled(0.0)
    for i in range(n):
        total += sin_pi_squared(z[i])
    return 20.0 * total


@helper
def schwefel(z: Block, n: int) -> Lanes:
    """418.98 n - Σ t sin √|t|, with t = z_i + 420.97.

    Beyond ±500, t is folded back, and the square of its excess is a penalty.
    """
    total = filled(0.0)
    for i in range(n):
        t = z[i] + _SCHWEFEL_MINIMISER
        size = absolute(t)
        w = where(size > 500.0, absolute(500.0 - (size - 500.0 * floor(size * 0.002))), size)
        excess = maximum(0.0, size - 500.0)
        total += copysign(w, t) * sin_turns(sqrt(w) * TURNS_PER_RADIAN)
        total -= excess * excess * (1e-4 / n)
    return _SCHWEFEL_DEPTH * n - total


@inlined
def _doubled(distance: Lanes) -> Lanes:
    """The distance of 2z to an integer follows exactly from that of z."""
    return minimum(distance + distance, mul_add(distance, -2.0, 1.0))


@helper
def katsuura(z: Block, n: int) -> Lanes:
    """10/n² (Π (1 + (i + 1) Σ_k d_k / 2^k)^(10 / n^1.2) - 1), for k from 1 to 32.

    d_k is the distance of 2^k z_i to the nearest integer.
    """
    product = filled(1.0)
    for i in range(0, n, 2):  # two a pass, as in `weierstrass`
        a, b = z[i], z[i + 1] if i + 1 < n else filled(0.0)
        a, b = absolute(a - rint(a)), absolute(b - rint(b))
        terms_a, terms_b, weight = filled(0.0), filled(0.0), 1.0
        for _ in range(32):
            a, b, weight = _doubled(a), _doubled(b), weight * 0.5
            terms_a, terms_b = mul_add(a, weight, terms_a), mul_add(b, weight, terms_b)
        product = product * (1.0 + (i + 1) * terms_a) * (1.0 + (i + 2) * terms_b)
    return (exp(log(product) * (10 / n**1.2)) - 1.0) * (10 / (n * n))


@helper
def lunacek_funnels(t: Block, n: int) -> Lanes:
    """The lower of two bowls: the true one at 0, and a wider and shallower one at μ - 2.5."""
    s = 1 - 1 / (2 * math.sqrt(n + 20.0) - 8.2)
    mu = -math.sqrt(5.25 / s)
    return minimum(_squares(t, n, 0.0), n + s * _squares(t, n, 2.5 - mu))


@helper
def _cat_sums(z: Block, n: int) -> tuple[Lanes, Lanes]:
    """R = Σ (z_i - 1)² and S = Σ (z_i - 1)."""
    S = filled(0.0)
    for i in range(n):
        S += z[i] - 1.0
    return _squares(z, n, -1.0), S


@helper
def happycat(z: Block, n: int) -> Lanes:
    """|R - n|^(1/4) + (R/2 + S) / n + 1/2."""
    R, S = _cat_sums(z, n)
    return sqrt(sqrt(absolute(R - n))) + (0.5 * R + S) / n + 0.5


@helper
def hgbat(z: Block, n: int) -> Lanes:
    """|R² - S²|^(1/2) + (R/2 + S) / n + 1/2."""
    R, S = _cat_sums(z, n)
    return sqrt(absolute(R * R - S * S)) + (0.5 * R + S) / n + 0.5


@helper
def levy(z: Block, n: int, origin: float) -> Lanes:
    """Levy's function of w = 1 + (z - origin) / 4. Its minimum is at z = origin."""
    total = sin_pi_squared(1.0 + (z[0] - origin) * 0.25)
    for i in range(n - 1):
        v = (z[i] - origin) * 0.25  # w - 1
        total += v * v * (1.0 + 10.0 * sin_pi_squared(v + 1 / math.pi))
    v = (z[n - 1] - origin) * 0.25
    return total + v * v * (1.0 + sin_pi_squared(2.0 * v))


@helper
def formula_value(formula: int, z: Block, n: int) -> Lanes:
    """A chain of tests, as compiled code has no table of functions."""
    if formula == Formula.SPHERE:
        return _squares(z, n, 0.0)
    if formula == Formula.ELLIPTIC:
        return elliptic(z, n)
    if formula == Formula.CIGAR:
        return z[0] * z[0] + 1e6 * _squares_after_first(z, n)
    if formula == Formula.DISCUS:
        return 1e6 * z[0] * z[0] + _squares_after_first(z, n)
    if formula == Formula.DIFFERENT_POWERS:
        return different_powers(z, n)
    if formula == Formula.POWER_SUM:
        return power_sum(z, n)
    if formula == Formula.ZAKHAROV:
        return zakharov(z, n)
    if formula == Formula.ROSENBROCK:
        return rosenbrock(z, n)
    if formula == Formula.GRIEWANK_ROSENBROCK:
        return griewank_rosenbrock(z, n)
    if formula == Formula.SCHAFFER7:
        return schaffer7(z, n)
    if formula == Formula.SCHAFFER6:
        return schaffer6(z, n)
    if formula == Formula.ACKLEY:
        return ackley(z, n)
    if formula == Formula.WEIERSTRASS:
        return weierstrass(z, n)
    if formula == Formula.GRIEWANK:
        return griewank(z, n)
    if formula == Formula.RASTRIGIN:
        return _squares(z, n, 0.0) + ripples(z, n)
    if formula == Formula.SCHWEFEL:
        return schwefel(z, n)
    if formula == Formula.KATSUURA:
        return katsuura(z, n)
    if formula == Formula.LUNACEK:
        return lunacek_funnels(z, n)
    if formula == Formula.RIPPLES:
        return ripples(z, n)
    if formula == Formula.HAPPYCAT:
        return happycat(z, n)
    if formula == Formula.HGBAT:
        return hgbat(z, n)
    return levy(z, n, 1.0 if formula == Formula.LEVY else 0.0)
