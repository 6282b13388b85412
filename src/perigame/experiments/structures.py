"""The implicit and the sequential structure, alone and in a game of six against five."""

from importlib.resources import as_file, files
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from perigame.experiments.charts import caption, maps, one_view
from perigame.experiments.findings import Finding, checked, own
from perigame.experiments.item import CIRCLE, Item, Progress, Row
from perigame.files.scenarios import load
from perigame.paper.comparison import compare
from perigame.play.record import ONE_ON_ONE, PINCER, ROLES, Game
from perigame.play.simulate import simulate
from perigame.play.world import NOBODY
from perigame.scenario import Scenario
from perigame.viz import plot_game, plot_snapshot

ATTACK = "optimal"
STRUCTURES = {
    "Implicit": Scenario(CIRCLE, [0.97, 2.17], [[0.2, 1.68], [-0.25, 2.15]]),
    "Sequential": Scenario(CIRCLE, [0.85, 1.42, 2.04], [[0.4, 1.61], [-0.23, 1.42]]),
}


def six_against_five() -> Scenario:
    """The game that `perigame.experiments.search` finds."""
    with as_file(files("perigame.experiments") / "six_against_five.json") as path:
        return load(path)


def structures(quick: bool, progress: Progress) -> Item:
    """Each structure at its start, once it has resolved, and played out."""
    figure, axes = maps(2, 3)
    rows, titles, findings = [], [], []
    for (name, scenario), panels in zip(STRUCTURES.items(), (axes[:3], axes[3:]), strict=True):
        game = simulate(scenario, "lgr", ATTACK)
        changes = transitions(game)
        titles += _story(game, [changes[0], changes[-1]], panels, f"{name}, ")
        rows += [{"structure": name.lower()} | row for row in _tracks(game)]
        findings += structure_findings(f"The {name.lower()} structure", game)
    caption(figure, titles)
    return Item(figure, rows, f"`lgr` against `{ATTACK}` on the unit circle, nu = 1.", findings)


def example(quick: bool, progress: Progress) -> Item:
    """A snapshot at the start and at each change of the pincers."""
    scenario = six_against_five()
    game = simulate(scenario, "lgr", ATTACK)
    changes = transitions(game)
    figure, axes = maps(2, len(changes) // 2 + 1)
    titles = _story(game, changes, axes[: len(changes) + 1], "")
    for spare in axes[len(changes) + 1 :]:
        spare.remove()
    caption(figure, titles)

    method = (
        f"`lgr` against `{ATTACK}` on the unit circle, nu = 1. The paper gives no coordinates; "
        "this game comes from a seeded search for its features: `examples/six_against_five.json`."
    )
    return Item(figure, _tracks(game), method, example_findings(game))


def structure_findings(name: str, game: Game) -> list[Finding]:
    """What the paper says of both structures, against a `game` of one."""
    q_mis = compare(game.scenario).q_mis
    return [
        _resolves(f"{name}: assignments", game),
        checked(
            f"{name}: score",
            paper="both intruders are captured, which MIS cannot promise",
            ours=f"`{game.defense}` concedes {game.score}, and `Q_MIS` is {q_mis}",
            check="The score is 0, and `Q_MIS` is more.",
            holds=game.score == 0 < q_mis,
        ),
        own(f"{name}: other defences", _other_scores(game.scenario)),
    ]


def example_findings(game: Game) -> list[Finding]:
    """What the paper says of its example, against a `game` like it."""
    bounds, changes = compare(game.scenario), transitions(game)
    counts = [len(pincers(game, row)) for row in changes]
    return [
        checked(
            "The start",
            paper="`Q_LG` = 0, `Q_MM` = 1, and `q_hat` at most 1",
            ours=f"`Q_LG` = {bounds.q_lg}, `Q_MM` = {bounds.q_mm}, `q_hat` = {bounds.q_hat}",
            check="They agree. The game was chosen so that they would.",
            holds=(bounds.q_lg, bounds.q_mm) == (0, 1) and bounds.q_hat <= 1,
        ),
        checked(
            "Pincers in play",
            paper="fewer at each transition",
            ours=", ".join(
                f"{count} at t = {game.times[row]:.3f}"
                for count, row in zip(counts, changes, strict=True)
            ),
            check="There are several at first, and their number falls at every change.",
            holds=counts[0] > 1 and all(before > after for before, after in pairwise(counts)),
        ),
        _resolves("Assignments", game),
        checked(
            "Score",
            paper="0 under LGR",
            ours=f"`{game.defense}` concedes {game.score}",
            check="It is 0.",
            holds=game.score == 0,
        ),
        own("`Q_MIS`", str(bounds.q_mis)),
        own("Other defences", _other_scores(game.scenario)),
    ]


def _resolves(subject: str, game: Game) -> Finding:
    """Whether the pincers end before any intruder arrives, leaving each a defender of its own."""
    last, intruders = transitions(game)[-1], len(game.scenario.intruders)
    assigned = game.assignments[last]
    alone = len(set(assigned["intruder"][assigned["role"] == ONE_ON_ONE].tolist()))
    ended, arrival = game.times[last], game.events[0].time
    return checked(
        subject,
        paper="all become 1v1 before any intruder arrives",
        ours=f"{alone} of {intruders} are 1v1 at t = {ended:.3f}; "
        f"the first arrives at {arrival:.3f}",
        check="The game starts with a pincer. When the last one ends, nobody has arrived, and "
        "every intruder has a defender of its own.",
        holds=pincers(game, 0) and ended < arrival and alone == intruders,
    )


def pincers(game: Game, row: int) -> list[tuple[int, int]]:
    """The pairs ``(right, left)`` that close in the step after `row`."""
    assigned, lap = game.assignments[row], game.scenario.perimeter.length
    pairs = set()
    for one in np.flatnonzero(assigned["role"] == PINCER).tolist():
        other = int(assigned["partner"][one])
        counter_clockwise = (
            game.defenders[row + 1, one] - game.defenders[row, one]
        ) % lap < lap / 2
        pairs.add((one, other) if counter_clockwise else (other, one))
    return sorted(pairs)


def transitions(game: Game) -> list[int]:
    """The first row, and each at which the pincers change."""
    held = [pincers(game, row) for row in range(len(game.times))]
    return [row for row, pairs in enumerate(held) if row == 0 or pairs != held[row - 1]]


def _story(game: Game, rows: list[int], axes: list[Axes], prefix: str) -> list[str]:
    """Snapshots of `rows` and then the whole game, in one view. Returns their titles."""
    titles = []
    for row, ax in zip(rows, axes, strict=False):
        pairs = pincers(game, row)
        plot_snapshot(game, game.times[row], ax, regions=pairs, legend=False)
        state = f"{len(pairs)} pincer{'s' * (len(pairs) > 1)}" if pairs else "all 1v1"
        titles.append(f"{prefix}t = {game.times[row]:.3f}: {state}")
    plot_game(game, axes[-1], legend=False)
    one_view(*axes, floor=0.0)
    return [*titles, f"Played out: {game.captured} captured, {game.score} through"]


def _other_scores(scenario: Scenario) -> str:
    names = ("shield", "mis", "mm")
    return ", ".join(
        f"`{name}` concedes {simulate(scenario, name, ATTACK).score}" for name in names
    )


def _tracks(game: Game) -> list[Row]:
    posts, rows = CIRCLE.point(game.defenders), []
    for row, time in enumerate(game.times.tolist()):
        for initial, places in (("D", posts[row]), ("A", game.intruders[row])):
            for n in np.flatnonzero(~np.isnan(places[:, 0])):
                x, y = places[n].tolist()
                rows.append({"time": time, "player": f"{initial}{n}", "x": x, "y": y})
                if initial == "D":
                    role, *links = game.assignments[row, n].tolist()
                    named = zip(("intruder", "partner", "implicit"), links, strict=True)
                    rows[-1] |= {"role": ROLES[role]} | {k: v for k, v in named if v != NOBODY}
    return rows
