import os
from contextlib import ExitStack
from importlib.util import find_spec

import pytest

from perigame.web.app import create_app
from tests.web.pages import PATIENCE_MS, chromium, expect, find_chromium, serving


@pytest.fixture
def client():
    from fastapi.testclient import TestClient

    return TestClient(create_app(), base_url="http://127.0.0.1:8642")


def _without_browser(reason):
    if os.environ.get("PERIGAME_REQUIRE_BROWSER") == "1":
        pytest.fail(f"{reason}, and PERIGAME_REQUIRE_BROWSER=1")
    pytest.skip(reason)


# For a module and no longer: Playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        _without_browser("no browser: put chromium on PATH, or its path in PERIGAME_CHROMIUM")
    if find_spec("playwright") is None:
        _without_browser("no browser: Playwright is not installed")
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser):
    """``visit(url)`` opens a page. The test fails if it logs an error or asks another site."""
    pages, problems = [], []

    def open_page(url, width=1100, height=760, refusals=False, **options):
        def log(message):
            expected = refusals and "status of 422" in message.text
            if message.type == "error" and not expected:
                problems.append(message.text)

        def watch(request):
            if not request.url.startswith((url.partition("#")[0], "data:", "blob:")):
                problems.append(request.url)

        options.setdefault("reduced_motion", "reduce")  # So that a game waits to be played.
        page = browser.new_page(viewport={"width": width, "height": height}, **options)
        pages.append(page)
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", log)
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("request", watch)
        page.goto(url)
        assert problems == []
        return page

    yield open_page
    for page in pages:
        page.close()
    assert problems == []


@pytest.fixture
def explore(visit):
    """``explore(scenario)`` serves an explorer, and opens it once it shows a value."""
    with ExitStack() as stack:

        def open_explorer(scenario=None, wait=True, fragment="", **options):
            page = visit(stack.enter_context(serving(scenario)) + fragment, **options)
            stack.callback(page.close)
            if wait:
                expect(page.locator("#save")).to_be_enabled()
            return page

        yield open_explorer
