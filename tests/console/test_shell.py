"""What holds for the whole console: keys, polling, the token and a lost venue."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from exchange.testing import ControlClient, start_venue
from tests.console.browser import expect_rows, figure, panel, rows

HIDE = """hidden => {
    Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
    document.dispatchEvent(new Event("visibilitychange"));
}"""


def test_keys_work_and_a_refresh_keeps_focus_and_selection(page, visit, control):
    control.enter("buy", 500, "ZWZZT", "20.00")
    control.enter("sell", 100, "ZWZZT", "20.00")
    visit()
    title = panel(page, "Quote").get_by_role("heading")
    expect(title).to_have_text("ZVZZT")
    page.keyboard.press("/")
    page.keyboard.type("z")
    page.keyboard.press("Enter")
    page.keyboard.press("ArrowDown")
    expect(title).to_have_text("ZWZZT")
    assert page.url.endswith("#market/ZWZZT")

    rows(page, "Tape").locator("td").nth(2).select_text()
    page.get_by_role("row", name="ZWZZT").focus()
    control.enter("sell", 200, "ZWZZT", "20.00")
    expect_rows(page, "Tape", [["200"], ["100"]], slice(2, 3))
    expect(page.get_by_role("row", name="ZWZZT", selected=True)).to_be_focused()
    assert page.evaluate("getSelection().toString()") == "100"

    for key in ("5", "Tab", "1", "1", ":", "3", "0", "Enter"):
        page.keyboard.press(key)
        expect(panel(page, "Clock")).to_be_visible()
    expect(page.locator("#time")).to_have_text("11:30:00")
    page.keyboard.press("Escape")
    page.keyboard.press("1")
    expect(title).to_have_text("ZWZZT")


def test_only_what_is_visible_is_polled(page, visit):
    page.clock.install()
    visit("market/NOPE")
    expect(page.get_by_role("alert")).to_contain_text("unknown symbol")
    page.keyboard.press("4")
    expect(panel(page, "Firms")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)
    asked = []

    def note(request):
        if request.resource_type == "fetch":  # Chromium reloads the icon whenever it likes
            asked.append(urlsplit(request.url).path)

    page.on("request", note)
    for _ in range(3):
        page.wait_for_event("requestfinished", lambda request: request.url.endswith("/firms"))
    assert set(asked) == {"/api/clock", "/api/venue", "/api/firms"}

    page.evaluate(HIDE, True)
    page.evaluate("fetch('healthz')")
    asked.clear()
    page.clock.run_for(10_000)
    page.evaluate("fetch('healthz')")
    assert asked == ["/healthz"]
    with page.expect_request("**/api/firms"):
        page.evaluate(HIDE, False)


def test_it_asks_for_the_token_and_recovers_from_a_lost_venue(page):
    token = ["--token", "open-sesame-0123456789"]
    with start_venue(args=token) as venue, ControlClient(venue.url, token[1]) as control:
        control.enter("buy", 100, "ZVZZT", "10.00")
        control.enter("sell", 100, "ZVZZT", "10.00")
        page.goto(venue.url)
        field = page.get_by_label("Token", exact=True)
        expect(field).to_be_focused()
        field.fill("wrong")
        field.press("Enter")
        expect(page.get_by_role("dialog")).to_contain_text("The venue refused that token.")
        field.fill(token[1])
        field.press("Enter")
        expect(rows(page, "Tape")).to_have_count(1)
        page.reload()
        expect(rows(page, "Tape")).to_have_count(1)
        assert token[1] not in page.url + page.content()
    expect(page.get_by_role("alert")).to_contain_text("Lost the venue")
    expect(figure(panel(page, "Quote"), "Last")).to_have_text("10.00")

    with start_venue(args=[*token, "--http-port", str(venue.http_port)]):
        expect(page.locator("#link")).to_have_text("Live")
        expect(page.get_by_role("alert")).to_have_count(0)
        expect(rows(page, "Tape")).to_have_count(0)
