"""An input is checked here once, by the public function that gets it. Errors name the cure."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from functools import wraps
from numbers import Integral, Real
from typing import Any, ParamSpec, TypeVar

import numpy as np
from scipy import sparse

MAX_SIDE = 1_000_000  # rows or columns of a system

Matrix = Any  # a NumPy array or a SciPy CSR array; both answer to @, .T and indexing
Seed = int | np.integer | np.random.Generator | None
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class TooSlow(ValueError):
    """The work was refused before it started, since it would not end in reasonable time."""


def whole(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    """`value` as an int in the given range."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, at least {least}; got {value!r}.")
    if most is not None and int(value) > most:
        raise ValueError(f"{name} = {value} is above the limit of {most:,}.")
    return int(value)


def real(value: Any, name: str, least: float, most: float, wanted: str) -> float:
    """`value` as a float in the given range, which `wanted` puts into words."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        raise ValueError(f"{name} must be a number {wanted}; got {value!r}.")
    return float(value)


def constant_a(a: Any) -> float:
    """The paper's a. The progress that it guarantees, ½ - 1/a, runs out as a nears 2."""
    return real(a, "a", 3, 1e300, "that is at least 3 (the paper uses 6)")


def step_size(gamma: Any) -> float:
    """A numeric γ."""
    return real(gamma, "gamma", math.ulp(0), 1, "in (0, 1]")


def seed_by_name(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """In `color(system, 1)` the 1 is γ, but the rivals take their seed in that place."""

    @wraps(function)
    def checked(*args: Arguments.args, **named: Arguments.kwargs) -> Result:
        if len(args) == 2 and isinstance(args[1], Integral) and "seed" not in named:
            raise ValueError(f"The second argument is gamma. Write seed={args[1]}, or gamma=...")
        return function(*args, **named)

    return checked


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
        if np.asarray(values).dtype.kind in "cUSmM":  # complex, text or times
            raise TypeError
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        text = f"{name} must hold real numbers only, in rows of equal length. {cure}"
        raise ValueError(text.strip()) from None
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0].tolist()
        raise ValueError(f"{name} holds NaN or infinity at {where}; fill in or remove it.")
    return array


def matrix(values: Any, name: str, cure: str = "") -> Matrix:
    """A private, read-only m x n copy: CSR if `values` is sparse, and else an array."""
    copy: Matrix = values if sparse.issparse(values) else numbers(values, name, cure)
    if copy.ndim != 2 or copy.shape[1] == 0:
        raise ValueError(f"{name} must be 2-D, with a column for each element; got {copy.shape}.")
    if max(copy.shape) > MAX_SIDE:
        raise ValueError(f"{name} has shape {copy.shape}; the limit is {MAX_SIDE:,} a side.")
    if sparse.issparse(copy):
        copy = sparse.csr_array(copy, copy=True)
        copy.data = numbers(copy.data, name)
        copy.sum_duplicates()
        copy.eliminate_zeros()
    return read_only(copy)


def read_only(values: Matrix) -> Matrix:
    """The same matrix, whose entries can no longer be changed in place."""
    (values.data if sparse.issparse(values) else values).flags.writeable = False
    return values


def in_order(system: Any, x: Any) -> Any:
    """A Series or a dictionary is put in the order of the elements, by its labels."""
    if not isinstance(x, Mapping) and not (hasattr(x, "loc") and x.ndim == 1):
        return x
    labels, values = [str(label) for label, _ in x.items()], [value for _, value in x.items()]
    given, positions = dict(zip(labels, values, strict=True)), list(map(str, range(system.n)))
    known = [] if system.table is None else [list(map(str, system.table.index))]
    known += [system.element_names] if system.element_names != positions else []
    fitting = [names for names in known if sorted(names) == sorted(labels)]
    names = fitting[0] if fitting else positions
    if fitting and fitting[0] != fitting[-1]:
        fault = "The labels fit both the table's index and the elements' names."
    elif labels == names:
        return values
    elif len(given) < len(labels):
        fault = f"The label {Counter(labels).most_common(1)[0][0]!r} stands more than once."
    elif given.keys() == set(names):
        return [given[name] for name in names]
    else:
        names = max([*known, positions], key=lambda names: len(given.keys() & names))
        unknown, missing = given.keys() - set(names), set(names) - given.keys()
        fault = f"The label {min(unknown or missing or given)!r} "
        fault += "belongs to no element." if unknown else "is missing."
    raise ValueError(f"{fault} Label each element once, or pass .to_numpy() to go by position.")


def point(system: Any, x: Any, name: str = "x") -> np.ndarray:
    """A point of the system's cube [-1, 1]^n. True is +1 and False is -1."""
    x = in_order(system, x)
    array = numbers(x, name, "A color is a number from -1 to 1.")
    if array.shape != (system.n,):
        raise ValueError(f"{name} needs one entry per element, {system.n}; got {array.shape}.")
    if all(isinstance(entry, bool | np.bool_) for entry in x):
        array = 2 * array - 1
    if abs(array[i := np.abs(array).argmax()]) > 1 + 1e-9:
        raise ValueError(f"{name}[{i}] = {array[i]:g} is outside the cube [-1, 1].")
    return array.clip(-1, 1)


def start(system: Any, x0: Any) -> np.ndarray:
    """Where a method begins: at the fractional coloring x₀, or by default at 0."""
    return np.zeros(system.n) if x0 is None else point(system, x0, "start")


def mask(system: Any, alive: Any) -> np.ndarray:
    """True for each alive element."""
    array = numbers(in_order(system, alive), "alive")
    if array.shape != (system.n,) or not np.isin(array, (0, 1)).all():
        raise ValueError(f"alive must be a True/False mask of length {system.n}, not indices.")
    return array == 1
