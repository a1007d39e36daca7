"""Generated systems and states. Few rows over many columns, so that big rows are common."""

import numpy as np
from hypothesis import strategies as st

import komlos_lib as kl

seeds = st.integers(0, 2**32 - 1)


@st.composite
def set_systems(draw, max_n=22):
    rng = np.random.default_rng(draw(seeds))
    n, t = draw(st.integers(1, max_n)), draw(st.integers(1, 3))
    layers = []
    for _ in range(t):
        parts = draw(st.sampled_from([1, 2, 2, 3, 6]))
        layers.append(rng.integers(parts + draw(st.integers(0, 1)), size=n) == np.c_[:parts])
    matrix = np.vstack(layers).astype(float)
    if draw(st.booleans()):  # a twin that differs in one element
        matrix = np.vstack([matrix, matrix[0]])
        matrix[-1, 0] = 1 - matrix[-1, 0]
    return kl.SetSystem(matrix)


@st.composite
def vector_systems(draw, max_n=16):
    rng = np.random.default_rng(draw(seeds))
    n, m = draw(st.integers(1, max_n)), draw(st.integers(1, 4))
    matrix = rng.standard_normal((m, n)) * rng.random((m, n)) ** draw(st.sampled_from([0, 1, 6]))
    matrix[0] *= draw(st.sampled_from([1, 5, 1000]))
    if draw(st.booleans()):
        matrix[-1] = matrix[0] + draw(st.sampled_from([0, 1e-9, 1e-3])) * matrix[-1]
    return kl.VectorSystem(matrix / np.linalg.norm(matrix, axis=0))


def systems(max_n=18):
    return st.one_of(set_systems(max_n), vector_systems(max_n))


@st.composite
def states(draw, max_n=18):
    """(system, x, alive, a)"""
    system, rng = draw(systems(max_n)), np.random.default_rng(draw(seeds))
    alive = rng.random(system.n) < draw(st.sampled_from([1, 1, 0.8]))
    return system, rng.uniform(-1, 1, system.n), alive, draw(st.sampled_from([3, 3, 6]))
