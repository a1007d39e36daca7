"""What must hold along every walk."""

import numpy as np
import pytest


def assert_lawful(walk):
    trace = walk.trace
    assert set(walk.coloring) <= {-1, 1}
    assert walk.discrepancy == pytest.approx(
        np.abs(walk.system.matrix @ walk.coloring).max(initial=0)
    )
    assert np.abs(trace.x).max() <= 1
    assert np.abs(trace.discrepancy[trace.big]).max(initial=0) < 1e-9
    assert (trace.held >= trace.big).all()
    assert trace.rise == pytest.approx(trace.quadratic + trace.linear, abs=1e-9)
    assert (trace.variance <= 2 * trace.injected + 1e-6).all()
    assert trace.value_ratio.min() >= 1 / 3 - 1e-9
    assert trace.step[0] == 0 and trace.step[-1] == trace.step.dtype.type(walk.steps)
    assert (np.diff(trace.step) > 0).all() and (np.diff(trace.alive) <= 0).all()
    assert np.array_equal(trace.x[-1], walk.x)
    assert trace.time[-1] == pytest.approx(walk.time)
