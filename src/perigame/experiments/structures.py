"""The implicit and the sequential structure, alone and in a game of six against five."""

from importlib.resources import as_file, files

import numpy as np
from matplotlib.axes import Axes

from perigame.experiments.charts import caption, maps, one_view
from perigame.experiments.item import CIRCLE, Finding, Item, Progress, Row
from perigame.files.scenarios import load
from perigame.paper.comparison import compare
from perigame.play.record import PINCER, ROLES, Game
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
        ours = (
            f"resolves at t = {game.times[changes[-1]]:.3f}, before the first arrival at "
            f"{game.events[0].time:.3f}; {_scores(scenario)}"
        )
        findings.append(Finding(f"The {name.lower()} structure", "both are captured", ours))
    caption(figure, titles)
    return Item(figure, rows, f"`lgr` against `{ATTACK}` on the unit circle, nu = 1.", findings)


def example(quick: bool, progress: Progress) -> Item:
    """A snapshot at the start and at each change of the pincers."""
    scenario = six_against_five()
    game, bounds = simulate(scenario, "lgr", ATTACK), compare(scenario)
    changes = transitions(game)
    figure, axes = maps(2, len(changes) // 2 + 1)
    titles = _story(game, changes, axes[: len(changes) + 1], "")
    for spare in axes[len(changes) + 1 :]:
        spare.remove()
    caption(figure, titles)

    counts = ", ".join(f"{len(pincers(game, row))} at t = {game.times[row]:.3f}" for row in changes)
    values = f"{bounds.q_lg}, {bounds.q_mis}, {bounds.q_mm}"
    findings = [
        Finding("`Q_LG`, `Q_MIS`, `Q_MM`", "0, not given, 1", values),
        Finding("Pincers in play", "fewer at each transition", counts),
        Finding("Score", "0 under LGR", _scores(scenario)),
    ]
    method = (
        f"`lgr` against `{ATTACK}` on the unit circle, nu = 1. The paper gives no coordinates; "
        "this game comes from a seeded search for its features: `examples/six_against_five.json`."
    )
    return Item(figure, _tracks(game), method, findings)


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


def _scores(scenario: Scenario) -> str:
    names = ("lgr", "shield", "mis", "mm")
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
