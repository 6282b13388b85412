"""``perigame control``."""

import sys
import tempfile
from contextlib import ExitStack, redirect_stdout, suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from perigame.cli.output import JsonFlag, note, print_json
from perigame.cli.targets import ForceFlag, GameFlag, check_game, check_output
from perigame.errors import InputError

LOG_SUFFIX = ".jsonl"


def control(
    file: Annotated[
        Path,
        Argument(
            metavar="FILE",
            help="A scenario, for its perimeter and speeds; or a .jsonl log to save with --out.",
        ),
    ],
    tick: Annotated[
        float | None, Option(metavar="TIME", help="The longest time from one line to the next.")
    ] = None,
    delay: Annotated[
        float, Option(metavar="TIME", help="The age of the intruders' positions.")
    ] = 0.0,
    reach: Annotated[
        float, Option(metavar="LENGTH", help="How far along the perimeter a robot captures.")
    ] = 0.0,
    noise: Annotated[
        float, Option(metavar="LENGTH", help="The greatest error of any position.")
    ] = 0.0,
    defense: Annotated[
        str, Option(metavar="NAME", help="shield, sectors, nearest, or MODULE:POLICY to shield.")
    ] = "shield",
    intruders: Annotated[
        int | None, Option(metavar="N", help="For sectors: how many intruders to plan for.")
    ] = None,
    detection_range: Annotated[
        float | None, Option(metavar="LENGTH", help="For sectors: how far out they are seen.")
    ] = None,
    breaches: Annotated[
        int, Option(metavar="B", help="For sectors: how many may get through.")
    ] = 0,
    budget: Annotated[
        float, Option(metavar="LENGTH", help="For sectors: how far a robot may trail its goal.")
    ] = 0.0,
    memory: Annotated[
        float | None, Option(metavar="TIME", help="How long an unseen intruder is remembered.")
    ] = None,
    log: Annotated[Path | None, Option(metavar="FILE", help="Log every tick: .jsonl.")] = None,
    out: GameFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Drive robots: JSON lines of positions in, and of orders out."""
    import perigame as pg
    from perigame.control.lines import answers
    from perigame.files.policies.loading import defense_named
    from perigame.files.policies.names import PolicyName

    check_game(out, force, source=file)
    if file.suffix.lower() == LOG_SUFFIX:
        if out is None:
            raise InputError(f"{file}: is a log; say where to save it, as in --out run.html")
        _save(file, out)
        if as_json:  # A run's own output is JSON either way.
            print_json({"out": str(out)})
        return
    if tick is None:
        raise InputError("--tick: is missing; give the longest time from one line to the next")
    check_output(log, force, (LOG_SUFFIX,), source=file)
    arena = pg.load(file)
    fastest = arena.intruder_speed
    fastest = fastest if isinstance(fastest, float) else float(fastest.max(initial=0))
    settings = {"tick": tick, "delay": delay, "reach": reach, "noise": noise, "memory": memory}
    perimeter, speeds = arena.perimeter, (arena.defender_speed, fastest)

    policy: Any = defense.lower()
    threat = {"intruders": intruders, "detection_range": detection_range}
    if policy == "sectors":
        plan = _plan(perimeter, speeds, settings, threat, breaches, budget)
        perimeter, policy = plan.perimeter, plan.defense
    elif intruders is not None or detection_range is not None or breaches or budget:
        raise InputError(
            "--intruders, --detection-range, --breaches and --budget are for --defense sectors"
        )

    with ExitStack() as stack:
        orders = sys.stdout
        stack.enter_context(redirect_stdout(sys.stderr))  # A user's policy may print.
        if PolicyName.parse(defense).is_code:
            policy = defense_named(defense, shield=True)
        if out and not log:
            log = Path(stack.enter_context(tempfile.TemporaryDirectory())) / f"run{LOG_SUFFIX}"
        with pg.Controller(perimeter, *speeds, policy, log=log, **settings) as controller:  # type: ignore[arg-type]
            for reason in controller.missing:
                note(f"note: no bound is proved: {reason}")
            note("Ready.")
            # Ctrl-C is the usual end of a run that is to be saved.
            with suppress(KeyboardInterrupt) if out else ExitStack():
                for answer in answers(controller, sys.stdin.buffer):
                    print(answer, file=orders, flush=True)
        if out and log:
            _save(log, out)


def _plan(
    perimeter: Any,
    speeds: tuple[float, float],
    settings: dict[str, Any],
    threat: dict[str, Any],
    breaches: int,
    budget: float,
) -> Any:
    """The sector plan for the reach that is left after the noise and the `budget`."""
    import perigame as pg
    from perigame._checks import non_negative
    from perigame.control.noise import noise_charge
    from perigame.control.settings import checked_settings

    for name, value in threat.items():
        if value is None:
            raise InputError(f"{name}: is missing, and --defense sectors needs it")
    fence = perimeter if isinstance(perimeter, pg.Fence) else pg.Fence(perimeter.outline())
    asked = checked_settings(fence, *speeds, **settings)
    charge = noise_charge(fence, asked.noise, speeds[0] / speeds[1])
    charge = 0.0 if charge == float("inf") else charge  # Nothing is proved then, whatever is paid.
    left = asked.reach - charge - non_negative(budget, "budget")
    if left < 0:
        raise InputError(
            f"reach: {asked.reach:g} is less than the {charge:g} that the noise costs and the "
            f"--budget of {budget:g}"
        )
    pace = {"defender_speed": speeds[0], "intruder_speed": speeds[1]}
    plan = pg.plan(fence, breaches=breaches, reach=left, delay=asked.lag, **threat, **pace)  # type: ignore[arg-type]
    if plan.defense is None:
        raise InputError("breaches: every intruder may get through, so no defenders are needed")
    posts = ", ".join(f"({x:.6g}, {y:.6g})" for x, y in fence.point(plan.posts).tolist())
    note(f"The plan has {plan.defenders} robots, at {posts}.")
    return plan


def _save(log: Path, out: Path) -> None:
    import perigame as pg

    pg.save(pg.load_run(log), out)
    note(f"Wrote {out}.")
