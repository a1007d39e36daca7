"""The playground: the whole walk behind sliders, on our set systems or the reader's."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import _checks as checks, instances
from komlos_lib._display import one_line
from komlos_lib.leaps import SMALLEST_GAMMA
from komlos_lib.systems import SetSystem, System, require_system
from komlos_lib.walk import Walk, color

from . import five_panels, plots
from .controls import (
    gamma_slider,
    menu,
    notches,
    put,
    seed_slider,
    set_slider,
    slider,
)
from .explorer import Explorer, Values
from .five_panels import BIG_SETS, ELEMENTS, ENERGY, RESULT
from .painter import Overlay
from .screen import Touch

Source = System | Callable[[int, int, int], System]
Draw = Callable[[Figure, Walk, bool], Overlay]

FAMILIES: dict[str, Callable[[int, int, int, int], SetSystem]] = {
    "big and small sets": instances.random_sets,
    "a few huge sets": lambda n, t, seed, a: instances.equal_sets(n, t, n // 2, seed),
    "small sets only": lambda n, t, seed, a: instances.equal_sets(n, t, 2 * t, seed),
    "t of n/8 sets at random": lambda n, t, seed, a: instances.random_incidence(
        n, max(t + 1, n // 8), t, seed
    ),
}
DEFAULT_T, DEFAULT_N = 3, 128
SIZES = (16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
PAPER = ("paper", "paper")  # the last notch of the γ slider
PAPER_UP_TO = 128  # elements; beyond, a walk with the paper's γ keeps a class waiting
PAPER_VECTORS_UP_TO = 32  # the same for a real matrix, whose γ is far smaller
LEAP_BELOW = 0.001  # a smaller γ would take minutes, step by step
MOST_ELEMENTS, MOST_ROWS = 1024, 2048  # up to here, a trace follows every row


@lru_cache(maxsize=16)
def _ours(family: str, n: int, t: int, seed: int, a: int) -> System:
    return _drawable(FAMILIES[family](n, t, seed, a))


@lru_cache(maxsize=2)
def _walk(system: System, gamma: float | str, a: int, seed: int, hold: float) -> Walk:
    leap = isinstance(gamma, str) or gamma < LEAP_BELOW
    return color(system, gamma, a, seed=seed, hold=hold, leap=leap)


def _made_by(function: Any, n: int, t: int, seed: int) -> System:
    where = f"Your function, called with n = {n}, t = {t} and seed = {seed},"
    try:
        system = function(n, t, seed)
    except Exception as error:
        raise ValueError(f"{where} raised {type(error).__name__}: {error}") from error
    if not isinstance(system, System):
        kind = type(system).__name__
        raise ValueError(f"{where} returned {kind}. It must return a SetSystem or a VectorSystem.")
    return system


def _drawable(system: Any) -> System:
    if require_system(system).n > MOST_ELEMENTS or system.m > MOST_ROWS:
        raise ValueError(
            f"This system has {system.n:,} elements and {system.m:,} rows. The playground shows up "
            f"to {MOST_ELEMENTS:,} and {MOST_ROWS:,}. Show a part of it, or run kl.color on it."
        )
    if system.n < 2 or not system.squares.sum():
        raise ValueError("This system is empty: it needs two elements, and a set with a member.")
    return system


class Playground(Explorer):
    """The walk, its sets and its elements."""

    must_open = False  # the reader's system may be at fault, and another setting may mend that

    def __init__(
        self, t: int, n: int, gamma: float | str, seed: int, system: Source | None, draw: Draw
    ) -> None:
        t, n = checks.whole(t, "t", 1, MOST_ROWS), checks.whole(n, "n", 2, 100_000)
        self._source, self._draw_walk, self._notice = system, draw, ""
        self._unused = ""
        if isinstance(system, System) and (t, n) != (DEFAULT_T, DEFAULT_N):
            self._unused = "This system has its own n and t; the call's are not used.\n"
        self._names: list[str] = []  # of the rows in the menu "follow"
        self._made_by_reader = lru_cache(maxsize=16)(partial(_made_by, system))
        seeds, gammas = seed_slider(folded=True, book=[seed]), _gamma_slider(gamma)
        put(seeds, checks.whole(seed, "seed"), "seed")
        sizes: Any = {"book": sorted({32, n, 512}), "stretches": (2, MOST_ELEMENTS)}
        controls = {
            "t": slider("degree t", 1, 16, t, book=(1, 3, 8), stretches=(1, MOST_ROWS)),
            "n": notches("elements n", sorted({*SIZES, n}), n, **sizes),
            "gamma": gammas,
            "time": slider("replay %", 0, 100, 100, 0.5, plays=True, book=range(0, 101, 4)),
            "family": menu("instance", list(FAMILIES), folded=True, book=list(FAMILIES)[:3]),
            "seed": seeds,
            "a": slider("big at t ×", 3, 12, 6, folded=True, book=[6]),
            "hold": slider("hold small sets", 0, 0.3, 0, 0.1, folded=True, book=[0]),
            "chosen": set_slider(lambda _: self.system.m, replay=True, folded=True, book=[0]),
        }
        if system is not None:
            controls["chosen"] = menu("follow", [("", 0)], replay=True, book=[0])
            for name in ["family"] if callable(system) else ["family", "n", "t"]:
                del controls[name]
        super().__init__(
            self._draw,
            "Five panels: the big sets' discrepancy, flat at first; the small sets'; each set's "
            "gain in energy; the elements freezing; and each set's imbalance beside coin flips'.",
            (10.8, 3.6),
            layout=None,
            cuts=(0.375, 0.665),
            **controls,
        )
        self.on_touch(self._follow)
        if gammas.value != gamma and gamma == "paper":
            raise ValueError(f"{self._too_slow()}. Give a number, as in gamma=0.01.")

    @property
    def system(self) -> System:
        """The instance on show."""
        return self._system_at(self.values())

    @property
    def walk(self) -> Walk:
        """The walk on show."""
        return self._walk_at(self.values())

    def _system_at(self, values: Values) -> System:
        if self._source is None:
            return _ours(*(values[name] for name in ("family", "n", "t", "seed", "a")))
        if callable(self._source):
            return _drawable(self._made_by_reader(values["n"], values["t"], values["seed"]))
        return _drawable(self._source)

    def _walk_at(self, values: Values) -> Walk:
        return _walk(self._system_at(values), *map(values.get, ("gamma", "a", "seed", "hold")))

    def _draw(self, figure: Figure, **values: Any) -> Overlay:
        # From `values`, since the book draws its frames without moving the controls.
        return self._draw_walk(figure, self._walk_at(values), self._source is not None)

    def fit_controls(self) -> None:
        """Fit the controls to the system."""
        super().fit_controls()
        system, controls = self.system, self.controls
        are_sets = isinstance(system, SetSystem)
        controls["a"].description = "big at t ×" if are_sets else "big above"
        controls["hold"].description = f"hold small {'sets' if are_sets else 'rows'}"
        self._offer_papers_gamma()
        if self._source is not None and system.row_names != self._names:
            self._offer_rows(system.row_names)

    def _offer_rows(self, names: list[str]) -> None:
        """The row that is followed keeps its name, wherever the new system has it."""
        chosen = self.controls["chosen"]
        followed = self._names[chosen.value] if self._names else None
        labels = plots.short_labels([one_line(name) for name in names])
        chosen.options = tuple((label, j) for j, label in enumerate(labels))
        chosen.value = names.index(followed) if followed in names else 0
        self._names = names

    def _papers_limit(self) -> int:
        return PAPER_UP_TO if isinstance(self.system, SetSystem) else PAPER_VECTORS_UP_TO

    def _too_slow(self) -> str:
        return f"The paper's γ is too slow above {self._papers_limit()} elements"

    def _offer_papers_gamma(self) -> None:
        """The γ slider ends in the notch "paper", at the sizes where that is quick."""
        gamma, is_quick = self.controls["gamma"], self.system.n <= self._papers_limit()
        numbers = tuple(option for option in gamma.options if option != PAPER)
        value, least = gamma.value, numbers[0][1]
        if value == "paper" and not is_quick:
            value, self._notice = least, f"{self._too_slow()}, so γ is {least}.\n"
        elif value != least or is_quick:
            self._notice = ""
        options = (*numbers, PAPER) if is_quick else numbers
        if options != tuple(gamma.options):
            gamma.options = options
            gamma.value = value

    def say(self, remark: str) -> None:
        super().say(self._unused + self._notice + remark)

    def _follow(self, press: Touch) -> dict[str, int] | None:
        trace, root, D, gain = five_panels.curves(self.walk)
        if press.panel == RESULT:
            order = five_panels.largest_first(self.system)
            return {"chosen": order[np.clip(round(press.x), 0, len(order) - 1)]}
        if press.panel == ELEMENTS or press.x > self.controls["time"].value / 100 * root[-1]:
            return None
        if press.panel == ENERGY:
            sets, curves = np.arange(self.system.m), gain
        else:
            in_panel = trace.big[0] if press.panel == BIG_SETS else ~trace.big[0]
            sets, curves = np.flatnonzero(in_panel), D[:, in_panel]
        hit = press.nearest([(press.x, np.interp(press.x, root, curve)) for curve in curves.T])
        return None if hit is None else {"chosen": sets[hit]}


def _gamma_slider(gamma: float | str) -> Any:
    """Any step size gets a notch."""
    control = gamma_slider(book=(0.01, 0.05, 0.2, 1.0), stretches=(SMALLEST_GAMMA, 1))
    control.options = (*control.options, PAPER)
    put(control, gamma if gamma == "paper" else checks.step_size(gamma), "gamma")
    return control


def playground(
    t: int | Source = DEFAULT_T,
    n: int = DEFAULT_N,
    gamma: float | str = 0.05,
    seed: int = 0,
    *,
    system: Source | None = None,
    draw: Draw = five_panels.draw,
) -> Playground:
    """The walk, with sliders that start at these values. `gamma` may also be "paper".

    Args:
        system: your own `SetSystem` or `VectorSystem`, of up to 1,024 elements and 2,048 rows; or
            a function of (n, t, seed) that returns one. By default, a menu of our set systems.
            It may also come first, as in `playground(mine)`. One system has its own n and t.
        draw: the drawing function. To change the picture, pass an edited copy of `draw` from
            `komlos_teaching.live.five_panels`.
    """
    if isinstance(t, int | float | np.number):
        return Playground(t, n, gamma, seed, system, draw)
    if system is not None:
        raise ValueError("Give one system, as in playground(mine).")
    return Playground(DEFAULT_T, n, gamma, seed, t, draw)
