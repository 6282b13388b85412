"""``perigame site``."""

import math
from typing import TYPE_CHECKING

from perigame.cli.outlines import (
    AxesFlag,
    CrsFlag,
    FeatureFlag,
    ObstaclesFlag,
    OutlineArgument,
    SimplifyFlag,
    UnitFlag,
)
from perigame.cli.output import JsonFlag, note, print_json, say
from perigame.cli.reports import site_report
from perigame.cli.targets import ForceFlag, PlotFlag, check_plot, draw
from perigame.cli.wording import say_site, say_written
from perigame.cli.words import SHOWN, amount, count
from perigame.errors import InputError

if TYPE_CHECKING:
    from perigame.geometry.fence.fence import Fence


def site(
    file: OutlineArgument,
    feature: FeatureFlag = None,
    crs: CrsFlag = None,
    axes: AxesFlag = None,
    unit: UnitFlag = None,
    obstacles: ObstaclesFlag = None,
    simplify: SimplifyFlag = 0.0,
    plot: PlotFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Measure an outline's fence, and its convex hull."""
    from perigame.files.outlines.load import load_site

    check_plot(plot, force)
    found = load_site(
        file, feature, crs=crs, axes=axes, unit=unit, obstacles=obstacles, simplify=simplify
    )
    try:
        fence = found.fence
    except InputError as error:
        if obstacles or simplify:
            raise
        fence = None  # The hull is of use without it.
        note(f"note: {error}")
    if plot:
        draw(found, plot)
    if as_json:
        print_json(site_report(found) | {"fence_length": found.fence_length})
        return
    say_site(found, file.name, with_frame=True)
    if found.fence_length is not None:
        length = amount(found.fence_length, found.unit)
        say(
            f"The fence, which is the real boundary, is {length} long{_details(fence, found.unit)}."
        )
    say_written(plot)


def _details(fence: "Fence | None", unit: str) -> str:
    """What was found on the fence and round it, so that the user can check it against the map."""
    if fence is None:
        return ""
    details = [f", with {len(fence.vertices):,} vertices"]
    if fence.obstacles:
        details.append(f" and {count(len(fence.obstacles), 'obstacle')}")
    corners = fence.vertices.tolist()
    lengths: dict[float, float] = {}
    for start, end, time in zip(corners, corners[1:] + corners[:1], fence.breach_time, strict=True):
        lengths[time] = lengths.get(time, 0.0) + math.dist(start, end)
    if any(lengths):
        shares = [
            f"{'a wall' if time == math.inf else amount(time)} along {amount(length, unit)}"
            for time, length in sorted(lengths.items())
        ]
        shown = shares if len(shares) <= SHOWN else [*shares[: SHOWN - 1], "...", shares[-1]]
        details.append(f". Breach times: {'; '.join(shown)}")
    return "".join(details)
