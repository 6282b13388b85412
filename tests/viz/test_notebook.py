"""What a notebook is given to show."""

import base64
from html.parser import HTMLParser

import perigame as pg
from perigame.viz.replay import replay_html

HOSTILE = '"></iframe><script>alert(1)</script>'
SCENARIO = pg.Scenario(pg.Circle(), [0.0], [[2.0, 0.0]], name=HOSTILE)


def test_a_game_is_its_replay_in_a_sandbox():
    def stand(state):
        return [0.0]

    stand.__name__ = HOSTILE
    game, tags, parser = pg.simulate(SCENARIO, stand, dt=0.25), [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(game._repr_mimebundle_()["text/html"])
    assert [tag for tag, _ in tags] == ["div", "iframe", "img", "style", "pre"]
    frame = dict(tags)["iframe"]
    assert (frame["srcdoc"], frame["sandbox"]) == (replay_html(game), "allow-scripts")


def test_a_scenario_and_a_plan_are_pictures():
    plan = pg.plan(pg.Circle(9), intruders=2, detection_range=6, defender_speed=2, intruder_speed=1)
    for thing in (SCENARIO, plan):
        bundle = thing._repr_mimebundle_()
        assert bundle.keys() == {"image/png", "text/plain"}
        assert base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")
