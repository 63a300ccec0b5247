import pytest

from bench import running

pytest.importorskip("starlette")


@pytest.fixture
def root(tmp_path):
    (tmp_path / "desk").mkdir()
    return (tmp_path / "desk").resolve()


@pytest.fixture
def bench(root):
    with running(root) as started:
        yield started


@pytest.fixture
def page(browser, bench):
    """A console error, or a request to anywhere but the workbench, fails the test."""
    from playwright.sync_api import expect

    context, faults = browser.new_context(base_url=bench.address, viewport={"width": 1400, "height": 900}), []
    context.set_default_timeout(60_000)
    expect.set_options(timeout=60_000)
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("request", lambda request: request.url.startswith(bench.address) or faults.append(request.url))
    yield context.new_page()
    context.close()
    assert not faults
