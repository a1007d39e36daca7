"""What the lessons' text says of their examples and figures."""

import itertools
import math

import numpy as np
import pytest
from helpers.reader import line, move, touch
from matplotlib.path import Path
from scipy.spatial import ConvexHull

import komlos_lib as kl
from komlos_lib.sdp import duality
from komlos_teaching import (
    example,
    nb00_playground,
    nb01_discrepancy,
    nb02_barrier,
    nb03_sdp_walk,
    nb04_duality,
    nb05_energy_freedman,
    nb07_komlos,
    primer_martingales,
    primer_sdp,
)
from komlos_teaching.live import geometry
from komlos_teaching.live.style import ADVERSARY, WALK
from tools.notebooks import NOTEBOOKS, load, tags


def titles(widget):
    return [axes.get_title() for axes in widget.figure.axes]


def test_few_splits_make_all_three_clubs_even():
    widget, even = nb00_playground.clubs(), []
    for minus in itertools.product([False, True], repeat=6):
        widget.set(**dict(zip(widget.controls, minus, strict=True)))
        if titles(widget) == ["Every club is even"]:
            even.append(np.flatnonzero(minus).tolist())
    assert sorted(even) == [[0, 1, 4], [0, 2, 5], [1, 3, 4], [2, 3, 5]]


@pytest.mark.long
def test_lockstep_pulls_clear_from_sixteen_sets_on():
    widget, gaps = nb05_energy_freedman.worst_of_many(), []
    for sets in (4, 16, 64, 256):
        widget.set(sets=sets)
        labels = [text.get_text().split() for text in widget.figure.axes[0].get_legend().texts]
        (lawful, first), (lockstep, second) = ((float(w[2]), float(w[4])) for w in labels)
        gaps.append(lockstep - lawful - first - second)  # between the error bars
    assert gaps == sorted(gaps) and gaps[0] < 1 < gaps[1]


def test_it_takes_five_twins_to_lower_the_value():
    for count, lost in ((4, 0), (5, 35 - 32.85)):
        system = kl.instances.near_twins(count)
        step = kl.solve_step(system, np.zeros(system.n), solver="clarabel")
        assert system.n - step.value == pytest.approx(lost, abs=0.01)


def test_freedman_fails_without_its_cap_on_the_game_that_stops_at_a_loss():
    coins = np.array(list(itertools.product([1, -1], repeat=10)))
    playing = np.hstack([np.ones((1024, 1)), (coins[:, :-1] > 0).cumprod(axis=1)])
    Z, W = (playing * coins).sum(axis=1), playing.sum(axis=1)
    assert W.mean() < 2 and np.mean(Z >= 10) == 1 / 1024 > 1 / 5000 > kl.bounds.freedman(10, 2, 1)
    assert np.mean((Z >= 10) & (W <= 2)) == 0


def test_the_blackboard_vectors_are_feasible_at_each_of_their_steps():
    for x in example.gamma * np.vstack([[0, 0], example.signs]).cumsum(axis=0) @ example.U.T:
        report = kl.check_step(example.system, x, example.U, a=example.a)
        assert report.feasible and report.value == pytest.approx(6)
        assert report.slack["proportional"] == pytest.approx([0.2, 0.2])
        assert len(report.slack["big"]) == 1


@pytest.mark.parametrize(
    ("preset", "broken"),
    [("cancelling", []), ("herd", ["proportional"]), ("lockstep", ["orthogonality"])],
)
def test_the_arrows_show_the_checkers_slack(preset, broken):
    widget = nb03_sdp_walk.six_arrows()
    widget.set(turn_2=30)
    widget.controls["preset"].value = "herd"  # choosing a preset undoes any turns
    widget.controls["preset"].value = preset
    U = geometry.polar(nb03_sdp_walk.PRESETS[preset])
    report = kl.check_step(kl.SetSystem(np.ones((2, 6))), nb03_sdp_walk.COLORS, U)
    assert report.broken == broken
    for title, family in zip(titles(widget)[1:], ("proportional", "orthogonality"), strict=True):
        shown = float(title.split()[-1]) * (-1 if "BROKEN" in title else 1)
        assert shown == pytest.approx(report.slack[family][0], abs=0.051)


def test_dragging_a_tip_turns_and_shortens_that_arrow_alone():
    widget = nb03_sdp_walk.two_arrows()
    touch(widget, "press", 0, 0.45, 0.9)
    touch(widget, "drag", 0, -0.5, 0)
    assert "‖u₀‖² = 1,  ‖u₁‖² = 0.25,  ⟨u₀, u₁⟩ = -0.5" in widget.status.value


def test_an_orthogonal_step_has_no_noise():
    widget = nb03_sdp_walk.energy_circle()
    assert titles(widget)[1].endswith("0.050 ± 0.300")
    touch(widget, "press", 0, 0.5, 0.5)
    assert titles(widget)[1].endswith("0.050 ± 0.000")


@pytest.mark.parametrize("attacked", [8, 12, 19, 20, 30])
def test_lemma_7_is_pushed_to_its_limit_with_no_kernel(attacked):
    M = nb04_duality.worst_matrix(attacked)
    assert M.shape == (400, 40) and np.linalg.matrix_rank(M) == 40
    assert np.linalg.norm(M, axis=0) == pytest.approx(1)
    quiet = duality.quiet_subspace(M)
    assert quiet.shape[1] == (40 - attacked if attacked < 20 else 40)
    assert np.linalg.norm(M @ quiet, 2) ** 2 <= 2


def test_the_count_fails_for_columns_that_are_too_long():
    squares, _ = duality.squared_singular_values(1.2 * nb04_duality.worst_matrix(25))
    assert (squares <= 2).sum() == 15


def test_the_plane_is_cut_where_the_proof_cuts_it():
    for place, words in {
        (16, 0): "Good",
        (17, 9): "event 2",
        (17, 10): "piece 0",
        (32, 30): "piece 0",
        (33, 30): "piece 1",
    }.items():
        assert words in nb05_energy_freedman.verdict(*place)


def test_the_bad_path_ends_at_a_worst_leaf():
    widget = nb07_komlos.tree()
    for flips in itertools.islice(itertools.product([False, True], repeat=8), 0, 256, 23):
        widget.set(**dict(zip(widget.controls, flips, strict=True)))
        assert widget.status.value.endswith(f"{'-' if flips[0] else '+'}1.9142.")


def test_walks_keep_to_the_plane_and_to_the_walls():
    for seed in range(5):
        path = nb01_discrepancy._wander(seed)
        held = (np.abs(path[:-1]) < 1).sum(axis=1) > 1
        assert np.abs(path[1:][held].sum(axis=1)).max() < 1e-8 and abs(path[-1].sum()) > 0.99
        path = nb02_barrier._phase(0.4, seed)
        assert np.abs(path.sum(axis=1)).max() <= 0.4 + 1e-8
        assert np.abs(path[-1]).max() == pytest.approx(1)


def test_the_primers_certificates_are_tight():
    plans, matrices = primer_sdp.linear_program(), primer_sdp.certificate()
    for widget, best, cheaper, title in (
        (plans, {"flour": 0.4, "oven": 0.2}, {"oven": 0.18}, "total ≤ 3.00"),
        (matrices, {"beta": 2, "p": 3}, {"p": 2.9}, "value ≤ 5.0"),
    ):
        widget.set(**best)
        assert titles(widget)[0] == f"Proves: {title}"
        widget.set(**cheaper)
        assert titles(widget)[0] == "Not a certificate"


def test_the_coin_tree_has_equal_means():
    widget = primer_martingales.coin_tree()
    assert "Z is 0, the mean of Z² is 5, and the mean of W is 5." in widget.status.value
    widget.set(first=2, won=3, lost=1)  # 4 + 2 × (9 + 1)/2
    assert "Z is 0, the mean of Z² is 14, and the mean of W is 14." in widget.status.value


def test_the_map_says_you_are_here_and_each_lesson_opens_with_a_live_figure():
    for number, path in enumerate(NOTEBOOKS[:8]):
        cells = load(path).cells
        first = next(cell for cell in cells if "image/png" in str(cell.get("outputs")))
        assert "live" in tags(first)
        assert any(cell.source == f"show.proof_map(here={number})" for cell in cells) == (
            number >= 3
        )


def test_both_bodies_have_measure_one_half_and_hold_the_good_sum():
    left, right = nb01_discrepancy.bodies().figure.axes
    fresh = np.random.default_rng(1).standard_normal((100_000, 2))
    shares = [body.get_path().contains_points(fresh).mean() for body in left.patches]
    assert min(shares) > 0.52 and shares[0] == pytest.approx(math.erf(1.1 / 2**0.5) ** 2, abs=0.01)
    sums, good = (line.get_xydata() for line in right.lines)
    for body in right.patches:
        assert body.get_path().contains_points(good).all()
        assert body.get_path().contains_points(sums).mean() < 0.5


def test_the_free_multipliers_lift_two_eigenvalues_and_no_more():
    widget = nb04_duality.free_multipliers()
    for values, title in (
        ({}, "0 of 6"),
        ({"alpha": 0.4}, "1 of 6"),
        ({"beta": 1}, "2 of 6"),
        ({"p": 3}, "Proves: value ≤ 18.0"),
    ):
        widget.set(**values)
        assert widget.figure.axes[0].get_title().startswith(title)


def test_the_twins_certificate_as_the_text_gives_it():
    *big, small = kl.instances.near_twins().matrix
    for alpha, price, certifies in ((2.2, 3.85, True), (2.1, 3.85, False), (2.2, 3.84, False)):
        Y = np.diag([0] * 5 + [price] + [1] * 29) + alpha * np.transpose(big) @ big
        Y += 0.6 * (np.outer(small, small) - 2 * np.diag(small))
        assert (np.linalg.eigvalsh(Y)[0] > 1 - 1e-9) == certifies


@pytest.mark.long
def test_locksteps_tail_follows_its_limit_and_the_lawful_walks_is_under_the_gaussian():
    small, large = nb05_energy_freedman.straight_tail().figure.axes
    for axes in (small, large):  # the colors of the notebook's opening figure
        shades = [(line.get_label(), line.get_color()) for line in axes.lines[:2]]
        assert shades == [("lawful", WALK), ("lockstep", ADVERSARY)]
    lawful = small.lines[0].get_ydata()
    large_lawful, lockstep, gaussian, limit = (line.get_ydata() for line in large.lines)
    assert large_lawful[[4, 8, 12, 16]] == pytest.approx(gaussian[[4, 8, 12, 16]], rel=0.25)
    assert lockstep[[4, 16, 28]] == pytest.approx(limit[[4, 16, 28]], rel=0.35)  # λ = 1, 4, 7
    assert lockstep[28] > 100 * gaussian[28] and lawful[16] < gaussian[16] < lockstep[16] / 2


def test_counting_elements_on_a_grid_gives_the_lawful_walks_tail():
    counted, walked = (
        nb05_energy_freedman._lawful_ends(64, 5, 5000),
        nb05_energy_freedman.rivals()[0].discrepancy,
    )
    assert np.mean(counted**2) == pytest.approx(2 * 64, rel=0.08)
    for level in (7, 15, 23):  # between the even numbers at which a set of 64 ends
        share = np.mean(np.abs(walked) > level)
        assert np.mean(np.abs(counted) > level) == pytest.approx(
            share, abs=4 * (share / 5000) ** 0.5
        )


def test_the_rounding_says_where_it_ended():
    widget = nb01_discrepancy.beck_fiala_moves()
    last = len(list(kl.baselines.beck_fiala_steps(kl.instances.random_incidence(24, 8, 2, 0), 0)))
    widget.set(move=last - 1)
    assert last < 24 and titles(widget)[0].startswith(f"After move {last - 1}:")
    for late in (last, 24):
        widget.set(move=late)
        assert titles(widget)[0] == f"Ended at move {last}: 24 of 24 frozen"


def test_the_dot_is_drawn_inside_the_cone_just_when_the_form_is_never_negative():
    widget = primer_sdp.cone()
    solid = widget.figure.axes[1]
    wires = np.vstack(solid.collections[0].get_segments())
    outline = Path(wires[ConvexHull(wires).vertices])
    for radius, angle in itertools.product((0.9, 1.1, 1.4), range(0, 360, 45)):
        ((lean, off),) = geometry.polar([angle], radius)
        widget.set(lean=round(lean * 20) / 20, off=round(off * 20) / 20)
        assert (titles(widget)[2] == "Never negative") == (radius < 1)
        assert outline.contains_point(solid.lines[-1].get_xydata()[-1]) == (radius < 1)


def test_a_set_that_never_moves_does_not_have_its_rounding_error_magnified():
    widget = nb05_energy_freedman.one_path()
    traces = (nb05_energy_freedman._trace(1, 32, 1, seed) for seed in range(100))
    seed = next(s for s, trace in enumerate(traces) if trace.injected[-1, 0] < 1e-9)
    widget.set(t=1, n=32, gamma=1, seed=seed)
    left, right = widget.figure.axes
    assert left.get_ylim()[1] > 6  # the line at a·t, which the legend names, is in view
    assert max(np.abs(line.get_ydata()).max() for line in right.lines) < 1e-9
    assert right.get_ylim()[1] >= 1 and "froze at its release" in widget.status.value
    widget.set(t=4, n=96, gamma=0.05)
    assert not widget.status.value


def truncation():
    return nb07_komlos.truncation(1 / np.sqrt(np.arange(1, 201)))


def test_doubling_n_charges_the_victim_one_more_root_t():
    widget = nb02_barrier.adversary()
    first, second = (line(move(widget, n=n), "the victim")[-1] for n in (512, 1024))
    assert second == first + 1


def test_promised_dimensions_follow_c_and_a():
    widget = nb04_duality.subspaces()
    for c, a in ((2, 6), (4, 3), (1.1, 3), (1.1, 6)):
        widths = [bar.get_width() for bar in move(widget, c=c, a=a).figure.axes[1].patches]
        found, promised = widths[:3], widths[3:]
        assert promised == pytest.approx([1 / c, 1 / a, max(0, 1 - 1 / c - 1 / a)])
        shares = widget.figure.axes[1]
        assert shares.texts[4].get_text() == f"{1 / a:.2f}"
        assert shares.get_xlim()[1] == pytest.approx(sum(promised))
        assert shares.get_title().endswith("no promise") == (c == 1.1)
        assert found[0] <= promised[0] and found[1] <= promised[1]
        assert "of rank 96" in widget.status.value  # no direction is quiet for free


def test_the_energy_widget_adds_up():
    widget = move(nb05_energy_freedman.one_path(), t=2, gamma=0.2)
    assert line(widget, "Q") + line(widget, "L") == pytest.approx(line(widget, "rise in E"))
    assert (line(widget, "W") <= line(widget, "2Q′")).all()


def test_the_checker_names_the_rule_that_was_switched_off():
    widget = nb03_sdp_walk.switch_off()
    for kind, verdict in (
        ("lockstep", "orthogonality"),
        ("herd", "proportional"),
        ("lawful", "none"),
    ):
        assert move(widget, kind=kind, size=16).status.value.endswith(f": {verdict}")
        assert ("worst case" in widget.status.value) == (kind != "lawful")
        for axes in widget.figure.axes:
            drawn = [patch.get_label().split(":")[0] for patch in axes.patches]
            assert sorted(drawn) == sorted({"lawful", kind})


def test_a_larger_lambda_keeps_less():
    widget = truncation()
    assert [
        len(move(widget, lam=lam).figure.axes[0].lines[-2].get_ydata()) for lam in (20, 100, 1000)
    ] == [0, 17, 200]
