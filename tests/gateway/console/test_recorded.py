"""The console on a demo that plays a recording."""

import pytest

from tests.cli.live.support import quote
from tests.gateway.console.support import Demo
from tests.support.cli import curbside, write_records

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def test_it_opens_on_the_recordings_root_and_trades_with_nothing_invented(tmp_path, visit):
    records = [quote("10:00", "2.01", "2.07", f"NFLX231215{right}00400000") for right in "CP"]
    market = write_records(tmp_path / "market.jsonl", records)
    with Demo(tmp_path, "--market", market, "--log", "demo.log", "--port", 0) as demo:
        console = visit(demo.address)
        expect(console("#roots button").first).to_have_text("NFLX")
        expect(console("#roots button").first).to_have_attribute("aria-pressed", "true")
        console(".at-the-money td.sell button").first.click()
        console("#send").click()
        expect(console("#ticket output")).to_contain_text("Bought 1 at 2.07.")
        kinds = {each["type"] for each in demo.call("desk", "feed/snapshot")["messages"]}
        assert kinds == {"status", "listing", "quote"}
        console.page.close()
        assert demo.interrupt() == 0
    refusal = curbside("demo", "--log", tmp_path / "demo.log", "--port", 0, status=2).stderr
    assert "began this log with --market" in refusal
