"""The shape of a saved game. A player's track stops when it leaves, so no NaN is needed."""

from typing import Annotated, Any, Literal

from pydantic import Field

from perigame._checks import LARGEST
from perigame.files.documents import Section
from perigame.files.scenario_model import Point, Positive

VERSION = 2

Count = Annotated[int, Field(ge=0)]
Length = Annotated[float, Field(ge=0, le=LARGEST)]
Numbers = Annotated[list[Annotated[float, Field(ge=-LARGEST, le=LARGEST)]], Field(fail_fast=True)]


class AssignmentSpec(Section):
    """What a defender does from `row` until its next assignment."""

    row: Count
    role: Literal["idle", "1v1", "pincer", "chase"]
    intruder: Count | None = None
    partner: Count | None = None
    implicit: Count | None = None


class DefenderSpec(Section):
    arc_length: Numbers
    assignments: Annotated[list[AssignmentSpec], Field(fail_fast=True)]


class IntruderSpec(Section):
    x: Numbers
    y: Numbers


class EventSpec(Section):
    time: float
    intruder: Count
    defender: Count | None
    arc_length: float
    point: Point


class GameSpec(Section):
    format: Literal["perigame-game"]
    version: Literal[1, 2]
    defense: str
    attack: str
    score: Count
    captured: Count
    lower: Count
    upper: Count
    guarantee: Count | None
    timed_out: bool
    thinned: bool
    dt: Positive
    seed: Count
    reach: float = Field(ge=0)
    delay: float = Field(ge=0)
    tolerance: Positive | None = None  # From version 2. Without it, the usual one.
    # From version 2: one for each breach, in order, and null where no defender was left. Without
    # it they are read from the tracks.
    misses: Annotated[list[Length | None], Field(fail_fast=True)] | None = None
    scenario: dict[str, Any]
    events: Annotated[list[EventSpec], Field(fail_fast=True)]
    times: Numbers
    defenders: Annotated[list[DefenderSpec], Field(fail_fast=True)]
    intruders: Annotated[list[IntruderSpec], Field(fail_fast=True)]
