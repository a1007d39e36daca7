"""The primer on semidefinite programs: the cone, a linear program, and a 2 × 2 certificate."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from .live import geometry
from .live.controls import slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.style import ADVERSARY, BOUND, CHOSEN, WALK


def cone() -> Explorer:
    """Drag a symmetric 2 × 2 matrix of trace 2 in and out of the positive semidefinite ones."""

    def in_space(places: np.ndarray, trace: float = 2) -> np.ndarray:
        points = np.column_stack([places, np.ones(len(places))]) * trace / 2 * [1, 1, 2.2]
        return geometry.seen_from(points, -90, 20)

    def draw(figure: Figure) -> Overlay:
        disc, solid, form = panels(figure, "ABC", width_ratios=[4, 3.5, 4])
        geometry.plane(disc, 1.5, xlabel="X₀₀ − 1 = 1 − X₁₁", ylabel="X₀₁")
        disc.fill(*geometry.UNIT_CIRCLE.T, color=WALK, alpha=0.25)
        disc.set_title("The slice of trace 2")
        rings = [in_space(geometry.UNIT_CIRCLE, trace) for trace in (0.5, 1, 1.5, 2, 2.5, 3)]
        geometry.strokes(solid, [*rings, *([(0, 0), tip] for tip in rings[-1][::9])], width=0.6)
        solid.fill(*rings[3].T, color=WALK, alpha=0.25)
        solid.text(0, -0.35, "X = 0", ha="center")
        solid.text(0.3, -1, "turned so that the dot\nis on the right", ha="center", size=11)
        solid.set(aspect="equal", xlim=(-1.6, 2.2), ylim=(-1.1, 3.7), title="All traces: a cone")
        solid.axis("off")
        form.axhspan(-1.2, 0, color=ADVERSARY, alpha=0.2, linewidth=0)
        form.set(xlim=(0, 180), ylim=(-1.2, 3.2), xticks=[0, 90, 180], yticks=range(-1, 4))
        form.set(xlabel="angle of the unit vector y", ylabel="yᵀXy")

        def overlay(lean: float, off: float) -> str:
            X, angles = np.array([[1 + lean, off], [off, 1 - lean]]), np.arange(0, 181, 3)
            y, (least, most) = geometry.polar(angles), np.linalg.eigvalsh(X).round(9) + 0
            disc.plot(lean, off, "o", color=CHOSEN, markersize=11)
            # A dot in front of the cone, or behind it, would seem to be inside. Beside it, no.
            spoke = in_space(np.array([[0, 0], [np.hypot(lean, off), 0]]))
            solid.plot(*spoke.T, "o-", color=CHOSEN, linewidth=1, markersize=8, markevery=[1])
            form.plot(angles, ((y @ X) * y).sum(axis=1), color=CHOSEN)
            form.set_title("Never negative" if least >= 0 else "Negative somewhere")
            return (
                f"X has the diagonal ({1 + lean:.2f}, {1 - lean:.2f}), the entry {off:.2f} off it, "
                f"and the eigenvalues {least:.2f} and {most:.2f}."
            )

        return overlay

    book = (-1.2, -0.8, -0.6, 0, 0.6, 0.8, 1.2)
    explorer = Explorer(
        draw,
        "The positive semidefinite 2 by 2 matrices as a disc and as a cone, and one matrix's form.",
        (10.5, 3.8),
        lean=slider("X₀₀ − 1", -1.4, 1.4, 0, 0.05, replay=True, book=book),
        off=slider("X₀₁", -1.4, 1.4, 0.6, 0.05, replay=True, book=book),
    )
    return geometry.drag_point(explorer, "lean", "off")


def linear_program() -> Explorer:
    """Drag the weights of two constraints, and see the line that their sum draws."""
    rules, limits = np.array([[1, 2], [3, 1]]), np.array([4, 7])

    def draw(figure: Figure) -> Overlay:
        dual, primal = panels(figure, "AB")
        dual.fill([0, 0.4, 1, 1.2, 1.2, 0], [1, 0.2, 0, 0, 1.2, 1.2], color=ADVERSARY, alpha=0.25)
        dual.text(0.7, 0.85, "certificates", ha="center")
        dual.set(xlim=(0, 1.2), ylim=(0, 1.2), xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
        dual.set(xlabel="weight p₀ of the flour rule", ylabel="weight p₁ of the oven rule")
        primal.fill([0, 7 / 3, 2, 0], [0, 0, 1, 2], color=WALK, alpha=0.25)
        primal.text(0.9, 0.6, "feasible plans", ha="center")
        geometry.strokes(primal, [[(4, 0), (0, 2)], [(7 / 3, 0), (0, 7)]])
        primal.plot([3, 0], [0, 3], ":", color=BOUND, label="total 3")
        primal.plot(2, 1, "o", color=WALK, markersize=9, label="the best plan")
        primal.plot([], [], color=CHOSEN, label="your weighted rule")
        primal.set(xlim=(0, 4.5), ylim=(0, 4.5), xlabel="bread y₀", ylabel="cake y₁")
        primal.legend(loc="upper right")

        def overlay(flour: float, oven: float) -> str:
            (bread, cake), bound = (flour, oven) @ rules, (flour, oven) @ limits
            dual.plot(flour, oven, "o", color=CHOSEN, markersize=11, clip_on=False)
            if bound:
                primal.plot([bound / bread, 0], [0, bound / cake], color=CHOSEN)
            proves = min(bread, cake) >= 1 - 1e-9
            dual.set_title(f"Proves: total ≤ {bound:.2f}" if proves else "Not a certificate")
            return f"Your weighted rule: {bread:.2f} y₀ + {cake:.2f} y₁ ≤ {bound:.2f}"

        return overlay

    book = (0, 0.2, 0.4, 0.6, 0.8, 1)
    explorer = Explorer(
        draw,
        "The weights that certify a bound, and the feasible plans under the weighted rule's line.",
        flour=slider("p₀", 0, 1.2, 1, 0.02, replay=True, book=book),
        oven=slider("p₁", 0, 1.2, 0.2, 0.02, replay=True, book=book),
    )
    return geometry.drag_point(explorer, "flour", "oven")


def certificate() -> Explorer:
    """Drag the multipliers of the 2 × 2 program, and see whether Y stays above I."""

    def draw(figure: Figure) -> Overlay:
        dual, form = panels(figure, "AB")
        edge = np.linspace(1.2, 5, 80)
        dual.fill_between(edge, (2 * edge - 1) / (edge - 1), 7, color=ADVERSARY, alpha=0.25)
        dual.plot([0, 5], [5, 0], ":", color=BOUND)
        dual.text(3.4, 6, "certificates", ha="center")
        dual.text(2.6, 1, "cost 5", ha="center")
        dual.set(xlim=(0, 5), ylim=(0, 7), xlabel="multiplier β", ylabel="multiplier p")
        form.axhline(1, color=BOUND, linestyle="--", label="yᵀIy = 1")
        form.set(xlim=(0, 180), ylim=(0, 15), xticks=[0, 90, 180], ylabel="yᵀYy")
        form.set_xlabel("angle of the unit vector y")
        form.set_yticks([0, 1, 5, 10, 15])
        form.legend(loc="upper right")

        def overlay(beta: float, p: float) -> None:
            Y, angles = np.array([[p + beta, beta], [beta, beta]]), np.arange(0, 181, 2)
            y, least = geometry.polar(angles), np.linalg.eigvalsh(Y)[0]
            dual.plot(beta, p, "o", color=CHOSEN, markersize=11, clip_on=False)
            form.plot(angles, ((y @ Y) * y).sum(axis=1), color=CHOSEN)
            proves = least >= 1 - 1e-9
            dual.set_title(f"Proves: value ≤ {p + beta:.1f}" if proves else "Not a certificate")
            form.set_title(f"Lowest point: {abs(least):.2f}")

        return overlay

    explorer = Explorer(
        draw,
        "The curved region of certificates, and the form of one of them in every direction.",
        beta=slider("β", 0, 5, 3, 0.1, replay=True, book=(0, 1, 1.5, 2, 3, 4)),
        p=slider("p", 0, 7, 4, 0.1, replay=True, book=(0, 1, 2, 2.5, 3, 4, 6)),
    )
    return geometry.drag_point(explorer, "beta", "p")
