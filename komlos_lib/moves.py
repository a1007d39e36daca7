"""Steps x ← x + γ⟨r, u_i⟩ for one SDP solution, drawn many at a time.

The vectors stay valid until an element freezes, so a block of steps is one product and one
cumulative sum, cut at the first step that freezes an element or has to be shortened.
"""

import math
from typing import NamedTuple

import numpy as np

from .sdp import Step

BLOCK_ENTRIES = 16_000  # stays in the processor's cache, and under the allocator's 128 kB limit
_SIGNS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1) * 2.0 - 1


class Block(NamedTuple):
    """Consecutive moves. All steps but the last have the full length γ."""

    delta: np.ndarray  # moves × alive elements: Δx
    path: np.ndarray  # moves × alive elements: x after each move
    shortening: float  # the last step has γ_k = shortening · γ
    time: float  # Σ γ_k²
    span: int = 1  # the steps in each move: more than 1 in a leap


def sign_bits(rng: np.random.Generator, rows: int, columns: int) -> np.ndarray:
    """Independent fair ±1 signs, one per random bit."""
    count = rows * columns
    words = rng.bit_generator.random_raw(count // 64 + 1)
    return _SIGNS.take(np.asarray(words).view(np.uint8), axis=0).ravel()[:count].reshape(rows, -1)


def _shortening(overshoot: float) -> float:
    """s = min(1, 1/overshoot), rounded down by at most a millionth.

    Unrounded, s would pass one coordinate's rounding error on to all the others at every
    shortened step, and the same seed would give different colorings on different processors.
    """
    if overshoot <= 1 + 1e-12:
        return 1.0
    return math.exp(-math.ceil(math.log(overshoot) * 2**20) / 2**20)


class Mover:
    """Draws blocks, sizes each by how long the one before lasted, and keeps the clock."""

    def __init__(self, n: int, gamma: float, rng: np.random.Generator) -> None:
        self.gamma, self.rng = gamma, rng
        self.wall = 1 - 1 / n
        self.can_overshoot = gamma * math.sqrt(n) > 1 / n  # Observation 4
        self.time_limit = self.time_left = 12 * math.log(n)  # on Σ γ_k²: the paper's T full steps
        self.steps = self.shortened = self.leaps = 0
        self.length = 1

    @property
    def has_time(self) -> bool:
        """Whether one more step fits within the limit."""
        return self.time_left >= self.gamma**2

    def move(self, step: Step, x: np.ndarray, once: bool = False) -> Block:
        """Step from x, the colors of the alive elements, at most as far as the next freeze."""
        block = self.draw(step, x, 1 if once else int(self.time_left / self.gamma**2))
        self.steps += len(block.path) * block.span
        self.shortened += bool(block.shortening < 1)
        self.time_left -= block.time
        return block

    def draw(self, step: Step, x: np.ndarray, at_most: int) -> Block:
        """Between 1 and `at_most` steps from x."""
        length = max(1, min(self.length, at_most, BLOCK_ENTRIES // step.dimension))
        delta = step.project(sign_bits(self.rng, length, step.dimension))
        delta *= self.gamma  # Δx(i) = γ⟨r, u_i⟩
        if length > 1:
            path = delta.cumsum(axis=0)
            path += x
            event = np.abs(path) >= self.wall
            if self.can_overshoot or step.dimension > len(x):  # r may have more than n signs
                event |= np.abs(path - delta) + np.abs(delta) > 1 + 1e-12
            first = int(event.argmax())
            if event.flat[first]:
                length = first // len(x) + 1
            delta, path = delta[:length], path[:length]
        else:
            path = np.empty_like(delta)

        # Clipping at the cube would bias the walk and move big sets. Scaling the whole step
        # by s does neither, because s is the same for r and -r.
        before = path[-2] if length > 1 else x
        s = _shortening((np.abs(delta[-1]) / (1 - np.abs(before))).max())
        delta[-1] *= s
        np.minimum(np.maximum(before + delta[-1], -1), 1, out=path[-1])  # rounding error only
        self.length = length if s < 1 else 2 * length
        return Block(delta, path, s, (length - 1 + s**2) * self.gamma**2)
