"""The shape of a scenario file. ``python -m perigame.files.scenario_model`` prints its schema."""

import json
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from perigame.files.documents import Section

VERSION = 2

Point = Annotated[list[float], Field(min_length=2, max_length=2, fail_fast=True)]
Positive = Annotated[float, Field(gt=0)]
Time = Annotated[float, Field(ge=0)]
Ring = Annotated[list[Point], Field(fail_fast=True)]
Rings = Annotated[list[Ring], Field(fail_fast=True)]
BreachTimes = Time | Annotated[list[Time | None], Field(fail_fast=True)] | None

_SHAPES = ("circle", "polygon", "fence", "file")
_WITH_FILE = ("feature", "crs", "axes", "unit", "route", "obstacles", "breach_time", "simplify")


class LatLon(Section):
    """A place on a geographic site, in degrees (WGS 84)."""

    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-360, le=360)


class TeamFile(Section):
    """A .npy or CSV file with one row a player, relative to the scenario file."""

    file: str


class CircleSpec(Section):
    """A circle. Arc lengths count counter-clockwise from its +x axis."""

    radius: Positive
    center: Point = Field([0.0, 0.0])


class FenceSpec(Section):
    """Any simple polygon. Arc lengths count counter-clockwise from its first vertex."""

    vertices: Ring
    obstacles: Rings = Field([], description="Polygons outside it that intruders cannot enter.")
    breach_time: BreachTimes = Field(
        0.0, description="One time, or one for the edge after each vertex; null is a wall."
    )
    unbridged: Ring | None = Field(
        None, description="The vertices before bridging, so that pictures can show the bridges."
    )


class MapFile(Section):
    """A map file of obstacles, gates and walls, relative to the scenario file."""

    file: str


def _without_default(schema: dict[str, Any]) -> None:
    """For a key whose absence does not mean the same as null."""
    del schema["default"]


class PerimeterSpec(Section):
    """Exactly one of circle, polygon, fence and file."""

    model_config = ConfigDict(json_schema_extra={"oneOf": [{"required": [key]} for key in _SHAPES]})

    circle: CircleSpec | None = None
    polygon: Ring | None = Field(None, description="The vertices of a convex polygon, in order.")
    fence: FenceSpec | None = None
    file: str | None = Field(None, description="An outline file, relative to this file.")
    feature: str | int | None = Field(None, description="An outline's name, or number from 1.")
    crs: str | int | None = Field(None, description="The file's CRS, as in EPSG:32632.")
    axes: str | None = Field(None, description="The file's axis order: lonlat, latlon, xy or yx.")
    unit: str | None = Field(None, description="The unit of a file with no CRS: m, ft, plain, ...")
    route: Literal["hull", "fence", "bridged"] | None = Field(
        None, description="What the defenders follow. The default is the outline's convex hull."
    )
    obstacles: Rings | MapFile | None = Field(None, description="Polygons, or a second map file.")
    breach_time: BreachTimes = Field(
        None,
        description="Where no gate or wall is drawn; null is a wall.",
        json_schema_extra=_without_default,
    )
    simplify: Time | None = Field(None, description="How far a fence may move, to lose vertices.")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(getattr(self, key) is not None for key in _SHAPES) != 1:
            raise ValueError("give exactly one of circle, polygon, fence and file")
        for key in _WITH_FILE if self.file is None else ():
            if getattr(self, key) is not None:
                inside = ", or inside fence" * (key in FenceSpec.model_fields)
                raise ValueError(f"{key} goes with file{inside}")
        return self


class SiteSpec(Section):
    """What a replay shows of the site. It does not change the game."""

    name: str = ""
    unit: Literal["m", "plain"] = Field("plain", description="With m, times are in seconds.")
    outline: Rings = Field([], description="Lines to draw, in the coordinates of the perimeter.")


class ScenarioSpec(Section):
    """The start of a perimeter-defense game."""

    model_config = ConfigDict(title="perigame scenario")

    schema_address: str = Field("", alias="$schema", description="For editors; never fetched.")
    version: Literal[1, 2] = 1
    name: str | int | None = ""
    perimeter: PerimeterSpec
    defender_speed: Positive = 1.0
    intruder_speed: Positive | Annotated[list[Positive], Field(fail_fast=True)] | TeamFile = Field(
        1.0, description="One speed, or one for each intruder."
    )
    defenders: Annotated[list[float | Point | LatLon], Field(fail_fast=True)] | TeamFile = Field(
        description="Arc lengths, or points that are snapped to the perimeter."
    )
    intruders: Annotated[list[Point | LatLon], Field(fail_fast=True)] | TeamFile = Field(
        description="Points outside the perimeter, or on it."
    )
    start_times: Time | Annotated[list[Time], Field(fail_fast=True)] | TeamFile = Field(
        0.0, description="One time, or one for each intruder, before which it cannot move."
    )
    site: SiteSpec | None = None


def json_schema() -> dict[str, Any]:
    """The JSON Schema of scenario files."""
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **ScenarioSpec.model_json_schema()}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
