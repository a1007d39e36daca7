"""Matrices, colorings and sets from Python are read truly, or refused with the cure."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from scipy import sparse

import komlos_lib as kl
from komlos_lib import _checks as checks
from komlos_lib.sdp import duality

from_sets = kl.SetSystem.from_sets
PATH = [[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1]]
FRAME = pd.DataFrame(PATH, list("abc"), list("wxyz"))


@pytest.mark.parametrize(
    "kind", [list, np.array, pd.Series, lambda x: pd.Series(x, dtype="boolean"), tuple]
)
def test_true_and_false_are_the_two_colors(kind, tmp_path):
    system = kl.SetSystem([[1, 1, 1, 1]])
    assert system.imbalance(kind([False] * 4)) == -4
    assert system.discrepancy(kind([True, True, False, False])) == 0
    saved = kl.save_groups(system, kind([True, False, False, True]), tmp_path / "a.csv")
    assert "".join(pd.read_csv(saved).group) == "ABBA"


def test_a_coloring_labelled_by_names_is_read_by_name():
    coloring = pd.Series({"y": 1, "w": 1, "z": -1, "x": -1})
    assert kl.SetSystem(FRAME).discrepancy(coloring) == 0
    with pytest.raises(ValueError, match="belongs to no element.*to_numpy"):
        kl.SetSystem(PATH).discrepancy(coloring)
    assert kl.SetSystem(FRAME).discrepancy(coloring.to_dict()) == 0
    with pytest.raises(ValueError, match="'why' belongs to no"):
        kl.SetSystem(FRAME).discrepancy(coloring.rename({"y": "why"}))
    with pytest.raises(ValueError, match="different labels"):
        kl.SetSystem([FRAME.loc["a"], FRAME.loc["b"][::-1]])


@pytest.mark.parametrize("index", [list("pqrs"), [104, 102, 103, 101], range(4)])
def test_a_coloring_labelled_as_the_table_is_read_by_its_rows(index):
    table = pd.DataFrame({"sex": list("ffmm")}, index)
    coloring = pd.Series([1, -1, 1, -1], table.index).sort_values()
    assert kl.from_table(table).discrepancy(coloring) == 0


INDEXES = {
    "default": pd.RangeIndex(5),
    "from one": pd.RangeIndex(1, 6),
    "numbers": pd.Index([104, 101, 103, 120, 7]),
    "words": pd.Index(list("pqrst")),
    "dates": pd.date_range("2026-01-01", periods=5),
    "pairs": pd.MultiIndex.from_arrays([list("aabbc"), [0, 1, 0, 1, 0]]),
}
ORDERS = st.permutations(range(5)) | st.sampled_from([slice(None), slice(None, None, -1)])


@pytest.mark.parametrize("index", INDEXES)
@given(ORDERS, ORDERS, st.sampled_from(["series", "dictionary", "mistyped", "short"]))
def test_each_row_gets_its_own_color_or_the_series_is_refused(index, rows, entries, kind):
    colors = pd.Series([0.1, 0.2, 0.3, 0.4, 0.5], INDEXES[index])
    table = pd.DataFrame({"who": list("vwxyz")}, colors.index).iloc[rows]
    system, given = kl.from_table(table, kinds={"who": "category"}), colors.iloc[entries]
    given = {
        "series": given,
        "dictionary": given.to_dict(),
        "mistyped": given.set_axis(["typo", *given.index[1:]]),
        "short": given.iloc[1:],
    }[kind]
    if kind in ("mistyped", "short"):
        with pytest.raises(ValueError, match="'typo' belongs to no element|is missing"):
            kl.color(system, start=given)
    else:
        start = kl.color(system, 1, seed=0, start=given, trace=False).start
        assert start.tolist() == colors[table.index].tolist()


def test_a_series_with_the_default_index_is_read_by_label_even_if_it_was_sorted(tmp_path):
    colors = pd.Series([1, -1, 1, -1])
    assert from_sets([[0, 1], [2, 3]]).discrepancy(colors.sort_values()) == 0
    system = kl.from_table(pd.DataFrame({"sex": list("mfmf")}).sort_values("sex"))
    for coloring, groups in ((colors, "BBAA"), (colors.to_numpy(), "ABAB")):
        saved = kl.save_groups(system, coloring, tmp_path / f"{groups}.csv")
        assert "".join(pd.read_csv(saved).group) == groups


def test_labels_that_can_be_read_in_two_ways_are_refused():
    system = kl.SetSystem([[1, 1]], element_names=[1, 0])
    system.table = pd.DataFrame(index=[0, 1])
    with pytest.raises(ValueError, match="fit both"):
        system.imbalance(pd.Series([1, 0]))


def test_a_walk_checks_its_input_only_at_the_door(monkeypatch):
    system, calls, real = kl.instances.random_sets(200, 3, 0), [], checks.numbers
    monkeypatch.setattr(checks, "numbers", lambda *args: calls.append(args) or real(*args))
    kl.color(system, seed=0, start=np.zeros(200), hold=0.3)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("coloring", "fault"),
    [
        (pd.Series(1, list("wyz")), "'x' is missing"),
        (pd.Series(1, list("wxyzz")), "'z' stands more than once"),
        (dict.fromkeys("wxyZ", 1), "'Z' belongs to no element"),
        ({0: 1, 1: 1, 3: 1}, "'2' is missing"),
    ],
)
def test_a_refusal_names_the_label_at_fault(coloring, fault):
    with pytest.raises(ValueError, match=fault):
        kl.SetSystem(FRAME).discrepancy(coloring)


def test_a_dictionary_may_use_the_elements_numbers():
    assert kl.SetSystem(FRAME).imbalance({3: 1, 0: -1, 1: 0, 2: 0.5}).tolist() == [-1, 0.5, 1.5]


def test_groups_by_two_columns_keep_their_members():
    groups = pd.DataFrame({"a": [0, 1, 0, 1, 1], "b": [0, 0, 1, 0, 1]}).groupby(["a", "b"])
    for sets in (groups.groups, groups.indices, {k: list(v) for k, v in groups.groups.items()}):
        assert from_sets(sets).matrix.argmax(axis=0).tolist() == [0, 2, 1, 2, 3]
    for data in (0.5, None, "road", {"weight": 2}, [0.5, 1.5]):  # a graph's edges
        with pytest.raises(ValueError, match="list of lists|whole number"):
            from_sets({(0, 1): data, (1, 2): data})


@pytest.mark.parametrize("empty", [None, np.nan, pd.NA])
def test_an_empty_cell_among_the_members_is_named(empty):
    with pytest.raises(ValueError, match=f"got {empty}"):
        from_sets({"choir": ["bo"], "chess": ["ann", empty]})


def test_nullable_integers_and_float32_are_ordinary_input():
    assert len(kl.algorithm.color_sets(FRAME.convert_dtypes(), 1, seed=0)) == 4
    M = np.random.default_rng(0).normal(size=(5, 12)).astype("float32")
    M /= np.linalg.norm(M, axis=0)
    assert np.linalg.norm(M.astype(float), axis=0).max() > 1 + 1e-9
    assert len(kl.algorithm.color_vectors(M, 1, seed=0)) == kl.VectorSystem(M).n == 12
    with pytest.raises(ValueError, match="real numbers"):
        kl.algorithm.color_sets(FRAME.convert_dtypes().where(FRAME > 0), 1)
    with pytest.raises(ValueError, match="equal length"):
        kl.algorithm.color_sets([[0, 1, 2], [1, 2]], 1)


MASKED = np.ma.masked_equal([[1, 0], [0, 0]], 1)
PAIR = kl.SetSystem([[1, 1]])


@pytest.mark.parametrize(
    "call",
    [
        lambda: kl.SetSystem(MASKED),
        lambda: kl.VectorSystem(list(MASKED), True),
        lambda: PAIR.discrepancy(MASKED[0]),
        lambda: kl.solve_step(PAIR, MASKED[0]),
        lambda: kl.solve_step(PAIR, [0, 0], alive=MASKED[0]),
        lambda: kl.check_step(PAIR, [0, 0], MASKED),
        lambda: duality.quiet_subspace(MASKED),
        lambda: kl.bounds.empirical_tail(MASKED[0], [1]),
        lambda: kl.algorithm.color_sets(list(MASKED)),
    ],
)
def test_what_is_masked_is_not_used_as_data(call):
    with pytest.raises(ValueError, match="mask|real numbers"):
        call()


def test_an_array_with_nothing_masked_is_read():
    assert kl.SetSystem(np.ma.array(PATH)).matrix.tolist() == PATH


@pytest.mark.parametrize(
    "matrix",
    [PATH, np.array(PATH), np.array(PATH, bool), np.array(PATH, float), FRAME, FRAME.T.to_dict()]
    + [sparse.csr_array(PATH), [[1, 1, 1, 1]], dict(zip("abc", PATH, strict=True))],
)
def test_a_matrix_is_not_taken_for_sets(matrix):
    with pytest.raises(ValueError, match=r"use SetSystem\(matrix\)"):
        from_sets(matrix)


@pytest.mark.parametrize("sets", [[[0, 1], [1, 2]], [[0], [1, 2]], [{0, 1}], {"a": [0]}, [["a"]]])
def test_sets_are_not_taken_for_a_matrix(sets):
    with pytest.raises(ValueError, match="from_sets"):
        kl.SetSystem(sets)


def test_what_was_read_rightly_stays():
    assert from_sets([[0, 1], [1, 0]]).matrix.tolist() == [[1, 1], [1, 1]]
    assert from_sets([[0, 1, 1], [0, 0, 1]], n=2).matrix.tolist() == [[1, 1], [1, 1]]
    assert from_sets(iter([iter([2])])).n == 3


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_names_are_kept(kind):
    named = from_sets(kind({"a": {"x", "w"}, "b": ["y", "x"], "c": ("z", "y")}))
    for system in (named, kl.SetSystem(FRAME), kl.VectorSystem(FRAME, True)):
        assert (system.row_names, system.element_names) == (list("abc"), list("wxyz"))
        assert (system.matrix > 0).tolist() == PATH
    assert from_sets([["b"]], element_names=["c", "b", "a"]).matrix.tolist() == [[0, 1, 0]]
    assert kl.SetSystem(FRAME, row_names="def").row_names == list("def")


@pytest.mark.parametrize(
    ("call", "cure"),
    [
        (lambda: from_sets(["ann", "bo"]), "list of lists"),
        (lambda: from_sets({"ann": "chess"}), "list of lists"),
        (lambda: kl.color({"chess": ["ann"]}), "from_sets"),
        (lambda: from_sets([["ann", 1]]), "all are strings"),
        (lambda: from_sets([["ann"]], element_names=["bo"]), "not in element_names"),
        (lambda: from_sets([["ann"]], n=2), "element_names has 1 names"),
    ],
)
def test_doubtful_sets_are_refused(call, cure):
    with pytest.raises(ValueError, match=cure):
        call()


@pytest.mark.parametrize("kinds", [None, {"t": "measurement"}])
@pytest.mark.parametrize("dtype", ["timedelta64[ns]", object])
def test_a_time_span_is_measured_in_seconds(dtype, kinds):
    seconds = [61, 61, 0.125, 200_000, -30, 1e-6]
    spans = pd.Series([*(timedelta(seconds=s) for s in seconds), None], dtype=dtype)
    (column,) = kl.from_table(pd.DataFrame({"t": spans}), kinds=kinds).columns
    assert column.values == pytest.approx([*seconds, np.nan], nan_ok=True)
