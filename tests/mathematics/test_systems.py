"""Set systems, vector systems and the built-in instances."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import sparse

import komlos_lib as kl


def test_shape_degree_and_discrepancy():
    system = kl.SetSystem.from_sets([[0, 1, 1], [], [1, 2]], n=5)
    assert (system.n, system.m, system.t) == (5, 3, 2)
    assert system.discrepancy([1, 1, -1, 1, 1]) == 2


def test_the_boundary_of_big():
    sets = kl.SetSystem.from_sets([range(6), range(6, 11)])
    assert sets.big().tolist() == [True, False]
    assert not kl.VectorSystem(np.ones((1, 6))).big()[0]
    assert kl.VectorSystem(np.ones((1, 7))).big()[0]


def test_truncations_are_the_prefixes_of_the_sorted_row():
    system = kl.VectorSystem([[0.9, -0.2, 0, 0.5, 0.7]])
    pieces = system.truncations(0, np.array([True, True, True, True, False]))
    assert pieces.tolist() == [[0, -0.2, 0, 0], [0, -0.2, 0, 0.5], [0.9, -0.2, 0, 0.5]]


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
@pytest.mark.parametrize("storage", [np.array, sparse.csc_matrix])
def test_normalize_divides_by_the_longest_column(unit, storage):
    system = kl.VectorSystem(storage(np.array([[3, 1], [4, 0]]) * unit), normalize=True)
    assert system.scale == pytest.approx(5 * unit)
    assert system.imbalance([1, 1]) == pytest.approx([0.8, 0.8])


def test_large_sparse_systems_are_stored_sparsely():
    cycles = [kl.instances.cycle(n) for n in (300, 400, 1001)]
    assert [sparse.issparse(s.operator) for s in cycles] == [False, True, True]
    assert [sparse.issparse(s.matrix) for s in cycles] == [False, False, True]
    assert not sparse.issparse(kl.SetSystem(np.ones((400, 400))).operator)
    assert cycles[0].scale == 1


def test_a_system_keeps_its_own_copy():
    matrix = np.eye(2)
    system = kl.SetSystem(matrix)
    matrix[0, 1] = 7
    assert system.matrix[0, 1] == 0


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: kl.SetSystem([[0, np.nan]]), "NaN"),
        (lambda: kl.VectorSystem(sparse.csr_array([[np.inf]]), True), "infinity"),
        (lambda: kl.SetSystem([[0, 2]]), "0 or 1"),
        (lambda: kl.SetSystem(sparse.csr_array([[0.5]])), "0 or 1"),
        (lambda: kl.SetSystem([0, 1]), "2-D"),
        (lambda: kl.SetSystem([[0, 1], [1]]), "equal length"),
        (lambda: kl.SetSystem(np.zeros((2, 0))), "a column for each element"),
        (lambda: kl.VectorSystem([[1j]]), "real"),
        (lambda: kl.VectorSystem([[1], [0.1]]), "normalize"),
        (lambda: kl.SetSystem.from_sets([[3]], 3), "out of range"),
        (lambda: kl.SetSystem.from_sets([[-1]]), "at least 0"),
        (lambda: kl.SetSystem.from_sets([[0.5]]), "whole number"),
        (lambda: kl.SetSystem.from_sets([1, 2]), "list of lists"),
        (lambda: kl.SetSystem.from_sets([[10**12]]), "limit"),
        (lambda: kl.SetSystem.from_sets([]), "the number of elements"),
        (lambda: kl.instances.fano().discrepancy([1]), "one entry per element"),
        (lambda: kl.instances.haar(6), "power of two"),
    ],
)
def test_bad_systems(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@given(st.integers(1, 512), st.integers(1, 16), st.integers(3, 14))
@settings(max_examples=200)
def test_random_sets_have_both_kinds_where_n_allows(n, t, a):
    system = kl.instances.random_sets(n, t, 0, a)
    assert (system.matrix.sum(axis=0) == t).all()
    if n >= a * t + (t == 1):
        assert 0 < system.big(a=a).sum() < system.m


def test_displays_keep_users_text_as_text():
    system = kl.instances.fano()
    system.notes.append(("<b>", "<script>$x$"))
    assert "<script>" not in system._repr_html_() and "$x$" not in system._repr_html_()
    assert "degree t    3" in repr(system)
