import shutil

import pytest

from tests.gateway.console.support import Console

_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@pytest.fixture(scope="module")
def browser():
    """For one module at a time: Playwright's event loop would be in the way of async tests."""
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if path is None:
        pytest.skip("chromium is not on PATH")
    api.expect.set_options(timeout=30_000)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_FLAGS)


@pytest.fixture
def visit(browser):
    """Opens a tab far from New York, and checks afterwards that it behaved."""
    context = browser.new_context(viewport={"width": 1280, "height": 720}, timezone_id="Asia/Tokyo")
    consoles = []

    def open_tab(address, before=lambda page: None):
        consoles.append(console := Console(context.new_page(), address))
        before(console.page)
        console.page.goto(address)
        return console

    yield open_tab
    context.close()
    for console in consoles:
        console.check()
