"""Named and random instances."""

import math
from typing import Any

import numpy as np
from scipy import linalg

from ._checks import MAX_SIDE, Seed, constant_a, seed_number, whole
from .systems import SetSystem, VectorSystem


def random_sets(n: int, t: int, seed: Seed = None, a: float = 6) -> SetSystem:
    """Each element lies in t sets: half of them of about 10t elements, half of about 2t.

    There are both big and small sets whenever n ≥ a·t (for t = 1, whenever n > a).
    With a above 10 the large sets grow so as to stay big.
    """
    n, t, rng = _start(n, t, seed)
    threshold = math.ceil(constant_a(a) * t)
    large, small = max(10 * t, threshold), 2 * t
    count = max(1, min(round(n / large), n // threshold))
    if t == 1:  # a single partition must supply both kinds
        order = rng.permutation(n)
        cut = max(n // 2, min(threshold, n))
        sets = np.array_split(order[:cut], max(1, cut // large))
        sets += np.array_split(order[cut:], math.ceil((n - cut) / small)) if cut < n else []
        return SetSystem.from_sets(sets, n)
    # Where a partition has room for one large set only, it leaves a few out, so the sets differ.
    cuts = count if count > 1 else [min(large, max(threshold, n - small))]
    return _partitions(n, [cuts] * (t - t // 2) + [math.ceil(n / small)] * (t // 2), rng)


def equal_sets(n: int, t: int, size: int, seed: Seed = None) -> SetSystem:
    """Each element lies in t sets, all of about `size` elements."""
    n, t, rng = _start(n, t, seed)
    return _partitions(n, [max(1, round(n / whole(size, "size", 1)))] * t, rng)


def random_incidence(n: int, m: int, t: int, seed: Seed = None) -> SetSystem:
    """Each element joins t of the m sets, chosen uniformly."""
    n, t, rng = _start(n, t, seed)
    sets: list[list[int]] = [[] for _ in range(whole(m, "m", t, MAX_SIDE))]
    for i in range(n):
        for j in rng.choice(m, t, replace=False):
            sets[j].append(i)
    return SetSystem.from_sets(sets, n)


def random_vectors(m: int, n: int, seed: Seed = None) -> VectorSystem:
    """n independent, uniformly random unit vectors in m dimensions."""
    n, m = whole(n, "n", 1, MAX_SIDE), whole(m, "m", 1, MAX_SIDE)
    whole(m * n, "m·n", 1, 100_000_000)
    columns = np.random.default_rng([seed_number(seed), 1]).standard_normal((m, n))
    return VectorSystem(columns / np.linalg.norm(columns, axis=0))


def fano() -> SetSystem:
    """The Fano plane: seven points, seven lines of three. Discrepancy 3."""
    return SetSystem.from_sets([[(j + d) % 7 for d in (0, 1, 3)] for j in range(7)])


def cycle(n: int) -> SetSystem:
    """The edges of an n-cycle. Discrepancy 2 if n is odd, else 0."""
    return SetSystem.from_sets([[i, (i + 1) % n] for i in range(whole(n, "n", 3, MAX_SIDE))])


def progressions(n: int) -> SetSystem:
    """Every arithmetic progression within n consecutive integers."""
    n = whole(n, "n", 1, 200)
    sets = {
        tuple(range(first, last + 1, gap))
        for first in range(n)
        for gap in range(1, n + 1)
        for last in range(first, n, gap)
    }
    return SetSystem.from_sets(sorted(sets), n)


def hadamard(n: int) -> VectorSystem:
    """Sylvester's ±1 matrix over √n. Multiply a discrepancy by `.scale` for the ±1 value."""
    return VectorSystem(linalg.hadamard(_power_of_two(n)), normalize=True)


def haar(n: int) -> VectorSystem:
    """The tree matrix: a column for each inner node of a binary tree, a row for each leaf.

    A node's column is + on its left leaves and - on its right; one more column is constant.
    Columns have length 1, and the discrepancy tends to 1 + √2.
    """
    matrix = np.ones((1, 1))
    while len(matrix) < _power_of_two(n):
        matrix = np.hstack([np.kron(matrix, [[1], [1]]), np.kron(np.eye(len(matrix)), [[1], [-1]])])
    return VectorSystem(matrix / np.linalg.norm(matrix, axis=0))


def near_twins(twins: int = 5, a: float = 6) -> SetSystem:
    """A built hard case for the SDP: big sets that differ in one element each.

    Elements 0 ... twins - 1 each complete a common core to a big set, which forces their
    vectors to be equal. A small set holds them all and element `twins`, and objects.
    """
    twins = whole(twins, "twins", 2, 100)
    core = range(twins + 1, twins + math.ceil(constant_a(a) * twins))
    return SetSystem.from_sets([*([i, *core] for i in range(twins)), range(twins + 1)])


def forced_herd(t: int, seed: Seed = None) -> SetSystem:
    """A built hard case for `beck_fiala`: two clubs of t people, and about 2t mixed sets.

    The clubs are the first two sets. Each mixed set takes just over half of each club, so Beck and
    Fiala hold it, and few directions stay free. One of those moves one whole club up, and the other
    down. The degree is t.
    """
    t = whole(t, "t", 4, 1000)
    _, _, rng = _start(2 * t, t, seed)
    clubs, half = [range(t), range(t, 2 * t)], t // 2 + 1
    joined, mixed = np.zeros(2 * t), []
    for _ in range(t * (t - 1) // half):  # as many as fit, with nobody in more than t - 1
        turn = joined + rng.random(2 * t)  # those in the fewest sets come first; ties by chance
        members = [i for club in clubs for i in sorted(club, key=turn.__getitem__)[:half]]
        joined[members] += 1
        mixed.append(members)
    return SetSystem.from_sets([*clubs, *mixed], 2 * t)


def _start(n: int, t: int, seed: Seed) -> tuple[int, int, np.random.Generator]:
    n, t = whole(n, "n", 1, MAX_SIDE), whole(t, "t", 1, MAX_SIDE)
    whole(n * t, "n·t", 1, 10_000_000)
    # A stream of its own, so an instance and a walk may share a seed and stay independent.
    return n, t, np.random.default_rng([seed_number(seed), 1])


def _partitions(n: int, cuts: list[Any], rng: np.random.Generator) -> SetSystem:
    """A random partition for each entry: a number of near-equal sets, or the places to cut."""
    sets = [part for cut in cuts for part in np.array_split(rng.permutation(n), cut)]
    return SetSystem.from_sets([part.tolist() for part in sets if len(part)], n)


def _power_of_two(n: int) -> int:
    if whole(n, "n", 1, 4096) & (n - 1):
        raise ValueError(f"n must be a power of two; got {n}.")
    return n
