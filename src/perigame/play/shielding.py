"""`pg.Shield`, by which users ask for a shield round a defence of their choice."""

from dataclasses import dataclass

from perigame.errors import InputError, suggest
from perigame.play.callables import Policy
from perigame.play.defenses import DEFENSES


@dataclass(frozen=True)
class Shield:
    """Makes any defence safe: its moves stand unless they would risk more than `upper`.

    Give it wherever a defence goes. In a command or a study's spec, write ``Shield(NAME)``.

    Args:
        policy: A function of the `State`, or the name of a built-in defence such as ``"lgr"``.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), defenders=[0.5], intruders=[[2.0, 0.0]])
        >>> def stand_still(state):
        ...     return [0.0]
        >>> pg.simulate(scenario, stand_still).score
        1
        >>> pg.simulate(scenario, pg.Shield(stand_still)).score
        0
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
