"""Each lemma of the elementary proof, in exact fractions."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import assume, given, strategies as st

from komlos_lib import elementary
from komlos_lib.elementary import (
    Certificate,
    balance,
    faults,
    mean,
    overlap,
    pull_back,
    shifted,
    split,
    tent,
    times,
)

THREE = {(x,): Fraction(1, 3) for x in (-6, 0, 6)}
thirds = st.integers(-2, 2).map(lambda a: Fraction(a, 3))
vectors, shifts = st.tuples(thirds, thirds), st.tuples(st.integers(-2, 2), st.integers(-2, 2))


def normalised(parts):
    return {x: Fraction(part, sum(parts.values())) for x, part in parts.items() if part}


clouds = st.dictionaries(shifts, st.integers(1, 9), min_size=1, max_size=20).map(normalised)


def test_the_three_point_cloud_by_hand():
    S = split(THREE, (1,))
    assert dict.fromkeys([(-9, 0), (-3, 0), (3, 0), (9, 0), (-3, 1), (3, 1)], Fraction(1, 6)) == S
    assert pull_back(THREE, (1,), S) == (1, normalised({(-6,): 3, (0,): 4, (6,): 5}))
    assert [overlap(THREE, (u,)) for u in (0, 1, -6, 12)] == [1, 0, Fraction(2, 3), Fraction(1, 3)]


@given(clouds, vectors)
def test_the_mean_lemma(P, v):
    S = split(P, v)
    assert sum(S.values()) == 1 and mean(S) == (*mean(P), overlap(P, times(6, v)) / 2)
    for (*x, bit), mass in S.items():
        parents = [P.get(shifted(x, times(k, v)), 0) for k in (3, -3)]
        assert 2 * mass == (min(parents) if bit else max(parents)) > 0


@given(clouds, vectors, shifts)
def test_the_overlap_lemma(P, v, u):
    assert overlap(split(P, v), (*u, 0)) >= overlap(P, u)


@given(clouds, vectors, st.randoms(use_true_random=False), st.integers(8, 24), st.booleans())
def test_the_pull_back_lemma(P, v, rng, beta, evenly):
    P = normalised({x: 1 for y in P for x in (y, shifted(y, times(6, v)))})  # so bit 1 occurs
    S, R = split(P, v), {}
    for bit, mass in ((0, Fraction(24 - beta, 24)), (1, Fraction(beta, 24))):
        layer = normalised({y: rng.randint(1, 5) ** 4 for y in sorted(S) if y[-1] == bit})
        R |= {y: mass * part for y, part in layer.items() if mass}
    sign, back = pull_back(P, v, R, evenly)
    assert back.keys() <= P.keys() and min(back.values()) > 0 and sum(back.values()) == 1
    assert mean(back) == shifted(mean(R)[:-1], times(sign, v))


def test_the_pull_back_needs_its_third():
    two = normalised({(-3,): 1, (3,): 1})
    with pytest.raises(ValueError, match="No sign is in reach"):
        pull_back(two, (1,), split(two, (1,)))


@given(st.lists(st.integers(7, 9), min_size=14, max_size=18), st.lists(thirds, max_size=5))
def test_the_reweighting_lemma_within_the_size_that_was_foreseen(parts, numbers):
    P, vs = normalised({(x,): part for x, part in enumerate(parts)}), [(a,) for a in numbers]
    assume(all(overlap(P, times(6, v)) >= Fraction(2, 3) for v in vs))
    assert faults(P, vs, balance(P, vs)) == []


@pytest.mark.parametrize(
    ("P", "vs"),
    [
        (THREE, [(1,), (-1,), (1,)] * 8),
        (
            normalised(dict.fromkeys(itertools.product((-6, 0, 6), repeat=2), 1)),
            [(1, 0), (0, 1)] * 6,
        ),
        (tent(2, 1), [(1, 0), (0, -1), (0, 1)]),
        (tent(1, 5), [(Fraction(a, 5),) for a in (5, -4, 3, 0)]),
    ],
    ids=["three points", "nine points", "a tent", "fifths"],
)
def test_whole_runs_make_no_more_points_than_foreseen(P, vs, monkeypatch):
    made, foreseen, merge, size = [], [], elementary._merge, elementary._size
    monkeypatch.setattr(elementary, "_merge", lambda S: made.append(merge(S)) or made[-1])
    monkeypatch.setattr(elementary, "_size", lambda *args: foreseen.append(size(*args)) or 1)
    certificate = balance(P, vs)
    assert faults(P, vs, certificate) == []
    assert sum(len(merged) for merged, _ in made) <= foreseen[0]


@given(st.integers(1, 2), st.tuples(st.integers(-5, 5), st.integers(-5, 5)))
def test_the_tent_lemma(N, g):
    T = tent(2, N)
    assert sum(T.values()) == 1 and mean(T) == (0, 0) and max(max(T)) == 36 - Fraction(6, N)
    distance = 1 - overlap(T, times(Fraction(6, N), g))
    assert distance**2 <= Fraction(3 * (g[0] ** 2 + g[1] ** 2), (6 * N) ** 2)


def test_the_checker_rejects_each_wrong_certificate():
    vs, good = [(1,)], {(-6,): 3, (0,): 4, (6,): 5}
    assert faults(THREE, vs, Certificate([1], normalised(good))) == []
    for signs, weights, message in (
        ([-1], normalised(good), "has not moved"),
        ([1], normalised({**good, (6,): 5 + Fraction(1, 10**30)}), "has not moved"),
        ([0], THREE, "one sign"),
        ([], THREE, "one sign"),
        ([1], {(1,): 1}, "outside"),
        ([1], {(6,): Fraction(1, 6)}, "add up"),
        ([1], normalised({(-6,): -1, (0,): 7}), "negative"),
        ([1], {(0,): 5 / 6, (6,): 1 / 6}, "exact"),
    ):
        assert message in faults(THREE, vs, Certificate(signs, weights))[0]


@pytest.mark.parametrize(
    ("P", "vs", "message"),
    [
        (THREE, [(2,)], "by only 1/3"),
        (THREE, [(0.5,)], "exact numbers"),
        (THREE, [1], "tuples"),
        (THREE, [(1, 0)], "same number of coordinates"),
        (THREE, itertools.repeat((1,)), "would not finish"),
        (THREE, [(1,)] * 150, "limit"),
        (tent(2, 1), [(1, 0), (0, 1)] * 20, "limit"),
        ({(0,): 2}, [], "add up to 1"),
        ({}, [], "add up to 1"),
    ],
)
def test_refusals_come_before_any_split(P, vs, message, monkeypatch):
    monkeypatch.delattr(elementary, "split")
    with pytest.raises(ValueError, match=message):
        balance(P, vs)


def test_a_huge_tent_is_refused():
    with pytest.raises(ValueError, match="limit"):
        tent(6, 5)
