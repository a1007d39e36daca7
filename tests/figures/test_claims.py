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
    nb06_termination,
    nb07_komlos,
    nb11_komlos_theorem,
    nb12_three_bad_events,
    primer_martingales,
    primer_sdp,
)
from komlos_teaching.live import geometry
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
    [("cancelling", []), ("herd", ["proportional"]), ("seesaw", ["orthogonality"])],
)
def test_the_arrows_show_the_checkers_slack(preset, broken):
    widget = nb05_energy_freedman.six_arrows()
    widget.set(turn_2=30)
    widget.controls["preset"].value = "herd"  # choosing a preset undoes any turns
    widget.controls["preset"].value = preset
    U = geometry.polar(nb05_energy_freedman.PRESETS[preset])
    report = kl.check_step(kl.SetSystem(np.ones((2, 6))), nb05_energy_freedman.COLORS, U)
    assert report.broken == broken
    for title, family in zip(titles(widget)[1:], ("proportional", "orthogonality"), strict=True):
        shown = float(title.split()[-1]) * (-1 if "BROKEN" in title else 1)
        assert shown == pytest.approx(report.slack[family][0], rel=0.05)


def test_dragging_a_tip_turns_and_shortens_that_arrow_alone():
    widget = nb03_sdp_walk.two_arrows()
    touch(widget, "press", 0, 0.45, 0.9)
    touch(widget, "drag", 0, -0.5, 0)
    assert "‖u₀‖² = 1,  ‖u₁‖² = 0.25,  ⟨u₀, u₁⟩ = -0.5" in widget.status.value


def test_an_orthogonal_step_has_no_noise():
    widget = nb05_energy_freedman.energy_circle()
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
        assert words in nb12_three_bad_events.verdict(*place)


def test_the_bad_path_ends_at_a_worst_leaf():
    widget = nb07_komlos.tree()
    for flips in itertools.islice(itertools.product([False, True], repeat=8), 0, 256, 23):
        widget.set(**dict(zip(widget.controls, flips, strict=True)))
        assert widget.status.value.endswith(f"{'-' if flips[0] else '+'}1.9142.")


def test_walks_keep_to_the_plane_and_to_the_walls():
    for seed in range(5):
        path = nb01_discrepancy.wander(seed)
        held = (np.abs(path[:-1]) < 1).sum(axis=1) > 1
        assert np.abs(path[1:][held].sum(axis=1)).max() < 1e-8 and abs(path[-1].sum()) > 0.99
        path = nb02_barrier.one_phase(0.4, seed)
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
        drawn = (cell for cell in cells if "image/png" in str(cell.get("outputs")))
        first = next(cell for cell in drawn if "proof_map" not in cell.source)
        assert "live" in tags(first)
        assert any(cell.source == f"show.proof_map(here={number})" for cell in cells) == (
            number >= 3
        )


def test_both_bodies_have_measure_one_half_and_hold_the_good_sum():
    left, right = nb01_discrepancy.bodies().axes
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
    traces = (nb05_energy_freedman.real_trace(1, 32, 1, seed) for seed in range(100))
    seed = next(s for s, trace in enumerate(traces) if trace.injected[-1, 0] < 1e-9)
    widget.set(t=1, n=32, gamma=1, seed=seed)
    left, right, _ = widget.figure.axes
    assert left.get_ylim()[1] > 6  # the line at 6t, which the legend names, is in view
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


def test_the_energy_widget_adds_up():
    widget = move(nb05_energy_freedman.one_path(), t=2, gamma=0.2)
    assert line(widget, "Q") + line(widget, "L") == pytest.approx(line(widget, "R"))
    assert (line(widget, "W") <= line(widget, "2Q′")).all()


def test_a_larger_lambda_keeps_less():
    widget = truncation()
    assert [
        len(move(widget, lam=lam).figure.axes[0].lines[-2].get_ydata()) for lam in (20, 100, 1000)
    ] == [0, 17, 200]


def test_short_arrows_still_break_the_constraint():
    widget = nb05_energy_freedman.six_arrows()
    lengths = [name for name in widget.controls if name.startswith("length")]
    widget.set(**dict.fromkeys(lengths, 0.05))
    assert len(lengths) == 6 and titles(widget)[2].startswith("BROKEN")


def test_equal_arrows_share_a_label():
    widget = move(nb03_sdp_walk.two_arrows(), turn_1=-60)
    assert [text.get_text() for text in widget.figure.axes[0].texts][-1] == "u₀,u₁"


def test_only_mixtures_near_the_middle_obey_both_constraints():
    widget, good = nb04_duality.two_moves(), []
    for share in np.arange(21) / 20:
        *_, first, _, second = titles(move(widget, share=share))[0].split()
        good += [share] * (max(float(first), float(second)) <= 0)
    assert good == [0.45, 0.5, 0.55]


@pytest.mark.parametrize("gamma", [0.03, 0.05, 0.3, 0.5])
@pytest.mark.parametrize("budget", [12, 96, 384])
def test_the_lines_are_those_that_lemma_13_proves(gamma, budget):
    theta, nu = nb05_energy_freedman.rates(budget, gamma)
    assert min(theta, nu) > 0
    assert (theta + 2 * nu) ** 2 == pytest.approx(nu * (1 - 2 * nu * gamma**2 * budget))


@pytest.mark.parametrize(
    ("size", "together", "least", "most"),
    [(382, 2 / 382, 0.12, 0.25), (94, 2 / 94, 0, 0.03), (94, 1, 1, 1)],
)
def test_the_shares_of_built_sets_that_leave_on_fresh_seeds(size, together, least, most):
    time, D, R, W = nb05_energy_freedman.rigid_walk(size, together, 0.05, 600, seed=77)
    theta, nu = nb05_energy_freedman.rates(size + 2, 0.05)
    assert least <= (theta * abs(D) - nu * R >= np.log(40)).any(axis=0).mean() <= most
    assert R.max() <= size + 1e-9 and np.mean(D[-1] ** 2) == pytest.approx(W[-1].mean(), rel=0.25)
    assert (abs(D) >= nb05_energy_freedman.freedman_bound(W, size)).any(axis=0).mean() < 0.06


def test_the_count_of_sets_that_leave_is_that_of_the_picture():
    widget = nb05_energy_freedman.tracking()
    assert titles(widget)[0] == "0 of 80 sets leave the lines"
    axes = move(widget, kind="seesaw", t=64).figure.axes[0]
    R, D = axes.lines[2].get_data()
    assert titles(widget)[0].startswith(f"{len(R)} of 96") and "worst case" in widget.status.value
    assert len(R) > 5 and (abs(D) >= np.interp(R, *axes.lines[0].get_data())).all()


@pytest.mark.parametrize(("target", "draws"), [(4, 20), (12, 20), (4, 80), (12, 80)])
def test_the_test_of_fairness_is_right_at_the_ends_of_its_sliders(target, draws):
    p = target / nb06_termination.colony()[1]
    low, high = nb06_termination.fair_range(p, draws)
    fair = np.random.default_rng(0).binomial(draws, p, (5000, len(p)))
    assert ((fair < low) | (fair > high)).any(axis=1).mean() < 0.01
    assert (draws * nb06_termination.winners("rigged", target, 0) > high).any()


@pytest.mark.parametrize("side", [18, 36, 144])
def test_the_tents_shift_distance_is_that_of_a_sample_from_it(side):
    rng = np.random.default_rng(0)
    for d in (1, 4, 64):
        # Under the squared tent, the distance from the middle has the law Beta(1, 3).
        x = side * rng.beta(1, 3, (40_000, d)) * rng.choice([-1, 1], (40_000, d))
        ratios = (side - abs(x - 6 / d**0.5)).clip(min=0) / (side - abs(x))
        sampled = 1 - (ratios**2).prod(axis=1).clip(max=1).mean()
        assert nb11_komlos_theorem.tent_distance(d, side) == pytest.approx(sampled, abs=0.005)
