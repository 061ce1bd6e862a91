"""What tells JADE and its heirs SHADE, L-SHADE and jSO apart, as compiled code reads it.

t is the fraction of the budget used. M is the (2, H) memory of F and Cr.
"""

import math
from typing import NamedTuple

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.jit.compiled import helper

F, CR = range(2)  # the rows of M
JADE, SHADE, L_SHADE, JSO = range(4)  # the ways of learning
TERMINAL = -math.inf  # a slot of the memory that gives Cr = 0 from then on


class Rules(NamedTuple):
    learning: int
    p: float  # the share of the population from which pbest is drawn,
    p_fall: float = 0.0  # which falls by this share of itself as t goes to 1
    draws_p: bool = False  # each trial draws a share of its own, up to that one
    c: float = 0.0  # JADE's rate of learning
    shrinks: bool = False
    pbest_weight: float = 1.0  # of the pull towards pbest, as a multiple of F
    highest_F: float = 1.0
    lowest_Cr: float = 0.0
    until: float = math.inf  # the t at which these rules end


@helper
def learn(rules: Rules, M: Floats, slot: int, means: tuple[float, float, float]) -> None:
    """Write a slot of the memory, from the means of a generation's successful settings."""
    lehmer_F, lehmer_Cr, mean_Cr = means
    if rules.learning == JADE:
        M[F, slot] += rules.c * (lehmer_F - M[F, slot])  # Eq. 11
        M[CR, slot] += rules.c * (mean_Cr - M[CR, slot])  # Eq. 9
    elif rules.learning == SHADE:
        M[F, slot], M[CR, slot] = lehmer_F, mean_Cr
    elif rules.learning == L_SHADE:
        M[F, slot] = lehmer_F
        M[CR, slot] = TERMINAL if lehmer_Cr == 0 or M[CR, slot] == TERMINAL else lehmer_Cr
    elif slot < M.shape[1] - 1:  # jSO's last slot never learns
        M[F, slot] = (M[F, slot] + lehmer_F) / 2
        M[CR, slot] = TERMINAL if lehmer_Cr == 0 else (M[CR, slot] + lehmer_Cr) / 2
