"""Following chosen rows, and truncations of rows, in the trace."""

import numpy as np
import pytest

import komlos_lib as kl


def test_any_row_of_a_large_system_can_be_followed_and_the_walk_stays_the_same():
    system = kl.instances.random_sets(1100, 2, 0)
    usual = kl.color(system, seed=0).trace
    sizes = system.sizes[usual.rows]
    assert len(sizes) == 64 and (sizes.min(), sizes.max()) == (4, 20)
    other = min(set(range(system.m)) - set(usual.rows))
    trace = kl.color(system, seed=0, follow=[other, str(usual.rows[5])]).trace
    assert np.array_equal(trace.x, usual.x) and trace.rows.tolist() == [other, usual.rows[5]]
    assert trace.discrepancy[:, 0] == pytest.approx(trace.x @ system.matrix[other])
    assert trace.variance[:, 1] == pytest.approx(usual.variance[:, 5])


def test_a_truncation_has_a_ledger_of_its_own_from_its_rows_release():
    system = kl.instances.random_vectors(3, 60, 0)
    trace = kl.color(system, 0.2, seed=0, follow=[0, (0, 40)]).trace
    b = kl.bounds.truncate(system.matrix[0], 40)
    assert 0 < np.count_nonzero(b) < 60 and trace.lam.tolist() == [0, 40]
    assert np.array_equal(trace.step, np.arange(len(trace.step)))  # every step was kept
    release = int(trace.active_step[1])
    x, dx = trace.x[release:], np.diff(trace.x[release:], axis=0)
    assert release > 0 and abs(x[0] @ b) > 0.01  # only the whole row was held
    assert not trace.discrepancy[:release, 1].any()
    assert trace.discrepancy[release:, 1] == pytest.approx((x - x[0]) @ b)
    assert trace.quadratic[-1, 1] == pytest.approx((dx**2 @ b**2).sum())
    assert trace.rise == pytest.approx(trace.quadratic + trace.linear, abs=1e-9)
    assert 0 < trace.variance[-1, 1] <= 2 * trace.injected[-1, 1] < 2 * trace.injected[-1, 0]


@pytest.mark.parametrize("follow", [3, (0, 2), [7], [-1], ["chess"], [(0, -1)], [0] * 3000])
def test_what_is_no_list_of_rows_is_refused(follow):
    with pytest.raises(ValueError, match="follow|λ"):
        kl.color(kl.instances.fano(), follow=follow)
