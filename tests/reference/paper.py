"""The paper's regions and algorithms from their definitions, and games that exercise them."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import count, islice, permutations, product

import numpy as np

import perigame as pg
from perigame import paper
from tests.reference.bounds import best_partition
from tests.reference.games import any_game, random_perimeter
from tests.reference.geometry import intruders_of


class Literal:
    """Sets of intruders for each defender and each ordered pair, in the user's order."""

    def __init__(self, scenario):
        lap, intruders = scenario.perimeter.length, intruders_of(scenario)
        p, tie = scenario.defenders % lap, 1e-12 * lap
        self.order = np.argsort(p, kind="stable").tolist()
        self.everyone = set(range(len(intruders)))
        self.r_d = [
            {k for k, x in enumerate(intruders) if (s - x.a + tie) % lap <= x.b - x.a + 2 * tie}
            for s in p
        ]
        self.between, self.r_i, self.r_c, self.zone = {}, {}, {}, defaultdict(set)
        for start, width in product(range(len(p)), range(1, len(p) + 1)):
            i, *between, j = (self.order * 2)[start : start + width + 1]
            self.between[i, j], self.r_i[i, j], self.r_c[i, j] = between, set(), set()
            for (k, x), shift in product(enumerate(intruders), lap * np.arange(-2, 3)):
                u, v = p[i] + shift, p[j] + shift + lap * (start + width >= len(p))
                if x.a - tie <= u and v <= x.b + tie:
                    self.zone[i, j].add(k)
                if u < x.a - tie and x.b + tie < v:
                    self.r_i[i, j].add(k)
                    if i == j or x.margin(u, v) > tie:
                        self.r_c[i, j].add(k)

    def q(self, pair, without=()):
        return len(self.r_c[pair] - set(without)) - len(self.between[pair])

    def q_hat(self, pair, without=()):
        return len(self.r_i[pair] - set(without)) - len(self.between[pair])

    def q_lg(self, without=()):
        scores = np.zeros((len(self.order), len(self.order) + 1), int)
        for pair, between in self.between.items():
            scores[self.order.index(pair[0]), len(between) + 1] = self.q(pair, without)
        return best_partition(scores)

    def algorithm_2(self):
        removed = []
        for k in sorted(self.everyone):
            if self.q_lg([*removed, k]) < self.q_lg(removed):
                removed.append(k)
        return removed

    def algorithm_3(self, removed=()):
        """With no guard against conflicts. Equal regions go by rank, as the package takes them."""
        pincers, gone = [], set(removed)
        while tight := [pair for pair in self.between if self.q_hat(pair, gone) == 1]:
            m = max(tight, key=lambda pair: (len(self.between[pair]), self.order.index(pair[0])))
            intruder = min(self.r_i[m] - self.r_c[m] - gone)
            pincers.append((*m, intruder))
            gone.add(intruder)
        return pincers

    def algorithm_4_edges(self, pincers):
        """The intruders that each free defender, and each eligible pair, may take."""
        pairs, taken = [pincer[:2] for pincer in pincers], {pincer[2] for pincer in pincers}
        edges = {d: self.r_d[d] - taken for d in self.order if not any(d in m for m in pairs)}
        for k in pairs:
            sharing = [m for m in pairs if m != k and set(m) & set(k)]
            if all(len(self.between[k]) > len(self.between[m]) for m in sharing):
                edges[k] = self.zone[k] - taken
        return edges

    def q_mis(self):
        """By trying every choice, dominated pairs included."""

        @cache
        def conceded(k, used):
            if k == len(self.everyone):
                return 0
            options = [{d} for d in self.order if k in self.r_d[d]]
            for i, j in permutations(self.order, 2):
                if k not in self.r_c[i, j] | self.r_c[j, i]:
                    options.append({i, j})
            free = [conceded(k + 1, used | team) for team in options if not used & team]
            return min([1 + conceded(k + 1, used), *free])

        return conceded(0, frozenset())


def pincer_game(seed, most=9):
    """A game that meets the paper's condition and is packed with intruders in some ``R_pair``.

    In every third game they start exactly on barriers. In every other, some are uncapturable.
    """
    rng = np.random.default_rng(seed)
    perimeter, size = random_perimeter(rng), rng.integers(2, most + 1)
    posts = np.sort(rng.random(size)) * rng.choice([1, 1, 0.3]) * perimeter.length
    game = pg.Scenario(perimeter, rng.permutation(posts), [], 2.0, np.zeros(0))
    for _ in range(4 * size):
        first, nu = rng.integers(size), rng.choice([1, 1, 0.9, 0.5])
        right, left = posts[first], posts[(first + min(rng.geometric(0.5), size - 1)) % size]
        region = rng.choice(["R_pair", "R_pair", "R_I", "R_C"])
        ends = rng.choice(paper.barrier(region, perimeter, right, left, nu=nu, samples=9), 2)
        x = ends[0] if seed % 3 == 0 else ends[0] + rng.random() * (ends[1] - ends[0])
        if rng.random() < 0.15:  # Further out, toward the implicit zone.
            x = 3 * x - 2 * perimeter.point(perimeter.project(x))
        if perimeter.distance(x) > 1e-6 * perimeter.length and len(game.intruders) < size - 1:
            speeds = [*game.intruder_speed, 2 * nu]
            larger = replace(game, intruders=[*game.intruders, x], intruder_speed=speeds)
            removed = paper.remove_uncapturable(larger)
            if (seed % 2 or not removed) and paper.score_tables(
                only(larger, removed)
            ).q_hat.max() < 2:
                game = larger
    return game


def only(scenario, without):
    """`scenario`, less the intruders in `without`."""
    kept = [k for k in range(len(scenario.intruders)) if k not in without]
    speeds = np.broadcast_to(scenario.intruder_speed, len(scenario.intruders))
    return replace(scenario, intruders=scenario.intruders[kept], intruder_speed=speeds[kept])


@cache
def games_in_condition(wanted):
    """Games that meet the paper's condition: packed ones, and in turn those of `any_game`."""
    others = (s for s in map(any_game, count()) if pg.compare(s).paper_guarantee)
    mixed = (game for seed in count() for game in (pincer_game(seed), next(others)))
    return list(islice((game for game in mixed if len(game.intruders)), wanted))


def snapshot(game, row):
    """The scenario of the players who go on playing after this row of a game."""
    start = game.scenario
    defenders, intruders = game.defenders[row], game.intruders[row]
    live = ~np.isnan(game.intruders[row + 1, :, 0])
    speeds = np.broadcast_to(start.intruder_speed, len(live))[live]
    defenders = defenders[~np.isnan(game.defenders[row + 1])]
    return replace(start, defenders=defenders, intruders=intruders[live], intruder_speed=speeds)


def rammer(scenario, rammers):
    """An attack: `rammers` home in on defenders, and the rest wait a while and then run in."""
    perimeter, patience = scenario.perimeter, scenario.perimeter.length / 8
    speeds = np.broadcast_to(scenario.intruder_speed, len(scenario.intruders))

    def attack(state):
        targets = perimeter.point(perimeter.project(state.intruders))
        posts = perimeter.point(state.defenders[~np.isnan(state.defenders)])
        for k in rammers:
            targets[k] = posts[np.hypot(*(posts - state.intruders[k]).T).argmin()]
        way = (targets - state.intruders) @ [1, 1j]
        moving = np.isin(np.arange(len(way)), rammers) | (state.time > patience)
        return np.nan_to_num((moving * speeds * np.exp(1j * np.angle(way))).view(float)).reshape(
            -1, 2
        )

    return attack
