"""Notebook 05: one set's energy, the tail of its discrepancy, and the cases of the proof."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import bounds, instances
from komlos_lib.adversaries import Runs, simulate
from komlos_lib.runs import run_many
from komlos_lib.trace import Trace
from komlos_lib.walk import color

from .live import geometry, plots
from .live.controls import gamma_slider, notches, seed_slider, set_slider, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.style import ADVERSARY, ALIVE, BOUND, CHOSEN, LINEAR, QUADRATIC, VARIANCE, WALK, picture
from .proof_map import proof_map as proof_map
from .shared import case_tree as case_tree


@lru_cache(maxsize=2)
def _trace(t: int, n: int, gamma: float, seed: int) -> Trace:
    trace = color(instances.random_sets(n, t, seed), gamma, seed=seed).trace
    assert trace is not None
    return trace


def one_path() -> Explorer:
    """E, Q, L, Q' and W for one set of a real walk."""

    def draw(figure: Figure, t: int, n: int, gamma: float, chosen: int, seed: int) -> str:
        trace = _trace(t, n, gamma, seed)
        j, time = min(chosen, len(trace.rows) - 1), trace.time
        moved = trace.injected[-1, j] > 1e-9
        left, right = panels(figure, "AB")
        left.plot(time, trace.quadratic[:, j], color=QUADRATIC, label="Q")
        left.plot(time, trace.linear[:, j], color=LINEAR, label="L")
        left.plot(time, trace.rise[:, j], color=CHOSEN, label="rise in E")
        left.axhline(6 * t, color=BOUND, linestyle="--", label="a·t")
        left.set_title("The rise in E is Q + L")
        right.plot(time, 2 * trace.injected[:, j], "--", color=BOUND, label="2Q′")
        right.plot(time, trace.variance[:, j], color=VARIANCE, linewidth=5, label="W")
        right.plot(time, trace.injected[:, j], ":", color=QUADRATIC, linewidth=3, label="Q′")
        right.plot(time, trace.discrepancy[:, j], color=CHOSEN, linewidth=1.3, label="D")
        right.set_title("W stays under 2Q′")
        for axes, unit in ((left, "energy"), (right, "energy, and D")):
            axes.axvspan(0, trace.active_time[j], color=ALIVE, alpha=0.12, linewidth=0)
            low, high = axes.get_ylim()
            if not moved:  # do not magnify rounding error
                low, high = min(low, -0.05), max(high, 1)
            axes.set(xlabel="time Σγ² (shaded: the set is big)", ylabel=unit)
            axes.set_ylim(low, high + 0.18 * (high - low))
            axes.legend(loc="upper center", ncols=4, columnspacing=0.9, handlelength=1.5)
        if moved:
            return ""
        return f"Set {j} froze at its release: no element moved afterwards, so every line is flat."

    return Explorer(
        draw,
        "One set's energy and its two parts, and its predictable variation under twice Q prime.",
        t=slider("degree t", 1, 12, 4, book=(1, 2, 4, 12)),
        n=notches("elements n", [32, 64, 96, 128, 256, 512], 96, book=(96, 128)),
        gamma=gamma_slider(book=(0.01, 0.05, 0.3)),
        chosen=set_slider(lambda v: instances.random_sets(v["n"], v["t"], 0).m, book=(0, 1, 8)),
        seed=seed_slider(),
    )


@picture("Paths of discrepancy against W lie inside Freedman's envelope, far under Azuma's.")
def envelope(figure: Figure, traces: Sequence[Trace], max_step: float, steps: float) -> None:
    """Set 0's D against its W, with the levels at which each bound gives 5%."""
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    W, D = np.array([(trace.variance[-1, 0], trace.discrepancy[-1, 0]) for trace in traces]).T
    for trace in traces[:12]:
        left.plot(
            trace.variance[:, 0], trace.discrepancy[:, 0], color=WALK, linewidth=0.8, alpha=0.6
        )
    left.plot(W, D, "o", color=WALK, markersize=3, alpha=0.5, label=f"{len(W)} endings; 12 paths")
    grid = np.linspace(0, W.max(), 100)
    radius = bounds.freedman_radius(grid, max_step, 0.05)
    left.plot(grid, radius, "--", grid, -radius, "--", color=BOUND)
    left.lines[-1].set_label("Freedman, 5%")
    left.set(xlabel="predictable variation so far, W", ylabel="discrepancy D")
    left.set_title(
        f"Endings outside: {(np.abs(D) > bounds.freedman_radius(W, max_step, 0.05)).sum()}"
    )
    left.set_ylim(-1.1 * radius[-1], 1.5 * radius[-1])
    left.legend(loc="upper left")
    levels = {
        "measured": np.quantile(np.abs(D), 0.95),
        "Freedman,\nlargest W": radius[-1],
        "Azuma": bounds.freedman_radius(steps * max_step**2, 0, 0.05),
    }
    bars = right.bar(list(levels), list(levels.values()), color=[WALK, BOUND, BOUND], log=True)
    right.bar_label(bars, fmt="%.1f")
    right.set(
        ylabel="level of |D|", ylim=(1, 3 * levels["Azuma"]), title="Level passed in ≤ 5% of runs"
    )


@picture("The measured tail lies under Freedman's bound; Azuma's and Theorem 11's are above one.")
def tails(
    figure: Figure, D: np.ndarray, W: np.ndarray, t: int, max_step: float, steps: float
) -> None:
    """The measured tail of D beside three bounds, close up and from afar."""
    near, far = figure.subplots(1, 2, sharey=True)
    for axes, lam in ((near, np.linspace(0, 12, 97)), (far, np.linspace(0, 90, 361))):
        level, seen = lam * math.sqrt(t), lam[lam <= 12]
        plots.tail(axes, D, seen * math.sqrt(t), WALK, "measured, 95% band")
        axes.plot(
            level,
            bounds.freedman(level, W.max(), max_step),
            "-",
            color=BOUND,
            label="Freedman, largest W",
        )
        axes.plot(level, bounds.azuma(level, steps, max_step), ":", color=BOUND, label="Azuma")
        axes.plot(level, bounds.set_tail(lam), "--", color=BOUND, label="Theorem 11")
        axes.axhspan(1, 20, color=ALIVE, alpha=0.12, linewidth=0)
        axes.set(xlabel="level λ√t", ylim=(0.3 / len(D), 20))
    near.set(ylabel="Pr[|D| ≥ level]", title="Close up (shaded: says nothing)")
    far.set_title("From afar")
    figure.legend(*far.get_legend_handles_labels(), loc="outside lower center", ncols=4)


@picture("Equal variance, different tails: lockstep's worst set pulls ahead as sets multiply.")
def two_tails(figure: Figure, lawful: Runs, lockstep: Runs, size: int) -> None:
    """The lawful and the lockstep walk, over many runs. `tools/figures.py` draws it, for talks."""
    left, right = figure.subplots(1, 2)
    counts = 2 ** np.arange(int(math.log2(len(lawful.discrepancy) // 15)) + 1)
    for runs, shade, label, line in (
        (lawful, WALK, "lawful", "-"),
        (lockstep, ADVERSARY, "lockstep", "--"),
    ):
        z = np.abs(runs.discrepancy) / math.sqrt(size)
        name = f"{label}: variance {np.mean(z**2):.2f}"
        plots.tail(left, z, np.linspace(0, 7, 57), shade, name, linestyle=line)
        worst = [z[: len(z) // m * m].reshape(-1, m).max(axis=1) for m in counts]
        error = [2 * w.std(ddof=1) / math.sqrt(len(w)) for w in worst]
        centre = [w.mean() for w in worst]
        right.errorbar(
            counts, centre, error, color=shade, label=label, marker="o", linestyle=line, capsize=4
        )
    left.set(
        xlabel="level / √size",
        ylabel="Pr[|D| ≥ level]",
        title=f"One set of {size}: {len(z):,} runs",
    )
    plots.log_x(right, counts[::2] if len(counts) > 7 else counts)
    right.set(xlabel="number of disjoint sets", ylabel="worst |D| / √size (± 2 s.e.)")
    right.set_title("The worst of many sets")
    left.legend(loc="lower left")
    right.legend(loc="upper left")


@lru_cache(maxsize=1)
def rivals() -> list[Runs]:
    """20,000 runs of the lawful walk, and as many of lockstep, on one set of 64."""
    kinds = ("lawful", "lockstep")  # one on each core
    return run_many(lambda k: simulate(kinds[k], 64, 0.2, 20_000, seed=0), len(kinds))


def _lockstep_ends(size: int, gamma: float, runs: int) -> np.ndarray:
    """D when a half first freezes. Until then, the halves' colors are D/size ± mu."""
    rng, going = np.random.default_rng(0), np.arange(runs)
    D, mu = np.zeros((2, runs))
    while len(going):
        first, second = rng.choice([-gamma, gamma], (2, len(going)))
        mu[going] += first * math.sqrt(1 - 2 / size)
        D[going] += second * math.sqrt(2 * size)
        going = going[np.abs(D[going]) / size + np.abs(mu[going]) < 1 - 1 / size]
    return D


def _lawful_ends(size: int, steps_to_wall: int, runs: int) -> np.ndarray:
    """D at the end of a walk whose steps have the lawful walk's covariance, for a set of any size.

    Each of the k alive elements moves by γ = 1/steps_to_wall, up or down. With the chance 1/√k it
    copies a shared coin, and otherwise tosses its own, so two moves have the correlation 1/k. The
    colors stay on a grid, and we need only count the elements at each point of it.
    """
    rng, going = np.random.default_rng(0), np.arange(runs)
    counts = np.zeros((runs, 2 * steps_to_wall + 1), dtype=int)  # from the color -1 to +1
    counts[:, steps_to_wall] = size
    while len(going):
        alive = counts[going, 1:-1]
        lean = rng.choice([-1, 1], len(going)) / np.sqrt(alive.sum(axis=1))
        up = rng.binomial(alive, (1 + lean[:, None]) / 2)
        counts[going, 1:-1] = 0
        counts[going, 2:] += up
        counts[going, :-2] += alive - up
        going = going[counts[going, 1:-1].any(axis=1)]
    return counts[:, -1] - counts[:, 0]


@picture("On a log scale the lawful walk's tail is a parabola, and lockstep's a straight line.")
def straight_tail(figure: Figure) -> None:
    """Both walks on a set of 64 and on a set of 4,096, and the limit of each."""
    ends = {
        64: [runs.discrepancy for runs in rivals()],
        4096: [_lawful_ends(4096, 5, 20_000), _lockstep_ends(4096, 0.1, 200_000)],
    }
    lam = np.linspace(0, 8, 33)
    gaussian = [math.erfc(v / 2) for v in lam]
    limit = 4 / np.pi * np.arctan(np.exp(-np.pi * lam / math.sqrt(8)))
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, (t, (lawful, lockstep)) in zip((left, right), ends.items(), strict=True):
        plots.tail(axes, lawful / math.sqrt(t), lam, WALK, "lawful")
        plots.tail(axes, lockstep / math.sqrt(t), lam, ADVERSARY, "lockstep")
        axes.plot(lam, gaussian, ":", color=BOUND, label="Gaussian, variance 2t")
        axes.plot(lam, limit, "--", color=BOUND, lw=1.3, label="lockstep's limit for large t")
        axes.set(xlabel="level λ", ylim=(1e-5, 1.5), title=f"Built walks on one set of t = {t:,}")
    left.set_ylabel("Pr[|D| ≥ λ√t], with 95% bands")
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=4)


def worst_of_many() -> Explorer:
    """Disjoint sets walk independently, so a group of runs is one run on that many sets."""
    sums, edges = [np.abs(runs.discrepancy) for runs in rivals()], np.arange(-1, 68, 4)

    def draw(figure: Figure, sets: int) -> str:
        (axes,) = panels(figure)
        trials = len(sums[0]) // sets
        for D, shade, name in zip(sums, (WALK, ADVERSARY), ("lawful", "lockstep"), strict=True):
            worst = D[: trials * sets].reshape(trials, sets).max(axis=1)
            share = np.histogram(worst, edges)[0] / trials
            label = f"{name}: mean {worst.mean():.1f} ± {2 * worst.std() / trials**0.5:.1f}"
            axes.stairs(share, edges, fill=shade == WALK, color=shade, label=label, linewidth=3)
        axes.set(
            xlabel="|D| of the worst set (means ± 2 s.e.)", ylabel="share of trials", ylim=(0, 0.6)
        )
        axes.legend(loc="upper right")
        variances = " and ".join(f"{np.mean(D**2):.0f}" for D in sums)
        return f"Built worst cases, {trials:,} trials each. One set has the variances {variances}."

    alt = "Histograms of the worst set's discrepancy under the lawful walk and under lockstep."
    return Explorer(draw, alt, (10.5, 3.4), sets=notches("number of sets", [1, 4, 16, 64, 256], 1))


def verdict(injected: float, quadratic: float) -> str:
    """Where a run belongs that ends at (Q′, Q), in units of a·t."""
    if injected <= 16:
        return "Good region: W ≤ 2Q′ ≤ 32a·t, so a large D would be bad event 1."
    if quadratic <= injected - 8:
        return f"Bad event 2: Q is {injected - quadratic:g}a·t behind Q′."
    piece = math.ceil(math.log2(injected / 32))
    return (
        f"Bad event 3, piece {piece}: Q + L ≤ a·t forces L ≤ −{quadratic - 1:g}a·t, "
        f"though L's variance adds up to at most 8Q′ = {8 * injected:g}a·t."
    )


@lru_cache(maxsize=8)
def _runs(gamma: float) -> list[Trace]:
    system = instances.equal_sets(24, 2, 12, 0)  # four sets, each released with 11 alive
    return [trace for seed in range(12) if (trace := color(system, gamma, seed=seed).trace)]


def plane() -> Explorer:
    """The plane of (Q′, Q) with real runs on it. Drag an imagined ending."""

    def draw(figure: Figure, gamma: float) -> Overlay:
        far, near = panels(figure, "AB", width_ratios=[4, 3])
        far.fill([0, 16, 16, 0], [0, 0, 80, 80], color=VARIANCE, alpha=0.25, linewidth=0)
        far.fill([16, 80, 80, 16], [0, 0, 72, 8], color=QUADRATIC, alpha=0.3, linewidth=0)
        for piece, (low, high) in enumerate(((16, 32), (32, 64), (64, 80))):
            corners = [low, high, high, low], [low - 8, high - 8, 80, 80]
            far.fill(*corners, color=LINEAR, alpha=0.15 + 0.12 * piece, linewidth=0)
            far.text((low + high) / 2, 74, f"piece {piece}", ha="center", size=11)
        for x, y, text in (
            (8, 44, "good,\nunless D\nis large\n(event 1)"),
            (56, 16, "bad event 2"),
            (48, 66, "bad event 3"),
        ):
            far.text(x, y, text, ha="center", weight="bold", size=11.5)
        runs = _runs(gamma)
        ends = np.hstack([[run.injected[-1], run.quadratic[-1]] for run in runs]) / 12
        for run in runs[:3]:
            plots.paths(near, run.injected / 12, run.quadratic / 12, WALK)
        for axes, reach in ((far, 80), (near, 2)):
            diagonal = [0, min(reach, 70)]  # it stops short of the last piece's name
            axes.plot(diagonal, diagonal, ":", color=BOUND, linewidth=1.2)
            axes.plot(*ends, "o", color=WALK, markersize=4, clip_on=False)
            axes.set(xlim=(0, reach), ylim=(0, reach), xlabel="Q′ / (a·t)", ylabel="Q / (a·t)")
        far.set(xticks=[0, 16, 32, 64], yticks=[0, 8, 24, 56], title="The proof's cases")
        near.axhline(1, color=ALIVE, linewidth=0.8)
        near.set(xticks=[0, 1, 2], yticks=[0, 1, 2])
        near.set_title(f"The corner: {ends.shape[1]} real endings")

        def overlay(injected: int, quadratic: int) -> str:
            far.plot(injected, quadratic, "o", color=CHOSEN, markersize=12)
            return verdict(injected, quadratic)

        return overlay

    explorer = Explorer(
        draw,
        "The plane of injected and quadratic energy, cut into cases, with real runs in one corner.",
        injected=slider("Q′ / (a·t)", 0, 80, 24, replay=True, book=(8, 16, 24, 40, 56, 72)),
        quadratic=slider("Q / (a·t)", 0, 80, 28, replay=True, book=(4, 12, 28, 48, 68)),
        gamma=notches("step γ", [0.05, 0.1, 0.3, 0.5], 0.1),
    )
    return geometry.drag_point(explorer, "injected", "quadratic")
