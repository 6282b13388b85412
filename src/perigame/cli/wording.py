"""Sentences about scenarios, solutions and games, for a person at a terminal."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from perigame.cli.fence_wording import fence_of, say_fence, say_shortcut
from perigame.cli.output import print_table, say
from perigame.cli.words import SHOWN, amount, count, say_rest

if TYPE_CHECKING:
    from perigame.bounds.solution import LocalGame, Solution
    from perigame.files.outlines.site import Site
    from perigame.paper.comparison import Comparison
    from perigame.play.record import Event, Game
    from perigame.scenario import Scenario


def say_site(site: "Site", file_name: str, with_frame: bool = False) -> None:
    """The route's length, and how it came from the file."""
    length = amount(site.length, site.unit)
    units = ", in the file's own units" if site.unit == "plain" else ""
    say(f"{site.name or file_name}: the patrol route is {length} long{units}.")
    say_hull(site)
    if not with_frame or site.crs is None:
        return
    error = f"{max(site.map_error, 1e-4):.2%}"
    if origin := site._frame.origin:
        plane = f"metres east and north of latitude {origin[1]:.6f}, longitude {origin[0]:.6f}"
    else:
        plane = "that grid, in metres"
    say(f"The file is in {site.crs}. The game is played in {plane}; lengths are within {error}.")


def say_hull(site: "Site") -> None:
    """Say that the route is the outline's convex hull, and what that adds."""
    ratio = site.hull_area_ratio
    if ratio is None:
        say("The patrol route is the outline's convex hull. The outline has no area to compare.")
    elif ratio > 1 + 1e-6:
        more = f"{ratio - 1:.1%} more" if ratio >= 1.001 else "under 0.1% more"
        say(
            f"The patrol route is the outline's convex hull, which encloses {more} area. "
            "The route named fence follows the real boundary."
        )
    else:
        say("The outline is convex, so the patrol route (its convex hull) is the outline itself.")


def say_scenario(scenario: "Scenario", site: "Site | None" = None) -> None:
    """Who plays, and round what."""
    title = f"{scenario.name}: " if scenario.name else ""
    say(
        f"{title}{count(len(scenario.defenders), 'defender')} against "
        f"{count(len(scenario.intruders), 'intruder')}, round a "
        f"{type(scenario.perimeter).__name__.lower()} of length "
        f"{amount(scenario.perimeter.length, site.unit if site else 'plain')}."
    )
    if fence := fence_of(scenario):
        say_fence(fence, site)
    elif site:
        say_hull(site)


def say_solution(solution: "Solution") -> None:
    """The value, the local games that force it, and what plain matching would concede."""
    lower, upper = solution.lower, solution.upper
    say()
    if solution.shortcut is not None:
        say_shortcut(solution)
    elif not solution.exact:
        say(
            f"Value: between {lower:,} and {count(upper, 'breach')}. The intruders can force "
            f"{lower:,} and the defenders can hold them to {upper:,}; the exact value is unknown."
        )
    elif upper:
        say(
            f"Value: {count(upper, 'breach')}. The intruders can force that many, and the "
            "defenders can hold them to it."
        )
    else:
        say("Value: 0 breaches. The defenders can stop every intruder.")
    saved = solution.q_mm - upper
    gain = f": cooperation saves {'' if solution.exact else 'at least '}{saved:,}" if saved else ""
    if solution.shortcut is None:
        say(f"One-on-one matching would concede {solution.q_mm:,}{gain}.")
    if lower > solution.q_lg:
        say(
            f"The intruders outnumber the defenders by {lower:,}, and a defender captures only one."
        )
    if games := solution.local_games:
        say()
        say(f"Local games that force {count(solution.q_lg, 'breach')} (players count from 0):")
        headings = ("arc between defenders", "defenders inside", "intruders", "breaches")
        print_table(headings, map(_local_game, games[:SHOWN]))
        say_rest(len(games))


def say_comparison(paper: "Comparison") -> None:
    """The paper's three bounds, and whether its theorem applies."""
    say()
    say("The paper's bounds:")
    cut_short = "" if paper.mis_optimal else "; the search timed out, so less may be possible"
    say(f"  Q_LG  = {paper.q_lg:,}, which local games force")
    say(f"  Q_MIS = {paper.q_mis:,}, which the best 1v1 and 2v1 assignments concede{cut_short}")
    say(f"  Q_MM  = {paper.q_mm:,}, which the best 1v1 assignments concede")
    dropped = f"drops intruder{'s' * (len(paper.removed) > 1)} {_members(paper.removed)}"
    if paper.removal_exhausted:
        say("Algorithm 2 runs out of intruders before Q_LG reaches 0.")
    else:
        say(
            f"Algorithm 2 {dropped if paper.removed else 'drops no intruder'}, "
            f"and leaves q_hat = {paper.q_hat}."
        )
    if paper.paper_guarantee:
        say("The paper's condition holds, so its own theorem makes Q_LG the value.")
    else:
        say(
            "The paper's condition (more defenders than intruders, and q_hat at most 1) fails, so "
            "it does not prove that Q_LG can be held. The bounds above need no condition."
        )


def say_game(game: "Game") -> None:
    """What happened, and what was promised."""
    from perigame.bounds.solve import worst_shortcut

    say()
    say(
        f"The {game.defense} defence against the {game.attack} attack: {game.captured:,} captured, "
        f"{count(game.score, 'breach')}, by time {amount(game.times[-1])}."
    )
    if game.events:
        _say_events(game)
    if game.timed_out:
        left = count(len(game.scenario.intruders) - len(game.events), "intruder")
        say(f"The game timed out with {left} still in play, so the score is not final.")
    span = f"{game.lower:,}" if game.lower == game.upper else f"{game.lower:,} to {game.upper:,}"
    say(f"Best play on both sides gives a score of {span}{', without delay' * bool(game.delay)}.")
    if shortcut := worst_shortcut(game.scenario):
        say(f"The fence has a shortcut: {shortcut}. perigame solve gives the ways out.")
    if game.guarantee is None:
        say("This defence has no guarantee here: another attack may score more.")
    else:
        say(f"This defence is guaranteed to concede at most {game.guarantee:,}, to any attack.")
    if near := game.near_misses:
        ample = f"{game._ample_reach:.3g}"
        say(
            f"{count(near, 'breach')} passed a free defender by a hair, less than {ample}, and a "
            f"defender captures only within its reach, which is {game.reach:g}. "
            f"Try --reach {ample}."
        )


def _say_events(game: "Game") -> None:
    lap = game.scenario.perimeter.length
    rows = [
        (
            amount(event.time),
            event.intruder,
            _outcome(game, event),
            amount(round(event.arc_length / lap, 9) % 1 * lap),
        )
        for event in game.events[:SHOWN]
    ]
    print_table(("time", "intruder", "outcome", "at arc length"), rows)
    say_rest(len(game.events))


def _outcome(game: "Game", event: "Event") -> str:
    if event.defender is not None:
        return f"captured by defender {event.defender}"
    miss = game.misses[event.intruder]
    return f"breach, missed by {amount(miss)}" if math.isfinite(miss) else "breach"


def say_written(*paths: Path | None) -> None:
    """Name the files that a command wrote."""
    if names := [str(path) for path in paths if path]:
        say()
        say(f"Wrote {', '.join(names)}.")


def _local_game(game: "LocalGame") -> tuple[object, ...]:
    arc = f"{game.right} and " + ("itself" if game.left == game.right else str(game.left))
    return arc, _members(game.defenders), _members(game.intruders), game.score


def _members(players: Sequence[int]) -> str:
    if len(players) > 6:
        return f"{', '.join(map(str, players[:3]))} and {len(players) - 3:,} more"
    return ", ".join(map(str, players)) or "none"
