"""``Q_LG`` and the gap to ``Q_MM``, against the intruders' distance."""

from itertools import product

import numpy as np

from perigame.bounds.batch import solve_batch
from perigame.experiments.charts import DISTANCE, SERIES, charts, legends
from perigame.experiments.item import (
    CIRCLE,
    PLACEMENTS,
    Finding,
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
    cases = tracked(product(PLACEMENTS, DISTANCES), progress)
    rows = [statistics(placement, distance, samples) for placement, distance in cases]

    figure, axes = charts(
        ("The score that the intruders can force", DISTANCE, r"$Q_\mathrm{LG}$"),
        ("What matching gives away", DISTANCE, r"$Q_\mathrm{MM} - Q_\mathrm{LG}$"),
    )
    for ax, name in zip(axes, ("q_lg", "gap"), strict=True):
        for placement, style in zip(PLACEMENTS, SERIES, strict=False):
            part = select(rows, placement=placement)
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
    return Item(figure, rows, method, _findings(rows))


def _findings(rows: list[Row]) -> list[Finding]:
    near = select(rows, distance=0.1)

    def spread(name: str) -> str:
        return "; ".join(
            f"{row['placement']}: mean {row[f'{name}_mean']:.2f}, sd {row[f'{name}_sd']:.2f}, "
            f"{row[f'{name}_min']} to {row[f'{name}_max']}"
            for row in near
        )

    games = column(rows, "samples")
    unsettled = games @ (1 - column(rows, "exact_share"))
    trends, peaks = [], []
    for placement in PLACEMENTS:
        part = select(rows, placement=placement)
        means, peak = column(part, "q_lg_mean"), max(part, key=lambda row: row["gap_mean"])
        rises = np.count_nonzero(np.diff(means) > 0)
        trends.append(
            f"{placement}: {means[0]:.1f} at {DISTANCES[0]} to {means[-1]:.1f} at {DISTANCES[-1]}, "
            f"rising in {rises} of {len(means) - 1} steps"
        )
        peaks.append(
            f"{placement}: peaks at distance {peak['distance']}, at {peak['gap_mean']:.2f}"
        )
    return [
        Finding("`Q_LG` at distance 0.1", "about 20 ± 7", spread("q_lg")),
        Finding("`Q_MM - Q_LG` at distance 0.1", "up to about 15", spread("gap")),
        Finding("Mean `Q_LG` as the distance grows", "falls steadily to 0", "; ".join(trends)),
        Finding("Mean `Q_MM - Q_LG` as it grows", "rises, then falls", "; ".join(peaks)),
        Finding(
            "`lower < upper`", "not studied", f"in {unsettled:.0f} of {games.sum():,.0f} games"
        ),
    ]
