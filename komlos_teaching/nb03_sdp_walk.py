"""Notebook 03: the vectors u_i as arrows, their Gram matrix, and walks with one rule off."""

from __future__ import annotations

import itertools
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from komlos_lib import adversaries, instances
from komlos_lib.sdp import check_step, solve_step
from komlos_lib.systems import SetSystem
from komlos_lib.walk import color

from . import example
from .live import geometry, plots
from .live.controls import decimal, menu, notches, seed_slider, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.style import (
    ADVERSARY,
    ALIVE,
    BIG,
    BOUND,
    CHOSEN,
    LINEAR,
    QUADRATIC,
    SMALL,
    WALK,
    picture,
)
from .proof_map import proof_map as proof_map
from .shared import own_walk as own_walk

ALL_SIGNS = np.array(list(itertools.product([-1, 1], repeat=2)))
COLORS = np.repeat([0.7, -0.7], 3)
PRESETS = {
    "lockstep": [21, 33, 45, 201, 213, 225],
    "herd": [21, 45, 69, 9, 33, 57],
    "cancelling": [0, 60, 120, 180, 240, 300],
}


def _disc(axes: Axes, title: str) -> None:
    geometry.plane(axes, 1.3, title=title)
    geometry.circle(axes, 1, ALIVE, ":")


def two_arrows() -> Explorer:
    """Two vectors, and the four equally likely steps that they give."""
    dials = geometry.Dials(2, lambda _: np.array([0, 60]), in_book=(1,))

    def draw(figure: Figure) -> Overlay:
        disc, steps = panels(figure, "AB")
        _disc(disc, "The arrows")
        geometry.plane(steps, 1.7, xlabel="move of element 0", ylabel="move of element 1")
        steps.axline((0, 0), slope=-1, color=BIG, linewidth=1.5, label="the moves cancel")
        figure.legend(loc="outside right lower")

        def overlay(**values: Any) -> str:
            U = dials.vectors(values)
            geometry.arrows(disc, U, WALK)
            geometry.name_tips(disc, U, ["u₀", "u₁"])
            steps.plot(*(U @ ALL_SIGNS.T), "o", color=WALK, markersize=12, alpha=0.7)
            steps.set_title("The four possible steps")
            (first, both), (_, second) = (U @ U.T).round(2) + 0
            return f"‖u₀‖² = {first:g},  ‖u₁‖² = {second:g},  ⟨u₀, u₁⟩ = {both:g}"

        return overlay

    alt = "Two arrows in the unit disc, and the four pairs of moves that they give."
    return dials.attach(Explorer(draw, alt, **dials.controls))


@picture("The example's three sets, its six vectors, and their Gram matrix.", (10.5, 3.8))
def the_example(figure: Figure) -> None:
    """The blackboard example."""
    sets, disc, gram = figure.subplots(1, 3)
    sets.fill([-0.6, 2.6, 2.6, -0.6], [-0.6, -0.6, 1.6, 1.6], color=BIG, alpha=0.25)
    sets.plot([0, 2], [[0, 1], [0, 1]], color=SMALL, linewidth=38, solid_capstyle="round")
    for i in range(6):
        sets.text(i % 3, 1 - i // 3, str(i), ha="center", va="center", size=16)
    sets.set(aspect="equal", title="One big set, two small")
    sets.axis("off")
    _disc(disc, "The vectors uᵢ")
    geometry.arrows(disc, example.U, WALK)
    geometry.name_tips(disc, example.U, range(6))
    X = example.U @ example.U.T
    gram.imshow(X, plots.SIGNS, vmin=-2.2, vmax=2.2)
    for (i, j), entry in np.ndenumerate(X):
        gram.text(j, i, f"{entry + 0:g}".replace("-", "−"), ha="center", va="center", size=11)
    gram.set(xticks=range(6), yticks=range(6), title="Their dot products")


def six_arrows() -> Explorer:
    """The vectors of one set whose halves are at +0.7 and -0.7, with each constraint's slack."""
    dials = geometry.Dials(6, lambda values: np.array(PRESETS[values["preset"]]))
    shades = plots.state_colors(COLORS, 0)

    def draw(figure: Figure, preset: str) -> Overlay:
        disc, *sums = panels(figure, "ABC")
        _disc(disc, "The vectors uᵢ")
        for axes, name in zip(sums, ("Σ uᵢ  (wish 2)", "Σ x(i) uᵢ  (wish 3)"), strict=True):
            geometry.plane(axes, 6, (-6, -3, 0, 3, 6), xlabel=name)

        def overlay(**values: Any) -> str:
            U = dials.vectors({**values, "preset": preset})
            geometry.arrows(disc, U, shades)
            geometry.name_tips(disc, U, range(6))
            allowed = 2 * (U**2).sum()
            for axes, terms in zip(sums, (U, COLORS[:, None] * U), strict=True):
                tips = terms.cumsum(axis=0)
                slack = round(allowed - tips[-1] @ tips[-1], 1) + 0
                geometry.circle(axes, allowed**0.5)
                geometry.arrows(axes, tips, shades, tips - terms, 1.8)
                axes.plot(*tips[-1], "o", color=WALK if slack >= 0 else ADVERSARY, ms=9, zorder=4)
                axes.set_title(f"Slack {slack:g}" if slack >= 0 else f"BROKEN by {-slack:g}")
            drift = np.linalg.norm(U.sum(axis=0))
            return f"Value Σ ‖uᵢ‖² = {allowed / 2:.2f} of 6. If the set were big, wish 1 would " + (
                "hold." if drift < 1e-9 else f"be broken: ‖Σ uᵢ‖ = {drift:.2f}, not 0."
            )

        return overlay

    alt = "Six arrows, and two of their sums drawn tip to tail, each against its limit."
    explorer = Explorer(
        draw, alt, (10.5, 3.9), preset=menu("preset", list(PRESETS)), **dials.controls
    )
    home = {name: control.value for name, control in dials.controls.items()}
    explorer.controls["preset"].observe(lambda _: explorer.set(**home), "value")
    return dials.attach(explorer)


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
        across=decimal(
            "x(0) after", 0.3, 0.9, 0.8, 0.02, replay=True, book=(0.4, 0.5, 0.6, 0.7, 0.8)
        ),
        up=decimal("x(1) after", 0, 0.6, 0.4, 0.02, replay=True, book=(0.1, 0.2, 0.3, 0.4, 0.5)),
    )
    return geometry.drag_point(explorer, "across", "up")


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
