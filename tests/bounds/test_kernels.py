import numpy as np

from perigame.bounds import tree
from perigame.bounds.ranks import guard_ranks, most_ranks_within, post, rank_before
from perigame.bounds.staircase import EXACT, Staircases
from perigame.bounds.sweep import ONE_LAP, SCORE, advance
from perigame.geometry.convex import window_table
from perigame.geometry.shape import LAP, TIE
from tests.reference.bounds import arc_counts
from tests.reference.games import any_game
from tests.reference.geometry import intruders_of


def test_ranks_match_a_search_of_the_unrolled_perimeter():
    rng = np.random.default_rng(0)
    for count in range(1, 20):
        posts = np.sort(rng.choice(rng.uniform(0, LAP, 12), count)) - 1
        unrolled = (posts + LAP * np.arange(-9, 9)[:, None]).ravel()
        assert [post(posts, j) for j in range(-9 * count, 9 * count)] == unrolled.tolist()
        table = np.zeros((30, 8))
        table[:, 5:7] = np.sort(rng.uniform(-30, 30, (30, 2)))
        expected = np.searchsorted(unrolled, table[:, 5:7] + [-0.1, 0.1]) - 9 * count - [1, 0]
        assert (guard_ranks(table, posts, 0.1) == expected).all()
        assert [rank_before(posts, a - 0.1) for a in table[:, 5]] == expected[:, 0].tolist()
        assert [rank_before(posts, s) for s in posts] == list(np.searchsorted(posts, posts) - 1)
        length = rng.uniform(0, 20)
        last = np.searchsorted(unrolled, unrolled[:count] + length, side="right") - 1
        assert most_ranks_within(posts, length) == (last - np.arange(count)).max()


def test_the_tree_matches_plain_suffix_sums():
    rng = np.random.default_rng(0)
    for window in (1, 2, 3, 8, 13):
        nodes, values, tokens = tree.new_tree(window), [], np.zeros(100, int)
        for newest in range(100):
            values.append(newest // 2 + int(rng.integers(-9, 9)))
            tree.open_position(nodes, newest, values[-1])
            was, now = rng.integers(max(newest - window + 1, 0), newest + 1, 2)
            was = was if tokens[was] else -1
            tree.move_token(nodes, newest, was, now)
            tokens[was] -= was >= 0
            tokens[now] += 1
            totals = values + np.cumsum(tokens[::-1])[::-1][: newest + 1]
            assert tree.maximum(nodes, newest) == (totals.max(), newest - totals[::-1].argmax())
            if now:
                assert tree.maximum_before(nodes, newest, now) == totals[:now].max()


def test_a_sweep_of_arcs_within_a_lap_matches_its_recurrence():
    for seed in range(100):
        scenario = any_game(seed, 8)
        shape, defenders, intruders, nu = scenario._scaled()
        posts, table, lap = (
            np.sort(defenders),
            window_table(shape, intruders, nu),
            scenario.perimeter.length,
        )
        count, start = len(posts), seed % len(posts)
        held = arc_counts(intruders_of(scenario), posts * lap / LAP, lap, 1e-12 * lap)
        scores = [0]
        for t in range(1, 4 * count):
            widths = range(1, min(t, count) + 1)
            scores.append(
                max(scores[t - w] + held[(start + t - w) % count, w] - (w - 1) for w in widths)
            )

        guards, detail = guard_ranks(table, posts, TIE), np.full(len(table), EXACT, np.int8)
        page = np.empty((999, 3), np.int32), np.empty(count, np.int32), np.array([0, 0, count, 0])
        stairs = Staircases(table, guards, detail, posts, TIE, *page, np.zeros(1, bool))
        history = np.empty((4 * count, 2), np.int64)
        advance(shape, stairs, tree.new_tree(count), history, start, 0, 4 * count, ONE_LAP)
        assert history[:, SCORE].tolist() == scores, seed
