"""The shape of a scenario file. ``python -m perigame.files.scenario_model`` prints its schema."""

import json
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from perigame.files.documents import Section

VERSION = 1

Point = Annotated[list[float], Field(min_length=2, max_length=2, fail_fast=True)]
Positive = Annotated[float, Field(gt=0)]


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


class PerimeterSpec(Section):
    """Exactly one of circle, polygon and file."""

    model_config = ConfigDict(
        json_schema_extra={"oneOf": [{"required": [key]} for key in ("circle", "polygon", "file")]}
    )

    circle: CircleSpec | None = None
    polygon: Annotated[list[Point], Field(fail_fast=True)] | None = Field(
        None, description="The vertices of a convex polygon, in order."
    )
    file: str | None = Field(None, description="An outline file, relative to this file.")
    feature: str | int | None = Field(None, description="An outline's name, or number from 1.")
    crs: str | int | None = Field(None, description="The file's CRS, as in EPSG:32632.")
    axes: str | None = Field(None, description="The file's axis order: lonlat, latlon, xy or yx.")
    unit: str | None = Field(None, description="The unit of a file with no CRS: m, ft, plain, ...")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if [self.circle, self.polygon, self.file].count(None) != 2:
            raise ValueError("give exactly one of circle, polygon and file")
        if self.file is None and {self.feature, self.crs, self.axes, self.unit} != {None}:
            raise ValueError("feature, crs, axes and unit go with file")
        return self


class ScenarioSpec(Section):
    """The start of a perimeter-defense game."""

    model_config = ConfigDict(title="perigame scenario")

    schema_address: str = Field("", alias="$schema", description="For editors; never fetched.")
    version: Literal[1] = 1
    name: str | int = ""
    perimeter: PerimeterSpec
    defender_speed: Positive = 1.0
    intruder_speed: Positive | Annotated[list[Positive], Field(fail_fast=True)] | TeamFile = Field(
        1.0, description="One speed, or one for each intruder; none above defender_speed."
    )
    defenders: Annotated[list[float | Point | LatLon], Field(fail_fast=True)] | TeamFile = Field(
        description="Arc lengths, or points that are snapped to the perimeter."
    )
    intruders: Annotated[list[Point | LatLon], Field(fail_fast=True)] | TeamFile = Field(
        description="Points outside the perimeter, or on it."
    )


def json_schema() -> dict[str, Any]:
    """The JSON Schema of scenario files."""
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **ScenarioSpec.model_json_schema()}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
