"""``perigame site``."""

from perigame.cli.outlines import AxesFlag, CrsFlag, FeatureFlag, OutlineArgument, UnitFlag
from perigame.cli.output import JsonFlag, print_json
from perigame.cli.reports import site_report
from perigame.cli.wording import say_site


def site(
    file: OutlineArgument,
    feature: FeatureFlag = None,
    crs: CrsFlag = None,
    axes: AxesFlag = None,
    unit: UnitFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Measure the patrol route round an outline."""
    from perigame.files.outlines.load import load_site

    found = load_site(file, feature, crs=crs, axes=axes, unit=unit)
    if as_json:
        print_json(site_report(found))
        return
    say_site(found, file.name, with_frame=True)
