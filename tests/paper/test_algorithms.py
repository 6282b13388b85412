import re
from importlib import import_module
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

import perigame as pg
from perigame import paper
from perigame.bounds.pairing import UNMATCHED, Pincer
from perigame.paper.arguments import ranked
from perigame.play.defenses.assignment import algorithm_4
from tests.reference.games import any_game
from tests.reference.paper import Literal, games_in_condition


def test_algorithm_2_matches_its_twin():
    removed = 0
    for seed in range(80):
        scenario = any_game(seed, 7)
        expected = Literal(scenario).algorithm_2()
        assert list(paper.remove_uncapturable(scenario)) == expected
        removed += len(expected)
    assert removed >= 100


def test_algorithm_3_matches_its_twin():
    pincers = 0
    for scenario in games_in_condition(200):
        removed = paper.remove_uncapturable(scenario)
        expected = Literal(scenario).algorithm_3(removed)
        assert paper.assign_2v1(scenario, removed) == expected
        pincers += len(expected)
    assert pincers >= 100


def test_algorithm_4_is_a_maximum_matching_of_the_papers_graph():
    implicit = 0
    for scenario in [*games_in_condition(200), *(any_game(seed, 7) for seed in range(60))]:
        removed = paper.remove_uncapturable(scenario)
        edges = Literal(scenario).algorithm_4_edges(paper.assign_2v1(scenario, removed))
        matching = paper.assign_1v1(scenario, removed)
        taken = matching.one_on_one | matching.implicit
        assert all(k in edges[node] - set(removed) for node, k in taken.items())
        graph = np.zeros((len(edges), len(scenario.intruders)))
        for n, intruders in enumerate(edges.values()):
            graph[n, list(intruders - set(removed))] = 1
        most = (maximum_bipartite_matching(csr_array(graph)) >= 0).sum()
        assert len(set(taken.values())) == len(taken) == most
        implicit += len(matching.implicit)
    assert implicit >= 10


def test_outside_the_condition_no_defender_is_pulled_both_ways():
    outside = 0
    for seed in range(600):
        scenario = any_game(seed)
        pincers = paper.assign_2v1(scenario)
        assert not {p.right for p in pincers} & {p.left for p in pincers}
        assert len({p.intruder for p in pincers}) == len(pincers)
        outside += len(pincers) > 1 and paper.score_tables(scenario).q_hat.max() > 1
    assert outside >= 30


def test_the_manual_names_real_functions_and_tests():
    root = Path(__file__).resolve().parents[2]
    page = (root / "docs/theory/paper.md").read_text()
    table = page.partition("\n## ")[0]
    rows = re.findall(r"^\| (\w+(?: \d)?)[^|]*\|([^|]*)\|([^|]*)\|$", table, re.MULTILINE)
    counts = {"Property": 4, "Definition": 3, "Lemma": 6, "Theorem": 3, "Algorithm": 4}
    wanted = {f"{kind} {n + 1}" for kind, count in counts.items() for n in range(count)}
    assert wanted | {"Corollary 1"} <= {name for name, code, _ in rows if "`" in code}
    for module, name in re.findall(r"`(pg|paper|perigame[\w.]*)\.(\w+)`", page):
        module = {"pg": "perigame", "paper": "perigame.paper"}.get(module, module)
        assert hasattr(import_module(module), name), name
    sources = "".join(path.read_text() for path in (root / "tests").rglob("test_*.py"))
    assert all("`test_" in test for name, _, test in rows if name in wanted)
    for name in re.findall(r"`(test_\w+)`", page):
        assert f"def {name}(" in sources, name


def test_of_pairs_that_share_a_defender_only_the_outermost_takes_an_implicit_assignment():
    near, far = [[1.05, 0.1], [1.05, 0.3]], [[4, 0.8], [4, 0.9]]
    game, _ = ranked(pg.Scenario(pg.Circle(), [0, 0.2, 0.4], near + far))
    _, implicit = algorithm_4(game, [Pincer(0, 2, 1), Pincer(0, 1, 0)])
    assert implicit[0] in (2, 3)
    assert implicit[1] == UNMATCHED
