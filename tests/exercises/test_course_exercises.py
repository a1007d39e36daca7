"""The checker: what it accepts, what it says of the rest, and the notebooks' exercises."""

import html
import itertools
import math
import re
import statistics
import sys
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg

import komlos_lib as kl
from komlos_teaching import check, checked
from komlos_teaching.exercises import BANK
from komlos_teaching.exercises.conditions import ONLY_ROUNDING
from komlos_teaching.exercises.constructions import AFTER_ONE_MOVE, CONSTRUCTIONS, SEVEN
from tools.notebooks import NOTEBOOKS, answer_in, load, named, solutions, tags


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_stubs_are_unanswered_solutions_correct_and_numbers_in_order(path):
    cells = load(path).cells
    stubs = [answer_in(cell.source) for cell in cells if "exercise" in tags(cell)]
    solved = [answer_in(code) for code in solutions(path)]
    assert [name for name, _ in stubs] == [name for name, _ in solved]
    assert all(name in BANK and check(name, stub).status == "unanswered" for name, stub in stubs)
    assert all(check(*solution).status == "correct" for solution in solved)
    numbers = re.findall(r"^### Exercise (.*?):", "\n".join(c.source for c in cells), re.M)
    assert numbers == [str(number + 1) for number in range(len(stubs))]
    assert stubs or not path.name[0].isdigit()


def test_the_course_sets_each_exercise_of_the_bank_once():
    names = [answer_in(code)[0] for path in NOTEBOOKS for code in solutions(path)]
    assert sorted(names) == sorted(BANK)


@pytest.mark.parametrize("name", BANK)
def test_slips_and_wrong_answers_are_told_apart(name):
    assert check(name, BANK[name].answer).status == "correct"
    assert BANK[name].slips or name in CONSTRUCTIONS
    for slip, message in BANK[name].slips:
        verdict = check(name, slip)
        assert verdict.status == "slip" and verdict.message.startswith(message)
    junk = [-77, "30", [1, [2]], [], {}, np.nan, 1j, 10**400, (1, 2), (1, 2, 3), np.ones((2, 2, 2))]
    functions = [lambda *args, value=value: value for value in junk]
    for wrong in (*junk, *functions, lambda *args: 1 / 0, lambda: 1, lambda *args: sys.exit()):
        assert check(name, wrong).status == "wrong"


def test_a_refusal_shows_the_smallest_input_and_both_results():
    verdict = check("safe-size", lambda x, U, g: min(g, ((1 - abs(x)) / abs(U).max(axis=1)).min()))
    assert repr(verdict).split("\n") == [
        "✗ Not yet. The smallest input on which it fails:",
        "    x = [0.25]",
        "    U = [[-1, 0.1]]",
        "    gamma = 1",
        "Your result:      0.75",
        "The right result: 0.6818182",
        "For a hint, print the .hint of this verdict.",
    ]


@pytest.mark.parametrize("name", BANK)
def test_a_hint_is_only_ever_in_a_closed_fold(name):
    exercise = BANK[name]
    wrong = (lambda *args: "<b>$") if callable(exercise.answer) else -77
    for answer in [wrong, *(slip for slip, _ in exercise.slips)]:
        verdict = check(name, answer)
        in_view, folded = verdict._repr_html_().split("<details><summary>Hint</summary>")
        assert verdict.hint == exercise.hint and exercise.hint not in repr(verdict)
        assert html.unescape(folded) == f"{exercise.hint}</details>"
        assert verdict.message in html.unescape(in_view) and "<b>" not in in_view
    assert "Hint" not in check(name, exercise.answer)._repr_html_()


def three_arrows(angle):
    angles = angle + np.arange(3) * 2 * np.pi / 3
    return np.r_[np.zeros((3, 2)), np.c_[np.cos(angles), np.sin(angles)]]


@pytest.mark.parametrize("places", [2, 3, 5])
def test_a_right_object_that_fails_once_rounded_is_told_so(places):
    objects = []
    for angle in np.random.default_rng(0).uniform(0, 7, 8):
        unit = [np.cos(angle), np.sin(angle)]
        objects += [
            ("feasible-step", three_arrows(angle)),
            ("break-wish-3", np.outer([0.2] * 5 + [-1], unit)),
            ("hidden-herd", ([0.2, 0.2, 0.2, 0.6], np.outer([1, 1, 1, -1], unit))),
        ]
    refused = set()
    for name, exact in objects:
        several = isinstance(exact, tuple)
        typed = [np.round(part, places) for part in exact] if several else exact.round(places)
        assert check(name, exact).status == "correct"
        if (verdict := check(name, typed)).status != "correct":
            assert ONLY_ROUNDING in verdict.message
            refused.add(name)
    assert len(refused) == 3


@pytest.mark.parametrize(
    ("name", "answer", "rounding"),
    [
        ("feasible-step", [[0, 0]] * 3 + [[1, 0], [-0.5, 0.87], [-0.5, -0.87]], True),
        ("feasible-step", [[0, 0]] * 3 + [[1, 0], [-0.5, 0.89], [-0.5, -0.89]], False),
        ("feasible-step", [[0, 0]] * 3 + [[1, 0], [-0.5, 0.87], [-0.5, 0.87]], False),
        ("second-move", [0.33, 0.33, 0.67, 0.33, -1, -1, -1], True),
        ("second-move", [0.33, 0.33, 0.67, 0.31, -1, -1, -1], False),
        ("hidden-herd", ([0.21, 1e200], [1.01, 1]), False),
    ],
)
def test_rounding_is_blamed_only_if_nothing_else_is_wrong(name, answer, rounding):
    verdict = check(name, answer)
    assert verdict.status == "wrong" and (ONLY_ROUNDING in verdict.message) == rounding


def endless(x):
    while True:
        with suppress(Exception):
            x = x + 0


def rows_by_a_loop(B, alive, size):
    return np.array([row[alive] for row in B if row[alive].sum() >= size])


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("alive-of", lambda x: np.where(abs(x) < 1 - 1 / len(x), 1, 0), "hold True and False"),
        ("big-rows", rows_by_a_loop, "shape (0,), and should be of the shape (0, 1)"),
        ("energy", lambda x: x**2, "shape (1,), and should be a single number"),
        ("energy", lambda x: f"{x @ x}", "the type str"),
        ("energy", lambda x: print("it is", x @ x), "It printed:       it is 1.0"),
        ("energy", lambda x: print(end=""), "use `return`"),
        ("energy", lambda x: x @ x + 0 * x[1], "It raised IndexError"),
        ("energy", endless, "ran for too long"),
        ("energy", 0.5, "the function itself"),
        ("phases", [13], "should be a single number"),
        ("phases", lambda: 13, "Pass a number"),
        ("ideal-sum", 3.5, "is not 3.5"),
        ("least-lambda", math.sqrt(1200), "is not 34.64"),
        ("when-news", 325.2, "is not 325.2"),
        ("second-move", [1, 0.25, -0.75, -0.25, -0.25, 0.5, 1], "Element 6 is frozen"),
        ("second-move", [1, 0.25, -0.75, 0.25, -0.25, 0.5, -1], "{0, 1, 3, 6} moved to 0.5"),
        ("second-move", [1.5, 0.25, -0.75, -0.75, -0.75, 0.5, -1], "outside the cube"),
        ("second-move", [0.5, 0.25, -0.75, 0.25, 0.25, 0.5, -1], "No further element"),
        ("break-wish-3", [1, 1, 1, 1, 1, -1], "constraint 2 reads 16 ≤ 12, which is false"),
        ("break-wish-3", np.array([1, 1, 1, 1, 1, -1]) * 1e-9, "Constraint 2 must hold"),
        ("break-wish-3", np.eye(6), "constraint 3 reads 4.86 ≤ 12, which is true"),
        ("break-wish-3", np.zeros((6, 2)), "Constraint 3 must break"),
        ("break-wish-3", [1, 1, 1, 1, 1, -5], "Vector 5 has the length 5"),
        ("feasible-step", np.eye(6), "Constraint 1 fails: the vectors of {0, 3, 4, 5}"),
        ("feasible-step", [1, 1, 1, -1, 1, -1], "constraint 2 reads 9 ≤ 6"),
        ("feasible-step", [0, 0, 0, 1, -1, 0], "value is only 2"),
        ("subspace", lambda rows, beta: np.eye(rows.shape[1]), "Its span holds y = "),
        ("subspace", lambda rows, beta: linalg.null_space(rows), "0 dimensions"),
        ("hidden-herd", ([0.2, 0.3, 0.4, 0.9], [1, 1, 1, -1]), "truncation [0.2, 0, 0, 0]"),
        ("hidden-herd", ([0.2] * 3, [1] * 3), "For the whole row"),
        ("hidden-herd", ([0.2] * 3 + [1] * 6, [1] * 3 + [0] * 6), "The row is big"),
    ],
)
def test_a_refusal_names_its_cause(name, answer, words, capsys):
    verdict = check(name, answer)
    assert verdict.status == "wrong" and words in verdict.message
    assert capsys.readouterr().out == "" and sys.gettrace() is None


def entry_by_entry(p, alpha, beta, big, small):
    def form(y):
        return p @ y**2 + alpha @ (big @ y) ** 2 + beta @ ((small @ y) ** 2 - 2 * small @ y**2)

    return [[(form(e + f) - form(e - f)) / 4 for e in np.eye(len(p))] for f in np.eye(len(p))]


def leap_by_counting(d, gamma, k, risk):
    N = 0
    while 2 * k * math.exp(-(d**2) / (2 * (N + 1) * gamma**2)) <= risk:
        N += 1
    return N


def by_eigenvectors(rows, beta):
    values, vectors = np.linalg.eigh((rows.T * beta) @ rows - 2 * np.diag(beta @ rows**2))
    return vectors[:, : math.ceil(len(values) / 2)]


def step_from_the_solver():
    (path,) = named("03")
    names = {"np": np}
    cell = next(cell.source for cell in load(path).cells if "def solve_sdp" in cell.source)
    exec(cell.split("\nU = ")[0], names)
    sets = kl.SetSystem.from_sets([[0, 3, 4, 5], [1, 3, 4, 5], [2, 3, 4, 5], [0, 1, 2]])
    return names["solve_sdp"](sets.matrix, 4 / 6)  # so that four elements are a big set


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("energy", lambda x: sum(Fraction(v) ** 2 for v in x)),
        ("as-vectors", lambda B: [[v / max(map(sum, B.T)) ** 0.5 for v in row] for row in B]),
        ("standardize", lambda v: [(x - statistics.mean(v)) / statistics.stdev(v) for x in v]),
        ("parity-bound", lambda sizes: any(size % 2 for size in sizes)),
        ("longest-leap", leap_by_counting),
        ("subspace", by_eigenvectors),
        ("dual-matrix", entry_by_entry),
        ("ideal-sum", 3.4),
        ("clipping", Fraction(4, 5)),
        ("second-move", [0.25, 1, -0.75, -0.25, 0.5, -0.25, -1]),
        ("break-wish-3", [[0.3, 0.4]] * 5 + [[-0.6, -0.8]]),
        ("feasible-step", [[0, 0]] * 3 + [[0, 1], [0.866, -0.5], [-0.866, -0.5]]),
        ("hidden-herd", ([0.25, -0.25, 0.25, 1], [[0, 1], [0, -1], [0, 1], [1, 0]])),
    ],
)
def test_a_right_answer_passes_in_any_style(name, answer):
    assert check(name, answer).status == "correct"


def test_the_proof_can_reach_the_state_of_the_second_move():
    assert not (SEVEN.matrix @ AFTER_ONE_MOVE).any() and (abs(AFTER_ONE_MOVE) == 1).sum() == 1
    assert (SEVEN.sizes > SEVEN.t).all()  # so the first move holds all four sets
    assert check("second-move", AFTER_ONE_MOVE).status == "wrong"


def test_a_mask_that_raises_on_a_wide_matrix_is_a_known_slip():
    def subspace(rows, beta):
        M = beta[:, None] ** 0.5 * rows
        _, sigma, q = np.linalg.svd(M / np.linalg.norm(M, axis=0))
        return q[sigma**2 <= 2].T / np.linalg.norm(M, axis=0)[:, None]

    assert "fewer singular values" in check("subspace", subspace).message


def test_a_solvers_slightly_inexact_step_passes():
    assert check("feasible-step", step_from_the_solver()).status == "correct"


def test_the_project_uses_a_readers_part_only_if_it_is_right(capsys):
    def right(x):
        return abs(x) < 1 - 1 / len(x)

    assert checked("alive-of", right) is right and not capsys.readouterr().out
    stand_in = checked("alive-of", lambda x: abs(x) < 1)
    assert "not correct yet" in capsys.readouterr().out
    assert stand_in(np.array([0.6, 0.4])).tolist() == [False, True]


def test_whatever_is_called_correct_works_in_the_projects_walk(capsys):
    def alive_of(x):  # it spoils its argument, and returns a list
        np.abs(x, out=x)
        return [color < 1 - 1 / len(x) for color in x]

    def big_rows(B, alive, size):
        B *= alive
        return B[B.sum(axis=1) >= size][:, alive] > 0

    parts = {
        "alive-of": alive_of,
        "big-rows": big_rows,
        "vectors": lambda big: BANK["vectors"].answer(big).tolist(),
        "safe-size": lambda x, U, gamma: Fraction(BANK["safe-size"].answer(x, U, gamma)),
    }
    (path,) = named("project")
    names = {"np": np}
    exec(next(cell.source for cell in load(path).cells if "def walk" in cell.source), names)
    system = kl.SetSystem.from_sets([range(48), range(11)])
    theirs = names["walk"](system, 0, *itertools.starmap(checked, parts.items()))
    assert capsys.readouterr().out == ""
    assert (theirs == names["walk"](system, 0, *(BANK[name].answer for name in parts))).all()


def test_a_right_part_that_divides_by_zero_is_quiet_in_the_walk():
    size = checked("safe-size", lambda x, U, g: min(g, ((1 - abs(x)) / abs(U).sum(axis=1)).min()))
    assert size(np.zeros(2), np.array([[0], [2.0]]), 1) == 0.5  # a warning would be an error


def test_the_reason_comes_first_and_no_long_matrix_follows():
    verdict = check("subspace", lambda rows, _: np.linalg.svd(rows)[2][rows.shape[1] // 2 :].T)
    assert verdict.message.startswith("Its span holds y = ") and len(verdict.message) < 400
    assert "rows = [[" in verdict.message
