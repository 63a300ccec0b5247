"""Opens pages in the Chromium on PATH. Use with `from browser import browser, visit  # noqa: F401`."""

import os
import shutil

import pytest

NAMES = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, NAMES)), None)
    if not executable:
        give_up = pytest.fail if os.environ.get("WELLCITED_REQUIRE_BROWSER") else pytest.skip
        give_up(f"there is no browser on PATH ({', '.join(NAMES)})")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=executable)
        yield launched
        launched.close()


@pytest.fixture
def visit(browser):
    """`visit(path, **options)` gives a page. Any console error or further request fails the test."""
    pages, faults = [], []

    def opened(path, **options):
        address = path.resolve().as_uri()
        pages.append(page := browser.new_page(**options))
        page.set_default_timeout(15_000)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "request", lambda request: request.url.split("#")[0] != address and faults.append(request.url)
        )
        page.goto(address)
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults
