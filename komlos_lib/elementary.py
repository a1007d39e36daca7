"""The elementary proof of the Komlós conjecture, as a program in exact fractions (notebook 11).

The argument is Karingula and Lovett's (arXiv:2609.20979), after Guo, Fang and Lu, in the form of
Gabriel Dahia's Lean formalisation. It takes exponential time, and is no way to split real data.

A cloud maps points, which are tuples, to positive masses. All numbers are ints or Fractions.
"""

import itertools
import math
import operator
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, NamedTuple

from ._checks import whole

Point = tuple[Any, ...]
Cloud = dict[Point, Fraction]

MAX_POINTS = 1_000_000  # over all layers of all splits
MAX_VECTORS = 150  # the fractions get longer with each one


class Certificate(NamedTuple):
    """Signs, and weights on the cloud's points whose mean is the cloud's plus the signed sum."""

    signs: list[int]
    weights: Cloud


def shifted(x: Point, u: Point) -> Point:
    """x + u. Coordinates beyond u's are bits, and stay as they are."""
    return (*map(operator.add, x, u), *x[len(u) :])


def times(number: int, v: Point) -> Point:
    """A multiple of a vector."""
    return tuple(number * a for a in v)


def mean(P: Cloud) -> Point:
    """The centre of mass."""
    return tuple(sum(map(operator.mul, P.values(), axis)) for axis in zip(*P, strict=True))


def overlap(P: Cloud, u: Point) -> Fraction:
    """Σ_x min(P(x), P(x + u)), which is the same for u and -u."""
    return Fraction(sum(min(p, P.get(shifted(x, u), 0)) for x, p in P.items()))


def split(P: Cloud, v: Point) -> Cloud:
    """With w = 3v, the larger of P(x ± w)/2 goes to (x, 0), and the smaller to (x, 1)."""
    S: Cloud = {}
    both = times(3, v), times(-3, v)
    for y, mass in P.items():
        half = mass / 2
        for w in both:
            x = shifted(y, w)
            if (other := S.get((*x, 0))) is None:
                S[*x, 0] = half
            else:  # the second parent
                S[*x, 1], S[*x, 0] = sorted((half, other))
    return S


def pull_back(P: Cloud, v: Point, R: Cloud, evenly: bool = True) -> tuple[int, Cloud]:
    """From R on the points of `split(P, v)`: a sign ε, and R's mass on P's points, moved by εv.

    The proof tilts all bit-1 points `evenly`, which doubles the fractions' length at each level.
    Otherwise they go ahead whole, in order, until enough mass has gone.
    """
    w, minus_w = times(3, v), times(-3, v)
    parents = {y: (shifted(y[:-1], w), shifted(y[:-1], minus_w)) for y in R}
    tilts = {y: (plus in P) - (minus in P) for y, (plus, minus) in parents.items()}
    a = sum(R[y] * tilt for y, tilt in tilts.items() if tilt)
    beta, sign = sum(mass for y, mass in R.items() if y[-1]), 1 if a >= 0 else -1
    gap = Fraction(sign, 3) - a
    if abs(gap) > beta:
        raise ValueError(f"No sign is in reach: a = {a} is more than β = {beta} from ±1/3.")
    quota = (beta + gap) / 2  # the bit-1 mass that must go to x + w
    back: Cloud = {}
    for y, (plus, minus) in sorted(parents.items()):
        mass = R[y]
        if y[-1]:
            ahead = mass * quota / beta if evenly else min(mass, quota)
            if not evenly:
                quota -= ahead
            parts = [(plus, ahead), (minus, mass - ahead)]
        elif tilts[y]:
            parts = [(plus if tilts[y] > 0 else minus, mass)]
        else:
            parts = [(plus, half := mass / 2), (minus, half)]
        for x, part in parts:
            back[x] = back[x] + part if x in back else part
    return sign, {x: mass for x, mass in back.items() if mass}


def balance(cloud: Mapping[Any, Any], vectors: Iterable[Any]) -> Certificate:
    """Signs that keep the cloud's mean, plus the signed sum, among the cloud's points.

    The cloud must overlap its shift by each 6v by at least 2/3.

    Example:
        >>> three = {(x,): Fraction(1, 3) for x in (-6, 0, 6)}
        >>> signs, weights = balance(three, [(1,)])
        >>> signs, [str(weight) for weight in weights.values()]
        ([1], ['1/4', '1/3', '5/12'])
    """
    P, vs = _exact(cloud, vectors)
    # Whole coordinates are quicker to compare than fractions.
    unit = math.lcm(*(a.denominator for x in (*P, *vs) for a in x))
    P = {tuple(int(a * unit) for a in x): p for x, p in P.items()}
    vs = [tuple(int(a * unit) for a in v) for v in vs]
    if (size := _size(P, vs)) > MAX_POINTS:
        raise ValueError(
            f"{len(vs)} splits of {len(P):,} points may make 10^{math.log10(size):.1f} points, "
            f"and the limit is {MAX_POINTS:,}. Use fewer vectors, or a smaller cloud."
        )
    for i, v in enumerate(vs):
        if (share := overlap(P, times(6, v))) < Fraction(2, 3):
            raise ValueError(
                f"The cloud overlaps its shift by 6 times vector {i} by only {share}, "
                "and the proof needs 2/3. Use a wider cloud, or shorter vectors."
            )

    P, way_down = {(*x, 0): p for x, p in P.items()}, []  # one more coordinate names the layer
    for v in reversed(vs):
        merged, shares = _merge(split(P, v))
        way_down.append((P, v, shares))
        P = merged
    signs, R = [], P
    for P, v, shares in reversed(way_down):
        R = {(*x[:-1], *name): mass * s for x, mass in R.items() for name, s in shares[x[-1]]}
        sign, R = pull_back(P, v, R, evenly=len(vs) <= 6)
        signs.append(sign)
    points = {x: tuple(Fraction(a, unit) if a % unit else a // unit for a in x[:-1]) for x in R}
    return Certificate(signs, {points[x]: R[x] for x in sorted(R)})


def _merge(S: Cloud) -> tuple[Cloud, list[list[tuple[Point, Fraction]]]]:
    """Layers of one shape behave alike, so add them up. Also return each one's share of its sum."""
    layers: dict[Point, Cloud] = defaultdict(dict)
    for y, mass in S.items():
        layers[y[-2:]][y[:-2]] = mass
    alike: dict[Any, dict[Point, Fraction]] = defaultdict(dict)
    for name, layer in layers.items():
        total = Fraction(sum(layer.values()))
        shape = frozenset((x, (mass / total).as_integer_ratio()) for x, mass in layer.items())
        alike[shape][name] = total
    merged: Cloud = {}
    shares = []
    for number, totals in enumerate(alike.values()):
        total, first = Fraction(sum(totals.values())), next(iter(totals))
        factor = total / totals[first]
        merged |= {(*x, number): mass * factor for x, mass in layers[first].items()}
        shares.append([(name, mass / total) for name, mass in totals.items()])
    return merged, shares


def _size(P: Cloud, vs: list[Point]) -> int:
    """An upper bound on the points that `balance` will make."""
    axes = [sorted(set(axis)) for axis in zip(*P, strict=True)]
    gaps = [{b - a for a, b in itertools.pairwise(axis)} for axis in axes]
    # A flat box, split along its own grid, gives only flat boxes with the same centre.
    box = len(set(P.values())) == 1 and len(P) == math.prod(map(len, axes))
    for v in vs:
        moved = [k for k, a in enumerate(v) if a]
        box &= len(moved) == 1 and gaps[moved[0]] == {6 * abs(v[moved[0]])}
    total, used = 0, Counter[Point]()
    for count, v in enumerate(reversed(vs), 1):
        used[v] += 1
        places = math.prod(uses + 1 for uses in used.values())  # of Σ ±3v
        grid = 1
        for k, axis in enumerate(axes):
            width = axis[-1] - axis[0] + sum(6 * abs(u[k]) * uses for u, uses in used.items())
            grid *= width // (math.gcd(*gaps[k], *(6 * u[k] for u in used)) or 1) + 1
        total += (places if box else 2**count) * min(len(P) * places, grid)
    return total


def _exact(cloud: Mapping[Any, Any], vectors: Iterable[Any]) -> tuple[Cloud, list[Point]]:
    def number(a: Any) -> Fraction:
        if not isinstance(a, Rational):
            raise ValueError(f"Give exact numbers, such as 2 or Fraction(3, 5); got {a!r}.")
        return Fraction(int(a)) if isinstance(a, Integral) else Fraction(a)

    try:
        P = {tuple(map(number, x)): number(p) for x, p in cloud.items()}
        vs = [tuple(map(number, v)) for v in itertools.islice(vectors, MAX_VECTORS + 1)]
    except (TypeError, AttributeError):
        raise ValueError("Points and vectors are tuples, as in {(0,): 1} and [(1,)].") from None
    if len(vs) > MAX_VECTORS:
        raise ValueError(f"More than {MAX_VECTORS} vectors would not finish. Use fewer.")
    if sum(P.values()) != 1 or min(P.values()) <= 0:
        raise ValueError("The cloud's masses must be positive, and add up to 1.")
    if len({len(x) for x in (*P, *vs)}) != 1:
        raise ValueError("All points and vectors must have the same number of coordinates.")
    return P, vs


def tent(d: int, N: int) -> Cloud:
    """The squared tent inside [-36, 36]^d. It suits vectors of length at most 1 in (Z/N)^d."""
    M = 6 * whole(N, "N", 1)
    whole((2 * M - 1) ** whole(d, "d", 1, 9), "The number of points", 1, MAX_POINTS)
    line = {
        Fraction(6 * j, N): Fraction(3 * (M - abs(j)) ** 2, 2 * M**3 + M) for j in range(1 - M, M)
    }
    return {x: Fraction(math.prod(line[a] for a in x)) for x in itertools.product(line, repeat=d)}


def faults(cloud: Mapping[Any, Any], vectors: Iterable[Any], certificate: Certificate) -> list[str]:
    """What is wrong with a certificate; nothing, if it is valid. Uses none of the code above."""
    (signs, weights), vs, found = certificate, [tuple(v) for v in vectors], []
    if len(signs) != len(vs) or any(sign not in (1, -1) for sign in signs):
        return ["there must be one sign, 1 or -1, for each vector"]
    if any(not isinstance(mass, Rational) or mass < 0 for mass in weights.values()):
        return ["a weight is negative, or is not an exact number"]
    if any(not cloud.get(x) for x in weights):
        return ["a weight lies outside the cloud"]
    if sum(weights.values()) != 1:
        found.append("the weights do not add up to 1")
    for k in range(len(next(iter(cloud)))):
        moved = sum(x[k] * (weights.get(x, 0) - mass) for x, mass in cloud.items())
        if moved != sum(sign * v[k] for sign, v in zip(signs, vs, strict=True)):
            found.append(f"in coordinate {k}, the mean has not moved by the signed sum")
    return found
