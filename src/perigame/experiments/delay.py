"""What it costs the shield to see the intruders late."""

from functools import partial
from itertools import product

import numpy as np
from matplotlib.ticker import PercentFormatter

from perigame.bounds.solve import solve
from perigame.experiments.charts import SERIES, charts, curve
from perigame.experiments.findings import Finding, own
from perigame.experiments.item import (
    ATTACKS,
    Item,
    Progress,
    Row,
    column,
    mean_and_error,
    scenarios,
    select,
    tracked,
)
from perigame.play.simulate import simulate

DEFENDERS, DISTANCE, STEP = 12, 0.6, 0.005
REACHES = (0.0, 0.02, 0.05, 0.1)
DELAYS = (0.0, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15)


def cost_of_delay(quick: bool, progress: Progress) -> Item:
    """Play the same starts at each delay and reach."""
    games = scenarios(7, 2 if quick else 50, DEFENDERS, "even", DISTANCE)
    delays = (0.0, 0.05, 0.1) if quick else DELAYS
    upper = np.array([solve(game).upper for game in games])
    rows: list[Row] = []
    for reach, delay in tracked(product(REACHES, delays), progress):
        play = partial(simulate, dt=STEP, reach=reach, delay=delay)
        score = np.array([max(play(game, attack=a).score for a in ATTACKS) for game in games])
        rows.append(
            {"reach": reach, "delay": delay, "samples": len(games), "upper": upper.mean()}
            | mean_and_error("score", score)
            | {"beyond_upper_share": np.mean(score > upper)}
        )

    figure, (mean, share) = charts(
        ("What the shield concedes", "Delay", f"Mean score, of {DEFENDERS - 1}"),
        ("How often it concedes more than upper", "Delay", "Share of games"),
    )
    for reach, style in zip(REACHES, SERIES, strict=True):
        curve(mean, select(rows, reach=reach), "delay", "score", f"reach {reach:g}", **style)
        curve(share, select(rows, reach=reach), "delay", "beyond_upper_share", "", **style)
    mean.axhline(rows[0]["upper"], color="black", lw=0.8, label="upper, with no delay")
    mean.set_ylim(0, DEFENDERS - 0.5)
    share.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center", ncols=5, frameon=False, handlelength=2.8)

    method = (
        f"`shield` against the better of `{'` and `'.join(ATTACKS)}`: "
        f"{DEFENDERS} evenly spaced defenders and {DEFENDERS - 1} "
        f"intruders at distance {DISTANCE} from the unit circle, nu = 1, steps of {STEP}, the same "
        f"{len(games)} starts for every point. Mean `upper` is {rows[0]['upper']:.2f}. "
        "Bars are two standard errors. Under delay there is no guarantee, and neither "
        "attack aims to exploit the delay, so another may score more."
    )
    return Item(figure, rows, method, _findings(rows))


def _findings(rows: list[Row]) -> list[Finding]:
    groups = {
        "No delay": select(rows, delay=0.0),
        "Delay up to the reach": [row for row in rows if 0 < row["delay"] <= row["reach"]],
        "Delay beyond the reach": [row for row in rows if row["delay"] > row["reach"]],
    }
    findings = []
    for subject, part in groups.items():
        games, means = column(part, "samples"), column(part, "score")
        ours = (
            f"mean score {means.min():.2f} to {means.max():.2f}; above `upper` in "
            f"{games @ column(part, 'beyond_upper_share'):.0f} of {games.sum():.0f} games"
        )
        findings.append(own(subject, ours))
    return findings
