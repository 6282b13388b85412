import numpy as np

from perigame.bounds import tree
from perigame.bounds.ranks import guard_ranks, most_ranks_within, post, rank_before
from perigame.geometry.shape import LAP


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
