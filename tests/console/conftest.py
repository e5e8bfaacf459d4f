import pytest
from playwright.sync_api import expect, sync_playwright

from tests.console.browser import NO_CHROMIUM, find_chromium, launch

WAIT_MS = 20_000


# Playwright keeps an event loop running, which must end before any asyncio test begins.
@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        pytest.skip(NO_CHROMIUM)
    expect.set_options(timeout=WAIT_MS)
    with sync_playwright() as playwright, launch(playwright) as chromium:
        yield chromium


@pytest.fixture(scope="module")
def context(browser):
    with browser.new_context(viewport={"width": 1440, "height": 860}) as opened:
        opened.set_default_timeout(WAIT_MS)
        yield opened


@pytest.fixture
def page(context):
    """Fails its test on a script error, a breach of the page's policy or a foreign request."""
    problems = []

    def logged(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            problems.append(message.text)

    def requested(request):
        if not request.url.startswith("http://127.0.0.1:"):
            problems.append(request.url)

    with context.new_page() as opened:
        opened.on("pageerror", lambda error: problems.append(error.stack))
        opened.on("console", logged)
        opened.on("request", requested)
        yield opened
    assert problems == []


@pytest.fixture
def control(exchange_venue):
    return exchange_venue.control


@pytest.fixture
def visit(page, exchange_venue):
    return lambda place="": page.goto(f"{exchange_venue.url}/#{place}")
