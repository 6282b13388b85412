import pickle
import subprocess
import sys
from copy import deepcopy

import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

import perigame as pg
from perigame import envs
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from tests.reference.games import DATA, random_game, random_polygon
from tests.reference.observations import observation

# Defender 0 stands where intruder 0 arrives in step 2. Intruder 1 scores in step 5.
STAGED = pg.Scenario(pg.Circle(), [0.0, 2.0], [[1.15, 0], [-1.45, 0]])


def play(env, seed, policy=None):
    """Every return of `step` in an episode; by default the actions are random."""
    env.reset(seed=seed)
    for n, agent in enumerate(env.possible_agents):
        env.action_space(agent).seed(100 * seed + n)
    return finish(env, policy or (lambda agent: env.action_space(agent).sample()))


def finish(env, policy):
    steps = []
    while env.agents:
        steps.append(env.step({agent: policy(agent) for agent in env.agents}))
    return steps


def last_info(steps):
    return next(iter(steps[-1][4].values()))


def test_an_agent_that_leaves_gets_its_last_step_and_then_is_gone():
    steps = play(envs.parallel_env(STAGED, attack="nearest", dt=0.1), 0, lambda _: 0.0)
    assert [list(step[0]) for step in steps] == [["defender_0", "defender_1"]] * 2 + [
        ["defender_1"]
    ] * 3
    assert steps[1][2] == {"defender_0": True, "defender_1": False}
    assert [step[1]["defender_1"] for step in steps] == [0, 0, 0, 0, -1]
    assert steps[-1][2:4] == ({"defender_1": True}, {"defender_1": False})
    assert last_info(steps) == {"lower": 1, "upper": 1, "score": 1, "regret": 0}
    assert all(step[4]["defender_1"]["regret"] == 0 for step in steps[:-1])


def test_a_fixed_team_stays_to_the_end():
    env = envs.parallel_env(STAGED, attack="nearest", dt=0.1, keep_agents=True)
    steps = play(env, 0, lambda _: 0.0)
    assert [step[2]["defender_0"] for step in steps] == [False] * 4 + [True]
    assert [step[0]["defender_0"][0] for step in steps] == [1, 0, 0, 0, 0]
    assert steps[-1][1] == {"defender_0": -1, "defender_1": -1}


def test_the_last_defender_to_leave_takes_the_rest_of_the_game():
    alone = pg.Scenario(pg.Circle(), [0.0], STAGED.intruders)
    steps = play(envs.parallel_env(alone, attack="nearest", dt=0.1), 0, lambda _: 0.0)
    assert [step[1]["defender_0"] for step in steps] == [0, -1]
    assert last_info(steps)["regret"] == 0


def test_a_time_limit_truncates():
    steps = play(envs.parallel_env(STAGED, attack="nearest", dt=0.1, max_steps=2), 0, lambda _: 0)
    assert steps[-1][2] == {"defender_0": True, "defender_1": False}
    assert steps[-1][3] == {"defender_0": False, "defender_1": True}


def test_a_seed_alone_fixes_an_episode():
    used, new = (envs.parallel_env(attack="random", shield=True) for _ in range(2))
    other = play(used, 1)
    assert data_equivalence(play(used, 7), play(new, 7), exact=True)
    assert not data_equivalence(other[0], play(new, 2)[0])


@pytest.mark.parametrize("kind", ["global", "local"])
def test_observations_lie_in_their_spaces_and_are_never_changed(kind):
    perimeter = random_polygon(np.random.default_rng(3))
    env = envs.parallel_env(perimeter=perimeter, control="both", observation=kind, max_steps=150)
    kept, copies = [env.reset(seed=0)], []
    while env.agents:
        copies.append(deepcopy(kept[-1]))
        # Half the intruders flee as far as they can.
        kept.append(env.step({a: [0.1, (-1) ** int(a[-1])] for a in env.agents}))
        assert all(seen in env.observation_space(a) for a, seen in kept[-1][0].items())
        assert env.state() in env.state_space
    assert len(copies) == 150 and data_equivalence(kept[:-1], copies, exact=True)


@pytest.mark.parametrize("seed", range(12))
def test_observations_match_the_literal_ones(seed):
    scenario = random_game(seed, most=7)
    local = {"sensing_radius": scenario.perimeter.length / 4, "neighbors": 2}
    for options, senses in (({}, ()), ({"observation": "local", **local}, local.values())):
        seen, _ = envs.parallel_env(scenario, control="both", **options).reset()
        for player, view in enumerate(seen.values()):
            assert view == pytest.approx(observation(scenario, player, *senses), abs=2e-5)


@pytest.mark.parametrize(
    ("kind", "action", "along", "inward"),
    [
        ("continuous", [0.5, -0.25], 0.5, -0.25),
        ("continuous", [9, 0], 1, 0),
        ("discrete", 0, 0, 0),
        ("discrete", 1, 1, 0),
        ("discrete", 6, 0, -1),
        ("discrete", 5, -(0.5**0.5), 0.5**0.5),
    ],
)
def test_actions_are_shares_of_full_speed_in_the_agents_frame(kind, action, along, inward):
    scenario = pg.Scenario(pg.Circle(10), [0.0], [[0, 20]], 4, 2)
    env = envs.parallel_env(scenario, control="both", actions=kind, dt=0.5)
    env.reset()
    env.step(dict.fromkeys(env.agents, action))
    defender, intruder = env.state().reshape(2, 6)[:, 2:4]
    turned = 0.2 * (np.sign(along) if kind == "discrete" else along)
    assert defender == pytest.approx([np.cos(turned), np.sin(turned)])
    assert intruder == pytest.approx([-0.1 * along, 2 - 0.1 * inward])


@pytest.mark.parametrize("attack", ATTACKS)
@pytest.mark.parametrize("reward", ["score", "bound"])
def test_defenders_rewards_add_up(attack, reward):
    env = envs.parallel_env(attack=attack, reward=reward, keep_agents=True)
    for seed in range(4):
        steps = play(env, seed)
        total, info = sum(step[1]["defender_0"] for step in steps), last_info(steps)
        assert info["regret"] == info["score"] - info["upper"]
        assert total == -info["score" if reward == "score" else "regret"]


@pytest.mark.parametrize("defense", DEFENSES)
def test_every_defence_plays_and_pickles_in_mid_game(defense):
    env = envs.parallel_env(control="intruders", defense=defense, reward="bound", keep_agents=True)
    env.reset(seed=3)
    first = env.step({agent: [0.3, 1] for agent in env.agents})
    twin = pickle.loads(pickle.dumps(env))
    steps = finish(env, lambda _: [0.3, 1])
    assert data_equivalence(steps, finish(twin, lambda _: [0.3, 1]), exact=True)
    info = last_info(steps)
    assert info["regret"] == info["lower"] - info["score"]
    assert sum(step[1]["intruder_0"] for step in [first, *steps]) == -info["regret"]
    assert data_equivalence(env.reset(), twin.reset(), exact=True)


def test_the_aec_form_pickles_in_mid_turn():
    env = envs.env(shield=True, attack="random")
    env.reset(seed=0)
    env.step([1.0])
    twin = pickle.loads(pickle.dumps(env))
    for _ in range(15):
        env.step([1.0])
        twin.step([1.0])
        assert data_equivalence(env.last(), twin.last(), exact=True)


def test_a_callable_plays_the_other_side():
    env = envs.parallel_env(STAGED, attack=lambda state: -state.intruders, dt=0.1)
    assert last_info(play(env, 0, lambda _: 0))["score"] == 1


def test_the_correction_is_what_the_shield_added():
    env = envs.parallel_env(DATA / "pincer.json", shield=True, reach=0, dt=0.02)
    before, _ = env.reset()
    corrections = []
    while True:
        seen, _, terminated, _, infos = env.step(dict.fromkeys(env.agents, 1.0))
        if any(terminated.values()):
            break
        for agent, info in infos.items():
            turn = np.angle(complex(*seen[agent][2:4]) / complex(*before[agent][2:4]))
            assert turn / 0.02 == pytest.approx(1 + info["correction"], abs=1e-4)
            corrections.append(info["correction"])
        before = seen
    assert infos["defender_0"]["score"] == 0
    assert -2 - 1e-9 <= min(corrections) < -1 and 0 in corrections  # Turned round; left alone.


def test_soak_the_shield_holds_and_its_absence_does_not(sized):
    episodes = sized(100, 1000)
    for shield in (True, False):
        env = envs.parallel_env(shield=shield)
        regrets = np.array([last_info(play(env, seed))["regret"] for seed in range(episodes)])
        assert (regrets <= 0).all() if shield else (regrets > 0).mean() > 0.9


def test_a_frame_shows_the_players_in_play():
    env = envs.parallel_env(STAGED, attack="nearest", dt=0.1, render_mode="rgb_array")
    env.reset()
    first = env.render()
    finish(env, lambda _: 0)
    assert (first.shape, first.dtype) == ((480, 480, 3), np.uint8)
    intruders = [(frame == (0xD5, 0x5E, 0)).all(axis=2).sum() for frame in (first, env.render())]
    assert intruders[0] > 50 and intruders[1] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sheild": True}, "sheild: not an option.*did you mean 'shield'"),
        ({"control": "defender"}, "did you mean 'defenders'"),
        ({"defense": "lgr"}, "defense: .* the learner plays the defenders"),
        ({"attack": "best"}, "attack: unknown policy"),
        ({"control": "intruders", "shield": True}, "shield: guards"),
        ({"shield": "no"}, "shield: expected True or False"),
        ({"sensing_radius": 1}, "needs observation='local'"),
        ({"scenario": STAGED, "defenders": 3}, "cannot go with a scenario"),
        ({"scenario": pg.Scenario(pg.Circle(), [0], [[1, 0]])}, r"intruders\[0\] starts on the"),
        ({"scenario": 6}, "expected a Scenario"),
        ({"defenders": 0}, "defenders: expected a whole number, 1 or more"),
        ({"defenders": 10**9}, "too many"),
        ({"defenders": 20_000}, "numbers a step"),
        ({"distance": (2, 1)}, "nearest, farthest"),
        ({"distance": 0}, "distance: must lie between"),
        ({"intruder_speed": 2}, "faster than the defenders"),
        ({"placement": "evenly"}, "did you mean 'even'"),
        ({"dt": 1e-12}, "dt: must lie between"),
        ({"reach": -1}, "reach: must be zero or more"),
        ({"render_mode": "human"}, "render_mode: unknown"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(pg.InputError, match=message):
        envs.parallel_env(**options)


@pytest.mark.parametrize(
    ("kind", "actions", "message"),
    [
        ("continuous", {"defender_0": 0}, "none for 'defender_1'"),
        ("continuous", {"defender_0": 0, "defender_1": np.nan}, "defender_1.*finite"),
        ("continuous", {"defender_0": [0, 0], "defender_1": [0, 0]}, r"expected shape \(1,\)"),
        ("continuous", {"defender0": 0}, "did you mean 'defender_0'"),
        ("continuous", [0, 0], "expected a dict"),
        ("discrete", {"defender_0": 0, "defender_1": 3}, "defender_1.*from 0 to 2"),
        ("discrete", {"defender_0": 0.5, "defender_1": 0}, "defender_0.*whole"),
    ],
)
def test_bad_actions_are_refused(kind, actions, message):
    env = envs.parallel_env(STAGED, actions=kind)
    env.reset()
    with pytest.raises(pg.InputError, match=message):
        env.step(actions)


@pytest.mark.parametrize(
    ("teams", "side"), [(([], [[2, 0]]), "defenders"), (([0], []), "intruders")]
)
def test_a_scenario_needs_both_teams(teams, side):
    with pytest.raises(pg.InputError, match=f"scenario: has no {side}"):
        envs.parallel_env(pg.Scenario(pg.Circle(), *teams))


def test_a_flag_may_come_from_numpy():
    infos = envs.parallel_env(shield=np.True_).reset(seed=0)[1]
    assert infos["defender_0"]["correction"] == 0


def test_a_step_needs_an_episode():
    env = envs.parallel_env(STAGED)
    with pytest.raises(pg.InputError, match="no episode has begun"):
        env.step({})
    play(env, 0)
    assert env.step({}) == ({}, {}, {}, {}, {})
    with pytest.raises(pg.InputError, match="has ended"):
        env.step({"defender_0": 0})


def test_a_missing_extra_gives_the_install_command():
    code = "import sys; sys.modules['pettingzoo'] = None; import perigame.envs"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert 'pip install ".[rl]"' in ran.stderr
