"""The three bounds and their run times, against the size of the teams."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from perigame import paper
from perigame._jit.budget import BUDGET
from perigame.bounds.independent_set import TIME_LIMIT, independent_set
from perigame.bounds.pairing import guarding, maximum_matching
from perigame.bounds.solve import solve
from perigame.experiments.charts import SERIES, charts, curve, legends
from perigame.experiments.findings import Finding, about, checked, not_compared, unless_quick
from perigame.experiments.item import (
    Item,
    Progress,
    Row,
    column,
    mean_and_error,
    scenarios,
    tracked,
)
from perigame.paper.arguments import ranked
from perigame.scenario import Scenario
from perigame.viz.palette import LIGHT

SIZES = (5, 10, 15, 20, 25, 30, 40, 60, 80, 100, 150, 200)
PAPER_LIMIT = 25  # The most intruders for which the paper reports Q_MIS.
BOUNDS = {"q_lg": r"$Q_\mathrm{LG}$", "q_mis": r"$Q_\mathrm{MIS}$", "q_mm": r"$Q_\mathrm{MM}$"}
TIMINGS = {
    "removal": "LGR: Algorithm 2",
    "mis": "MIS",
    "mm": "MM",
    "assignment": "LGR: Algorithms 3 and 4",
    "solve": "pg.solve",
}


@BUDGET.compiling()
def scaling(quick: bool, progress: Progress) -> Item:
    """The figure of the paper's appendix, carried further."""
    sizes, samples = ((5, 15, 25, 40), 6) if quick else (SIZES, 100)
    _measure(PAPER_LIMIT, 3)  # So that no compiling or importing is timed.
    rows = [_measure(size, samples) for size in tracked(sizes, progress)]

    figure, (bounds, share, times) = charts(
        ("The three bounds", "Intruders", "Mean bound, as a share of the intruders"),
        ("Where MIS falls short", "Intruders", f"Share with {BOUNDS['q_mis']} > {BOUNDS['q_lg']}"),
        ("Run time", "Intruders", "Mean CPU seconds a game"),
    )
    for (key, label), style in zip(BOUNDS.items(), SERIES, strict=False):
        bounds.plot(sizes, column(rows, key) / sizes, label=label, **style)
    curve(share, rows, "intruders", "mis_worse_share", "", **SERIES[1])
    plain = {"color": LIGHT["ink"], "marker": "x", "markersize": 4, "lw": 1}
    for (key, label), style in zip(TIMINGS.items(), [*SERIES, plain], strict=True):
        curve(times, rows, "intruders", f"{key}_seconds", label, **style)
    for ax in (bounds, share, times):
        ax.set_xscale("log")
        ticks = [size for size in (5, 10, 25, 50, 100, 200) if size <= sizes[-1]]
        ax.set_xticks(ticks, map(str, ticks))
        ax.set_xticks([], minor=True)
    share.axvline(PAPER_LIMIT, color=LIGHT["muted"], lw=1, ls=":", label="the paper's largest MIS")
    bounds.set_ylim(0, 1)
    share.set_ylim(-0.03, 1.03)
    times.set_yscale("log")
    times.set_ylim(top=30 * times.get_ylim()[1])  # Room for the legend.
    legends(bounds, share, times)

    method = (
        f"N_A intruders at distance pi / N_D from the unit circle, N_D = N_A + 1 evenly spaced "
        f"defenders, nu = 1, {samples} starts of each size. MIS is an integer programme, solved by "
        f"HiGHS within {TIME_LIMIT:g} s. Times are those of the machine that made this report. "
        "Bars are two standard errors."
    )
    return Item(figure, rows, method, bounds_compared(rows, quick) + times_compared(rows, quick))


def _measure(size: int, samples: int) -> Row:
    games = scenarios(5, samples, size + 1, "even", math.pi / (size + 1))
    seconds: Row = {}

    def timed(name: str, work: Callable[..., Any], *arguments: Sequence[Any]) -> list[Any]:
        started = time.process_time()
        results = list(map(work, *arguments))
        seconds[f"{name}_seconds"] = (time.process_time() - started) / samples
        return results

    solutions = timed("solve", solve, games)
    timed("assignment", paper.assign_1v1, games, timed("removal", paper.remove_uncapturable, games))
    timed("mm", _match, games)
    sets = timed("mis", lambda s: independent_set(ranked(s.scenario)[0], s.upper), solutions)
    q_lg, q_mm = np.array([(solution.q_lg, solution.q_mm) for solution in solutions]).T
    q_mis = np.array([found.conceded for found in sets])
    row: Row = {"intruders": size, "samples": samples}
    for name, values in zip(BOUNDS, (q_lg, q_mis, q_mm), strict=True):
        row |= mean_and_error(name, values)
    row |= mean_and_error("mis_worse_share", q_mis > q_lg)
    row["out_of_order"] = np.count_nonzero((q_lg > q_mis) | (q_mis > q_mm))
    return row | {"mis_unproved": sum(not found.optimal for found in sets)} | seconds


def _match(scenario: Scenario) -> object:
    game, _ = ranked(scenario)
    return maximum_matching(*guarding(game.table, game.posts, game.pad))


def bounds_compared(rows: list[Row], quick: bool) -> list[Finding]:
    """What the paper says of the three bounds."""
    last, total = rows[-1], int(column(rows, "samples").sum())
    in_order = total - int(column(rows, "out_of_order").sum())
    shown = [row for row in rows if row["intruders"] in (5, PAPER_LIMIT, last["intruders"])]
    theirs = [row for row in rows if row["intruders"] <= PAPER_LIMIT]
    mis_worse = column(theirs, "mis_worse_share").mean()
    order = checked(
        "`Q_LG <= Q_MIS <= Q_MM`",
        paper="always",
        ours=f"in {in_order:,} of {total:,} games",
        check="It holds in every game.",
        holds=in_order == total,
    )
    matching = checked(
        "Mean `Q_MM - Q_LG`, by N_A",
        paper="MM is suboptimal",
        ours=", ".join(f"{row['q_mm'] - row['q_lg']:.2f} at {row['intruders']}" for row in shown),
        check="It is positive at every size.",
        holds=all(row["q_mm"] > row["q_lg"] for row in rows),
    )
    independent = checked(
        "Games with `Q_MIS > Q_LG`, by N_A",
        paper=f"MIS is often optimal but not always, up to {PAPER_LIMIT}",
        ours=", ".join(f"{row['mis_worse_share']:.0%} at {row['intruders']}" for row in shown),
        check=f"Of the games up to {PAPER_LIMIT}, they are some and fewer than half.",
        holds=0 < mis_worse < 0.5,
    )
    return [order, unless_quick(quick, matching), unless_quick(quick, independent)]


def times_compared(rows: list[Row], quick: bool) -> list[Finding]:
    """What the paper says of how the run times grow."""
    last, total = rows[-1], int(column(rows, "samples").sum())
    proved = total - int(column(rows, "mis_unproved").sum())
    large = rows[len(rows) // 2 :]  # Where fixed costs matter least.
    sizes = column(large, "intruders")

    def growth(
        subject: str, name: str, paper: str, check: str, holds: Callable[[float], bool]
    ) -> Finding:
        seconds = column(large, f"{name}_seconds")
        if not seconds.all():
            reason = "No time was measured."
            return not_compared(
                subject, paper=paper, ours="too quick for this clock", reason=reason
            )
        power = np.polyfit(np.log(sizes), np.log(seconds), 1)[0]
        ours = f"{1000 * seconds[-1]:.2g} ms at {last['intruders']}; grows as N_A^{power:.1f}"
        check = f"The power fitted from {sizes[0]:.0f} intruders up is {check}"
        finding = checked(subject, paper=paper, ours=ours, check=check, holds=holds(power))
        return unless_quick(quick, finding)

    subquadratic = ("grows more slowly than N_A^2", "below 2.", lambda power: power < 2)
    return [
        growth(
            "Time of Algorithm 2",
            "removal",
            "grows as N_A^5",
            "about 5. Expect less: here the algorithm finds `Q_LG` with perigame's own solver.",
            lambda power: about(power, 5),
        ),
        growth("Time of Algorithms 3 and 4", "assignment", *subquadratic),
        growth("Time of MM", "mm", *subquadratic),
        not_compared(
            "Time of MIS",
            paper=f"grows faster than any power, and the search stops at {PAPER_LIMIT} intruders",
            ours=f"{1000 * last['mis_seconds']:.0f} ms at {last['intruders']}; "
            f"proved optimal in {proved:,} of {total:,} games",
            reason="The paper times an exhaustive search, and we solve an integer programme.",
        ),
    ]
