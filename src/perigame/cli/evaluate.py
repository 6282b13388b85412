"""``perigame evaluate``."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from perigame.cli.output import JsonFlag, print_json, print_table, say
from perigame.cli.progress import progress_bar
from perigame.cli.targets import ForceFlag, check_game, replay_names
from perigame.errors import InputError, one_of

if TYPE_CHECKING:
    from perigame.envs.evaluation import Evaluation


def evaluate(
    name: Annotated[
        str,
        Argument(metavar="MODULE:POLICY", help="Your function, as in my_policy.py:defend."),
    ],
    control: Annotated[
        str, Option(metavar="SIDE", help="The policy's side: defenders or intruders.")
    ] = "defenders",
    size: Annotated[str, Option(metavar="TEAMS", help="3v2, 6v5 or 12v11.")] = "6v5",
    suite: Annotated[int, Option(metavar="VERSION", help="The version of the suite.")] = 1,
    shield: Annotated[bool, Option("--shield", help="Put the defence behind the shield.")] = False,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Where to save the worst game; by default worst-game.html."),
    ] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Measure a policy's regret on games whose values are known."""
    import perigame as pg
    from perigame.envs import evaluation
    from perigame.envs.settings import SIDES
    from perigame.envs.suite import load_suite
    from perigame.files.policies.loading import find_policy

    control, size = one_of(control.lower(), "--control", SIDES), size.lower()
    if shield and control != "defenders":
        raise InputError("--shield: guards defenders, and this policy plays the intruders")
    values = load_suite(suite, size).values
    out = out or next(path for path in replay_names("worst-game") if force or not path.exists())
    check_game(out, force)

    results: dict[str, Evaluation] = {}
    with redirect_stdout(sys.stderr):  # The policy may print.
        policy = find_policy(name)
        if isinstance(policy, pg.Shield) and control != "defenders":
            raise InputError(f"{name}: a shield guards defenders, not intruders")
        if shield and not isinstance(policy, pg.Shield):
            policy, name = pg.Shield(policy), f"Shield({name})"
        entrants = {name: policy} | {one: one for one in evaluation.baselines(control)}
        with progress_bar("Playing") as update:
            for label, entrant in entrants.items():
                update(len(results), len(entrants))
                results[label] = evaluation.evaluate(
                    entrant, control=control, size=size, suite=suite
                )
    own = results[name]
    pg.save(own.worst, out)

    index = int(own.regrets.argmax())
    worst = {"game": index, "value": values[index], "score": own.worst.score, "file": str(out)}
    if as_json:
        header = {"suite": suite, "size": size, "control": control, "games": len(values)}
        others = [_row(label, result) for label, result in results.items() if label != name]
        rest = {"regrets": own.regrets, "worst": worst, "baselines": others}
        print_json(header | _row(name, own) | rest)
        return
    opponent = "the optimal attack" if control == "defenders" else "the shield"
    say(f"Suite {suite}, {size}: {len(values)} games against {opponent}.")
    _say_results(results, control)
    say()
    say("Its worst is game {game}: the value is {value} and the score {score}.".format(**worst))
    say(f"Wrote {out}.")


def _row(label: str, result: "Evaluation") -> dict[str, Any]:
    return {
        "policy": label,
        "regret": result.regret,
        "ci_low": result.ci_low,
        "ci_high": result.ci_high,
        "optimal": float((result.regrets == 0).mean()),
        "max_regret": int(result.regrets.max()),
    }


def _say_results(results: dict[str, "Evaluation"], control: str) -> None:
    meaning = "conceded beyond" if control == "defenders" else "short of"
    say(f"Regret is the number of breaches {meaning} the value of a game; 0 is optimal.")
    say()
    cells = (
        "{policy}",
        "{regret:.3f}",
        "{ci_low:.3f} to {ci_high:.3f}",
        "{optimal:.1%}",
        "{max_regret}",
    )
    rows = ([cell.format(**_row(*entry)) for cell in cells] for entry in results.items())
    print_table(("policy", "mean regret", "95% interval", "optimal in", "worst"), rows)
