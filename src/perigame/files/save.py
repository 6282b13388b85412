"""Writing a scenario to a file."""

from perigame.files.scenarios import save_scenario
from perigame.files.text import PathLike
from perigame.scenario import Scenario


def save(thing: Scenario, path: PathLike) -> None:
    """Write a scenario to `path` as JSON or YAML, by its suffix. An existing file is replaced."""
    save_scenario(thing, path)
