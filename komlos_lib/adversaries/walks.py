"""Walks on a single small set that break at most one rule of the SDP.

With k elements alive, their Gram matrices are

    independent   I                                 breaks nothing; what the closed form does
    lawful        (1 - 1/k) I + (1/k) 11ᵀ           breaks nothing, and nearly uses up the 2
    seesaw        (1 - 2/k) ssᵀ + (2/k) 11ᵀ         breaks orthogonality only
    herd          ½ I + ½ vvᵀ                       breaks proportional discrepancy only

Here s is +1 on the first half of the set and -1 on the second; the seesaw turns lawful once the
alive halves are unequal. v is the part of 1 orthogonal to x, scaled to a largest entry of 1.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import _checks as checks
from .._running import progress_bar
from ..moves import sign_bits
from ..systems import SetSystem, state

KINDS = ("independent", "lawful", "seesaw", "herd")


class Runs(NamedTuple):
    """One entry per run, at its end; `path` has D of the first run after every step."""

    discrepancy: np.ndarray  # D, signed, before rounding
    injected: np.ndarray  # Q'
    variance: np.ndarray  # W
    path: np.ndarray


def _factor(kind: str, x: np.ndarray, alive: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """U = [own·I, shared columns], for many states at once: arrays are elements × runs."""
    k = np.maximum(alive.sum(axis=0), 1)
    if kind == "independent":
        return np.ones_like(k), []
    if kind == "herd":
        y = x * alive
        v = alive - y * (y.sum(axis=0) / np.maximum((y * y).sum(axis=0), 1e-30))
        largest = np.abs(v).max(axis=0)
        v *= (largest > 1e-4) / np.maximum(largest, 1e-4)  # below that, v is rounding error
        return np.full_like(k, 0.5**0.5), [v * 0.5**0.5]
    if kind == "seesaw":
        s = alive.copy()
        s[len(s) // 2 :] *= -1
        paired = ((s.sum(axis=0) == 0) & (k > 1)).astype(k.dtype)
        if paired.any():
            own = np.sqrt((1 - paired) * (1 - 1 / k))
            return own, [alive * np.sqrt((1 + paired) / k), s * np.sqrt(paired * (1 - 2 / k))]
    return np.sqrt(1 - 1 / k), [alive * np.sqrt(1 / k)]


def _require_kind(kind: str) -> None:
    if kind not in KINDS:
        raise ValueError(f"kind must be one of {', '.join(KINDS)}; got {kind!r}.")


def vectors(kind: str, x: Any, alive: Any = None) -> np.ndarray:
    """The u_i that this walk uses at x, ready for `check_step`."""
    _require_kind(kind)
    x, alive = state(SetSystem(np.ones((1, np.size(x)))), x, alive)
    own, shared = _factor(kind, x[:, None], alive[:, None] * 1.0)
    return np.hstack([own * np.eye(len(x))[:, alive], *shared])[alive]


def _settings(kind: str, size: int, gamma: float, runs: int) -> tuple[int, float, int]:
    _require_kind(kind)
    size, runs = checks.whole(size, "size", 2, 4096), checks.whole(runs, "runs", 1, 10**6)
    gamma = checks.step_size(gamma)
    if max(size * runs, 10_000) * (1 / gamma / gamma + size) > 1e10:
        raise ValueError("This would take too many steps: raise gamma, or lower size or runs.")
    return size, gamma, runs


def simulate(
    kind: str, size: int = 64, gamma: float = 0.1, runs: int = 1000, seed: checks.Seed = None
) -> Runs:
    """Walk one set of `size` elements until all are frozen, in `runs` independent runs."""
    size, gamma, runs = _settings(kind, size, gamma, runs)
    rng = np.random.default_rng(checks.seed_number(seed))
    width, batches = max(1, 65_536 // size), []  # a batch stays in the processor's cache
    with progress_bar(runs, "runs", None) as advance:
        for done in range(0, runs, width):
            batches.append(_batch(kind, size, gamma, min(width, runs - done), rng))
            advance(len(batches[-1][0]))
    D, injected, variance, paths = zip(*batches, strict=True)
    return Runs(np.concatenate(D), np.concatenate(injected), np.concatenate(variance), paths[0])


def paths(
    kind: str, size: int = 64, gamma: float = 0.1, runs: int = 40, seed: checks.Seed = None
) -> tuple[np.ndarray, np.ndarray]:
    """The set's discrepancy and its energy after every step: two arrays of steps × runs."""
    size, gamma, runs = _settings(kind, size, gamma, runs)
    if runs * (1 / gamma / gamma + size) > 2e6:
        raise ValueError("These paths would not fit in memory: raise gamma, or lower size or runs.")
    history = [np.zeros((2, runs), dtype=np.float32)]

    def record(ids: np.ndarray, x: np.ndarray) -> None:
        history.append(history[-1].copy())  # a finished run stays where it ended
        history[-1][:, ids] = x.sum(axis=0), np.einsum("ir,ir->r", x, x)

    _batch(kind, size, gamma, runs, np.random.default_rng(checks.seed_number(seed)), record)
    D, energy = np.stack(history, axis=1)
    return D, energy


def _batch(
    kind: str,
    size: int,
    gamma: float,
    runs: int,
    rng: np.random.Generator,
    record: Callable[[np.ndarray, np.ndarray], None] | None = None,
) -> Runs:
    x, ids = np.zeros((size, runs), dtype=np.float32), np.arange(runs)
    D, injected, variance = np.zeros((3, runs))
    path = [0.0]
    while len(ids):
        room = 1 - np.abs(x)
        alive = (room > 1 / size).astype(np.float32)
        k = alive.sum(axis=0)
        if (k == 0).mean() > 0.2:  # retire finished runs
            D[ids] = x.sum(axis=0)
            x, ids = np.ascontiguousarray(x[:, k > 0]), ids[k > 0]
            continue
        own, shared = _factor(kind, x, alive)
        r = sign_bits(rng, size + len(shared), len(ids)).astype(np.float32)
        delta = r[:size] * alive * own
        energy = spread = k * own**2
        reach = alive * own + sum(np.abs(column) for column in shared)  # ‖u_i‖₁
        gamma_k = 1 / np.maximum((reach / (room + 1e-30)).max(axis=0), 1 / gamma)  # before the toss
        for sign, column in zip(r[size:], shared, strict=True):
            delta += sign * column
            energy = energy + np.einsum("ir,ir->r", column, column)  # Σ ‖u_i‖²
            spread = spread + column.sum(axis=0) ** 2  # ‖Σ u_i‖²
        x += gamma_k * delta
        np.clip(x, -1, 1, out=x)  # rounding error only
        injected[ids] += gamma_k**2 * energy
        variance[ids] += gamma_k**2 * spread
        if record:
            record(ids, x)
        if ids[0] == 0 and k[0]:
            path.append(float(x[:, 0].sum()))
    return Runs(D, injected, variance, np.array(path))
