"""The PettingZoo form inside TorchRL. PyTorch is large, so only `make torchrl` installs it."""

import pytest

from perigame import envs
from tests.envs.manual import snippet_with

torchrl = pytest.importorskip("torchrl.envs", reason="`make torchrl` runs these")


@pytest.mark.parametrize(
    "options",
    [{}, {"shield": True, "reward": "bound"}, {"actions": "discrete", "observation": "local"}],
    ids=str,
)
def test_a_rollout_reaches_the_end_with_its_result(options):
    wrapped = torchrl.PettingZooWrapper(envs.parallel_env(keep_agents=True, **options), seed=0)
    torchrl.check_env_specs(wrapped)
    after = wrapped.rollout(1000)["next"]
    assert after["done"][-1] and not after["done"][:-1].any()
    last = after["defender", "info"][-1]
    assert (last["regret"] == last["score"] - last["upper"]).all()
    lost = last["regret" if "reward" in options else "score"]
    assert (after["defender", "reward"].sum(0).flatten() == -lost.flatten()).all()


def test_the_manuals_snippet_runs():
    exec(snippet_with("torchrl"), namespace := {})
    assert namespace["episode"]["next", "done"][-1]
