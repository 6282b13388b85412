"""``perigame site``."""

from perigame.cli.outlines import AxesFlag, CrsFlag, FeatureFlag, OutlineArgument, UnitFlag
from perigame.cli.output import JsonFlag, print_json
from perigame.cli.reports import site_report
from perigame.cli.targets import ForceFlag, PlotFlag, check_plot, draw
from perigame.cli.wording import say_site, say_written


def site(
    file: OutlineArgument,
    feature: FeatureFlag = None,
    crs: CrsFlag = None,
    axes: AxesFlag = None,
    unit: UnitFlag = None,
    plot: PlotFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Measure the patrol route round an outline."""
    from perigame.files.outlines.load import load_site

    check_plot(plot, force)
    found = load_site(file, feature, crs=crs, axes=axes, unit=unit)
    if plot:
        draw(found, plot)
    if as_json:
        print_json(site_report(found))
        return
    say_site(found, file.name, with_frame=True)
    say_written(plot)
