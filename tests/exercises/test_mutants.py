"""Every small change to a right answer is refused, unless the result is still right."""

import ast
import copy
import inspect
import warnings
from numbers import Real

import numpy as np
import pytest
from scipy import linalg

from komlos_teaching import check
from komlos_teaching.exercises import BANK, functions
from tools.notebooks import NOTEBOOKS, answer_in, solutions

SWAPS = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div, ast.Add],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.FloorDiv: [ast.Mod],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
}
RENAMES = {"max": "min", "min": "max", "sum": "mean", "mean": "sum", "std": "var", "log": "log2"}
RENAMES |= {"int": "round", "abs": "np.square"}


def changed(node):
    """What may stand in a node's place."""
    if type(node) in SWAPS:
        yield from (other() for other in SWAPS[type(node)])
    elif isinstance(node, ast.Constant) and isinstance(node.value, Real):
        yield from (ast.Constant(node.value + step) for step in (1, -1))  # also swaps an axis
        if node.value:
            yield ast.Constant(node.value * 1.02)
    elif isinstance(node, ast.UnaryOp):
        yield node.operand
    elif isinstance(node, ast.Call) and len(node.args) == 1:
        yield node.args[0]  # drops an abs, a root or a logarithm
    elif isinstance(node, ast.Attribute) and node.attr == "T":
        yield node.value
    elif isinstance(node, ast.Attribute) and node.attr in RENAMES:
        yield ast.Attribute(node.value, RENAMES[node.attr])
    elif isinstance(node, ast.Name) and node.id in RENAMES:
        yield ast.Name(RENAMES[node.id])
    elif isinstance(node, ast.BinOp):
        yield from (node.left, node.right)  # drops a term or a factor


def variants(node):
    """The tree, with one change anywhere in it."""
    yield from changed(node)
    for field, value in ast.iter_fields(node):
        children = value if isinstance(value, list) else [value]
        for place, child in enumerate(children):
            for other in variants(child) if isinstance(child, ast.AST) else ():
                twin, others = copy.copy(node), [*children[:place], other, *children[place + 1 :]]
                setattr(twin, field, others if isinstance(value, list) else other)
                yield twin


def references():
    """Each folded solution, and each function of the bank, as code that calls `check`."""
    for path in NOTEBOOKS:
        for code in solutions(path):
            yield pytest.param(code, id=f"{path.stem[:9]}-{answer_in(code)[0]}")
    bank = ast.parse(inspect.getsource(functions)).body[-1].value
    for name, exercise in zip(bank.keys, bank.values, strict=True):
        code = ast.unparse(exercise.args[0])
        helper = inspect.getsource(getattr(functions, code)) if code.isidentifier() else ""
        imports = "import math\nfrom typing import Any\n"
        code = f"{imports}{helper}answer = {code}\ncheck({name.value!r}, answer)"
        yield pytest.param(code, id=f"bank-{name.value}")


def survivors(code):
    """(how many mutants there are, those that the checker calls correct)."""
    mutants, passed = sorted(set(map(ast.unparse, variants(ast.parse(code))))), {}
    for mutant in mutants:
        try:
            with warnings.catch_warnings(action="ignore"):
                name, answer = answer_in(mutant)
        except (ArithmeticError, AttributeError, NameError, StopIteration, TypeError, ValueError):
            continue  # the cell fails before the check
        if check(name, answer).status == "correct":
            passed[mutant] = answer
    return len(mutants), passed


# A second opinion on the survivors, which shares no input and no test with the checker.


def real_inputs(name, rng):
    """Unrounded, and larger. An exercise that is not listed must leave no survivor."""
    m, n = rng.integers(1, 12, 2)
    M = rng.normal(size=(m, n)) + rng.choice([0, 1, 3]) * rng.normal(size=(m, 1))
    return {
        "subspace": (M * rng.lognormal(size=n), rng.lognormal(0, 2, m)),
        "dual-matrix": (rng.random(n), *rng.random((2, m)), 1.0 * (M > 0), 1.0 * (M < 0.5)),
        "free-tilt": (rng.uniform(-0.5, 0.5), rng.uniform(1 / 3, 0.5)),
        "discrepancy": (1.0 * (M > 0), rng.choice([-1.0, 1.0], n)),
        "safe-size": (rng.uniform(-1, 1, m), M, rng.choice([0.001, 0.1, 1])),
        "leftover": (M[:, 0], M[:, 1:]),
        "piece": (rng.uniform(200, 900), m),
        "longest-leap": (rng.random(), rng.random() / 100, n, rng.random()),
    }[name]


def is_right(name, answer):
    if not callable(answer):
        return is_valid(name, answer)
    rng = np.random.default_rng(1)
    for case in (real_inputs(name, rng) for _ in range(300)):
        found = answer(*case)
        if name == "subspace":
            (rows, beta), Y = case, linalg.orth(found)
            top = np.linalg.norm(beta[:, None] ** 0.5 * rows @ Y @ whitener(rows, beta, Y), 2) ** 2
            if 2 * Y.shape[1] < rows.shape[1] or top > 2 + 1e-9:
                return False
        elif not np.allclose(found, BANK[name].answer(*case)):
            return False
    return True


def whitener(rows, beta, Y):
    """Makes ‖Cy‖ the plain length, on the span of Y."""
    return np.linalg.inv(np.linalg.qr((beta @ rows**2)[:, None] ** 0.5 * Y)[1])


def is_valid(name, answer):
    def ratio(v, weights, U):
        U = np.array(U, float)
        return v @ U @ U.T @ v / (weights @ (U**2).sum(axis=1))

    if name == "break-wish-3":
        x, ones = np.r_[[0.9] * 5, -0.9], np.ones(6)
        return np.abs(answer).max() <= 1 and ratio(ones, ones, answer) <= 2 < ratio(x, ones, answer)
    if name == "hidden-herd":
        b, U = np.array(answer[0]), answer[1]
        cut = np.where(abs(b) > 0.25, 0, b)
        small = max(abs(b).max(), np.abs(U).max()) <= 1
        return small and ratio(b, b**2, U) <= 2 < ratio(cut, cut**2, U)
    return answer == pytest.approx(BANK[name].answer, rel=1e-9)


@pytest.mark.parametrize("code", list(references()))
def test_every_mutant_that_is_wrong_is_refused(code):
    name = answer_in(code)[0]
    count, passed = survivors(code)
    assert count > len(passed)
    assert [mutant for mutant, answer in passed.items() if not is_right(name, answer)] == []


def test_a_checker_with_one_input_would_fail_that_test(monkeypatch):
    monkeypatch.setitem(
        vars(BANK["safe-size"]), "inputs", [(np.array([0.5]), np.ones((1, 1)), 1.0)]
    )
    (code,) = (case.values[0] for case in references() if case.id == "bank-safe-size")
    assert not all(is_right("safe-size", answer) for answer in survivors(code)[1].values())
