"""Exercises that ask for a number."""

import math

from .exercise import Exercise

NUMBERS = {
    "smallest-n": Exercise(
        6 * 5,
        [(6 * 5 + 1, "A set with exactly 6t alive elements is already big.")],
        "A set is big with at least 6t alive elements.",
        "With fewer elements than that in all, no set can be big.",
    ),
    "halved-step": Exercise(
        4,
        [
            (
                2,
                "That holds for a straight walk. A random one needs (distance/γ)² steps.",
            )
        ],
        "After k steps of ±γ, a walk is about γ√k from its start.",
        "Time Σγ² is what stays the same.",
    ),
    "ideal-sum": Exercise(
        1 / (1 - 2**-0.5),
        [(2, "The set halves, but the move is its square root: the ratio is 1/√2.")],
        "It is a geometric series that starts at 1.",
        "A constant, however many phases there are.",
        tolerance=1e-3,  # for a long partial sum
    ),
    "phases": Exercise(
        (5000).bit_length(),
        [(12, "Twelve halvings leave one element alive.")],
        "5000 → 2500 → 1250 → ... → 1 → 0.",
        "That is ⌊log₂ n⌋ + 1.",
    ),
    "clipping": Exercise(
        (1 + 0.6) / 2,
        [
            (
                0.9,
                "That is the mean of a shortened step. Clipping cuts only one of the two outcomes.",
            )
        ],
        "The two outcomes are 0.6 and, after clipping, 1.",
        "Clipping pushes back towards 0. Shortening gives 0.8 or 1, with mean 0.9.",
    ),
    "noise-multiple": Exercise(
        4 * 5,
        [
            (2 * 5, "ΔL has a factor 2, and the variance squares it."),
            (5, "That is the constraint alone. ΔL has a factor 2 of its own."),
        ],
        "ΔL = 2γ⟨r, Σ x(i) u_i⟩; apply Lemma 4, then the orthogonality constraint.",
        "Any constant would do: L is about √Q′, and cannot cancel a large Q.",
    ),
    "least-lambda": Exercise(
        math.sqrt(600 * math.log(8)),
        [(math.sqrt(100 * math.log(8)), "The denominator is 100a, and a = 6.")],
        "Solve 8 exp(−λ²/(100a)) = 1.",
        "The theorem is about the shape of the tail, not about small cases.",
        tolerance=1e-4,
    ),
    "weaker-promise": Exercise(
        4 * 6,
        [
            (12, "That is for k/3. Half the progress needs more time."),
            (18, "That gives the chance 1/n. Remember that G starts at n."),
        ],
        "The mean of G·exp(τ/6) never rises. How large must exp(τ/6) be?",
        "Any constant share of k would do; only the time changes.",
    ),
    "flat-row": Exercise(
        8 * 0.5**2,
        [(8 * 0.5, "The fourth power leaves η², and not η.")],
        "Write b⁴ as b² · b², and bound one of the two factors.",
        "The flatter the row, the quieter its noise.",
    ),
    "big-category": Exercise(
        6 * (3 + 1),
        [
            (6 * 3, "Everyone is also in the set of all rows, so t is one more."),
            (6 * 12, "There are 12 sets, but t counts those that one person lies in."),
        ],
        "Find t, the number of sets that one person lies in; big is 6t.",
        "Each column that you add raises this by 6.",
    ),
    "old-against-new": Exercise(
        next(t for t in range(1, 100) if 3 * math.sqrt(2 * math.pi * t) < 2 * t - 1),
        [(15, "That compares with 2t. Beck and Fiala have 2t − 1.")],
        "Try t = 1, 2, 3, ... in a loop.",
        "For sparser systems, the bound of 1981 is still the better one.",
    ),
    "how-many-more": Exercise(
        27 - 7,
        [
            (27, "That is all the rows that may be held. Some places are taken."),
            (30 - 7, "That would need α = ½, where the construction need not end."),
        ],
        "Solve 90 − ρ/0.45 ≥ 30, and remember the big sets.",
        "The fewer big sets there are, the more is left to spend.",
    ),
    "overlap": Exercise(
        0.4,
        [
            (0.6, "That is the shift distance. The overlap is what the two have in common."),
            (0.2, "That is β for this shift: half of the overlap."),
        ],
        "A shift by 18 moves each point three places along. How many land on a point?",
        "Far under 2/3, so this cloud is too narrow for v = 3.",
    ),
    "when-news": Exercise(
        next(t for t in range(1, 1000) if 36 * math.sqrt(t) < 2 * t - 1),
        [(36**2 + 1, "That compares with t. Beck and Fiala's bound is 2t − 1.")],
        "Try each t in turn.",
        "Below that, the theorem of 1981 is still the better bound of the two.",
    ),
    "variation": Exercise(
        3**2 / 4 + 3 / 4,
        [
            (9, "That is one outcome. W is charged before the outcome is known."),
            (5, "The two outcomes are not equally likely."),
        ],
        "Take the mean of the squared step.",
        "Azuma would charge this step 9.",
    ),
}
