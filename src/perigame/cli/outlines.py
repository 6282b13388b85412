"""The flags of the commands that read an outline file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

OutlineArgument = Annotated[
    Path,
    Argument(
        metavar="FILE",
        help="A map, drawing, table or geofence: GeoJSON, KML, GPX, Shapefile, DXF, CSV and more.",
    ),
]
FeatureFlag = Annotated[
    str | None, Option("--feature", metavar="NAME", help="Which outline: a name, or a number.")
]
CrsFlag = Annotated[
    str | None, Option("--crs", metavar="CRS", help="The file's CRS, such as EPSG:32632.")
]
AxesFlag = Annotated[
    str | None, Option("--axes", metavar="ORDER", help="lonlat or latlon (degrees), xy or yx.")
]
ObstaclesFlag = Annotated[
    Path | None,
    Option("--obstacles", metavar="FILE", help="A second map file: obstacles, gates and walls."),
]
SimplifyFlag = Annotated[
    float,
    Option("--simplify", metavar="LENGTH", help="How far the fence may move, to lose vertices."),
]
UnitFlag = Annotated[
    str | None, Option("--unit", metavar="UNIT", help="For a file with no CRS: m, km, ft or plain.")
]
