"""The built-in defences, by name."""

from perigame.play.defenses.lgr import LocalGameDefense
from perigame.play.defenses.local import LocalDefense
from perigame.play.defenses.mis import IndependentSetDefense
from perigame.play.defenses.mm import MatchingDefense
from perigame.play.defenses.nearest import NearestDefense
from perigame.play.defenses.shield import ShieldDefense
from perigame.play.policy import MakeDefense, Portable

DEFENSES: dict[str, MakeDefense] = {
    "shield": Portable(ShieldDefense),
    "lgr": LocalGameDefense,
    "mis": IndependentSetDefense,
    "mm": MatchingDefense,
    "nearest": Portable(NearestDefense),
    "local": LocalDefense,
}
