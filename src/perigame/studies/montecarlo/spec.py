"""What a study is: the model of its spec, and the settings that the spec sweeps."""

import hashlib
import itertools
import json
import math
import reprlib
from collections import Counter
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from perigame.files.documents import Section
from perigame.files.policies.names import PolicyName
from perigame.files.scenario_model import PerimeterSpec, Positive
from perigame.files.text import printable

VERSION = 2  # It adds the user's policies, shields and `sensing_radius`.
SIDES = ("defense", "attack")
MAX_SETTINGS = 10_000
MAX_SAMPLES = 1_000_000_000
MAX_PLAYERS = 1_000_000  # On either side.


def _listed(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _lowered(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _whole(value: object) -> object:
    """Lets people write 1e6."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


_Swept = BeforeValidator(_listed)
_Some = Field(min_length=1, max_length=MAX_SETTINGS, fail_fast=True)
_Whole = BeforeValidator(_whole)
Counts = Annotated[list[Annotated[int, Field(ge=-MAX_PLAYERS, le=MAX_PLAYERS), _Whole]], _Some]
Sizes = Annotated[list[Annotated[int, Field(ge=1, le=MAX_PLAYERS), _Whole]], _Some]
Positives = Annotated[list[Positive], _Some, _Swept]
Amounts = Annotated[list[Annotated[float, Field(ge=0)]], _Some, _Swept]
Name = Annotated[str, Field(max_length=200)] | int
Words = Annotated[list[Annotated[str, BeforeValidator(_lowered)]], _Some, _Swept]
Policies = Annotated[list[Annotated[str, Field(max_length=1000)]], _Some, _Swept]


class NamedPerimeter(PerimeterSpec):
    """A perimeter as in a scenario, and its name in the results."""

    name: Name | None = None


class Setting(NamedTuple):
    """One combination of the swept values. The last six are None where no game is played."""

    perimeter: str
    defenders: int
    intruders: int
    defender_placement: str
    intruder_placement: str
    defender_speed: float
    intruder_speed: float
    distance: float
    defense: str | None
    attack: str | None
    dt: float | None
    reach: float | None
    delay: float | None
    sensing_radius: float | None


class Spec(Section):
    """A study. Every combination of the values in its lists is sampled `samples` times."""

    version: Literal[1, 2] = 1
    name: Name = ""
    seed: Annotated[int, Field(ge=0, lt=2**63), _Whole] = 0
    samples: Annotated[int, Field(ge=1, le=MAX_SAMPLES), _Whole]
    perimeter: Annotated[list[NamedPerimeter], _Some, _Swept] = Field(
        {"circle": {"radius": 1.0}}, validate_default=True
    )
    defenders: Annotated[Sizes, _Swept]
    intruders: Annotated[Sizes, _Swept] | None = None
    surplus: Annotated[Counts, _Swept] | None = None  # Intruders minus defenders.
    defender_placement: Words = Field(["random"])
    intruder_placement: Words = Field(["random"])
    defender_speed: Positives = Field([1.0])
    intruder_speed: Positives = Field([1.0])
    distance: Positives
    defense: Policies | None = None
    attack: Policies | None = None
    dt: Positives | None = None
    reach: Amounts | None = None
    delay: Amounts | None = None
    sensing_radius: Positives | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.intruders is None) == (self.surplus is None):
            raise ValueError("give either intruders, or surplus (intruders minus defenders)")
        if (self.defense is None) != (self.attack is None):
            raise ValueError("give both defense and attack to play games, or neither for bounds")
        if not self.plays and (self.dt or self.reach or self.delay):
            raise ValueError("dt, reach and delay apply to played games; give defense and attack")
        for extreme in (min, max) if self.surplus else ():
            team = extreme(self.defenders) + extreme(self.surplus or ())
            if not 1 <= team <= MAX_PLAYERS:
                raise ValueError(f"surplus: leaves {team:,} intruders, not 1 to {MAX_PLAYERS:,}")
        for key, values in self.axes().items():
            value, count = Counter(values).most_common(1)[0]
            if count > 1:
                hint = "; give each its own name" if key == "perimeter" else ""
                raise ValueError(f"{key}: {reprlib.repr(value)} appears twice{hint}")
        if self.size > MAX_SETTINGS:
            raise ValueError(
                f"the lists make {self.size:,} settings; the limit is {MAX_SETTINGS:,}"
            )
        return self

    @property
    def plays(self) -> bool:
        """Whether games are played, and not only solved."""
        return self.defense is not None

    @property
    def size(self) -> int:
        """The number of settings."""
        return math.prod(map(len, self.axes().values()))

    def axes(self) -> dict[str, list[Any]]:
        """The values of each key that can be swept, in the order of the fields of `Setting`."""
        axes: dict[str, list[Any]] = {}
        for field in Setting._fields:
            key = "surplus" if field == "intruders" and self.surplus else field
            unset = 0.0 if self.plays and key in ("reach", "delay") else None
            axes[key] = getattr(self, key) or [unset]
        return axes | {"perimeter": [_label(*entry) for entry in enumerate(self.perimeter, 1)]}

    def settings(self) -> list[Setting]:
        """Every combination, the last key varying fastest. Stored rows rely on this order."""
        settings = [Setting(*values) for values in itertools.product(*self.axes().values())]
        if self.surplus:
            return [one._replace(intruders=one.defenders + one.intruders) for one in settings]
        return settings

    def policies(self, side: str) -> list[PolicyName]:
        """The policies of one of the `SIDES`."""
        return [PolicyName.as_written(text) for text in getattr(self, side) or ()]

    def shapes(self) -> dict[str, NamedPerimeter]:
        """The perimeters, by name."""
        return dict(zip(self.axes()["perimeter"], self.perimeter, strict=True))

    def plain(self) -> dict[str, Any]:
        """The spec as plain data, with its defaults written out."""
        return self.model_dump(exclude_none=True)


def fingerprint(data: object) -> str:
    """A hash of plain data, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _label(number: int, shape: NamedPerimeter) -> str:
    if shape.name is not None:
        return printable(str(shape.name))
    if shape.file is not None:
        stem = shape.file.replace("\\", "/").rpartition("/")[2].rsplit(".", 1)[0]
        return printable(stem if shape.feature is None else f"{stem} {shape.feature}")[:200]
    if shape.circle:
        return f"circle {shape.circle.radius:g}"
    return f"{'fence' if shape.fence else 'polygon'} {number}"
