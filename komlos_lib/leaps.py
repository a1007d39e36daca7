"""Many steps in one draw, so that the paper's tiny γ is affordable. See notebook 10.

Between freezes U is fixed, so N steps add γ U R, where each entry of R is a sum of N signs. That
is what the walk does, unless an element freezes on the way. If all k alive elements are at least
d from the wall, Hoeffding's maximal inequality bounds that chance by 2k·exp(-d²/(2Nγ²)). We
keep that under δ = `RISK`.
"""

import math

import numpy as np

from .moves import Block, Mover, in_the_cube
from .sdp.step import RISK, Step

MARGIN = 0.75  # a block's leaps are sized for this share of the distance at its start
BLOCK = 14  # leaps drawn at once
SHORTEST = 4  # fewer steps are cheaper to take one by one
LONGEST = 2**53  # NumPy draws a binomial in doubles, whose whole numbers end here
SMALLEST_GAMMA = 1e-14  # doubles just under 1 lie 1.1e-16 apart, and would swallow less
_RUNNING = np.tri(128)


def leap_length(d: float, gamma: float, k: int, risk: float = RISK) -> int:
    """The largest N with 2k·exp(-d²/(2Nγ²)) ≤ risk."""
    return int(d**2 / (2 * gamma**2 * math.log(2 * k / risk)))


def sign_sums(rng: np.random.Generator, N: int, shape: tuple[int, int]) -> np.ndarray:
    """Independent sums of N fair signs: twice the number of heads, less N."""
    if N > 1024:
        return 2.0 * rng.binomial(N, 0.5, shape) - N
    words = np.asarray(rng.bit_generator.random_raw((math.ceil(N / 64), *shape)))
    words[0] >>= -N % 64  # N random bits in all; counting them is quicker than `binomial`
    return 2.0 * np.bitwise_count(words).sum(axis=0, dtype=np.uint16) - N


class Leaper(Mover):
    """Leaps while every element is far from the wall, and steps when one is near."""

    count = BLOCK

    def full_steps(self, step: Step, x: np.ndarray, at_most: int) -> Block:
        # With a large γ, steps are shortened before the wall. A leap must stay short of that too.
        wall = min(self.wall, 1 - self.gamma * step.reach.max())
        d = MARGIN * max(0.0, wall - np.abs(x).max())
        N = min(leap_length(d, self.gamma, len(x)), at_most, LONGEST)
        N -= N % 2 ** max(0, N.bit_length() - 5)  # so that rounding error in d seldom changes N
        if N < SHORTEST:
            return super().full_steps(step, x, at_most)

        count = max(1, min(self.count, at_most // N, len(_RUNNING)))
        delta = step.project(sign_sums(self.rng, N, (count, step.dimension)))
        delta *= self.gamma  # Δx(i) = γ⟨R, u_i⟩
        path = _RUNNING[:count, :count] @ delta  # `cumsum`, several times quicker
        path += x
        near = np.abs(path) > wall - d  # from there, a leap of N would be too long
        if near.flat[first := int(near.argmax())]:
            count = first // len(x) + 1
        self.count = 2 * count if N == LONGEST else BLOCK
        self.leaps += count
        return Block(delta[:count], in_the_cube(path[:count]), N * self.gamma**2, N)
