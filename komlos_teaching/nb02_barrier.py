"""Notebook 02: partial coloring phase by phase, honest and adversarial."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from komlos_lib import adversaries, baselines, instances
from komlos_lib.systems import SetSystem

from .live import geometry
from .live.controls import notches, seed_slider, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.style import ADVERSARY, ALIVE, BOUND, CHOSEN, RIVAL, SMALL
from .shared import advance


def one_phase(wall: float, seed: int) -> np.ndarray:
    """Two elements of one set wander until one freezes; at the set's wall they slide along it."""
    rng, path = np.random.default_rng(seed), [np.zeros(2)]
    while np.abs(path[-1]).max() < 1 - 1e-9:
        move = 0.07 * rng.standard_normal(2)
        if abs(path[-1].sum()) > wall - 1e-9:
            move -= move.mean()
        path.append(advance(path[-1], move, wall))
    return np.array(path)


def phase_walls() -> Explorer:
    """One phase of partial coloring on two elements."""

    def draw(figure: Figure, wall: float, seed: int) -> Overlay:
        path = one_phase(wall, seed)
        square, sums = panels(figure, "AB")
        geometry.plane(square, 1.1, xlabel="x(0)", ylabel="x(1)")
        square.plot([-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1], color=ALIVE)
        for side in (-1, 1):
            corner = side * np.array([[wall - 1, 1, 1], [1, wall - 1, 1]])
            square.fill(*corner, color=SMALL, alpha=0.3, linewidth=0)
            square.plot(*corner[:, :2], "--", color=BOUND)
            sums.axhline(side * wall, color=BOUND, linestyle="--")
        sums.set(xlabel="step", ylabel="the set's sum x(0) + x(1)", ylim=(-2, 2))
        sums.set(xlim=(0, len(path)), yticks=range(-2, 3))

        def overlay(progress: int) -> None:
            so_far = path[: 1 + round(progress / 40 * (len(path) - 1))]
            square.plot(*so_far.T, color=RIVAL, linewidth=1.2)
            square.plot(*so_far[-1], "o", color=CHOSEN, markersize=10)
            sums.plot(so_far.sum(axis=1), color=RIVAL, linewidth=1.2)
            stuck = abs(so_far[-1].sum()) > wall - 1e-9
            sums.set_title("Stuck to the set's wall" if stuck else "Clear of the set's walls")
            square.set_title("One is frozen" if len(so_far) == len(path) else "Both are alive")

        return overlay

    return Explorer(
        draw,
        "A random walk in a square whose corners are cut off by a set's two walls.",
        progress=slider("progress", 0, 40, 12, plays=True, book=range(0, 41, 4)),
        wall=notches("wall at", [0.2, 0.4, 0.6, 0.8, 1.0, 1.4, 1.8], 0.6, book=(0.2, 0.6, 1.8)),
        seed=seed_slider(),
    )


def against_progress(
    axes: Axes, system: SetSystem, states: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Draw five sets; return every set's D/√t and frozen share, phases × sets."""
    D = (system.operator @ states.T).T / math.sqrt(system.t)
    share = (system.operator @ (np.abs(states.T) == 1)).T / system.sizes.clip(min=1)
    for place, j in enumerate(np.linspace(1, system.m - 1, 5).astype(int)):
        label = None if place else "five sets"
        (line,) = axes.plot(share[:, j], D[:, j], "o-", color=ALIVE, lw=1, ms=3.5, alpha=0.6)
        line.set(label=label, zorder=3)  # on top, since a set may move exactly as the victim does
    axes.set(xlabel="progress: share of the set that is frozen", ylabel="discrepancy / √t")
    return D, share


def real_phases() -> Explorer:
    """Lovett-Meka partial coloring on a random instance."""

    def draw(figure: Figure, n: int, t: int, seed: int) -> None:
        system = instances.random_sets(n, t, seed)
        states = np.array(list(baselines.partial_coloring_phases(system, seed)))
        left, right = panels(figure, "AB")
        D, share = against_progress(left, system, states)
        worst = np.abs(D[-1]).argmax()
        left.plot(share[:, worst], D[:, worst], "o-", color=CHOSEN, label="the worst set")
        left.set_ylim(-1.1 * np.abs(D).max(), 1.3 * np.abs(D).max())
        left.set_title(f"Worst set at the end: {np.abs(D[-1]).max():.1f} √t")
        left.legend(loc="upper left")
        moves, phases = np.abs(np.diff(D, axis=0)), np.arange(1, len(D))
        typical = np.sqrt((moves**2).mean(axis=1))
        right.plot(phases, moves.max(axis=1), "^:", color=RIVAL, label="largest, over the sets")
        right.plot(phases, typical, "o-", color=RIVAL, label="root mean square")
        ideal = typical[0] * 2.0 ** (-(phases - 1) / 2)
        right.plot(phases, ideal, "--", color=BOUND, label="the cost that we hoped for")
        right.set(xlabel="phase", ylabel="a set's move / √t", ylim=(0, 1.55 * moves.max()))
        right.set(xticks=phases, title="What each phase costs")
        right.legend(loc="upper right")

    return Explorer(
        draw,
        "Each set's discrepancy against its progress, and the size of a move in each phase.",
        n=notches("elements n", [48, 64, 128, 192, 256, 512], 192, book=(48, 128, 192, 512)),
        t=slider("degree t", 2, 16, 4, book=(2, 4, 8, 16)),
        seed=seed_slider(),
    )


def adversary() -> Explorer:
    """The built worst case, audited at every setting."""

    def draw(figure: Figure, n: int, t: int) -> None:
        system, states = adversaries.phase_adversary(n, t)
        audit = adversaries.audit_phases(system, states)
        left, right = panels(figure, "AB")
        D, share = against_progress(left, system, states)
        left.plot(share[:, 0], D[:, 0], "o-", color=ADVERSARY, label="the victim")
        left.set_title(f"Built worst case: the victim ends at {D[-1, 0]:.1f} √t")
        left.legend(loc="upper left")
        phases = np.arange(1, len(D))
        right.bar(phases, np.diff(D[:, 0]), color=ADVERSARY, label="victim's move / √t")
        right.plot(
            phases, audit.largest_move, "^:", color=BOUND, label="largest move of any set / √t"
        )
        right.plot(
            phases, audit.frozen_share, "s--", color=BOUND, label="share frozen in this phase"
        )
        verdict = "every promise kept" if audit.lawful else "A PROMISE WAS BROKEN"
        right.set(xlabel="phase", ylabel="per phase", ylim=(0, 2.7), title=f"Audit: {verdict}")
        right.xaxis.set_major_locator(MaxNLocator(integer=True))
        right.legend(loc="upper right")

    return Explorer(
        draw,
        "An adversary's victim gains about the square root of t in every phase; an audit of each.",
        n=notches("elements n", [2**p for p in range(4, 15)], 1024),
        t=notches("degree t", [4, 9, 16, 25, 36, 49, 64], 16, book=(4, 16, 36, 64)),
    )
