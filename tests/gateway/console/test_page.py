"""The console in headless Chromium, on one real demo."""

import re

import pytest

from tests.gateway.console.support import TUESDAY, Demo
from tests.support.live import free_port, wait_for

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

# The simulated members leave XSP alone, so its books hold only what a test puts there.
XSP = "XSP271217C00600000"
MARKUP = "<img src=x onerror=alert(1)>/../#?"


@pytest.fixture(scope="module")
def running(browser, tmp_path_factory):
    kept = ["--log", "demo.log", "--port", free_port()]
    with Demo(tmp_path_factory.mktemp("demo"), *kept, "--start-at", f"{TUESDAY}T10:00") as demo:
        demo.args = ["demo", *map(str, kept)]  # for its next run
        yield demo


@pytest.fixture
def demo(running):
    """In RTH, wherever the last test left the clock."""
    running.send("desk", type="clock", speed=1)
    while root_of(running, "SPX")["session"] != "rth":
        running.send("desk", type="clock", next_session=True)
    running.send("signals", type="index_value", underlying="XSP", value="580")
    wait_for(lambda: {root_of(running, r)["state"] for r in ("SPX", "XSP")} == {"open"}, "RTH")
    return running


def root_of(demo, name):
    return next(root for root in demo.call("desk", "status")["roots"] if root["root"] == name)


def open_series(demo, symbol):
    quote = {"bid": "1.00", "bid_qty": 1000, "ask": "1.20", "ask_qty": 1000}
    demo.send("signals", type="away_quote", symbol=symbol, **quote)


def test_a_close_is_shown_beside_the_live_value_and_never_as_one(demo, visit):
    demo.send("signals", type="index_close", underlying="XSP", value="575")
    indexes = visit(demo.address)("#indexes")
    expect(indexes).to_contain_text(re.compile(r"XSP580\.00(at [^,]*, )?close 575\.00"))
    demo.send("signals", type="index_close", underlying="RUT", value="1800")
    expect(indexes).to_contain_text("RUT1800.00close")


def test_trading_appears_in_eastern_time_and_the_tokens_leave_the_address(demo, visit):
    console = visit(demo.address)
    expect(console("#tape tbody tr").first).to_contain_text(re.compile(r"(SPXW?|VIX) .*I Regular"))
    expect(console("#state-word")).to_have_text("SPXW open in RTH")
    expect(console("#indexes")).to_contain_text(re.compile(r"SPX5\d{3}\.\d\d"))
    expect(console("#phases .now")).to_have_text("RTH 09:30–16:15")  # noqa: RUF001
    expect(console("#time")).to_have_text(re.compile(r"^(09|10):"))
    expect(console("#chain tbody tr")).to_have_count(21)
    expect(console("#chain .at-the-money .strike")).to_have_text(re.compile("^5[78]"))
    expect(console("#depth tbody tr").first).to_contain_text(re.compile(r"\d\.\d\d"))
    assert console.page.url == demo.url
    overflowing = """[...document.querySelectorAll("html, .scroll")]
        .filter(each => each.scrollWidth > each.clientWidth).length"""
    assert console.page.evaluate(overflowing) == 0


def test_a_price_fills_the_ticket_from_the_keyboard_and_a_reject_shows_its_rule(demo, visit):
    open_series(demo, symbol := "XSP271217C00620000")
    demo.send("firm", type="order", id="offer", symbol=symbol, side="sell", qty=1, price="1.15")
    console = visit(demo.address)
    console.press("XSP")
    expect(console("#chain tbody tr", has_text="620")).to_contain_text("1.15")
    console.page.get_by_label("XSP Dec 17 620C bid none").focus()
    console.page.keyboard.press("ArrowRight")
    console.page.keyboard.press("Enter")
    expect(console("[name=qty]")).to_be_focused()
    expect(console("[name=symbol]")).to_have_value(symbol)
    expect(console("#send")).to_have_text("Buy 1 at 1.15")
    demo.send("firm", type="cancel", id="offer")
    console.order(price="1.155")
    expect(console("#ticket output")).to_contain_text("Rejected: off_tick, Rule 5.4")
    expect(console("#ticket output")).to_contain_text("price is 1.155; at that price send a")
    console.order(price="cheap")
    console.expected_errors = ["status of 400"]
    expect(console("#ticket output")).to_contain_text("Error: bad_request field price")


def test_an_order_rests_trades_cancels_and_is_busted_and_its_id_stays_text(demo, visit):
    open_series(demo, XSP)
    console = visit(demo.address)
    console.press("XSP")
    console.order(symbol=XSP, order_id=MARKUP, side="buy", qty=10, price="1.10")
    resting = console("#orders tbody tr td")
    expect(resting).to_have_text([MARKUP, "XSP Dec 17 600C", "B 10", "1.10", "booked", "Cancel"])
    expect(console("#ticket output")).to_have_text(f"Accepted: {MARKUP}")

    console("#chain .buy button", has_text="1.10").click()
    console.order(qty=4)
    expect(console("#ticket output")).to_contain_text("Sold 4 at 1.10.")
    expect(console("#series .aside")).to_have_text("Last 1.10 · Volume 4")
    expect(resting.nth(2)).to_have_text("B 6")
    expect(console("#fills tbody tr", has_text="600C")).to_contain_text(["S 41.10", "B 41.10"])

    console.press(f"Cancel {MARKUP}")
    expect(resting).to_have_count(0)
    assert demo.call("firm", "orders")["orders"] == []
    assert console("main img").count() == 0

    def sales():
        listed = demo.call("firm", "feed/snapshot")["sales"]
        return next(each for each in listed if each["symbol"].replace(" ", "") == XSP)

    trade_id = sales()["last_trade_id"]
    demo.send("desk", type="error_ruling", trade_id=trade_id, official="One", action="bust")
    expect(console("#fills .busted")).to_have_count(2)
    expect(console("#series .aside")).to_have_text("No trades today")
    assert (sales()["volume"], sales()["last"]) == (0, None)


def test_the_desk_halts_and_resumes_under_three_names(demo, visit):
    console = visit(demo.address)
    console.press("Halt SPXW")
    expect(console("#desk output")).to_contain_text("needs_officials, Rule 5.20(a)")
    for field, name in (("official-1", "<b>One</b>"), ("official-2", "Two"), ("officer", "Three")):
        console(f"#{field}").fill(name)
    console.press("Halt SPXW")
    expect(console("#state.halted")).to_contain_text("floor officials <b>One</b> and Two")
    console.press("Resume SPXW")
    expect(console("#state-word")).to_have_text("SPXW open in RTH")
    console.press("Level 1")
    expect(console("#state.halted")).to_contain_text("Level 1 market decline")
    console("#speed").select_option("600")  # 15 minutes in a second and a half
    expect(console("#pace")).to_contain_text("600")
    expect(console("#state-word")).to_have_text("SPXW open in RTH")


def test_the_clock_jumps_sessions_and_a_cme_halt_shows_and_ends(demo, visit):
    console = visit(demo.address)
    expect(console("#cme-hint")).to_contain_text("No halt now")
    console.press("Next session")
    expect(console("#state-word")).to_have_text("SPXW open in Curb")
    expect(console("#decline-hint")).to_have_text("Only Level 3 halts in Curb.")
    expect(console("#tape tbody tr").first).to_contain_text("v Curb")
    console.press("Next session")
    expect(console("#state-word")).to_have_text("SPXW open in GTH")
    expect(console("#cme-hint")).not_to_contain_text("No halt now")

    console.press("Circuit breaker")
    banner = re.compile(r"CME circuit breaker, Rule 5.20\(f\)\(1\).*Earliest end 20:17:\d\d")
    expect(console("#state.halted")).to_contain_text(banner)
    expect(console("#halts > *")).to_have_count(1)
    open_series(demo, symbol := "XSP271217P00500000")
    terms = {"type": "order", "symbol": symbol, "price": "1.10", "sessions": "all"}
    demo.send("firm", **terms, id="b", side="buy", qty=5, tif="opg")
    demo.send("firm", **terms, id="s", side="sell", qty=3, tif="opg")
    demo.send("desk", type="clock", by=10)
    console.press("XSP")
    update = console("#auction tbody tr", has_text="500P").locator("td")
    expect(update).to_have_text(["XSP Dec 17 500P", "1.10", "5", "3", "Would open"])
    console.press("+5 min")
    expect(console("#state-word")).to_have_text("XSP open in GTH")
    expect(console("#tape tbody tr", has_text="500P")).to_contain_text("31.10J Reopening")
    expect(console("#halts > *")).to_have_attribute("title", re.compile(r"20:15:\d\d to 20:"))

    console.press("Limit on")
    expect(console("#state.halted")).to_contain_text("ES is at its price limit")
    console.press("Limit off")
    expect(console("#state.halted")).to_contain_text("ES has left its price limit")


def test_without_tokens_it_asks_for_them_and_does_only_what_they_allow(demo, visit):
    console = visit(demo.url)
    expect(console("#sign-in")).to_be_visible()
    assert console("main :is(button, input, select):enabled:visible").count() == 0
    assert not [url for url in console.urls if "/v1/" in url]

    console.expected_errors = ["status of 401"]
    console("#sign-in [name=desk]").fill("not-the-token-of-anyone")
    console.press("Use these tokens")
    expect(console("#sign-in-problem")).to_contain_text("does not know that desk token")
    console("#sign-in [name=desk]").fill("")
    console("#sign-in [name=firm]").fill(demo.tokens["firm"])
    console.press("Use these tokens")
    expect(console("#connection")).to_have_text("Live")
    expect(console("#send")).to_be_enabled()
    assert console("#desk :is(button, input, select):enabled").count() == 0
    expect(console("#desk .locked:visible")).to_contain_text(
        ["desk token", "signals token", "signals token", "desk token"]
    )

    console("#open-sign-in").click()
    console.press("Sign out")
    expect(console("#connection")).to_have_text("Not signed in")
    assert demo.tokens["firm"] not in console.page.evaluate("JSON.stringify(sessionStorage)")


KEEP_SOCKETS = """
window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(url) {
    super(url);
    sockets.push(this);
    this.addEventListener("message", ({ data }) => (this.after = JSON.parse(data).after));
  }
};"""
# The request is synchronous, so the page cannot reconnect until it has been answered.
TRADE_WHILE_CUT_OFF = """([token, order]) => {
  const feed = sockets.findLast((socket) => socket.url.includes("feed"));
  const messages = [{ type: "from_the_future", unit: 0, seq: 1e9, symbol: 7 }];
  feed.onmessage({ data: JSON.stringify({ after: feed.after, messages }) });
  sockets.forEach((socket) => socket.close());
  const request = new XMLHttpRequest();
  request.open("POST", "v1/orders", false);
  request.setRequestHeader("Authorization", `Bearer ${token}`);
  request.send(JSON.stringify(order));
}"""


def test_it_misses_and_doubles_nothing_on_joining_late_being_cut_off_or_a_restart(demo, visit):
    symbol = "XSP271217C00610000"
    terms = {"type": "order", "symbol": symbol, "price": "1.10", "tif": "gtc"}
    open_series(demo, symbol)
    demo.send("firm", **terms, id="rests", side="buy", qty=7)
    demo.send("firm", **terms, id="before", side="sell", qty=1)
    console = visit(demo.address, lambda page: page.add_init_script(KEEP_SOCKETS))
    expect(console("#tape tbody")).to_contain_text("610C")
    console.press("XSP")
    volume = console("#chain tbody tr", has_text="610").locator("td").first
    expect(volume).to_have_text("1")

    missed = terms | {"id": "missed", "side": "sell", "qty": 2}
    console.page.evaluate(TRADE_WHILE_CUT_OFF, [demo.tokens["firm"], missed])
    expect(volume).to_have_text("3")

    console.expected_errors = ["net::ERR_", "WebSocket", "status of 503"]
    demo.send("desk", type="clock", to=f"{root_of(demo, 'SPX')['trade_date']}T18:00")
    assert demo.interrupt() == 0
    expect(console("#connection")).to_have_text("Connecting")
    demo.start()  # the same log, in the evening, so it goes on to GTH
    expect(console("#state-word")).to_have_text("XSP open in GTH")
    expect(console("#connection")).to_have_text("Live")
    expect(console("#orders tbody tr")).to_contain_text(["B 41.10dormant"])
    sizes = console("#fills tbody tr", has_text="610C").locator("td:nth-child(3)")
    expect(sizes).to_have_text(["S 2", "B 2", "S 1", "B 1"])
    expect(console("#tape tbody tr").first).to_contain_text(re.compile("^20:15"))
    demo.send("firm", type="cancel", id="rests")
