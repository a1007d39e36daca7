"""Notebooks 01 and 02: a walk in the cube, a held set's plane, and the walls of a phase."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib.systems import SetSystem

from ..live import geometry, plots
from ..live.controls import menu, notches, seed_slider, slider
from ..live.explorer import Explorer
from ..live.painter import Overlay, panels
from ..live.screen import Touch
from ..live.style import ALIVE, BIG, BOUND, CHOSEN, RIVAL, SMALL

CORNERS = np.array(list(itertools.product([-1, 1], repeat=3)))
EDGES = np.array([pair for pair in itertools.combinations(CORNERS, 2) if pair[0] @ pair[1] == 1])
HEXAGON = np.array([[1, -1, 0], [1, 0, -1], [0, 1, -1], [-1, 1, 0], [-1, 0, 1], [0, -1, 1]])
BY_HAND = np.array([[0, 0, 0], [1, -0.5, -0.5], [1, 0, -1], [1, 1, -1]])


def _advance(x: np.ndarray, move: np.ndarray, sum_wall: float = np.inf) -> np.ndarray:
    """x + move, cut short at the cube and where the sum of the colors reaches ±sum_wall."""
    speeds, places = np.append(move, move.sum()), np.append(x, x.sum())
    room = np.append(np.ones(len(x)), sum_wall) - np.sign(speeds) * places
    on = np.abs(speeds) > 1e-12
    return np.round(x + move * min(1, *(room[on] / np.abs(speeds[on]))), 12)


def _wander(seed: int) -> np.ndarray:
    """Random steps that hold the sum of three colors at zero while two or more are alive."""
    rng, path = np.random.default_rng(seed), [np.zeros(3)]
    while (alive := np.abs(path[-1]) < 1 - 1e-9).any():
        move = 0.16 * rng.standard_normal(3) * alive
        if alive.sum() > 1:
            move[alive] -= move[alive].mean()
        path.append(_advance(path[-1], move))
    return np.array(path)


def cube_walk() -> Explorer:
    """Three elements in one set. Drag to turn the cube."""
    whole = SetSystem(np.ones((1, 3)))

    def draw(figure: Figure, random: bool) -> Overlay:
        between = [np.linspace(*ends, 10, endpoint=False) for ends in itertools.pairwise(BY_HAND)]
        path = _wander(0) if random else np.vstack([*between, BY_HAND[-1]])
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
            geometry.name_tips(space, flat([[1, 1, -1]]), ["(1, 1, −1)"])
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


def _phase(wall: float, seed: int) -> np.ndarray:
    """Two elements of one set wander until one freezes; at the set's wall they slide along it."""
    rng, path = np.random.default_rng(seed), [np.zeros(2)]
    while np.abs(path[-1]).max() < 1 - 1e-9:
        move = 0.07 * rng.standard_normal(2)
        if abs(path[-1].sum()) > wall - 1e-9:
            move -= move.mean()
        path.append(_advance(path[-1], move, wall))
    return np.array(path)


def phase_walls() -> Explorer:
    """One phase of partial coloring on two elements."""

    def draw(figure: Figure, wall: float, seed: int) -> Overlay:
        path = _phase(wall, seed)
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
