"""What the paper leaves open: how often its condition holds, and what each defence concedes."""

from itertools import product

import numpy as np
from matplotlib.ticker import PercentFormatter

from perigame.bounds.batch import solve_batch
from perigame.bounds.removal import meets_condition
from perigame.experiments.charts import DISTANCE, SERIES, charts, curve, legends
from perigame.experiments.distance import DEFENDERS
from perigame.experiments.findings import Finding, checked, own
from perigame.experiments.item import (
    ATTACKS,
    CIRCLE,
    PLACEMENTS,
    Item,
    Progress,
    Row,
    column,
    mean_and_error,
    scenarios,
    select,
    starts,
    tracked,
)
from perigame.play.simulate import simulate

DISTANCES = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1.0)
DEFENSES = ("shield", "lgr", "mis", "mm")


def coverage(placement: str, distance: float, samples: int) -> Row:
    """How often the paper's theorem settles a game, and how often ours does."""
    posts, points = starts(6, samples, DEFENDERS, placement, distance)
    holds = meets_condition(CIRCLE._shape, posts, points, np.ones(DEFENDERS - 1))
    exact = solve_batch(CIRCLE, posts, points).exact
    return (
        {"placement": placement, "distance": distance, "samples": samples}
        | mean_and_error("condition_share", holds)
        | mean_and_error("exact_share", exact)
    )


def conceded(placement: str, distance: float, count: int) -> Row:
    """By how much the better of the attacks scores above `lower`, against each defence."""
    games = scenarios(6, count, DEFENDERS, placement, distance)
    posts, points = starts(6, count, DEFENDERS, placement, distance)
    in_condition = meets_condition(CIRCLE._shape, posts, points, np.ones(DEFENDERS - 1))
    row: Row = {"played": count, "played_in_condition": np.count_nonzero(in_condition)}
    for defense in DEFENSES:
        plays = [[simulate(game, defense, attack) for attack in ATTACKS] for game in games]
        worst = [max(both, key=lambda game: game.score) for both in plays]
        excess = np.array([game.score - game.lower for game in worst])
        unsure = np.array([any(game.guarantee is None for game in both) for both in plays])
        row |= {f"{defense}_score": np.mean([game.score for game in worst])}
        row |= mean_and_error(f"{defense}_excess", excess)
        row |= {f"{defense}_above_lower": np.count_nonzero(excess > 0)}
        row |= {f"{defense}_above_in_condition": np.count_nonzero(excess[in_condition] > 0)}
        optimal = [both[ATTACKS.index("optimal")] for both in plays]
        row |= {f"{defense}_below_lower": sum(game.score < game.lower for game in optimal)}
        row |= {f"{defense}_no_guarantee": np.count_nonzero(unsure)}
    return row


def open_questions(quick: bool, progress: Progress) -> Item:
    """Solve many starts at each distance, and play the first of them."""
    distances, samples, played = ((0.05, 0.1, 0.5), 100, 2) if quick else (DISTANCES, 2000, 30)
    rows = [
        coverage(placement, distance, samples) | conceded(placement, distance, played)
        for placement, distance in tracked(product(PLACEMENTS, distances), progress)
    ]

    above = "Mean score above lower"
    figure, (shares, *scores) = charts(
        ("Games whose value is certified", DISTANCE, "Share of games"),
        *((f"Conceded by {placement} defenders", DISTANCE, above) for placement in PLACEMENTS),
    )
    for n, (placement, ax) in enumerate(zip(PLACEMENTS, scores, strict=True)):
        part = select(rows, placement=placement)
        curve(shares, part, "distance", "exact_share", f"lower = upper, {placement}", **SERIES[n])
        label = f"paper's condition, {placement}"
        curve(shares, part, "distance", "condition_share", label, **SERIES[n + 2])
        for defense, style in zip(DEFENSES, SERIES, strict=True):
            hollow = {"markersize": 8, "fillstyle": "none"} if defense == "shield" else {}
            curve(ax, part, "distance", f"{defense}_excess", defense, **style | hollow)
    shares.set_ylim(min(0.5, column(rows, "condition_share").min() - 0.25), 1.02)
    shares.yaxis.set_major_formatter(PercentFormatter(1))
    scores[1].set_ylim(scores[0].get_ylim()[0], max(ax.get_ylim()[1] for ax in scores))
    scores[0].set_ylim(scores[1].get_ylim())
    legends(shares, *scores)

    method = (
        f"{DEFENDERS} against {DEFENDERS - 1} on the unit circle, nu = 1. Each point of (a) is "
        f"{samples:,} starts. The first {played} of them are played by each defence against "
        f"`{'` and `'.join(ATTACKS)}`, and the higher score counts. Bars are two standard errors."
    )
    return Item(figure, rows, method, theorems(rows) + _own_findings(rows))


def theorems(rows: list[Row]) -> list[Finding]:
    """The paper's two bounds, against the games that were played.

    The defenders outnumber the intruders in all of them, so `lower` is the paper's ``Q_LG``.
    """

    def total(key: str) -> int:
        return int(column(rows, key).sum())

    below = sum(total(f"{defense}_below_lower") for defense in DEFENSES)
    above, covered = total("lgr_above_in_condition"), total("played_in_condition")
    return [
        checked(
            "Theorem 1",
            paper="the intruders can score `Q_LG` against any defence",
            ours=f"`optimal` scores less in {below} of {len(DEFENSES) * total('played'):,} games",
            check="It never scores less, against any of the four defences.",
            holds=below == 0,
        ),
        checked(
            "Theorem 3",
            paper="under its condition, LGR concedes at most `Q_LG`",
            ours=f"`lgr` concedes more in {above} of the {covered} starts that meet the condition",
            check="Some starts meet it, and in none of them does either attack score more.",
            holds=covered > 0 and above == 0,
        ),
    ]


def _own_findings(rows: list[Row]) -> list[Finding]:
    def share(key: str) -> str:
        near = ", ".join(f"{r[key]:.1%} {r['placement']}" for r in select(rows, distance=0.1))
        low = min(rows, key=lambda row: row[key])
        least = f"{low[key]:.2%} ({low['placement']}, distance {low['distance']})"
        return f"at distance 0.1: {near}; least {least}"

    def outcome(defense: str) -> str:
        above, unsure = (
            column(rows, f"{defense}_{k}").sum() for k in ("above_lower", "no_guarantee")
        )
        return (
            f"above `lower` in {above:.0f} of {column(rows, 'played').sum():.0f} starts, "
            f"by {column(rows, f'{defense}_excess').mean():.2f} on average over all"
        ) + (f"; no guarantee in {unsure:.0f}" if unsure else "")

    return [
        own("How often the paper's condition holds", share("condition_share")),
        own("How often `lower == upper`", share("exact_share")),
        *(own(f"Score against `{name}`", outcome(name)) for name in DEFENSES),
    ]
