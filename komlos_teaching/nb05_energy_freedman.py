"""Notebook 05: one set's ledger, the noise in its energy, and the bound around the walk."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import instances
from komlos_lib.systems import SetSystem
from komlos_lib.trace import Trace
from komlos_lib.walk import color

from .live import geometry, plots
from .live.controls import gamma_slider, menu, notches, seed_slider, set_slider, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.style import ADVERSARY, ALIVE, BOUND, CHOSEN, LINEAR, QUADRATIC, VARIANCE, WALK
from .proof_map import proof_map as proof_map

COLORS = np.repeat([0.7, -0.7], 3)
PRESETS = {
    "seesaw": [21, 33, 45, 201, 213, 225],
    "herd": [21, 45, 69, 9, 33, 57],
    "cancelling": [0, 60, 120, 180, 240, 300],
}
WALKS = {"the real walk": "real", "the herd (built)": "herd", "the seesaw (built)": "seesaw"}
LEVEL = np.log(40)  # ln F reaches this, for D or for −D, with a chance of at most 5%


@lru_cache(maxsize=4)
def sets_of(n: int, t: int) -> SetSystem:
    """The instance that this notebook's real walks run on."""
    return instances.random_sets(n, t, 0)


@lru_cache(maxsize=2)
def real_trace(t: int, n: int, gamma: float, seed: int) -> Trace:
    """The record of one real walk."""
    trace = color(sets_of(n, t), gamma, seed=seed).trace
    assert trace is not None
    return trace


def one_path() -> Explorer:
    """The six totals of the ledger, for one set of a real walk."""

    def draw(figure: Figure, t: int, n: int, gamma: float, chosen: int, seed: int) -> str:
        trace = real_trace(t, n, gamma, seed)
        time, injected = trace.time, trace.injected[:, chosen]
        left, middle, right = panels(figure, "ABC", width_ratios=[5, 3, 3])
        left.plot(time, trace.quadratic[:, chosen], color=QUADRATIC, label="Q")
        left.plot(time, injected, "o", color=BOUND, ms=4, markevery=0.07, label="Q′")
        left.plot(time, trace.linear[:, chosen], color=LINEAR, linewidth=1.2, label="L")
        left.plot(time, trace.rise[:, chosen], color=CHOSEN, linewidth=3, label="R")
        left.axhline(6 * t, color=BOUND, linestyle="--", linewidth=1.2, label="6t")
        left.set_title("R = Q + L stays under 6t")
        middle.plot(time, trace.variance[:, chosen], color=VARIANCE, label="W")
        middle.plot(time, 2 * injected, "--", color=BOUND, linewidth=1.2, label="2Q′")
        middle.set_title("W stays under 2Q′")
        right.plot(time, trace.discrepancy[:, chosen], color=WALK, linewidth=1.2, label="D")
        right.set_title("The discrepancy")
        for axes in (left, middle, right):
            axes.axvspan(0, trace.active_time[chosen], color=ALIVE, alpha=0.12, linewidth=0)
            low, high = axes.get_ylim()
            low, high = min(low, -0.05), max(high, 1)  # do not magnify rounding error
            axes.set(xlabel="time", ylim=(low, high + 0.18 * (high - low)))
            axes.legend(loc="upper center", ncols=5, columnspacing=0.8, handlelength=1.2)
        left.set_xlabel("time (shaded: the set is big)")
        return (
            "" if injected[-1] > 1e-9 else "This set froze at its release, so its lines are flat."
        )

    return Explorer(
        draw,
        "One set's rise in energy and its two parts, its variance so far, and its discrepancy.",
        (10.5, 3.8),
        t=slider("degree t", 1, 12, 4, book=(1, 2, 4, 12)),
        n=notches("elements n", [32, 64, 96, 128, 256, 512], 96, book=(96, 128)),
        gamma=gamma_slider(book=(0.01, 0.05, 0.3)),
        chosen=set_slider(lambda v: sets_of(v["n"], v["t"]).m, book=(0, 1, 8)),
        seed=seed_slider(),
    )


def energy_circle() -> Explorer:
    """A step and its opposite from x = (0.6, 0.3). Drag the step's tip."""
    x = np.array([0.6, 0.3])

    def draw(figure: Figure) -> Overlay:
        square, bars = panels(figure, "AB")
        square.set(
            aspect="equal", xlim=(-0.1, 1.05), ylim=(-0.25, 0.9), xlabel="x(0)", ylabel="x(1)"
        )
        square.set(xticks=[0, 0.5, 1], yticks=[0, 0.5], title="Dashed: the same energy as x")
        geometry.circle(square, float(np.linalg.norm(x)))
        square.plot([0, x[0]], [0, x[1]], "o:", color=ALIVE, linewidth=1.4)
        square.text(0.55, 0.33, "x", ha="right")
        bars.axhline(0, color=BOUND, linewidth=0.8)
        bars.set(xlim=(-0.6, 4.6), ylim=(-0.85, 0.6), ylabel="change in energy")
        bars.set_yticks([-0.4, -0.2, 0, 0.2, 0.4])  # the legend has the room below the lowest bar
        bars.set_xticks([0.5, 3.5], ["the step", "its opposite"])
        parts = ("quadratic part: ‖Δx‖²", "s", QUADRATIC), ("noise: 2⟨x, Δx⟩", "s", LINEAR)
        plots.key(bars, *parts, loc="lower left")

        def overlay(across: float, up: float) -> None:
            step = np.array([across, up]) - x
            geometry.arrows(square, [x + step, x - step], [CHOSEN, ALIVE], x)
            quadratic, noise = step @ step, round(2 * x @ step, 9) + 0
            heights = [quadratic, noise, 0, quadratic, -noise]
            plots.stems(bars, heights, [QUADRATIC, LINEAR, "none", QUADRATIC, LINEAR], 0.95)
            bars.set_title(f"Energy changes by {quadratic:.3f} ± {abs(noise):.3f}")

        return overlay

    explorer = Explorer(
        draw,
        "A step and its opposite against the circle of constant energy, and what each does to it.",
        across=slider(
            "x(0) after", 0.3, 0.9, 0.8, 0.02, replay=True, book=(0.4, 0.5, 0.6, 0.7, 0.8)
        ),
        up=slider("x(1) after", 0, 0.6, 0.4, 0.02, replay=True, book=(0.1, 0.2, 0.3, 0.4, 0.5)),
    )
    return geometry.drag_point(explorer, "across", "up")


def six_arrows() -> Explorer:
    """The vectors of one set whose halves are at +0.7 and -0.7, with each constraint's slack."""
    dials = geometry.Dials(6, lambda values: np.array(PRESETS[values["preset"]]))
    shades = plots.state_colors(COLORS, 0)

    def draw(figure: Figure, preset: str) -> Overlay:
        disc, *sums = panels(figure, "ABC")
        geometry.disc(disc, "The arrows uᵢ")
        for axes, name in zip(
            sums, ("Σ uᵢ  (constraint 2)", "Σ x(i) uᵢ  (constraint 3)"), strict=True
        ):
            geometry.plane(axes, 6, (-6, -3, 0, 3, 6), xlabel=name)

        def overlay(**values: Any) -> None:
            U = dials.vectors({**values, "preset": preset})
            geometry.arrows(disc, U, shades)
            geometry.name_tips(disc, U, range(6))
            allowed = 2 * (U**2).sum()
            for axes, terms in zip(sums, (U, COLORS[:, None] * U), strict=True):
                tips = terms.cumsum(axis=0)
                slack = round(allowed - tips[-1] @ tips[-1], 9) + 0  # less rounding error
                geometry.circle(axes, allowed**0.5)
                geometry.arrows(axes, tips, shades, tips - terms, 1.8)
                axes.plot(*tips[-1], "o", color=WALK if slack >= 0 else ADVERSARY, ms=9, zorder=4)
                axes.set_title(f"Slack {slack:.2g}" if slack >= 0 else f"BROKEN by {-slack:.2g}")

        return overlay

    alt = "Six arrows, and two of their sums drawn tip to tail, each against its limit."
    explorer = Explorer(
        draw, alt, (10.5, 3.9), preset=menu("preset", list(PRESETS)), **dials.controls
    )
    home = {name: control.value for name, control in dials.controls.items()}
    explorer.controls["preset"].observe(lambda _: explorer.set(**home), "value")
    return dials.attach(explorer)


def rigid_walk(size: int, together: float, gamma: float, sets: int, seed: int) -> np.ndarray:
    """Time, D, R and W, each as steps × sets, for separate sets that move as two rigid halves.

    The arrows are (±√(1 − together), √together). Each set is followed until a half freezes.
    """
    rng, parts = np.random.default_rng(seed), np.sqrt([[1 - together], [together]])
    state, history = np.zeros((3, sets)), []  # the tilt, the mean color, and the time
    room = np.ones(sets)
    while room.any():
        history.append(state.copy())
        room = 1 - abs(state[:2]).sum(axis=0)
        room[room <= 1 / size] = 0
        step = np.minimum(gamma, room / parts.sum())  # before the toss
        state[:2] += step * np.where(rng.random((2, sets)) < 0.5, parts, -parts)
        state[2] += step**2
    tilt, mean, time = np.stack(history, axis=1)
    return np.array([time, size * mean, size * (tilt**2 + mean**2), size**2 * together * time])


def rates(budget: float, gamma: float) -> tuple[float, float]:
    """θ and ν for the lines: ν is fixed in advance, and θ is the largest that Lemma 13 allows."""
    nu = min(0.04, 1 / (4 * gamma**2 * budget))  # a larger ν than the second would only lower s
    return np.sqrt(nu * (1 - 2 * nu * gamma**2 * budget)) - 2 * nu, nu


def freedman_bound(W: np.ndarray, size: float, gamma: float = 0) -> np.ndarray:
    """The D at which θD − θ²W/2 = LEVEL, with the rate that is best when W is the set's size.

    Give γ for a walk of `color`, whose way of saving steps needs a little more (notebook 10).
    """
    theta = np.sqrt(2 * LEVEL / size)
    largest = theta**2 * gamma**2 * size  # θ²ΔW/2 in one step, by constraint 2
    margin = np.expm1(largest) / largest if gamma else 1
    return LEVEL / theta + margin * theta * W / 2


def tracking() -> Explorer:
    """Every set's discrepancy against its energy, inside the lines that Lemma 13 proves."""

    def draw(figure: Figure, t: int, n: int, gamma: float, kind: str, seed: int) -> Overlay:
        system, budget = sets_of(n, t), 6 * t
        if kind == "real":
            trace, sizes = real_trace(t, n, gamma, seed), system.sizes.clip(1, budget)
            D, R, W = trace.discrepancy, trace.rise, trace.variance
            time = np.broadcast_to(trace.time[:, None], D.shape)
        else:
            sizes = np.full(system.m, budget - 2)  # the largest even size that is small
            together = 1 if kind == "herd" else 2 / sizes[0]
            time, D, R, W = rigid_walk(sizes[0], together, gamma, system.m, seed)
        theta, nu = rates(budget, gamma)
        outside = theta * abs(D) - nu * R >= LEVEL
        (leavers,) = np.nonzero(outside.any(axis=0))
        exits = outside.argmax(axis=0)[leavers], leavers
        shown = slice(None, None, 1 + len(D) // 300)

        left, right = panels(figure, "AB", width_ratios=[4, 3], sharey=True)
        plots.paths(left, R[shown], D[shown], WALK if kind == "real" else ADVERSARY, linewidths=0.7)
        line = (LEVEL + nu * np.array([0, budget])) / theta
        left.plot([0, budget], line, [0, budget], -line, color=BOUND)
        left.plot(R[exits], D[exits], "o", color=BOUND, markersize=5)
        left.set(xlim=(0, budget), ylim=(-1.1 * line[1], 1.1 * line[1]))
        left.set(xlabel="rise in energy R, up to the budget 6t", ylabel="discrepancy D")
        left.set_title(f"{len(leavers)} of {system.m} sets leave the lines")
        right.set(xlabel="time", xlim=(0, time.max()))

        def overlay(chosen: int) -> str:
            bound = freedman_bound(W[:, chosen], sizes[chosen], gamma * (kind == "real"))
            left.plot(R[shown, chosen], D[shown, chosen], color=CHOSEN, linewidth=1.3)
            right.plot(time[shown, chosen], D[shown, chosen], color=CHOSEN, linewidth=1.3)
            for side in (bound, -bound):
                right.plot(time[shown, chosen], side[shown], "--", color=BOUND, linewidth=1.5)
            right.set_title(f"Set {chosen}, in Freedman's bound")
            if kind == "real":
                return f"θ = {theta:.3f}, ν = {nu:.3f}. A set leaves with a chance of at most 5%."
            return (
                f"Built worst case: {system.m} separate sets of {sizes[0]} elements. "
                f"{len(leavers) / system.m:.0%} leave, where the three constraints would allow 5%."
            )

        return overlay

    return Explorer(
        draw,
        "Every set's discrepancy and energy between two lines, and one set in Freedman's bound.",
        t=notches("degree t", [2, 4, 8, 16, 32, 64], 16, book=(4, 16, 64)),
        n=notches("elements n", [128, 192, 256, 384, 512], 256, book=(256, 512)),
        gamma=notches("step γ", [0.03, 0.05, 0.1, 0.2, 0.3, 0.5], 0.05, book=(0.05, 0.3)),
        kind=menu("walk", WALKS),
        chosen=set_slider(lambda v: sets_of(v["n"], v["t"]).m, replay=True, book=(0, 1, 20)),
        seed=seed_slider(book=(0,)),
    )
