"""Notebook 01: the Fano plane, a walk in the cube, Beck-Fiala rounding, and convex bodies."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from komlos_lib import baselines, instances
from komlos_lib.systems import SetSystem

from .live import geometry, plots
from .live.controls import menu, seed_slider, slider, switch
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.screen import Touch
from .live.still import still
from .live.style import ALIVE, BIG, BOUND, CHOSEN, RANDOM, RIVAL, SMALL, styled
from .shared import advance


def fano_by_hand() -> Explorer:
    """Click a point, or press its button, to flip its color."""
    system = instances.fano()
    a, b, c = np.array([[0, 1], [-(0.75**0.5), -0.5], [0.75**0.5, -0.5]])
    places = np.array([a, b, c, (a + b) / 2, (b + c) / 2, [0, 0], (a + c) / 2])
    lines = [np.flatnonzero(row) for row in system.matrix]

    def draw(figure: Figure) -> Overlay:
        plane, bars = panels(figure, "AB", width_ratios=[2, 3])
        plane.set(aspect="equal", xlim=(-1.05, 1.05), ylim=(-0.7, 1.2))
        plane.axis("off")
        bars.set_xticks(range(7), ["".join(map(str, line)) for line in lines])
        bars.axhline(0, color=ALIVE, linewidth=0.8)
        bars.set(xlabel="line, named by its points", ylabel="sum of its colors")
        bars.set(xlim=(-0.6, 6.6), ylim=(-3.3, 3.3))

        def overlay(**pressed: bool) -> None:
            x = np.where(list(pressed.values()), -1, 1)
            sums = system.imbalance(x)
            colors = np.where(np.abs(sums) == 3, CHOSEN, ALIVE)
            for line, shade in zip(lines, colors, strict=True):
                width = 4 if shade == CHOSEN else 1.5
                if set(line) == {3, 4, 6}:
                    plane.add_patch(Circle((0, 0), 0.5, fill=False, color=shade, linewidth=width))
                else:
                    plane.plot(*places[line].T, color=shade, linewidth=width)
            plots.signed_discs(plane, places, x, [str(i) for i in range(7)])
            plots.stems(bars, sums, colors)
            bad = (colors == CHOSEN).sum()
            bars.set_title(f"Discrepancy {np.abs(sums).max():g}; one-color lines: {bad}")

        return overlay

    buttons: dict[str, Any] = {
        f"point_{i}": switch(f"flip {i}", i % 2 == 1, replay=True, spot=(0, x, y))
        for i, (x, y) in enumerate(places)
    }
    return Explorer(draw, "The Fano plane, colored, and the sum of each of its lines.", **buttons)


CORNERS = np.array(list(itertools.product([-1, 1], repeat=3)))
EDGES = np.array([pair for pair in itertools.combinations(CORNERS, 2) if pair[0] @ pair[1] == 1])
HEXAGON = np.array([[1, -1, 0], [1, 0, -1], [0, 1, -1], [-1, 1, 0], [-1, 0, 1], [0, -1, 1]])
BY_HAND = np.array([[0, 0, 0], [1, -0.5, -0.5], [1, 0, -1], [1, 1, -1]])


def wander(seed: int) -> np.ndarray:
    """Random steps that hold the sum of three colors at zero while two or more are alive."""
    rng, path = np.random.default_rng(seed), [np.zeros(3)]
    while (alive := np.abs(path[-1]) < 1 - 1e-9).any():
        move = 0.16 * rng.standard_normal(3) * alive
        if alive.sum() > 1:
            move[alive] -= move[alive].mean()
        path.append(advance(path[-1], move))
    return np.array(path)


def cube_walk() -> Explorer:
    """Three elements in one set. Drag to turn the cube."""
    whole = SetSystem(np.ones((1, 3)))

    def draw(figure: Figure, random: bool) -> Overlay:
        between = [np.linspace(*ends, 10, endpoint=False) for ends in itertools.pairwise(BY_HAND)]
        path = wander(0) if random else np.vstack([*between, BY_HAND[-1]])
        space, bars = panels(figure, "AB", width_ratios=[5, 4])
        geometry.plane(space, 1.8)
        space.axis("off")
        plots.coloring_axes(bars, 3)
        bars.set(xticks=range(3), xlim=(-0.7, 2.7))

        def overlay(progress: int, turn: int, tilt: int) -> None:
            def flat(points: Any) -> np.ndarray:
                return geometry.seen_from(points, turn, tilt)

            so_far = path[: 1 + round(progress / 30 * (len(path) - 1))]
            geometry.strokes(space, flat(EDGES))
            space.fill(*flat(HEXAGON).T, color=BIG, alpha=0.25)
            space.plot(*flat(CORNERS).T, "o", color=ALIVE, markersize=5)
            space.plot(*flat(so_far).T, color=RIVAL, linewidth=1.3 if random else 2.6)
            space.plot(*flat(so_far[-1]), "o", color=CHOSEN, markersize=10)
            corner = ", ".join(f"{color:.0f}" for color in path[-1]).replace("-", "−")
            geometry.name_tips(space, flat(path[-1:]), [f"({corner})"])
            plots.stems(bars, so_far[-1], plots.state_colors(so_far[-1], 1 - 1e-9))
            bars.set_title(f"The set's sum: {whole.imbalance(so_far[-1])[0].round(2) + 0:g}")

        return overlay

    explorer = Explorer(
        draw,
        "A cube cut by the plane on which three colors sum to zero, and a path to a corner.",
        progress=slider("progress", 0, 30, 30, plays=True, book=range(0, 31, 2)),
        random=menu("moves", {"straight": False, "random": True}),
        turn=slider("turn", -180, 180, 21, 3, replay=True, folded=True, book=(-45, 21, 66, 111)),
        tilt=slider("tilt", -90, 90, 18, 3, replay=True, folded=True, book=[18]),
    )

    def grab(press: Touch) -> Any:
        start = explorer.values()

        def follow(now: Touch) -> dict[str, float]:
            turn = start["turn"] - 50 * (now.x - press.x)
            return {
                "turn": (turn + 180) % 360 - 180,
                "tilt": start["tilt"] - 50 * (now.y - press.y),
            }

        return follow if press.panel == 0 else None

    return explorer.on_touch(grab, drags=True)


def beck_fiala_moves() -> Explorer:
    """The rounding of 24 elements, one move at a time."""

    def draw(figure: Figure, t: int, seed: int) -> Overlay:
        system = instances.random_incidence(24, 4 * t, t, seed)
        states = [(np.zeros(24), system.sizes > t), *baselines.beck_fiala_steps(system, seed)]
        left, right = panels(figure, "AB")
        plots.coloring_axes(left, 24)
        for level in (-2 * t, 2 * t):
            right.axhline(level, color=BOUND, linestyle="--")
        right.set(xlabel="set", ylabel="sum of its colors", ylim=(-2.3 * t, 3.3 * t))
        right.set(xticks=range(0, system.m, t), xlim=(-0.6, system.m - 0.4))
        right.locator_params("y", integer=True)
        entries = ("held", "s", BIG), ("not held", "o", SMALL), ("±2t", "--", BOUND)
        plots.key(right, *entries, loc="upper center", ncols=3)

        def overlay(move: int) -> None:
            last = len(states) - 1  # a move may freeze several elements, so there may be under 24
            x, held = states[min(move, last)]
            when = f"After move {move}" if move < last else f"Ended at move {last}"
            plots.stems(left, x, plots.state_colors(x))
            left.set_title(f"{when}: {(np.abs(x) == 1).sum()} of 24 frozen")
            sums = system.imbalance(x)
            for group, marker, shade in ((held, "s", BIG), (~held, "o", SMALL)):
                right.plot(np.flatnonzero(group), sums[group], marker, color=shade, markersize=9)
            right.set_title(f"{held.sum()} of {system.m} sets held at zero")

        return overlay

    return Explorer(
        draw,
        "A fractional coloring during Beck-Fiala rounding, and the sum of each set.",
        move=slider("move", 0, 24, 12, plays=True),
        t=slider("degree t", 1, 4, 2),
        seed=seed_slider(book=(0, 1)),
    )


@styled()
def bodies() -> Figure:
    """Banaszczyk's theorem in the plane, for 400 vectors of length 1/5."""
    figure = still(
        "A square and a triangle each hold over half of a Gaussian cloud, and one signed sum."
    )
    rng, vectors = np.random.default_rng(0), instances.random_vectors(2, 400, 0)
    gaussian = rng.standard_normal((2000, 2))
    sums = rng.choice([-1, 1], (2000, 400)) @ vectors.matrix.T / 5
    good = vectors.imbalance(baselines.gram_schmidt_walk(vectors, 0)) / 5
    shapes: dict[str, Any] = {
        "square": 1.1 * np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]]),
        "triangle": [[-2.2, 1.6], [1.6, -2.2], [3, 3]],
    }
    left, right = figure.subplots(1, 2)
    for axes, points, title in (
        (left, gaussian, "Gaussian points"),
        (right, sums, "Sums with random signs"),
    ):
        axes.plot(*points.T, ".", color=RANDOM, markersize=2)
        for (name, corners), shade in zip(shapes.items(), (BIG, RIVAL), strict=True):
            body = Polygon(corners, fill=False, color=shade, linewidth=2.5, zorder=3)
            body.set_label(f"{name}: {body.get_path().contains_points(points).mean():.0%}")
            axes.add_patch(body)
        axes.set(aspect="equal", xlim=(-6, 6), ylim=(-4, 5.5), title=title)
    right.plot(*good, "o", color=CHOSEN, markersize=9, label="good signs", zorder=4)
    for axes in (left, right):
        axes.legend(loc="upper left", frameon=True, framealpha=1)
    return figure
