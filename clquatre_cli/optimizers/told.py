"""All that an optimizer was told, which with its seed determines its state."""

from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from clquatre_cli.base.arrays import Floats
from clquatre_cli.base.errors import InputError
from clquatre_cli.base.reals import as_reals

FORMAT = 1


class Told:
    def __init__(self) -> None:
        self.format = FORMAT
        self.shapes = array("q")  # for each batch its points, then its constraints or -1
        self.numbers = array("d")

    def checked(self, violations: Any, points: int) -> Floats:
        G = as_reals(violations, "the violations are")
        if G.ndim not in (1, 2) or len(G) != points:
            raise InputError(
                f"the violations have shape {G.shape}. Give a number or a row for each point: "
                f"shape ({points},) or ({points}, M)."
            )
        return G[:, None] if G.ndim == 1 else G

    def add(self, f: Floats, G: Floats | None) -> None:
        self.shapes.extend((len(f), -1 if G is None else G.shape[1]))
        self.numbers.frombytes(f.tobytes() if G is None else f.tobytes() + G.tobytes())

    def __iter__(self) -> Iterator[tuple[Floats, Floats | None]]:
        if self.format > FORMAT:
            raise InputError("this optimizer was pickled by a newer release. Upgrade clq.")
        numbers = np.array(self.numbers)
        for N, M in zip(self.shapes[::2], self.shapes[1::2], strict=True):
            f, G, numbers = np.split(numbers, [N, N + N * max(M, 0)])
            yield f, None if M < 0 else G.reshape(N, M)
