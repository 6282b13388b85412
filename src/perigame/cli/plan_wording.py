"""A plan in words, and as the object that ``--json`` prints."""

from decimal import ROUND_CEILING, Context
from itertools import groupby
from typing import TYPE_CHECKING, Any

from perigame.cli.output import print_table, say
from perigame.cli.reports import site_report
from perigame.cli.wording import SHOWN, amount, count, say_site

if TYPE_CHECKING:
    from perigame.planning.plan import Plan

ASSUMPTIONS = (
    "The intruders are first seen together, at the detection range from the route or further out, "
    "with the defenders at their posts.",
    "From then on every defender knows where everyone is, with no delay, and they cooperate as the "
    "shield defence does.",
    "Defenders move only along the route. Everyone turns and reaches full speed at once, on flat "
    "ground with no obstacles.",
    "A defender stops an intruder by meeting it on the route, and then leaves the game.",
    "No intruder is faster than the defenders: a faster one is outside the model.",
)


def plan_report(plan: "Plan") -> dict[str, Any]:
    """The answers, the question, and the posts in the file's own coordinates."""
    from perigame.files.scenarios import scenario_to_dict

    answers = ("defenders", "at_least", "team", "sure_breaches", "forced_breaches", "range_needed")
    question = ("intruders", "breaches", "detection_range", "defender_speed", "intruder_speed")
    return {key: getattr(plan, key) for key in answers + question} | {
        "site": site_report(plan.site),
        "posts": _posts(plan, plan.team),
        "tradeoff": plan.tradeoff,
        "attack": plan.attack and scenario_to_dict(plan.attack),
        "assumptions": ASSUMPTIONS,
    }


def say_plan(plan: "Plan", file_name: str, team_given: bool) -> None:
    """The answer, the posts, the trade-off and the assumptions."""
    unit = plan.site.unit
    pace = unit if unit == "plain" else "m/s"
    say_site(plan.site, file_name)
    say(
        f"Threat: {count(plan.intruders, 'intruder')} at speed "
        f"{amount(plan.intruder_speed, pace)}, first seen "
        f"{_rounded_up(plan.detection_range, unit)} out. Defenders' speed: "
        f"{amount(plan.defender_speed, pace)}. Acceptable: {count(plan.breaches, 'breach')}."
    )
    say()
    _say_answer(plan)
    if team_given:
        say()
        _say_team(plan)
    if plan.team:
        say()
        say(f"Posts, {amount(plan.site.length / plan.team, unit)} apart along the route:")
        posts = _posts(plan, SHOWN if plan.team <= SHOWN else SHOWN // 2)
        digits = "{:.7f}" if plan.site._frame.in_degrees else "{:.10g}"
        rows = [
            (n, amount(arc), digits.format(x), digits.format(y))
            for n, (arc, x, y) in enumerate(post.values() for post in posts)
        ]
        print_table(("post", "arc length", *list(posts[0])[1:]), rows)
        if len(posts) < plan.team:
            say(f"  ... and {plan.team - len(posts):,} more; --out FILE writes them all.")
    say()
    _say_tradeoff(plan)
    say()
    say("The model assumes:")
    for assumption in ASSUMPTIONS:
        say(f"- {assumption}")


def _say_answer(plan: "Plan") -> None:
    if not plan.defenders:
        say("No defenders are needed: every intruder may get through.")
        return
    if plan.defenders == plan.at_least:
        say(f"{plan.defenders:,} defenders are enough, and {plan.at_least:,} are necessary.")
    else:
        say(
            f"{plan.defenders:,} defenders are enough, and at least {plan.at_least:,} necessary. "
            "At so long a range, the least team that will do is not known more closely."
        )
    fewer = plan.at_least - 1
    say(
        f"Against {count(fewer, 'defender')}, wherever they stand, intruders who come in one group "
        f"score at least {plan._threat.forced_breaches(fewer):,}. --save-attack FILE writes that "
        "game, for perigame simulate."
    )


def _say_team(plan: "Plan") -> None:
    say(
        f"With {count(plan.team, 'defender')} you can be sure of at most "
        f"{count(plan.sure_breaches, 'breach')}; the best attack scores at least "
        f"{plan.forced_breaches:,}."
    )
    goal = f"to hold the intruders to {count(plan.breaches, 'breach')}"
    if plan.range_needed is not None:
        needed = _rounded_up(plan.range_needed, plan.site.unit)
        say(f"That team needs a detection range of {needed} {goal}.")
    else:
        proved = "" if plan.team < plan.intruders - plan.breaches else "proved to be "
        say(f"No detection range is {proved}enough for that team {goal}.")


def _say_tradeoff(plan: "Plan") -> None:
    rows = []
    for distance, group in groupby(plan.tradeoff, lambda row: row["detection_range"]):
        teams = [dict.fromkeys((row["at_least"], row["defenders"])) for row in group]
        cells = [" to ".join(f"{size:,}" for size in team) for team in teams]
        rows.append([_rounded_up(distance, plan.site.unit), *cells])
    say("Defenders needed, by detection range and acceptable breaches:")
    print_table(["range", *(count(level, "breach") for level in plan._breach_levels())], rows)


def _posts(plan: "Plan", most: int) -> list[dict[str, float]]:
    site, arcs = plan.site, plan.posts[:most]
    keys = ("arc_length", *(("lon", "lat") if site._frame.in_degrees else ("x", "y")))
    points = site._frame.to_file(site.perimeter.point(arcs)).tolist()
    return [dict(zip(keys, (s, *p), strict=True)) for s, p in zip(arcs, points, strict=True)]


def _rounded_up(distance: float, unit: str) -> str:
    """A range that was rounded down would no longer be enough."""
    return amount(float(Context(5, ROUND_CEILING).create_decimal(f"{distance:.14g}")), unit)
