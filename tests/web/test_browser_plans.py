"""The Plan view and the report, worked as a planner would."""

from pathlib import Path

import perigame as pg
from tests.web.pages import drag, expect, pixel, tab, upload

EXAMPLES = Path(__file__).parents[2] / "examples"
THREAT = {"intruders": 2, "detection_range": 20, "defender_speed": 2, "intruder_speed": 1.5}
WRITTEN = """async () => {
    const words = [], brush = CanvasRenderingContext2D.prototype, fill = brush.fillText;
    brush.fillText = function (...given) { words.push(given[0]); fill.apply(this, given); };
    document.querySelector("[title='Fit the game in view']").click();
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    return words;
}"""


def team(page):
    expect(page.locator("#plan-card")).to_have_attribute("aria-busy", "false")
    return page.locator("#team").inner_text()


def fill(page, label, value):
    page.get_by_label(label).fill(str(value))
    page.get_by_label(label).blur()


def test_a_planner_opens_an_outline_equips_it_and_saves_the_report(explore, visit, tmp_path):
    page = explore(refusals=True)
    upload(page, "depot.geojson", (EXAMPLES / "depot.geojson").read_bytes())
    expect(page.locator("#name")).to_have_text("Depot")
    tab(page, "Plan")
    fill(page, "How many come", 2)
    fill(page, "Detection range", 20)
    site = pg.load_site(EXAMPLES / "depot.geojson")
    plain = pg.plan(site, **THREAT, route="fence", reach=2).defenders
    assert team(page) == str(plain)

    page.get_by_role("button", name="Place a sensor").click()
    page.mouse.click(*pixel(page, (-150, 0)))
    fill(page, "The range of sensor 1", 200)
    watched = int(team(page))
    assert watched < plain
    page.get_by_role("button", name="Place a gate").click()
    page.mouse.click(*pixel(page, (150, -50)))
    fill(page, "The width of gate 1", 150)
    assert int(team(page)) > watched
    page.get_by_role("button", name="Remove gate 1").click()
    assert team(page) == str(watched)
    drag(page, (-150, 0), (-150, 140))
    assert int(team(page)) > watched

    fill(page, "Reaction", 500)
    assert team(page) == "No"
    expect(page.locator("#plan-findings")).to_contain_text("before a defender has left its post")
    expect(page.locator("#save-report")).to_be_disabled()
    fill(page, "Reaction", -1)
    expect(page.locator("#message")).to_contain_text("reaction_time")
    fill(page, "Reaction", 0)
    needed = team(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the report").click()
    assert download.value.suggested_filename == "depot_plan.html"
    download.value.save_as(path := tmp_path / "plan.html")

    report = visit(path.as_uri(), offline=True)
    expect(report.locator("#answer")).to_contain_text(f"{needed} defenders")
    expect(report.locator("#posts tbody tr")).to_have_count(int(needed) // 2)
    assert report.evaluate("[...document.images].every((image) => image.naturalWidth)")
    expect(report.frame_locator("iframe").locator(".clock")).to_contain_text(" s")
    report.emulate_media(media="print")
    expect(report.locator("#still")).to_be_visible()
    expect(report.locator("iframe")).to_be_hidden()


def test_the_replay_of_a_saved_attack_keeps_its_site_and_counts_players(visit, tmp_path):
    plan = pg.plan(EXAMPLES / "depot.geojson", **THREAT, sectors=True)
    pg.save(plan.attack, tmp_path / "attack.json")
    pg.save(pg.simulate(pg.load(tmp_path / "attack.json")), path := tmp_path / "attack.html")
    page = visit(path.as_uri(), offline=True)
    expect(page.locator("h1")).to_contain_text("Depot")
    expect(page.locator("#map-keys")).to_contain_text("the site's own outline")
    written = page.evaluate(WRITTEN)
    assert "\N{MULTIPLICATION SIGN}2" in written
    assert any(words.endswith("0 m") for words in written)
