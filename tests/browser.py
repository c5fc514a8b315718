"""Fixtures for a real browser that can reach no network."""

import pytest

from tests.needs import program

_NO_NETWORK = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def browser():
    executable = program("chromium", "chromium-browser", "google-chrome")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=_NO_NETWORK)


@pytest.fixture
def open_page(browser):
    """Opens a file with the network blocked. A request or a console error fails the test."""
    faults, pages = [], []

    def block(route):
        faults.append(f"requested {route.request.url}")
        route.abort()

    def open_(path, *, size=(1300, 800), **options):
        page = browser.new_page(viewport={"width": size[0], "height": size[1]}, **options)
        pages.append(page)
        page.route(lambda url: url.startswith("http") and "//127.0.0.1:" not in url, block)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(path.as_uri())
        page.faults = faults
        return page

    yield open_
    for page in pages:
        page.close()
    assert faults == []
