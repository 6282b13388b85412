"""The built-in defences, by name."""

from perigame.play.defenses.local import LocalDefense
from perigame.play.defenses.nearest import NearestDefense
from perigame.play.defenses.shield import ShieldDefense
from perigame.play.policy import Defense

DEFENSES: dict[str, type[Defense]] = {
    "shield": ShieldDefense,
    "nearest": NearestDefense,
    "local": LocalDefense,
}
