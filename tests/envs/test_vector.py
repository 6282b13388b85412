import pickle
from copy import deepcopy

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.wrappers.vector import RecordEpisodeStatistics

import perigame as pg
from perigame.envs.compiled_games import CompiledGames
from perigame.envs.episodes import Episodes
from perigame.envs.games import EngineGames
from perigame.envs.settings import Settings
from tests.reference.games import named_case

BOX = pg.Polygon([[0, 0], [30, 0], [35, 10], [0, 20]])


def vector(count, **options):
    return gymnasium.make_vec("PerimeterDefense-v0", count, **options)


def endings(env, episodes, seed=0):
    """The regret and the return of episodes of random actions."""
    env = RecordEpisodeStatistics(env)
    env.reset(seed=seed)
    env.action_space.seed(seed)
    found = []
    while len(found) < episodes:
        info = env.step(env.action_space.sample())[4]
        last = info.get("final_info", info)
        if last["_regret"].any():
            assert (last["_regret"] == info["_episode"]).all()
            found += np.column_stack([last["regret"], info["episode"]["r"]])[
                last["_regret"]
            ].tolist()
    return np.transpose(found)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"defenders": 1, "intruders": 2, "reach": 0},  # Degenerate pairs, who feint.
        {"attack": "nearest"},
        {"attack": "greedy"},
        {"shield": True, "reach": 0},
        {"perimeter": BOX, "defender_speed": 3, "intruders": 3, "intruder_speed": [1, 2, 3]},
        {"control": "intruders"},
        {"control": "intruders", "defense": "nearest"},
    ],
    ids=str,
)
def test_compiled_games_follow_the_engine(options):
    settings, count = Settings(**options), 30
    twins = [Episodes(kind(settings, count)) for kind in (CompiledGames, EngineGames)]
    for twin in twins:
        twin.start(np.arange(count), np.random.default_rng(0))
    rng, side = np.random.default_rng(1), settings.control
    while not twins[1].ended.all():
        actions = rng.uniform([-1, 0], 1, (*twins[0].present(side).shape, 2))
        rewards = [twin.step({side: actions}, rng) for twin in twins]
        assert data_equivalence(*rewards, exact=True)
        assert data_equivalence(*(twin.info(side) for twin in twins))
        np.testing.assert_allclose(*(twin.states() for twin in twins), atol=1e-6)
    assert twins[0].terminated.all()


def test_the_random_attack_takes_as_long_as_in_the_engine():
    lengths = []
    for kind, count in ((CompiledGames, 2000), (EngineGames, 150)):
        episodes, rng = Episodes(kind(Settings(attack="random"), count)), np.random.default_rng(0)
        episodes.start(np.arange(count), rng)
        while not episodes.ended.all():
            episodes.step({}, rng)
        lengths.append(episodes.steps)
    error = lengths[1].std() / np.sqrt(150)
    assert abs(lengths[0].mean() - lengths[1].mean()) < 4 * error


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"reach": 0, "intruder_speed": 1, "actions": "discrete"},
        {"reach": 0, "defenders": 3, "placement": "clump", "distance": (0.5, 4), "dt": 0.5},
        {"reach": 0.3, "defenders": 12, "intruders": 11},
    ],
    ids=str,
)
def test_soak_the_shield_never_concedes_more_than_upper(options, sized):
    env = vector(250, shield=True, reward="bound", **options)
    regrets, returns = endings(env, sized(1000, 50_000))
    assert regrets.max() == 0
    assert (returns == -regrets).all()


def test_unshielded_it_concedes_more():
    assert (endings(vector(250), 1000)[0] > 0).mean() > 0.9


def test_shaping_never_blames_the_shield():
    env = vector(100, shield=True, reward="bound", reach=0)
    env.reset(seed=0)
    env.action_space.seed(0)
    assert min(env.step(env.action_space.sample())[1].min() for _ in range(60)) == 0


@pytest.mark.parametrize("mode", ["NextStep", "SameStep"])
def test_restarts_are_those_of_gymnasiums_own_vector(mode):
    options = {"scenario": named_case("beyond_the_paper"), "observation": "local", "dt": 0.2}
    ours = vector(3, autoreset_mode=mode, **options)
    theirs = vector(3, vectorization_mode="sync", vector_kwargs={"autoreset_mode": mode}, **options)
    assert ours.observation_space == theirs.observation_space
    assert ours.action_space == theirs.action_space
    assert data_equivalence(ours.reset(seed=0), theirs.reset(seed=0))
    ours.action_space.seed(0)
    ended = 0
    for _ in range(40):
        actions = ours.action_space.sample()
        (*got, info), (*expected, expected_info) = ours.step(actions), theirs.step(actions)
        assert data_equivalence(got, expected) and info.keys() == expected_info.keys()
        for n in np.flatnonzero(info.get("_final_obs", [])):
            assert data_equivalence(info["final_obs"][n], expected_info["final_obs"][n])
            assert info["final_info"]["regret"][n] == expected_info["final_info"]["regret"][n]
        ended += got[2].sum()
    assert ended >= 6


@pytest.mark.parametrize(
    "limits",
    [
        {"max_steps": 3},
        {"max_episode_steps": 3},
        {"max_steps": 3, "max_episode_steps": 5},
        {"max_steps": 3, "max_episode_steps": -1},
    ],
    ids=str,
)
def test_a_time_limit_truncates_and_restarts(limits):
    env = vector(2, control="intruders", defense="nearest", **limits)
    env.reset(seed=0)
    steps = [env.step(np.zeros((2, 5, 2))) for _ in range(7)]
    assert [step[3].all() for step in steps] == [False, False, True, False, False, False, True]
    assert not any(step[2].any() for step in steps)


def test_gymnasiums_own_vectors_keep_their_modes_apart():
    first = vector(1, vectorization_mode="sync")
    vector(1, vectorization_mode="sync", vector_kwargs={"autoreset_mode": "SameStep"})
    assert first.metadata["autoreset_mode"].value == "NextStep"


def test_it_pickles_repeats_and_leaves_its_returns_alone():
    env = vector(8, shield=True, reward="bound")
    actions = np.full((8, 6), 0.5)
    env.reset(seed=1)
    kept = [env.step(actions) for _ in range(10)]
    copies, twin = deepcopy(kept), pickle.loads(pickle.dumps(env))
    for _ in range(40):
        step = env.step(actions)
        assert step[0] in env.observation_space
        assert data_equivalence(step, twin.step(actions), exact=True)
    assert data_equivalence(kept, copies, exact=True)
    env.reset(seed=1)
    assert data_equivalence([env.step(actions) for _ in range(10)], kept, exact=True)


def test_a_python_policy_plays_with_a_warning():
    with pytest.warns(UserWarning, match="'lgr' is not a compiled policy"):
        env = vector(2, control="intruders", defense="lgr", render_mode="rgb_array")
    env.reset(seed=0)
    assert sum(env.step(np.tile([0, 1], (2, 5, 1)))[2].sum() for _ in range(25)) >= 2
    assert len(env.render()) == 2


def test_bad_input_is_refused():
    with pytest.raises(pg.InputError, match="cannot play both sides"):
        vector(2, control="both")
    with pytest.raises(pg.InputError, match="autoreset_mode: unknown"):
        vector(2, autoreset_mode="Disabled")
    with pytest.raises(pg.InputError, match="numbers a step"):
        vector(10**9)
    env = vector(2)
    env.reset()
    with pytest.raises(pg.InputError, match=r"expected shape \(2, 6\), got \(6, 2\)"):
        env.step(np.zeros((6, 2)))
    with pytest.raises(pg.InputError, match=r"actions\[0\]\[0\]: expected a finite"):
        env.step(np.full((2, 6), np.inf))
