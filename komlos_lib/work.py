"""A rough estimate of a walk's work, so that one that would never end is refused at once.

The unit is one step of one element, which takes some tens of nanoseconds.
"""

from ._checks import TooSlow

MAX_WORK = 1e10
MAX_ALIVE, MAX_COEFFICIENTS = 100, 20_000_000  # of an SDP for Clarabel, whose memory grows like k⁴


def general_sdp(k: int, constraints: int) -> float:
    """The work of one solve by Clarabel, with k elements alive."""
    if k > MAX_ALIVE or constraints * k**2 > MAX_COEFFICIENTS:
        raise TooSlow(
            f"This SDP is too large for Clarabel: {k} alive elements (limit {MAX_ALIVE}) and "
            f"{constraints * k**2:,} coefficients (limit {MAX_COEFFICIENTS:,}). "
            'Use kl.color or kl.solve_step, with solver="auto".'
        )
    return 5e5 + 10 * constraints * k**2 + k**5 / 20


def refuse_hopeless(
    n: int,
    gamma: float,
    each_step: float,
    leap: bool = False,
    held: float = 0,
    max_work: float = MAX_WORK,
) -> None:
    """For n alive elements. `held` counts the small rows that are held, and factorised anew."""
    steps = 1 / gamma / gamma + n  # an element needs about 1/γ², and each freeze costs one more
    if leap:  # ever shorter leaps lead to each freeze, and none is over 2⁵³ steps long
        steps = min(steps, 25_000 * n + 20 * steps / 2**53)
    work = steps * each_step + (n * held) ** 2 / 40
    if n and not work <= max_work:
        raise TooSlow(
            f"With n = {n} and gamma = {gamma:.3g} the walk needs about {work:.1e} units of work, "
            f"and the limit is {max_work:.1e}. Take larger steps or fewer elements. kl.color is "
            "quickest with its default solver, no hold and, for tiny steps, leap=True; "
            "its max_work raises the limit."
        )
