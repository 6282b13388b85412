"""Reading and writing scenario files."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from perigame._atomic import replacing
from perigame.errors import InputError
from perigame.files.documents import check_version, parse_document, validate
from perigame.files.kinds import check_kind, check_suffix
from perigame.files.scenario_model import VERSION, PerimeterSpec, ScenarioSpec, TeamFile
from perigame.files.teams import place_players, read_speeds, read_team
from perigame.files.text import PathLike, as_path, located, printable, read_text
from perigame.geometry.circle import Circle
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.polygon import Polygon
from perigame.scenario import Scenario, check_scenario

if TYPE_CHECKING:
    from perigame.files.outlines.site import Site

SUFFIXES = (".json", ".yaml", ".yml")
MAX_INLINE = 40_000  # A larger team is saved in a .npy file beside the scenario.


def load(path: PathLike) -> Scenario:
    """Read a scenario from a JSON or YAML file."""
    return load_with_site(path)[0]


def load_with_site(path: PathLike) -> "tuple[Scenario, Site | None]":
    """A scenario file's game, and its site if the perimeter is an outline file."""
    file = as_path(path)
    with located(os.fspath(path)):
        check_suffix(file, "a scenario")
    data = parse_document(read_text(file), str(file))
    with located(os.fspath(path)):
        return _build(data, file.parent)


def scenario_from_dict(data: object, folder: Path | None = None) -> Scenario:
    """The scenario that `data` spells. Files are sought in `folder`; None refuses them all."""
    return _build(data, folder)[0]


def scenario_to_dict(scenario: Scenario) -> dict[str, Any]:
    """`scenario` as plain data that needs no other file."""
    return {key: _plain(value) for key, value in _fields(scenario).items()}


def save_scenario(scenario: Scenario, path: PathLike) -> None:
    """Write `scenario` as JSON or YAML, by the suffix of `path`."""
    target, data = as_path(path), _fields(scenario)
    if target.suffix.lower() not in SUFFIXES:
        raise InputError(f"{target}: a scenario is saved as {', '.join(SUFFIXES)}")
    for key, value in data.items():
        if isinstance(value, np.ndarray) and len(value) > MAX_INLINE:
            data[key] = {"file": f"{target.name}.{key}.npy"}
            with replacing(target.with_name(data[key]["file"])) as scratch:
                np.save(scratch, value)
    data = {key: _plain(value) for key, value in data.items()}
    if target.suffix.lower() == ".json":
        lines = (f'  "{key}": {json.dumps(value)}' for key, value in data.items())
        text = "{\n" + ",\n".join(lines) + "\n}\n"
    else:
        text = _yaml(data)
    with replacing(target) as scratch:
        scratch.write_text(text, encoding="utf-8")


def build_perimeter(spec: PerimeterSpec, folder: Path | None) -> "tuple[Perimeter, Site | None]":
    """The perimeter that `spec` describes, and its site if it is an outline file."""
    if spec.file is None:
        with located("perimeter"):
            circle = spec.circle
            shape = Circle(circle.radius, circle.center) if circle else Polygon(spec.polygon or [])
        return shape, None
    with located("perimeter.file"):
        path = _beside(spec.file, folder)
        from perigame.files.outlines.load import load_site

        site = load_site(path, spec.feature, crs=spec.crs, axes=spec.axes, unit=spec.unit)
    return site.perimeter, site


def _build(data: object, folder: Path | None) -> "tuple[Scenario, Site | None]":
    check_kind(data, "a scenario")
    check_version(data, VERSION, "scenario")
    spec = validate(ScenarioSpec, data)
    perimeter, site = build_perimeter(spec.perimeter, folder)
    speeds: Any = spec.intruder_speed
    if isinstance(speeds, TeamFile):
        with located("intruder_speed.file"):
            speeds = read_speeds(_beside(speeds.file, folder))
    teams: list[Any] = []
    for team, players in (("defenders", spec.defenders), ("intruders", spec.intruders)):
        if isinstance(players, TeamFile):
            with located(f"{team}.file"):
                teams.append(read_team(_beside(players.file, folder), site))
        else:
            teams.append(place_players(team, players, site))
    name = printable(str(spec.name))
    return Scenario(perimeter, teams[0], teams[1], spec.defender_speed, speeds, name), site


def _beside(name: str, folder: Path | None) -> Path:
    """The file that a document names. It may not be a device or a pipe, which could hang us."""
    if folder is None:
        raise InputError("other files cannot be read from here; write the values in the scenario")
    if "://" in name or name.replace("\\", "/").startswith(("//", "/vsi")):
        raise InputError(f"{name}: only local files are read; download it first")
    path = folder / as_path(name.replace("\\", "/"))
    if not os.path.isfile(path):  # noqa: PTH113 (Path's raises on a name that is too long)
        raise InputError(f"{path}: no such file (paths count from the folder of the naming file)")
    return path


def _fields(scenario: Scenario) -> dict[str, Any]:
    check_scenario(scenario)
    return {
        "version": VERSION,
        **({"name": scenario.name} if scenario.name else {}),
        "perimeter": scenario.perimeter._spec(),
        "defender_speed": scenario.defender_speed,
        "intruder_speed": scenario.intruder_speed,
        "defenders": scenario.defenders,
        "intruders": scenario.intruders,
    }


def _plain(value: object) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value


def _yaml(data: dict[str, Any]) -> str:
    import yaml

    # Always quoted, because PyYAML leaves a name such as 1e3 bare, and it reads as a number.
    name = {"name": data.pop("name")} if "name" in data else {}
    head = yaml.safe_dump(name, default_style='"', allow_unicode=True) if name else ""
    body = yaml.safe_dump(data, sort_keys=False, default_flow_style=None, width=100)
    return head.replace('"name"', "name", 1) + body
