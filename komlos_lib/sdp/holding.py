"""Which rows to hold still, beyond the big ones. This is not in the paper; see notebook 10.

The closed form can hold any 0.3k rows and keep the value k - 0.3k/0.45 = k/3, which is all that
the analysis asks. A small row that is held has variance 0, and so meets its constraints.
"""

import numpy as np

from ..systems import System


def danger(
    system: System, x: np.ndarray, alive: np.ndarray, start: np.ndarray | float = 0.0
) -> np.ndarray:
    """|D_j|, plus two standard deviations of what independent rounding would still add to it."""
    variance = system.squares @ (alive * (1 - x**2).clip(min=0))
    return np.abs(system.operator @ (x - start)) + 2 * np.sqrt(variance)  # D = B(x − x₀)


def held_rows(
    system: System,
    x: np.ndarray,
    alive: np.ndarray,
    big: np.ndarray,
    hold: float,
    start: np.ndarray | float = 0.0,
) -> np.ndarray:
    """A mask: the big rows, then the most endangered small ones, up to hold·k rows in all."""
    spare = int(hold * np.count_nonzero(alive) + 1e-9) - np.count_nonzero(big)
    if spare <= 0:
        return big
    movable = np.flatnonzero(~big & (system.squares @ alive > 0))
    scores = danger(system, x, alive, start)[movable]
    scores = (scores / (scores.max(initial=0) or 1)).round(9)  # rounding error must not break a tie
    held = big.copy()
    held[movable[np.argsort(-scores, kind="stable")[:spare]]] = True
    return held
