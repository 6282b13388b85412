"""``perigame expert-data``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from perigame.cli.output import JsonFlag, print_json, say
from perigame.cli.progress import progress_bar
from perigame.cli.targets import ForceFlag, check_output
from perigame.errors import InputError


def expert_data(
    out: Annotated[Path, Argument(metavar="FILE", help="The .npz file to write.")],
    games: Annotated[int, Option(metavar="N", help="How many games to record.")] = 1000,
    control: Annotated[
        str, Option(metavar="SIDE", help="The expert's side: defenders or intruders.")
    ] = "defenders",
    attack: Annotated[
        str | None, Option(metavar="NAME", help="What expert defenders face.  [default: optimal]")
    ] = None,
    defense: Annotated[
        str | None, Option(metavar="NAME", help="What expert intruders face.  [default: shield]")
    ] = None,
    scenario: Annotated[
        Path | None, Option(metavar="FILE", help="Start every game from this scenario.")
    ] = None,
    defenders: Annotated[
        int | None, Option(metavar="N", help="How many, at random starts.  [default: 6]")
    ] = None,
    intruders: Annotated[
        int | None, Option(metavar="N", help="How many, at random starts.  [default: 5]")
    ] = None,
    intruder_speed: Annotated[
        float | None, Option(metavar="SPEED", help="At random starts.  [default: 0.8]")
    ] = None,
    observation: Annotated[str, Option(metavar="KIND", help="global or local.")] = "global",
    sensing_radius: Annotated[
        float | None, Option(metavar="LENGTH", help="How far a local agent sees.")
    ] = None,
    neighbors: Annotated[
        int, Option(metavar="N", help="How many of each team a local agent sees.")
    ] = 3,
    dt: Annotated[float | None, Option(metavar="TIME", help="The length of a step.")] = None,
    reach: Annotated[
        float | None, Option(metavar="LENGTH", help="How far a defender captures.")
    ] = None,
    seed: Annotated[
        int, Option(metavar="N", help="The seed of the starts and of a random policy.")
    ] = 0,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Record optimal play for imitation learning."""
    from perigame.cli.wording import say_written
    from perigame.envs.expert import record
    from perigame.envs.expert_files import save_expert_data
    from perigame.envs.settings import Settings

    check_output(out, force, (".npz",), source=scenario)
    for flag, name, expert in (("attack", attack, "intruders"), ("defense", defense, "defenders")):
        if name and control.lower() == expert:
            raise InputError(f"--{flag}: the expert plays the {expert}; --control chooses its side")
    given: dict[str, Any] = {
        "scenario": scenario and str(scenario),
        "control": control.lower(),
        "attack": attack and attack.lower(),
        "defense": defense and defense.lower(),
        "defenders": defenders,
        "intruders": intruders,
        "intruder_speed": intruder_speed,
        "observation": observation.lower(),
        "sensing_radius": sensing_radius,
        "neighbors": neighbors,
        "dt": dt,
        "reach": reach,
    }
    options = {name: value for name, value in given.items() if value is not None}
    settings = Settings(**options)
    with progress_bar("Playing") as update:
        arrays = record(settings, games, seed, update)
    save_expert_data(arrays, options, out)
    steps, labels = len(arrays["game"]), int(arrays["present"].sum())
    if as_json:
        print_json({"file": str(out), "games": games, "steps": steps, "actions": labels})
        return
    say(f"Recorded {labels:,} actions of the {settings.control} in {steps:,} steps.")
    say_written(out)
