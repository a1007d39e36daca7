"""`compare` on the reader's own methods."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers.clubs import CLUBS
from scipy import sparse

import komlos_lib as kl


def alternate(system, seed):
    return (-1) ** (np.arange(system.n) + seed)


def test_compare_runs_the_readers_functions_beside_ours():
    named = {"paper": "bdg", "<i>$\\x{$": alternate, "random": alternate, "best": "optimum"}
    result = kl.compare(CLUBS, named, seeds=3, workers=1)
    ours = kl.compare(CLUBS, ["bdg", alternate], seeds=3, workers=1)
    assert result.discrepancy["paper"].tolist() == ours.discrepancy["bdg"].tolist()
    assert (
        result.discrepancy["random"].tolist() == ours.discrepancy["alternate"].tolist() == [2] * 3
    )
    assert list(result.table().index) == ["paper", "<i>$\\x{$", "random", "best (optimal)"]
    assert list(ours.table().index) == ["the paper's walk", "alternate"]
    assert "<i>" not in result._repr_html_()
    ax = result.plot()
    assert ax.figure is plt.gcf() and ax.get_yticklabels()[1].get_text() == "<i>$\\x{$"
    plt.savefig(io.BytesIO())
    plt.close()


def test_a_function_with_a_parameter_start_is_given_the_start():
    methods = {"by name": "gsw", "as a function": kl.baselines.gram_schmidt_walk}
    result = kl.compare(CLUBS, methods, seeds=3, workers=1, start=np.full(40, -0.8))
    assert np.array_equal(*result.discrepancy.values())


@pytest.mark.parametrize("slow", ["beck-fiala", "partial", "gsw", "bdg-hold"])
def test_a_method_that_is_too_slow_is_refused_before_any_other_runs(slow):
    system, runs = kl.instances.equal_sets(20_000, 2, 4, seed=0), []
    with pytest.raises(ValueError, match="too slow|the limit"):
        kl.compare(system, {"mine": lambda *_: runs.append(1), "slow": slow}, workers=1)
    assert runs == []


def test_tiny_discrepancies_are_not_shown_as_zero():
    result = kl.compare(kl.VectorSystem([[1e-8] * 3]), ["random"], seeds=3, workers=1)
    assert result.table()["best"].item() == pytest.approx(1e-8, abs=0)


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (np.zeros(40), "Entry 0 is 0"),
        (np.full(40, 0.999), "Entry 0 is 0.999"),
        (np.ones(39), "one entry per element"),
        (np.full(40, np.nan), "NaN"),
        (None, "returned None"),
        (kl.color(CLUBS, seed=0), "return its .coloring"),
    ],
)
def test_compare_refuses_what_is_no_coloring(result, words):
    with pytest.raises(ValueError, match=f"'mine' gave no coloring for the seed 0.*{words}"):
        kl.compare(CLUBS, {"mine": lambda system, seed: result}, workers=1)


def test_compare_refuses_two_methods_of_one_name_and_what_is_no_method():
    with pytest.raises(ValueError, match="Two methods"):
        kl.compare(CLUBS, [lambda system, seed: 1, lambda system, seed: 2])
    with pytest.raises(ValueError, match="Unknown method"):
        kl.compare(CLUBS, {"mine": [1, -1]})


def stored(kind):
    return kl.SetSystem(kind(CLUBS.matrix))


def halves(system, seed):
    B = system.matrix
    B /= 2
    return np.ones(system.n)


def meddles(system, seed):
    """Everything that being read-only does not prevent."""
    system.matrix = system.operator = np.zeros((system.m, system.n))
    system.sizes[:], system.t = 0, 0
    system.row_names.clear()
    return np.ones(system.n)


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
def test_a_readers_method_cannot_change_the_system(kind):
    system = stored(kind)
    with pytest.raises(ValueError, match="read-only"):
        kl.compare(system, [halves], seeds=2, workers=1)
    result = kl.compare(system, [meddles], seeds=2, workers=1)
    assert result.discrepancy["meddles"].tolist() == [40, 40]
    assert repr(system) == repr(stored(kind)) and system.matrix.sum() == CLUBS.matrix.sum()
