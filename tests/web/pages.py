"""Working the explorer's page as a user would."""

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

_MAIN = "await import('./static/web/main.js')"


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
