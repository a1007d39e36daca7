"""Steps x ← x + γ⟨r, u_i⟩ for one SDP solution, which stays valid until an element freezes.

Near a wall, a step must be smaller. Its size may not depend on the toss r, since that would favor
some signs and break the SDP's constraints. With room_i = 1 - |x(i)|, the factor

    σ₀ = min(1, min_i room_i/(γ‖u_i‖₁))

is safe for every toss, and `algorithm.py` uses it. But an element then only creeps towards its
wall. So here a toss gets the largest factor σ(r) ≤ 1 that is safe for r and -r, and the move is
made only with the chance (σ₀/σ(r))². On average every toss then counts as σ₀² of a step, as before.
"""

import math
from typing import NamedTuple

import numpy as np

from .sdp import Step

BLOCK_ENTRIES = 16_000  # stays in the processor's cache, and under the allocator's 128 kB limit
TIE = 1 + 1e-10  # a step often fills its room exactly, and rounding error must not decide then
_SIGNS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1) * 2.0 - 1


class Block(NamedTuple):
    """Consecutive moves, each of which takes the same time."""

    delta: np.ndarray  # moves × alive elements: Δx
    path: np.ndarray  # moves × alive elements: x after each move
    time: float  # of each move
    span: int = 1  # the steps in each move: more than 1 in a leap


def sign_bits(rng: np.random.Generator, rows: int, columns: int) -> np.ndarray:
    """Independent fair ±1 signs, one per random bit."""
    count = rows * columns
    words = rng.bit_generator.random_raw(count // 64 + 1)
    return _SIGNS.take(np.asarray(words).view(np.uint8), axis=0).ravel()[:count].reshape(rows, -1)


def _rounded_down(sigma: float) -> float:
    """By at most a millionth.

    Unrounded, σ would pass one coordinate's rounding error on to all the others at every
    shortened step, and the same seed would give different colorings on different processors.
    """
    return 1.0 if sigma * TIE >= 1 else math.exp(math.floor(math.log(sigma) * 2**20) / 2**20)


class Mover:
    """Draws the moves, and keeps the clock."""

    def __init__(self, n: int, gamma: float, rng: np.random.Generator) -> None:
        self.gamma, self.rng, self.wall = gamma, rng, 1 - 1 / n
        self.time, self.time_limit = 0.0, 12 * math.log(n)  # the paper's T full steps
        self.steps = self.shortened = self.leaps = 0
        self.length = 1  # of the next block

    def move(self, step: Step, x: np.ndarray, once: bool = False) -> Block:
        """Step from x, the colors of the alive elements, at most as far as the next freeze."""
        pace = self.gamma / (1 - np.abs(x))  # γ/room_i
        danger = pace * step.reach  # the largest share of its room that an element could use up
        if (most := float(danger.max())) > TIE:
            block = self.shortened_step(step, x, pace, danger, _rounded_down(1 / most))
        else:
            steps_left = math.ceil((self.time_limit - self.time) / self.gamma**2)
            block = self.full_steps(step, x, 1 if once else steps_left)
        self.steps += len(block.path) * block.span
        self.time += len(block.path) * block.time
        return block

    def full_steps(self, step: Step, x: np.ndarray, at_most: int) -> Block:
        """One product and one cumulative sum, cut where an element freezes or σ₀ falls below 1."""
        length = max(1, min(self.length, at_most, BLOCK_ENTRIES // step.dimension))
        delta = step.project(sign_bits(self.rng, length, step.dimension))
        delta *= self.gamma  # Δx(i) = γ⟨r, u_i⟩
        path = delta.cumsum(axis=0)
        path += x
        near = np.abs(path) >= np.minimum(self.wall, 1 - self.gamma / TIE * step.reach)
        if near.flat[first := int(near.argmax())]:
            length = first // len(x) + 1
        self.length = 2 * length + 4
        return Block(delta[:length], in_the_cube(path[:length]), self.gamma**2)

    def shortened_step(
        self, step: Step, x: np.ndarray, pace: np.ndarray, danger: np.ndarray, sigma_0: float
    ) -> Block:
        """Each toss takes the time (σ₀γ)², accepted or not."""
        if type(step) is Step:  # U = I, so σ(r) = σ₀, and the first toss is accepted
            toss, tosses, sigma = sign_bits(self.rng, 1, len(x)), 1, sigma_0
        else:
            r, tosses = self.accepted_toss(step, sigma_0 * pace, sigma_0 * danger, sigma_0)
            toss = step.project(r)
            sigma = _rounded_down(1 / (np.abs(toss) * pace).max(initial=1))
        self.shortened += sigma < 1
        delta = sigma * self.gamma * toss  # Δx(i) = σγ⟨r, u_i⟩
        return Block(delta, in_the_cube(x + delta), tosses * (sigma_0 * self.gamma) ** 2)

    def accepted_toss(
        self, step: Step, pace: np.ndarray, danger: np.ndarray, sigma_0: float
    ) -> tuple[np.ndarray, int]:
        """Toss until one is accepted, and count the tosses. The arrays are for steps of σ₀γ."""
        batch, count = min(32, max(8, 4000 // step.dimension)), 0
        while True:
            r = sign_bits(self.rng, step.dimension, batch).T
            needed = np.sqrt(self.rng.random(batch))  # so that Pr[needed < p] = p²
            near = (danger >= needed.min()).nonzero()[0]  # no other element can decide
            ratio = (np.abs(step.project(r, near)) * pace[near]).max(axis=1, initial=sigma_0)
            accepted = needed < ratio  # which is σ₀/σ(r)
            if accepted[first := int(accepted.argmax())]:
                return r[first : first + 1], count + first + 1
            count += batch


def in_the_cube(path: np.ndarray) -> np.ndarray:
    """The last state may lie outside it by a rounding error."""
    np.minimum(np.maximum(path[-1], -1), 1, out=path[-1])
    return path
