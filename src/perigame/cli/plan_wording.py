"""A plan in words."""

from decimal import ROUND_CEILING, Context
from itertools import groupby
from typing import TYPE_CHECKING, Any

from perigame.cli.output import print_table, say
from perigame.cli.plan_report import places
from perigame.cli.sector_wording import duration, say_audit, say_limits, say_sectors, say_terms
from perigame.cli.wording import say_site
from perigame.cli.words import SHOWN, amount, count

if TYPE_CHECKING:
    from perigame.planning.plan import Plan


def say_plan(plan: "Plan", file_name: str, team_given: bool) -> None:
    """The answer, the posts, what would help, and the assumptions."""
    _say_question(plan, file_name)
    if plan.audit is not None:
        say()
        say_audit(plan)
    say()
    _say_answer(plan)
    if plan.method == "patrol" and plan.defenders:
        say()
        _say_what_a_patrol_leaves_out(plan)
    if team_given and not plan.impossible:
        say()
        _say_team(plan)
    if plan.sectors:
        say()
        say_sectors(plan)
        say_limits(plan)
    elif plan.team:
        say()
        _say_posts(plan)
    say()
    _say_tradeoff(plan)
    _say_levers(plan)
    say()
    say("The model assumes:")
    for assumption in plan.assumptions:
        say(f"- {assumption}")


def _say_question(plan: "Plan", file_name: str) -> None:
    unit = plan.site.unit
    if plan.route == "hull":
        say_site(plan.site, file_name)
    else:
        route = "the fence" if plan.route == "fence" else "the fence, with its inlets bridged"
        units = ", in the file's own units" if unit == "plain" else ""
        length = amount(plan.site.length, unit)
        say(f"{plan.site.name or file_name}: the route is {route}, {length} long{units}.")
    seen = [f"{_rounded_up(plan.detection_range, unit)} out"] if plan.detection_range else []
    seen += [f"by {count(len(plan.sensors), 'sensor')}"] if plan.sensors else []
    say(
        f"Threat: {count(plan.intruders, 'intruder')} at speed "
        f"{_speed(plan.intruder_speed, unit)}, first seen {' or '.join(seen)}. Defenders' speed: "
        f"{_speed(plan.defender_speed, unit)}. Acceptable: {count(plan.breaches, 'breach')}."
    )
    if plan.method == "sectors":
        say_terms(plan)


def _say_answer(plan: "Plan") -> None:
    enough, necessary = plan.defenders, plan.at_least
    if enough is None:
        say(f"No plan: {plan.impossible}.")
        return
    if not enough:
        say("No defenders are needed: every intruder may get through.")
        return
    verdict = f"{count(enough, 'defender')} {'is' if enough == 1 else 'are'} enough, and "
    if enough == necessary:
        say(f"{verdict}{necessary:,} {'is' if enough == 1 else 'are'} necessary.")
    elif plan.method == "patrol":
        say(
            f"{verdict}at least {necessary:,} necessary. "
            "At so long a range, the least team that will do is not known more closely."
        )
    else:
        alert = ", even with no delay or reaction time" * bool(plan.delay or plan.reaction_time)
        say(f"{verdict}at least {necessary:,} necessary{alert}. Both figures are proved.")
    if plan.audit is not None or not necessary:
        return
    fewer = necessary - 1
    how, saved = "come in one group", "writes that game, for perigame simulate"
    if plan.attack_runs:
        how = "run along the fence together until too few are beside them"
        saved = "writes that game, which plays itself if the name ends in .html"
    elif plan.reach:
        saved += f" --reach {plan.reach:g}"
    say(
        f"Against {count(fewer, 'defender')}, wherever they stand, intruders who {how} "
        f"score at least {plan._forced_on(fewer):,}. --save-attack FILE {saved}."
    )


def _say_what_a_patrol_leaves_out(plan: "Plan") -> None:
    if plan.post_offset > 1e-6 * plan.site.length:
        offset = amount(plan.post_offset, plan.site.unit)
        say(f"The posts are on the hull, up to {offset} from the real outline.")
    say(
        "This plan has no margin for delay: if the defenders see or react any later, or the "
        "intruders come in waves, it promises nothing. --delay and --reaction-time plan for that."
    )
    other = plan.on_fence
    if isinstance(other, str):
        say(f"There is no sector plan on the real fence: {other}.")
    elif other is not None:
        say(
            f"A sector plan on the real fence, which holds at any timing, needs "
            f"{count(other.team, 'defender')} at {count(len(other.sectors), 'post')}: "
            "give --route fence."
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


def _say_posts(plan: "Plan") -> None:
    say(f"Posts, {amount(plan.site.length / plan.team, plan.site.unit)} apart along the route:")
    posts = places(plan, plan.posts[: SHOWN if plan.team <= SHOWN else SHOWN // 2])
    digits = "{:.7f}" if plan.site._frame.in_degrees else "{:.10g}"
    rows = [
        (n, amount(arc), digits.format(x), digits.format(y))
        for n, (arc, x, y) in enumerate(post.values() for post in posts)
    ]
    print_table(("post", "arc length", *list(posts[0])[1:]), rows)
    if len(posts) < plan.team:
        say(f"  ... and {plan.team - len(posts):,} more; --out FILE writes them all.")


def _say_tradeoff(plan: "Plan") -> None:
    rows = [
        [_rounded_up(distance, plan.site.unit) if distance else "as drawn", *map(_teams, group)]
        for distance, group in groupby(plan.tradeoff, lambda row: row["detection_range"])
    ]
    scaled = " (every sensor's range changes in proportion)" * (
        len(rows) > 1 and bool(plan.sensors)
    )
    say(f"Defenders needed, by detection range{scaled} and acceptable breaches:")
    print_table(["range", *(count(level, "breach") for level in plan._breach_levels())], rows)


def _say_levers(plan: "Plan") -> None:
    for key, title, heading, spell in (
        ("breach_time", "the shortest breach time", "breach time", duration),
        ("defender_speed", "their speed", "speed", _speed),
    ):
        if plan.defenders != 0 and (rows := plan.levers.get(key)):
            say()
            say(f"Defenders needed, by {title}:")
            cells = [(spell(row["value"], plan.site.unit), _teams(row)) for row in rows]
            print_table((heading, count(plan.breaches, "breach")), cells)


def _teams(row: dict[str, Any]) -> str:
    """From the team that is necessary to the one that is enough."""
    if row["defenders"] is None:
        return "no plan"
    return " to ".join(f"{size:,}" for size in dict.fromkeys((row["at_least"], row["defenders"])))


def _speed(speed: float, unit: str) -> str:
    return amount(speed, unit if unit == "plain" else "m/s")


def _rounded_up(distance: float, unit: str) -> str:
    """A range that was rounded down would no longer be enough."""
    return amount(float(Context(5, ROUND_CEILING).create_decimal(f"{distance:.14g}")), unit)
