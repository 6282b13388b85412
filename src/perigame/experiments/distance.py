"""``Q_LG`` and the gap to ``Q_MM``, against the intruders' distance."""

import math
from collections.abc import Callable
from itertools import pairwise, product

import numpy as np

from perigame.bounds.batch import solve_batch
from perigame.experiments.charts import DISTANCE, SERIES, charts, legends
from perigame.experiments.findings import ABOUT, Finding, about, checked, own, unless_quick
from perigame.experiments.item import (
    CIRCLE,
    PLACEMENTS,
    Item,
    Progress,
    Row,
    column,
    select,
    starts,
    tracked,
)

DEFENDERS = 40
DISTANCES = [n / 100 for n in (*range(1, 21), *range(22, 31, 2), 35, 40, 45, 50, 60, 70, 85, 100)]
QUOTED = 0.1  # The one distance for which the paper's text gives numbers.
FAR = 3.0  # Off the chart: where we look for the scores to have reached zero.
CHANCE = 3  # Two means differ if they are more than this many standard errors apart.


def statistics(placement: str, distance: float, samples: int) -> Row:
    """The spread of ``Q_LG`` and of ``Q_MM - Q_LG`` over random starts."""
    bounds = solve_batch(CIRCLE, *starts(4, samples, DEFENDERS, placement, distance))
    row: Row = {"placement": placement, "distance": distance, "samples": samples}
    for name, values in (("q_lg", bounds.q_lg), ("gap", bounds.q_mm - bounds.q_lg)):
        row |= {f"{name}_mean": values.mean(), f"{name}_sd": values.std(ddof=1)}
        row |= {f"{name}_min": values.min(), f"{name}_max": values.max()}
    return row | {"exact_share": bounds.exact.mean()}


def scores(quick: bool, progress: Progress) -> Item:
    """The paper's statistical figure."""
    samples = 200 if quick else 10_000
    cases = tracked(product(PLACEMENTS, [*DISTANCES, FAR]), progress)
    rows = [statistics(placement, distance, samples) for placement, distance in cases]

    figure, axes = charts(
        ("The score that the intruders can force", DISTANCE, r"$Q_\mathrm{LG}$"),
        ("What matching gives away", DISTANCE, r"$Q_\mathrm{MM} - Q_\mathrm{LG}$"),
    )
    for ax, name in zip(axes, ("q_lg", "gap"), strict=True):
        for placement, style in zip(PLACEMENTS, SERIES, strict=False):
            part = _charted(rows, placement)
            mean, low, high = (column(part, f"{name}_{key}") for key in ("mean", "min", "max"))
            style = style | {"marker": ""}
            ax.plot(DISTANCES, mean, label=f"{placement} defenders: mean", **style)
            label, color = f"{placement} defenders: least to most", style["color"]
            ax.fill_between(DISTANCES, low, high, fc=color, alpha=0.16, label=label)
            ax.plot(
                DISTANCES, np.transpose([low, high]), color=color, ls=style["linestyle"], lw=0.5
            )
        ax.set(xlim=(0, DISTANCES[-1]), ylim=(0, None))
        ax.locator_params(axis="y", integer=True)
    legends(*axes)

    method = (
        f"{DEFENDERS} defenders against {DEFENDERS - 1} intruders on the unit circle, nu = 1, "
        f"{samples:,} starts at each distance. The bearings of the intruders are uniform."
    )
    games = column(rows, "samples")
    unsettled = games @ (1 - column(rows, "exact_share"))
    ours = own("How often `lower < upper`", f"in {unsettled:.0f} of {games.sum():,.0f} games")
    return Item(figure, rows, method, [*quoted_numbers(rows, quick), *trends(rows), ours])


def quoted_numbers(rows: list[Row], quick: bool) -> list[Finding]:
    """The numbers that the paper gives for one distance, without saying for which placement."""

    def compared(
        subject: str, paper: str, stated: int, measure: Callable[[Row], float], shown: str
    ) -> Finding:
        near = select(rows, distance=QUOTED)
        close = [row["placement"] for row in near if about(measure(row), stated)]
        return checked(
            f"{subject} at distance {QUOTED}",
            paper=paper,
            ours="; ".join(f"{row['placement']}: {shown.format(**row)}" for row in near),
            check=f"Within {ABOUT:.0%} of {stated} for either placement, since the paper names "
            f"none. That holds for: {', '.join(close) or 'neither'}.",
            holds=close,
        )

    mean = compared(
        "Mean `Q_LG`",
        "about 20",
        20,
        lambda row: row["q_lg_mean"],
        "{q_lg_mean:.2f}, sd {q_lg_sd:.2f}",
    )
    spread = compared(
        "Half the range of `Q_LG`",
        "± 7, which we read as its figure's envelope",
        7,
        lambda row: (row["q_lg_max"] - row["q_lg_min"]) / 2,
        "from {q_lg_min} to {q_lg_max}",
    )
    gap = compared(
        "Largest `Q_MM - Q_LG`",
        "about 15",
        15,
        lambda row: row["gap_max"],
        "{gap_max}, with mean {gap_mean:.2f} and sd {gap_sd:.2f}",
    )
    return [mean, unless_quick(quick, spread), unless_quick(quick, gap)]


def trends(rows: list[Row]) -> list[Finding]:
    """What the paper says of the shapes of the curves, for both placements."""
    far, least = select(rows, distance=FAR), int(column(rows, "gap_min").min())
    falls, humps, scores, peaks = [], [], [], []
    for placement in PLACEMENTS:
        part = _charted(rows, placement)
        first, last, peak = part[0], part[-1], max(part, key=lambda row: row["gap_mean"])
        rises = sum(_exceeds(later, earlier, "q_lg") for earlier, later in pairwise(part))
        falls.append(rises == 0 and _exceeds(first, last, "q_lg"))
        humps.append(_exceeds(peak, first, "gap") and _exceeds(peak, last, "gap"))
        scores.append(
            f"{placement}: {first['q_lg_mean']:.1f} at {first['distance']} to "
            f"{last['q_lg_mean']:.1f} at {last['distance']}, "
            f"rising in {rises} of {len(part) - 1} steps"
        )
        peaks.append(
            f"{placement}: peaks at {peak['gap_mean']:.2f}, at distance {peak['distance']}"
        )
    beyond_chance = f"by more than {CHANCE} standard errors"
    return [
        checked(
            "Mean `Q_LG` as the distance grows",
            paper="falls steadily",
            ours="; ".join(scores),
            check=f"It ends lower than it starts, and rises at no step, {beyond_chance}.",
            holds=all(falls),
        ),
        checked(
            "`Q_LG` far away",
            paper="tends to 0",
            ours="; ".join(f"{row['placement']}: at most {row['q_lg_max']}" for row in far),
            check=f"It is 0 in every start at distance {FAR:g}.",
            holds=all(row["q_lg_max"] == 0 for row in far),
        ),
        checked(
            "Mean `Q_MM - Q_LG` as the distance grows",
            paper="rises, then falls",
            ours="; ".join(peaks),
            check=f"Its peak is above both ends of the curve, {beyond_chance}.",
            holds=all(humps),
        ),
        checked(
            "Least `Q_MM - Q_LG`",
            paper="never negative",
            ours=f"{least}, in {column(rows, 'samples').sum():,.0f} games",
            check="It is at least 0 in every game.",
            holds=least >= 0,
        ),
    ]


def _charted(rows: list[Row], placement: str) -> list[Row]:
    return [row for row in select(rows, placement=placement) if row["distance"] != FAR]


def _exceeds(one: Row, other: Row, name: str) -> bool:
    """Whether the mean of `name` is higher in `one` than in `other`, beyond chance."""
    error = math.sqrt(sum(row[f"{name}_sd"] ** 2 / row["samples"] for row in (one, other)))
    return bool(one[f"{name}_mean"] - other[f"{name}_mean"] > CHANCE * error)
