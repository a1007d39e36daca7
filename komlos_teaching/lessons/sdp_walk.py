"""Notebook 03: the Gram matrix, and walks with one rule switched off."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from komlos_lib import adversaries, instances
from komlos_lib.sdp import check_step, solve_step
from komlos_lib.systems import SetSystem, System
from komlos_lib.walk import color

from ..live import plots
from ..live.controls import menu, notches, seed_slider, slider
from ..live.explorer import Explorer
from ..live.painter import Overlay, panels
from ..live.style import ADVERSARY, ALIVE, BIG, BOUND, MINUS, PLUS, SMALL, WALK, picture


@picture(
    "Left: each element's path from 0 to +1 or -1. Right: each set's discrepancy over the steps."
)
def own_walk(figure: Figure, system: System, path: np.ndarray) -> None:
    """A walk given as its list of states."""
    left, right = figure.subplots(1, 2)
    steps, big = np.arange(len(path)), system.big()
    for side, shade in ((path[-1] > 0, PLUS), (path[-1] <= 0, MINUS)):
        plots.paths(left, steps, path[:, side], shade, alpha=0.9)
    left.set(xlabel="step k", ylabel="color x(i)", title="The elements")
    D = path @ system.matrix.T
    plots.paths(right, steps, D[:, ~big], SMALL, label="starts small", linewidths=1.5, alpha=1)
    plots.paths(right, steps, D[:, big], BIG, label="starts big", linewidths=2.5, alpha=1)
    title = "The sets" if isinstance(system, SetSystem) else "The rows"
    right.set(xlabel="step k", ylabel="discrepancy D", title=title)
    figure.legend(loc="outside lower right", ncols=2)


def gram_matrix() -> Explorer:
    """The SDP's solution at a moment of a real walk on 48 elements."""

    def draw(figure: Figure, t: int, a: int) -> Overlay:
        drawn = instances.random_sets(48, t, 0)
        system = SetSystem(drawn.matrix[:, np.lexsort(1 - drawn.matrix[::-1])])  # sets together
        trace = color(system, 0.1, a, seed=0).trace
        assert trace is not None
        left, right = panels(figure, "AB", width_ratios=[5, 6])
        scale = ScalarMappable(Normalize(-0.12, 0.12), plots.SIGNS.with_extremes(bad="#DDDDDD"))
        bar = left.inset_axes((1.04, 0, 0.04, 1))
        figure.colorbar(scale, bar, extend="both", label="⟨uᵢ, uⱼ⟩", ticks=[-0.1, 0, 0.1])
        left.set(xlabel="element j (gray: frozen)", ylabel="element i", aspect="equal")
        left.set(xlim=(-0.5, 47.5), ylim=(47.5, -0.5))
        right.axhline(2, color=BOUND, linestyle="--")
        right.axvline(a * t, ymax=0.85, color=ALIVE, linestyle=":")
        right.set(xlabel="alive elements in the set", ylabel="‖Σ uᵢ‖² / Σ ‖uᵢ‖²", ylim=(-0.15, 2.7))
        right.set_xlim(0, max(system.sizes.max(), a * t) + 2)
        kinds = ("big", "s", BIG), ("small", "o", SMALL)
        lines = ("allowed", "--", BOUND), ("a·t", ":", ALIVE)
        plots.key(
            right, *kinds, *lines, loc="upper center", ncols=4, columnspacing=0.8, handletextpad=0.3
        )

        def overlay(frozen: int) -> None:
            x = trace.x[np.flatnonzero(48 - trace.alive <= frozen)[-1]]
            alive = np.abs(x) < 1 - 1 / 48
            step, big = solve_step(system, x, a=a), system.big(alive, a)
            X = np.full((48, 48), np.nan)
            X[np.ix_(alive, alive)] = step.vectors @ step.vectors.T
            left.imshow(scale.to_rgba(X, bytes=True), interpolation="nearest")
            left.set_title(f"Value {step.value:.1f} of {alive.sum()}")
            rows = system.matrix[:, alive]
            energy = rows @ step.norms
            ratio = step.variances(rows) / energy.clip(min=1e-12)
            for group, (_, marker, shade) in zip((big, ~big), kinds, strict=True):
                group = group & (energy > 0)
                right.plot(rows.sum(1)[group], ratio[group], marker, color=shade, markersize=9)
            right.set_title(f"Big sets now: {big.sum()}")

        return overlay

    return Explorer(
        draw,
        "The Gram matrix as a heat map, and each set's variance over its injected energy.",
        frozen=slider("frozen", 0, 40, 6, plays=True, book=range(0, 41, 2)),
        t=slider("degree t", 1, 3, 2),
        a=slider("big at a·t: a", 3, 8, 6, book=(3, 6)),
    )


simulated = lru_cache(maxsize=32)(adversaries.simulate)


def broken_rules(kind: str, size: int) -> list[str]:
    """What the checker says of this walk with the set's halves at +0.7 and -0.7."""
    small = SetSystem(np.ones((size // 6 + 1, size)))  # enough copies to make the set small
    x = np.where(np.arange(size) < size // 2, 0.7, -0.7)
    return check_step(small, x, adversaries.vectors(kind, x)).broken


def switch_off(rule: str = "proportional discrepancy") -> Explorer:
    """An adversary who may ignore one constraint, beside one who may not."""

    def draw(figure: Figure, kind: str, size: int, seed: int) -> str:
        shades = {"lawful": WALK} if kind == "lawful" else {"lawful": WALK, kind: ADVERSARY}
        left, right = panels(figure, "AB")
        for axes, field, unit, bins in (
            (left, "discrepancy", size**0.5, np.linspace(-12, 12, 33) + 0.01),
            (right, "injected", size, np.linspace(0, 4, 33)),
        ):
            for walk, shade in shades.items():
                values = getattr(simulated(walk, size, 0.15, 500, seed), field) / unit
                counts = np.histogram(values.clip(bins[0], bins[-1]), bins)[0]
                name, fill = f"{walk}: s.d. {values.std():.2f}", walk == "lawful"
                axes.stairs(counts, bins, fill=fill, color=shade, label=name, linewidth=2.5)
            axes.set(ylabel="runs, of 500", ylim=(0, 1.3 * axes.get_ylim()[1]))
            axes.legend(loc="upper right")
        left.set_xlabel("final discrepancy / √size")
        right.set_xlabel("energy injected in all / size")
        broken = " and ".join(broken_rules(kind, size)) or "none"
        shown = "The lawful walk alone" if kind == "lawful" else "Built worst case"
        return f"{shown}. Constraints that the checker finds broken: {broken}"

    rules = {"proportional discrepancy": "herd", "orthogonality": "lockstep", "nothing": "lawful"}
    choice = menu("switch off", rules)
    choice.label = rule
    return Explorer(
        draw,
        "Histograms of final discrepancy and injected energy, with one constraint switched off.",
        kind=choice,
        size=notches("set size", [16, 32, 48, 64, 80, 96, 128], 64, book=(16, 32, 64, 128)),
        seed=seed_slider(book=(0, 1)),
    )
