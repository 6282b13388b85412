"""Starting a browser and a server, and working the explorer's page as a user would."""

import os
import shutil
import threading
from contextlib import contextmanager

from perigame.web.app import create_app
from perigame.web.server import address, listen, server

PATIENCE_MS = 300_000  # A cold cache on a loaded machine compiles for minutes.
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
_MAIN = "await import('./static/web/main.js')"


def find_chromium():
    chosen = os.environ.get("PERIGAME_CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else BROWSERS)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        options = {"executable_path": find_chromium(), "args": QUIET, "timeout": PATIENCE_MS}
        with playwright.chromium.launch(**options) as browser:
            yield browser


def expect(locator):
    """Imports late, so that the `browser` fixture decides what a missing Playwright means."""
    from playwright import sync_api

    sync_api.expect.set_options(timeout=PATIENCE_MS)
    return sync_api.expect(locator)


@contextmanager
def serving(scenario):
    with listen("127.0.0.1", 0) as listener:
        running = server(create_app(scenario))
        thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
        url = address(listener)
        thread.start()
        yield url
        running.should_exit = True
        thread.join()


def scenario_of(page):
    return page.evaluate(f"async () => ({_MAIN}).store.scene.scenario")


def pixel(page, place):
    """Where a point of the plane is in the window, once the picture has been laid out."""
    return page.evaluate(
        f"""async (place) => {{
            await new Promise(requestAnimationFrame);
            const {{ stage }} = {_MAIN};
            const {{ left, top }} = stage.canvas.getBoundingClientRect();
            const [x, y] = stage.pen.toScreen(place);
            return [left + x, top + y];
        }}""",
        list(place),
    )


def colour(page, place):
    """The canvas's red, green and blue at a point of the plane."""
    return page.evaluate(
        f"""async (place) => {{
            for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
            const {{ pen }} = ({_MAIN}).stage;
            const [x, y] = pen.toScreen(place).map((n) => n * devicePixelRatio);
            return [...pen.context.getImageData(x, y, 1, 1).data.slice(0, 3)];
        }}""",
        list(place),
    )


def until(page, condition):
    """Wait for `condition()`, while the page runs."""
    for _ in range(6_000):
        if condition():
            return
        page.wait_for_timeout(50)
    raise AssertionError("the page never got there")


def drag(page, start, end):
    page.mouse.move(*pixel(page, start))
    page.mouse.down()
    page.mouse.move(*pixel(page, end), steps=4)
    page.mouse.up()


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def choose(page, name):
    page.get_by_role("button", name="Gallery").click()
    page.locator("#cards button", has_text=name).click()
    expect(page.locator("#name")).to_have_text(name)


def upload(page, name, data):
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": data})
