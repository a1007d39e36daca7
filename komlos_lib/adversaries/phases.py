"""An adversary who keeps every promise of a partial-coloring phase and still costs √t·log n."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .. import _checks as checks
from ..systems import SetSystem


class Audit(NamedTuple):
    """What each phase did."""

    frozen_share: np.ndarray  # of the elements alive at its start
    largest_move: np.ndarray  # of any set's discrepancy, in units of √t
    lawful: bool  # every phase froze half, left frozen elements alone, and kept to the cap


def audit_phases(system: SetSystem, states: Any, cap: float = 2) -> Audit:
    """Hold a sequence of fractional colorings to a phase's promises, with moves up to cap·√t."""
    states = np.array([checks.point(system, x, "state") for x in states])
    alive = np.abs(states) < 1 - 1e-9
    change = np.diff(states, axis=0)
    share = 1 - alive[1:].sum(axis=1) / np.maximum(alive[:-1].sum(axis=1), 1)
    move = np.abs(system.operator @ change.T).max(axis=0, initial=0) / math.sqrt(system.t or 1)
    kept = (share >= 0.5).all() and (move <= cap + 1e-9).all() and not change[~alive[:-1]].any()
    return Audit(share, move, bool(kept))


def phase_adversary(n: int, t: int, seed: checks.Seed = 0) -> tuple[SetSystem, np.ndarray]:
    """A system of degree t, and the coloring after each phase. Set 0 is the victim.

    Each phase freezes half of the alive elements: ⌊√t⌋ of the victim's at +1 (fewer only when
    it freezes fewer in all), and the rest in opposite pairs that lie in the same sets.
    """
    n, t = checks.whole(n, "n", 2, 2**16), checks.whole(t, "t", 4, 256)
    rng = np.random.default_rng(checks.seed_number(seed))
    quotas: list[int] = []
    while sum(quotas) < n:
        quotas.append(math.ceil((n - sum(quotas)) / 2))
    payments = [min(math.isqrt(t), quota) for quota in quotas]
    victim = sum(payments)

    states = np.zeros((len(quotas) + 1, n))
    paid, other = 0, victim
    for phase, (quota, payment) in enumerate(zip(quotas, payments, strict=True), start=1):
        paid, other = paid + payment, other + quota - payment
        states[phase, :paid] = 1
        states[phase, victim:other] = (-1.0) ** np.arange(other - victim)

    # The other sets: t - 1 random partitions into about 2t elements, keeping pairs together.
    pair = (np.arange(n) + victim % 2) // 2
    layers = [rng.permutation(pair[-1] + 1)[pair] // t for _ in range(t - 1)]
    count = pair[-1] // t + 1
    rows = np.concatenate(
        [np.zeros(victim, int), *(1 + j * count + p for j, p in enumerate(layers))]
    )
    columns = np.concatenate([np.arange(victim), np.tile(np.arange(n), t - 1)])
    return SetSystem(sparse.csr_array((np.ones(len(rows)), (rows, columns)))), states
