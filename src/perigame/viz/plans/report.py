"""A plan as one web page that works offline and prints well.

Text enters the page only through `_tag`, which escapes whatever is not `Html` already.
"""

import base64
import html
import io
import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import groupby
from string import Template
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from perigame import __version__
from perigame._atomic import replacing
from perigame.files.text import PathLike, as_path, printable
from perigame.viz.plans.maps import draw_attack, draw_map
from perigame.viz.plans.wording import LEFT_OUT, LIMITS, Wording, teams
from perigame.viz.replay import asset, replay_html, script_digest
from perigame.viz.words import count

if TYPE_CHECKING:
    from perigame.planning.plan import Plan

MAX_ROWS = 1_000  # Of posts, and of weak spots.
MAX_REPLAYED = 1_000  # Players on both sides together.
WIDTH, LEGEND = 7.4, 0.7  # Of a map, and the height of its legend, in inches.


class Html(str):
    """Markup, as opposed to text."""


def save_report(plan: "Plan", path: PathLike) -> None:
    """Write the report, whole or not at all."""
    page = report_html(plan)
    with replacing(as_path(path)) as scratch:
        scratch.write_text(page, encoding="utf-8")


def report_html(plan: "Plan") -> str:
    """The page. It holds all that it needs, and is forbidden to load more."""
    words = Wording(plan)
    parts = (_summary, _audit, _posts, _tradeoffs, _attack, _assumptions)
    return Template(asset("report.html")).substitute(
        title=_text(plan.site.name or "The site"),
        style=asset("report.css"),
        body="\n".join(_tag("section", *found) for part in parts if (found := part(words))),
        digest=script_digest(),
        version=__version__,
    )


def _summary(words: Wording) -> list[Html]:
    plan = words.plan
    terms = (_tag("div", _tag("dt", name), _tag("dd", value)) for name, value in words.terms())
    about = "A map of the site with its numbered posts, which the table of posts also lists."
    return [
        _tag("p", words.answer(), id="answer"),
        _tag("p", " ".join(words.findings())),
        *([_tag("p", words.audit(), id="verdict")] if plan.audit else []),
        _picture(plan, partial(draw_map, plan), 5.3, about),
        _tag("dl", *terms),
    ]


def _audit(words: Wording) -> list[Html]:
    plan = words.plan
    if not (spots := plan.weak_spots[:MAX_ROWS]):
        return []
    axes, places = _coordinates(plan, [spot.worst for spot in spots])
    rows = [
        (
            f"W{number}",
            *place,
            words.length(spot.length),
            words.time(spot.seconds) if spot.seconds < math.inf else "nobody comes",
        )
        for number, (spot, place) in enumerate(zip(spots, places, strict=True), 1)
    ]
    return [
        _tag("h2", "Weak spots of the present posts"),
        _tag("p", "Along each, intruders who come together get through. Its worst point is given."),
        _table(("Weak spot", *axes, "Length", "Defenders are late by"), rows, id="weak-spots"),
        *_rest(len(plan.weak_spots), "perigame plan --json lists them all"),
    ]


def _posts(words: Wording) -> list[Html]:
    plan, layout = words.plan, words.plan._layout
    if not len(layout.posts):
        return []
    axes, places = _coordinates(plan, layout.posts[:MAX_ROWS].tolist())
    heads = ["Post", *axes, "Defenders", "Orders"]
    rows = [[str(n), *place, f"{layout.crews[n]:,}"] for n, place in enumerate(places)]
    if plan.sectors:
        heads.append("Limited by")
        note = "Left and right are as you face out from the site, measured along the route."
        for n, row in enumerate(rows):
            row += [words.orders(n), LIMITS[plan.sectors[n].limit]]
    else:
        note = f"The posts are {words.length(plan.site.length / plan.team)} apart."
        for n, row in enumerate(rows):
            row.append(f"Wait {words.length(layout.posts[n])} along the route from post 0.")
        rows[0][-1] = "Wait at the start of the route, which runs counter-clockwise."
    datum = (
        " Coordinates are in WGS 84." if plan.site.crs else " Coordinates are the outline's own."
    )
    return [
        _tag("h2", "Orders for every post"),
        _list("ol", words.standing_orders()),
        _tag("h2", "The posts"),
        _tag("p", note + datum),
        _table(heads, rows, id="posts"),
        *_rest(len(layout.posts), "a CSV export has them all"),
    ]


def _tradeoffs(words: Wording) -> list[Html]:
    plan = words.plan
    if plan.defenders == 0:
        return []
    by_range = [
        [words.length(distance, 5) if distance else "as drawn", *map(teams, group)]
        for distance, group in groupby(plan.tradeoff, lambda row: row["detection_range"])
    ]
    now = [row["detection_range"] for row in plan.tradeoff[:: len(plan._breach_levels())]]
    levels = [count(level, "breach") for level in plan._breach_levels()]
    tables = [_table(("Detection range", *levels), by_range, len(now) // 2)]
    times = getattr(plan.perimeter, "breach_time", [0.0])
    for key, head, spell, present in (
        ("breach_time", "Least time to get through", words.time, min(times)),
        ("defender_speed", "Defenders' speed", words.speed, plan.defender_speed),
    ):
        if rows := plan.levers.get(key):
            cells = [(spell(row["value"]), teams(row)) for row in rows]
            marked = int(np.argmin([abs(row["value"] - present) for row in rows]))
            tables.append(_table((head, "Team"), cells, marked))
    note = (
        "The team that is enough if one thing changes. The shaded row is this plan. A figure in "
        "brackets is the team below which failure is certain."
        + " Every sensor's range changes in proportion."
        * (bool(plan.sensors) and len(now) > 1)
    )
    return [
        _tag(
            "div",
            _tag("h2", "What would help"),
            *(_tag("p", limit) for limit in words.limits()),
            _tag("p", note),
            _tag("div", *tables, id="tradeoffs"),
            **{"class": "whole"},
        )
    ]


def _attack(words: Wording) -> list[Html]:
    plan = words.plan
    if plan.audit is not None and not plan.weak_spots:
        return []
    team = plan.at_least - 1 if plan.audit is None else len(plan.audit.posts)
    heading = _tag("h2", "The worst attack")
    if team + plan.intruders > MAX_REPLAYED:
        cause = f"A report replays at most {MAX_REPLAYED:,} players. --save-attack writes the game."
        return [heading, _tag("p", cause)]
    if (game := plan.replay()) is None:
        return []
    if plan.audit is None:
        how = "run along the fence until too few are near" if plan.attack_runs else "come together"
        story = (
            f"This is why fewer will not do. Against {count(team, 'defender')}, one fewer than is "
            f"necessary, the intruders {how}"
        )
    else:
        story = "Against the present posts, the intruders come together at W1"
    story += f", and {game.score:,} of {plan.intruders:,} get{'s' * (game.score == 1)} through."
    if not plan.attack_runs:
        story += " A defender who could not be in time may not set out at all."
    about = "A map of where everyone starts, and of the intruders' way."
    still = _picture(plan, partial(draw_attack, plan.site, game), 3.6, about)
    frame = {"title": "The replay of the worst attack", "sandbox": "allow-scripts"}
    return [
        _tag(
            "div", heading, _tag("p", story), _tag("div", still, id="still"), **{"class": "whole"}
        ),
        _tag("iframe", srcdoc=replay_html(game, shortcut=False), **frame),
    ]


def _assumptions(words: Wording) -> list[Html]:
    return [
        _tag("h2", "What the plan assumes"),
        _list("ul", words.plan.assumptions),
        _tag("h2", "What it leaves out"),
        _list("ul", LEFT_OUT),
    ]


def _coordinates(plan: "Plan", arcs: Sequence[float]) -> tuple[list[str], list[list[str]]]:
    """Two headings, and each of `arcs` in latitude and longitude, or else in the file's numbers."""
    site, points = plan.site, plan.perimeter.point(arcs)
    if site.crs is not None:
        places = [[f"{lat:.6f}", f"{lon:.6f}"] for lon, lat in site.to_lonlat(points)]
        return ["Latitude", "Longitude"], places
    digits = max(5 - math.floor(math.log10(site.length)), 0)
    return ["x", "y"], [[f"{v:.{digits}f}" for v in one] for one in site._frame.to_file(points)]


def _picture(plan: "Plan", draw: Callable[[Axes], None], tallest: float, about: str) -> Html:
    """A map that is as tall as the site's shape asks, up to `tallest` inches."""
    across, up = np.ptp(plan.perimeter.outline(), axis=0)
    height = float(np.clip(WIDTH * up / across + 1, 3, tallest)) + LEGEND
    figure, stream = Figure(figsize=(WIDTH, height)), io.BytesIO()
    draw(figure.add_axes((0.002, LEGEND / height, 0.996, 0.997 - LEGEND / height)))
    figure.savefig(stream, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()
    return Html(f'<img src="{source}" alt="{_text(about)}">')


def _rest(total: int, advice: str) -> list[Html]:
    return [_tag("p", f"And {total - MAX_ROWS:,} more: {advice}.")] * (total > MAX_ROWS)


def _table(
    heads: Sequence[str], rows: Iterable[Sequence[str]], marked: int = -1, **attributes: str
) -> Html:
    head = _tag("tr", *(_tag("th", name, scope="col") for name in heads))
    body = (
        _tag("tr", *(_tag("td", cell) for cell in row), **({"class": "now"} if n == marked else {}))
        for n, row in enumerate(rows)
    )
    table = _tag("table", _tag("thead", head), _tag("tbody", *body), **attributes)
    return _tag("div", table, **{"class": "scroll"})


def _list(kind: str, items: Iterable[str]) -> Html:
    return _tag(kind, *(_tag("li", item) for item in items))


def _tag(name: str, /, *children: str, **attributes: str) -> Html:
    spelt = "".join(f' {key}="{html.escape(value)}"' for key, value in attributes.items())
    return Html(f"<{name}{spelt}>{''.join(map(_text, children))}</{name}>")


def _text(child: str) -> str:
    return child if isinstance(child, Html) else html.escape(printable(child))
