"""Notebook 08: the balance plot, and the trade between balance and randomness."""

from __future__ import annotations

import textwrap
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import comparison
from komlos_lib._display import short_labels
from komlos_lib.baselines import equal_sizes, random_signs
from komlos_lib.systems import System

from ..live import plots
from ..live.style import ALIVE, BOUND, CHOSEN, METHOD_COLORS, RANDOM, RIVAL, fonts_for, picture

SHOWN = 16  # rows of the balance plot
LABELS = {"split": "equal groups (split)", **comparison.METHODS}


@lru_cache(maxsize=4)
def _coin_imbalances(system: System) -> np.ndarray:
    return np.abs([system.imbalance(random_signs(system, seed)) for seed in range(201)])


def draw_balance(figure: Figure, system: System, coloring: np.ndarray, method: str) -> None:
    """Each row's imbalance, over the range that coin flips give."""
    ours, coins = system.imbalance(coloring) * system.scale, _coin_imbalances(system) * system.scale
    shown = np.sort(np.argsort(-np.abs(ours).round(9), kind="stable")[:SHOWN])
    reach, places = np.quantile(coins, 0.9, axis=0)[shown], np.arange(len(shown))
    axes = figure.subplots()
    axes.use_sticky_edges = False
    axes.barh(
        places, 2 * reach, 0.6, -reach, color=RANDOM, alpha=0.35, label="90% of random splits"
    )
    shade = METHOD_COLORS.get(method, RIVAL)
    axes.plot(ours[shown], places, "o", color=shade, markersize=9, label=LABELS[method])
    axes.axvline(0, color=ALIVE, linewidth=0.8)
    names = short_labels([system.row_names[j] for j in shown])
    fonts, complete = fonts_for("".join(names))
    axes.set_yticks(places, names, parse_math=False, fontfamily=fonts)  # a dollar is no formula
    axes.invert_yaxis()
    unit = "counts, or summed standard scores" if system.scale != 1 else "counts"
    part = f"; the {SHOWN} worst of {system.m} rows" if system.m > SHOWN else ""
    note = (
        "" if complete else "\nNo installed font has some of these letters, so they show as boxes."
    )
    axes.set_xlabel(textwrap.fill(f"group A minus group B ({unit}){part}", 62) + note)
    axes.set_title(
        f"Worst imbalance {np.abs(ours).max().round(9):.3g}; a random split's is typically "
        f"{np.median(coins.max(axis=1)):.3g}"
    )
    figure.legend(loc="outside lower center", ncols=2)


@picture("Each set's imbalance as a dot, over the range that random splits give.", (10.5, 5.4))
def balance(figure: Figure, system: System, coloring: np.ndarray, method: str = "bdg") -> None:
    """The balance plot of a coloring."""
    draw_balance(figure, system, coloring, method)


@picture("As phi grows the imbalance rises, and the worst variance falls a little.", (10.5, 3.9))
def trade(figure: Figure, phis: list[float], system: System, colorings: Any) -> None:
    """`colorings` has many runs for each φ."""
    Z, places = np.array(colorings, dtype=float), np.arange(len(phis))
    left, right = figure.subplots(1, 2)
    plots.means(
        left, places, np.abs(Z @ system.matrix.T).max(axis=2) * system.scale, RIVAL, "split"
    )
    left.set(ylabel="worst imbalance", ylim=(0, None), title="Balance (mean ± 2 s.e.)")
    # Find the worst direction on half of the runs, and measure it on the other half, for no bias.
    first, second = np.array_split(Z, 2, axis=1)
    worst = np.linalg.eigh(first.transpose(0, 2, 1) @ first)[1][:, :, -1]
    plots.means(right, places, np.einsum("pri,pi->pr", second, worst) ** 2, RIVAL, "split")
    bound = [1 / phi if phi else np.nan for phi in phis]
    right.plot(places, bound, "--", color=BOUND, label="1/φ, if sizes were free")
    right.set(ylabel="variance", ylim=(0, 4.5), title="Risk: the worst trait that we find")
    for axes in (left, right):
        axes.set_xticks(places, [f"{phi:g}" for phi in phis])
        axes.set_xlabel("robustness φ")
        if equal_sizes.ROBUSTNESS in phis:
            place = phis.index(equal_sizes.ROBUSTNESS)
            axes.axvline(place, color=CHOSEN, linestyle=":", label="the default")
    figure.legend(*right.get_legend_handles_labels(), loc="outside lower center", ncols=3)
