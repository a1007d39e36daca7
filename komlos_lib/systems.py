"""What is to be balanced: a set system (Beck-Fiala) or a matrix with short columns (Komlós).

A row is a set, a column is an element. The two settings differ in three answers: when a row
is big, which pieces of a small row get constraints, and the paper's step size.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from . import _checks as checks
from ._checks import Matrix
from ._display import Summarised


def dense(matrix: Matrix) -> np.ndarray:
    """`matrix` as a NumPy array."""
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


class System(Summarised):
    """What both settings share.

    Attributes:
        matrix: m x n, and read-only; a NumPy array, or a CSR array if the input was sparse.
        row_names, element_names: labels for plots and output; by default the indices.
        notes: (subject, remark) pairs that say how the input was read.
        table: the rows that the elements came from, if the input was a table.
        columns: for a table, how each of its columns was read.
        scale: what the input was divided by; 1 for sets.
    """

    scale: float = 1.0

    def __init__(
        self,
        matrix: Matrix,
        row_names: Sequence[Any] | None,
        element_names: Sequence[Any] | None,
    ) -> None:
        self.matrix = matrix
        self.m: int = matrix.shape[0]
        self.n: int = matrix.shape[1]
        self.row_names = _names(row_names, self.m, "row_names")
        self.element_names = _names(element_names, self.n, "element_names")
        self.notes: list[tuple[str, str]] = []
        self.table: Any = None
        self.columns: list[Any] = []

    @cached_property
    def operator(self) -> Matrix:
        """The matrix in whichever storage multiplies faster."""
        cells = self.m * self.n
        if cells > 100_000 and (self.matrix != 0).sum() < 0.1 * cells:
            return sparse.csr_array(self.matrix)
        return dense(self.matrix)

    @cached_property
    def squares(self) -> Matrix:
        """The entries b_ji², which weigh an element in its row's energy."""
        return self.operator * self.operator

    def imbalance(self, x: Any) -> np.ndarray:
        """Each row's signed discrepancy D_j = Σ_i b_ji x(i); `x` may be fractional."""
        return self.operator @ checks.point(self, x, "coloring")

    def discrepancy(self, coloring: Any) -> float:
        """max_j |D_j| over every row; 0 if there are no rows.

        Example:
            >>> SetSystem.from_sets([[0, 1, 2], [2, 3]]).discrepancy([1, 1, 1, -1])
            3.0
        """
        return float(np.abs(self.imbalance(coloring)).max(initial=0))

    def alive(self, x: np.ndarray) -> np.ndarray:
        """Mask of the elements that still move at x. The others are frozen, within 1/n of ±1."""
        return np.abs(x) < 1 - 1 / self.n

    def big(self, alive: Any = None, a: float = 6) -> np.ndarray:
        """Mask of the rows that are big while `alive` (default: every element) is alive."""
        alive = np.ones(self.n) if alive is None else checks.mask(self, alive)
        return self.is_big(self.squares @ alive, a)

    def is_big(self, size: np.ndarray, a: float) -> np.ndarray:
        """The same, from each row's size: Σ b_ji² over the alive elements."""
        raise NotImplementedError

    def truncations(self, j: int, alive: np.ndarray) -> np.ndarray:
        """The pieces of small row j that get constraints: one per line, on alive columns."""
        raise NotImplementedError

    @property
    def paper_gamma(self) -> float:
        """The step size of the paper's analysis."""
        raise NotImplementedError


class SetSystem(System):
    """m sets over n elements, from a 0/1 incidence matrix (dense or `scipy.sparse`).

    Attributes:
        t: the largest number of sets that share an element.
        sizes: the number of elements in each set.
    """

    def __init__(
        self,
        incidence: Any,
        *,
        row_names: Sequence[Any] | None = None,
        element_names: Sequence[Any] | None = None,
    ) -> None:
        for_lists = "For lists of members, use SetSystem.from_sets."
        matrix = checks.matrix(incidence, "incidence", for_lists)
        entries = matrix.data if sparse.issparse(matrix) else matrix
        wrong = entries[(entries != 0) & (entries != 1)]
        if wrong.size:
            raise ValueError(
                f"An incidence entry must be 0 or 1; found {wrong[0]:g}. "
                f"For other real entries use VectorSystem. {for_lists}"
            )
        super().__init__(matrix, *_labels(incidence, row_names, element_names))
        self.t = int(matrix.sum(axis=0).max())
        self.sizes: np.ndarray = matrix.sum(axis=1).astype(int)

    @classmethod
    def from_sets(
        cls,
        sets: Iterable[Iterable[int | str]] | Mapping[Any, Iterable[int | str]],
        n: int | None = None,
        *,
        row_names: Sequence[Any] | None = None,
        element_names: Sequence[Any] | None = None,
    ) -> "SetSystem":
        """Build from lists of elements, which are the numbers 0 ... n - 1, or else all strings.

        A dictionary or a Series names its sets. Strings go in the order of `element_names`, or else
        alphabetically. Naming an element twice counts once.

        Example:
            >>> triangle = SetSystem.from_sets([[0, 1], [1, 2], [0, 2]])
            >>> triangle.n, triangle.m, triangle.t
            (3, 3, 2)
            >>> SetSystem.from_sets({"chess": ["bo", "ann"], "choir": ["bo"]}).element_names
            ['ann', 'bo']
        """
        pairs = list(sets.items()) if hasattr(sets, "items") else None
        lists = _members(sets, pairs, n)
        entries = [i for members in lists for i in members]
        if entries and all(isinstance(i, str) for i in entries):
            element_names = sorted(set(entries)) if element_names is None else element_names
            place = {name: i for i, name in enumerate(element_names)}
            if unknown := set(entries) - place.keys():
                raise ValueError(f"{min(unknown)!r} is in a set, but not in element_names; add it.")
            entries = [place[name] for name in entries]
        for i in sorted(entries, key=lambda i: isinstance(i, str)):  # an empty cell is named first
            checks.whole(i, "Unless all are strings, each element")
        if n is None:
            n = max(entries, default=-1) + 1 if element_names is None else len(element_names)
        n = checks.whole(n, "n, the number of elements,", 1, checks.MAX_SIDE)
        if (largest := max(entries, default=0)) >= n:
            raise ValueError(f"Element {largest} is out of range: n = {n} allows 0 to {n - 1}.")
        rows = np.repeat(np.arange(len(lists)), list(map(len, lists)))
        matrix = sparse.csr_array((np.ones(len(rows), bool), (rows, entries)), (len(lists), n))
        row_names = [name for name, _ in pairs] if pairs and row_names is None else row_names
        matrix = matrix if len(lists) * n > 1_000_000 else matrix.toarray()
        return cls(matrix, row_names=row_names, element_names=element_names)

    def is_big(self, size: np.ndarray, a: float) -> np.ndarray:
        return size >= a * max(self.t, 1)  # |S ∩ A| ≥ a·t; an empty set is never big

    def truncations(self, j: int, alive: np.ndarray) -> np.ndarray:
        row = dense(self.matrix[[j]])[:, alive]  # a set is constrained as a whole
        return row[row.any(axis=1)]

    @property
    def paper_gamma(self) -> float:
        # ln 1 = 0, but a lone element starts out frozen, so any γ will do.
        return 1 / (self.n**2 * math.log(self.n)) if self.n > 1 else 1.0

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        facts = [("elements n", f"{self.n}"), ("sets m", f"{self.m}"), ("degree t", f"{self.t}")]
        if self.m:
            facts.append(("set sizes", f"{self.sizes.min()} to {self.sizes.max()}"))
        facts.append(("big sets", f"{self.big().sum()} (at least 6t = {6 * self.t} elements)"))
        return "Set system", facts + self.notes


class VectorSystem(System):
    """n vectors of length at most 1, the columns of `matrix` (dense or `scipy.sparse`).

    `normalize=True` divides every column by the length of the longest.

    Attributes:
        kept: mask of the rows that get constraints. A row of ℓ1 norm below √(ln n) cannot
            exceed that discrepancy, so the SDP discards it; `discrepancy` still counts it.

    Example:
        >>> vectors = VectorSystem([[3, 0], [4, 1]], normalize=True)
        >>> vectors.scale, vectors.matrix.tolist()
        (5.0, [[0.6, 0.0], [0.8, 0.2]])
    """

    def __init__(
        self,
        matrix: Any,
        normalize: bool = False,
        *,
        row_names: Sequence[Any] | None = None,
        element_names: Sequence[Any] | None = None,
    ) -> None:
        names = _labels(matrix, row_names, element_names)
        slack = 1e-6 if getattr(matrix, "dtype", None) == np.float32 else 1e-9  # rounding error
        matrix = checks.matrix(matrix, "matrix")
        peak = (float(abs(matrix).max()) if matrix.shape[0] else 0.0) or 1.0
        unit = matrix / peak  # squares of huge or tiny entries would overflow or vanish
        lengths = np.sqrt((unit * unit).sum(axis=0))
        longest = peak * float(lengths.max())
        if longest > 1 + slack and not normalize:
            raise ValueError(
                f"Column {lengths.argmax()} has length {longest:.10g}, and at most 1 is allowed. "
                "Divide all columns by the longest, as VectorSystem does with normalize=True."
            )
        self.scale = longest if normalize and longest else 1.0
        if self.scale != 1:
            matrix = checks.matrix(unit / lengths.max(), "matrix")
        super().__init__(matrix, *names)
        self.kept: np.ndarray = abs(matrix).sum(axis=1) >= math.sqrt(math.log(self.n))

    def is_big(self, size: np.ndarray, a: float) -> np.ndarray:
        return (size > a) & self.kept  # Σ_{i ∈ A} b_ji² > a

    def truncations(self, j: int, alive: np.ndarray) -> np.ndarray:
        # Every λ-truncation is a prefix of the row sorted by |b_ji|.
        row = dense(self.matrix[[j]])[0, alive] * self.kept[j]
        place = np.argsort(np.argsort(np.abs(row), kind="stable"))
        ends = np.arange(np.count_nonzero(row == 0), len(row))
        return row * (place <= ends[:, None])

    @property
    def paper_gamma(self) -> float:
        return 1 / self.n**6

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        facts = [
            ("vectors n", f"{self.n}"),
            ("rows m", f"{self.m}"),
            ("big rows", f"{self.big().sum()} (squared length above 6)"),
            ("discarded rows", f"{(~self.kept).sum()} (1-norm below sqrt(ln n); still reported)"),
        ]
        if self.scale != 1:
            facts.append(("scale", f"all entries divided by {self.scale:.6g}"))
        return "Vector system", facts + self.notes


def require_system(system: Any) -> System:
    """Refuse a bare matrix, table or dictionary, and say how to wrap it."""
    if not isinstance(system, System):
        raise ValueError(
            f"Expected a system, got {type(system).__name__}. Wrap sets in SetSystem.from_sets, "
            "a matrix in SetSystem or VectorSystem, and a table in from_table."
        )
    return system


def state(system: Any, x: Any, alive: Any) -> tuple[np.ndarray, np.ndarray]:
    """A caller's x and alive elements, checked."""
    x = checks.point(require_system(system), x)
    return x, system.alive(x) if alive is None else checks.mask(system, alive)


def _members(sets: Any, pairs: list[Any] | None, n: int | None) -> list[list[Any]]:
    """A list for each set. A 0/1 matrix would pass for sets of the elements 0 and 1."""
    advice = (
        "sets must be a list of lists of members, such as [[0, 1], [1, 2]] or [['a', 'b']]. "
        "For a 0/1 matrix with a row for each set, use SetSystem(matrix)."
    )
    if hasattr(sets, "columns") or sparse.issparse(sets) or not isinstance(sets, Iterable):
        raise ValueError(advice)
    groups = list(sets) if pairs is None else [group for _, group in pairs]
    if any(isinstance(g, str | bytes | Mapping) or not isinstance(g, Iterable) for g in groups):
        raise ValueError(advice)
    lists = list(map(list, groups))
    only_bits = all(isinstance(i, Real | np.bool_) and i in (0, 1) for each in lists for i in each)
    if only_bits and n != 2 and any(len(set(each)) < len(each) for each in lists):
        raise ValueError(advice)
    return lists


def _labels(matrix: Any, rows: Any, elements: Any) -> tuple[Any, Any]:
    """A pandas table's own labels serve where no names were given."""
    if not hasattr(matrix, "columns"):
        return rows, elements
    return matrix.index if rows is None else rows, matrix.columns if elements is None else elements


def _names(names: Sequence[Any] | None, count: int, what: str) -> list[str]:
    if isinstance(names, set | frozenset):
        raise ValueError(f"{what} is a set, which has no order; give a list.")
    given = [str(name) for name in (range(count) if names is None else names)]
    if len(given) != count:
        raise ValueError(f"{what} has {len(given)} names for {count} places.")
    return given
