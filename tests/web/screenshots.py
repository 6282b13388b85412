"""``python -m tests.web.screenshots`` takes the pictures of the explorer for the manual."""

import io
from pathlib import Path

from PIL import Image

from tests.web.pages import PATIENCE_MS, choose, chromium, expect, pixel, serving, tab, upload

FOLDER = Path(__file__).parents[2] / "docs" / "img"


def save(page, name, part=None):
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")
    picture = Image.open(io.BytesIO((part or page).screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(FOLDER / name, optimize=True)


if __name__ == "__main__":
    with serving(None) as url, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 800}, reduced_motion="reduce")
        page.set_default_timeout(PATIENCE_MS)
        page.goto(url)
        expect(page.locator("#save")).to_be_enabled()
        page.get_by_role("button", name="Rules", exact=True).click()
        save(page, "explorer-rules.png", page.locator("#rules"))
        page.keyboard.press("Escape")
        choose(page, "Local games")
        save(page, "explorer-edit.png")
        choose(page, "A depot with a gate")
        save(page, "explorer-fence.png")
        upload(page, "depot.geojson", (FOLDER.parents[1] / "examples/depot.geojson").read_bytes())
        expect(page.locator("#name")).to_have_text("Depot")
        tab(page, "Plan")
        page.get_by_role("button", name="Place a sensor").click()
        page.mouse.click(*pixel(page, (-150, 0)))
        expect(page.locator("#save-report")).to_be_enabled()
        save(page, "explorer-plan.png")
        page.emulate_media(color_scheme="dark")
        choose(page, "Six against five")
        tab(page, "Compare")
        expect(page.locator("#board-second .match")).to_contain_text("One on one")
        page.get_by_label("Time").fill("60")
        save(page, "explorer-compare.png")
