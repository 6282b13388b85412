"""`pg.Shield`, by which users ask for a shield round a defence of their choice."""

from dataclasses import dataclass

from perigame.errors import InputError, suggest
from perigame.play.callables import Policy
from perigame.play.defenses import DEFENSES


@dataclass(frozen=True)
class Shield:
    """Makes any defence safe: its moves stand unless they would risk more than `upper`.

    Args:
        policy: A function of the state, or the name of a built-in defence such as ``"lgr"``.
    """

    policy: Policy | str

    def __post_init__(self) -> None:
        if isinstance(self.policy, str):
            if self.policy not in DEFENSES:
                hint = suggest(self.policy, DEFENSES)
                raise InputError(f"Shield: unknown defense {self.policy!r}; {hint}")
        elif not callable(self.policy):
            raise InputError(
                "Shield: expected a function of the state or the name of a defense, "
                f"got {self.policy!r}"
            )
