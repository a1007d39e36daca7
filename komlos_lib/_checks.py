"""Input checks shared by the public functions. Each error names the cause and the cure."""

from __future__ import annotations

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
from scipy import sparse

MAX_SIDE = 1_000_000  # rows or columns of a system
SMALLEST_GAMMA = 1e-14  # numbers just under 1 lie 1.1e-16 apart

Matrix = Any  # a NumPy array or a SciPy CSR array; both answer to @, .T and indexing
Seed = int | np.integer | np.random.Generator | None


class TooSlow(ValueError):
    """The work was refused before it started, since it would not end in reasonable time."""


def whole(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    """Return `value` as an int in the given range."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, at least {least}; got {value!r}.")
    if most is not None and int(value) > most:
        raise ValueError(f"{name} = {value} is above the limit of {most:,}.")
    return int(value)


def constant_a(a: Any) -> float:
    """The paper's a, which sets the size at which a row counts as big."""
    if not isinstance(a, Real) or not 3 <= float(a) < math.inf:
        raise ValueError(
            f"a must be a finite number, at least 3 (the paper uses 6); got {a!r}. "
            "The guaranteed progress 1/2 - 1/a runs out as a nears 2."
        )
    return float(a)


def step_size(gamma: Any) -> float:
    """A numeric γ."""
    if isinstance(gamma, bool) or not isinstance(gamma, Real) or not 0 < float(gamma) <= 1:
        raise ValueError(f'gamma (γ) must be a number in (0, 1], or "paper"; got {gamma!r}.')
    return float(gamma)


def leaping(leap: Any, gamma: float, solver: str) -> None:
    """Whether `leap` goes with the other settings."""
    if not isinstance(leap, bool | np.bool_):
        raise ValueError(f"leap must be True or False; got {leap!r}.")
    if leap and solver == "clarabel":
        raise ValueError('leap needs solver="auto": "clarabel" changes its vectors at every step.')
    if leap and gamma < SMALLEST_GAMMA:
        raise ValueError(
            f"gamma = {gamma:.3g} is too small: rounding in double precision would swallow the "
            f"steps. Use a gamma of at least {SMALLEST_GAMMA:g}."
        )


def share(hold: Any) -> float:
    """How many rows may be held, for each alive element."""
    if isinstance(hold, bool) or not isinstance(hold, Real) or not 0 <= float(hold) <= 0.3 + 1e-12:
        raise ValueError(
            f"hold must be a number from 0 to 0.3; got {hold!r}. "
            "Beyond 0.3 the SDP's value may fall under the third that the proof needs."
        )
    return min(float(hold), 0.3)


def seed_number(seed: Seed) -> int:
    """The integer that reproduces a run: the one given, or a fresh one."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**63))
    return whole(seed, "seed")


def numbers(values: Any, name: str, cure: str = "") -> np.ndarray:
    """A new array of finite floats."""
    rows = values if isinstance(values, list | tuple) else [values]
    if any(map(np.ma.is_masked, rows)):
        raise ValueError(f"{name} has masked entries; fill them in, with .filled(value).")
    if len({tuple(row.index) for row in rows if hasattr(row, "loc")}) > 1:
        raise ValueError(f"The rows of {name} have different labels; pass pd.DataFrame(rows).")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cUSmM":
            raise TypeError
        array = array.astype(float, order="C")
    except (TypeError, ValueError):
        text = f"{name} must hold real numbers only, in rows of equal length. {cure}"
        raise ValueError(text.strip()) from None
    if not np.isfinite(array).all():
        where = tuple(np.argwhere(~np.isfinite(np.atleast_1d(array)))[0].tolist())
        raise ValueError(f"{name} holds NaN or infinity at {where}; fill in or remove it.")
    return array


def point(x: Any, n: int, name: str = "x") -> np.ndarray:
    """A point of the cube [-1, 1]^n. True is +1 and False is -1."""
    array = numbers(x, name, "A color is a number from -1 to 1.")
    if array.ndim == 1 and all(isinstance(entry, bool | np.bool_) for entry in x):
        array = 2 * array - 1
    if array.shape != (n,):
        raise ValueError(f"{name} needs one entry per element, shape ({n},); got {array.shape}.")
    if np.abs(array).max() > 1 + 1e-9:
        i = int(np.abs(array).argmax())
        raise ValueError(f"{name}[{i}] = {array[i]:g} is outside the cube [-1, 1].")
    return array


def alive_mask(alive: Any, x: np.ndarray) -> np.ndarray:
    """The alive elements: the mask given, or else those with |x| < 1 - 1/n."""
    if alive is None:
        return np.abs(x) < 1 - 1 / len(x)
    mask = np.asarray(alive)
    if mask.shape != x.shape or np.ma.is_masked(alive) or not np.isin(mask, (0, 1)).all():
        raise ValueError(f"alive must be a True/False mask of length {len(x)}, not indices.")
    return mask.astype(bool)


def matrix(values: Any, name: str, cure: str = "") -> Matrix:
    """A private, read-only m x n copy: CSR if `values` is sparse, and else an array."""
    copy: Matrix = values if sparse.issparse(values) else numbers(values, name, cure)
    if copy.ndim != 2:
        raise ValueError(f"{name} must be 2-D (m rows, n elements); got shape {copy.shape}.")
    if copy.shape[1] == 0:
        raise ValueError(f"{name} has no columns: there must be at least one element to color.")
    if max(copy.shape) > MAX_SIDE:
        raise ValueError(f"{name} has shape {copy.shape}; the limit is {MAX_SIDE:,} a side.")
    if not sparse.issparse(copy):
        return read_only(copy)
    if copy.dtype.kind == "c":
        raise ValueError(f"{name} must hold real numbers only.")
    copy = sparse.csr_array(copy, dtype=float, copy=True)
    copy.sum_duplicates()
    copy.eliminate_zeros()
    if not np.isfinite(copy.data).all():
        raise ValueError(f"{name} holds NaN or infinity; fill in or remove those entries.")
    return read_only(copy)


def read_only(values: Matrix) -> Matrix:
    """The same matrix, whose entries can no longer be changed in place."""
    entries = values.data if sparse.issparse(values) else values
    entries.flags.writeable = False
    return values
