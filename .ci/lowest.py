"""Print pip constraints that pin each dependency of users to its lowest declared version."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = [project["optional-dependencies"][name] for name in ("geo", "rl", "cluster", "web")]
for group in [project["dependencies"], *extras]:
    print("\n".join(requirement.replace(">=", "==") for requirement in group))
