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
from perigame.files.perimeters import build_perimeter as build_perimeter
from perigame.files.perimeters import perimeter_to_dict
from perigame.files.scenario_model import VERSION, ScenarioSpec, TeamFile
from perigame.files.setting import Setting, set_in, setting_for, setting_of
from perigame.files.teams import place_players, read_column, read_team
from perigame.files.text import PathLike, as_path, beside, located, printable, read_text
from perigame.geometry.convex import is_convex
from perigame.geometry.perimeter import Perimeter
from perigame.scenario import Scenario, check_scenario

if TYPE_CHECKING:
    from perigame.files.outlines.site import Site

SUFFIXES = (".json", ".yaml", ".yml")
MAX_INLINE = 40_000  # A larger team is saved in a .npy file beside the scenario.


def load(path: PathLike) -> Scenario:
    """Read a scenario file.

    Args:
        path: A JSON or YAML file. Any file that it names is sought beside it.

    Returns:
        The scenario, in the file's units; or in metres, if its perimeter is on a map.

    Examples:
        >>> from pathlib import Path
        >>> import perigame as pg
        >>> _ = Path("duel.yaml").write_text('''
        ... version: 1
        ... perimeter: {circle: {radius: 1}}
        ... defenders: [0]
        ... intruders: [[2, 0]]
        ... ''')
        >>> pg.load("duel.yaml")
        <Scenario: 1 against 1 on Circle(radius=1.0, center=(0.0, 0.0))>
    """
    return load_with_site(path)[0]


def load_with_site(path: PathLike) -> "tuple[Scenario, Site | None]":
    """A scenario file's game, and its site if the perimeter is an outline file."""
    file = as_path(path)
    with located(os.fspath(path)):
        check_suffix(file, "a scenario")
    data = parse_document(read_text(file), str(file))
    with located(os.fspath(path)):
        return _build(data, file.parent)


def scenario_from_dict(
    data: object, folder: Path | None = None, perimeter: Perimeter | None = None
) -> Scenario:
    """The scenario that `data` spells. Files are sought in `folder`; None refuses them all.

    A caller who has already built the `perimeter` that it spells may give it.
    """
    return _build(data, folder, perimeter)[0]


def scenario_to_dict(scenario: Scenario) -> dict[str, Any]:
    """`scenario` as plain data that needs no other file."""
    return {key: _plain(value) for key, value in _fields(scenario).items()}


def save_scenario(scenario: Scenario, path: PathLike) -> None:
    """Write `scenario` as JSON or YAML, by the suffix of `path`."""
    target, data = as_path(path), _fields(scenario)
    # A file that version 1 can hold goes without, so that older releases still read it.
    if data["version"] > 1 and (setting := setting_of(scenario)):
        data["site"] = setting._asdict() | {"outline": [line.tolist() for line in setting.outline]}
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


def version_needed(scenario: Scenario) -> int:
    """The oldest version of the format that can hold `scenario`, so that older releases read it."""
    return 1 if is_convex(scenario.perimeter._shape) and not _has_start_times(scenario) else 2


def _has_start_times(scenario: Scenario) -> bool:
    return bool(np.any(scenario.start_times))


def _build(
    data: object, folder: Path | None, perimeter: Perimeter | None = None
) -> "tuple[Scenario, Site | None]":
    check_kind(data, "a scenario")
    check_version(data, VERSION, "scenario")
    spec = validate(ScenarioSpec, data)
    speeds = _for_each(spec.intruder_speed, "intruder_speed", "speed", folder)
    fastest = float(np.max(speeds)) if np.size(speeds) else spec.defender_speed
    site = None
    if perimeter is None:
        perimeter, site = build_perimeter(spec.perimeter, folder, (fastest, spec.defender_speed))
    teams: list[Any] = []
    for team, players in (("defenders", spec.defenders), ("intruders", spec.intruders)):
        if isinstance(players, TeamFile):
            with located(f"{team}.file"):
                teams.append(read_team(beside(players.file, folder), site))
        else:
            teams.append(place_players(team, players, site))
    name = "" if spec.name is None else printable(str(spec.name))
    starts = _for_each(spec.start_times, "start_times", "start_time", folder)
    scenario = Scenario(perimeter, teams[0], teams[1], spec.defender_speed, speeds, name, starts)
    if site is not None:
        set_in(scenario, setting_for(site))
    elif spec.site is not None:
        lines = tuple(np.reshape(line, (-1, 2)) for line in spec.site.outline)
        set_in(scenario, Setting(printable(spec.site.name), spec.site.unit, lines))
    return scenario, site


def _for_each(value: object, key: str, column: str, folder: Path | None) -> Any:
    """The value of `key`: a number, a list with one for each intruder, or a file's `column`."""
    if not isinstance(value, TeamFile):
        return value
    with located(f"{key}.file"):
        return read_column(beside(value.file, folder), column)


def _fields(scenario: Scenario) -> dict[str, Any]:
    check_scenario(scenario)
    return {
        "version": version_needed(scenario),
        **({"name": scenario.name} if scenario.name else {}),
        "perimeter": perimeter_to_dict(scenario.perimeter),
        "defender_speed": scenario.defender_speed,
        "intruder_speed": scenario.intruder_speed,
        "defenders": scenario.defenders,
        "intruders": scenario.intruders,
        **({"start_times": scenario.start_times} if _has_start_times(scenario) else {}),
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
