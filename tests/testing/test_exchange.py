"""`curbside.testing`, and the example that uses it."""

import subprocess
import sys
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from curbside.errors import ConfigError, InputError
from curbside.testing import Exchange
from curbside_schemas import feed
from curbside_schemas.times import EASTERN
from infra.generate import ROOT

CALL = "SPXW231215C04500000"


def test_the_halt_example_passes_away_from_this_repository(tmp_path):
    (tmp_path / "test_halt.py").write_text((ROOT / "examples/test_halt.py").read_text())
    command = [sys.executable, "-m", "pytest", "-q"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert "2 passed" in done.stdout, done.stdout


def test_settings_orders_and_time():
    settings = {"units": 2, "roots": {"SPXW": {"ticks": "0.01"}}}
    exchange = Exchange(datetime(2023, 9, 12, 16, 14, tzinfo=EASTERN), settings)
    exchange.order("A", "a", CALL, "sell", 5, Decimal("1.02"))
    exchange.replace("A", "a", price=Decimal("1.01"))
    [trade] = [e for e in exchange.order("B", "b", CALL, "buy", 2, "1.01") if e.type == "trade"]
    assert (trade.price, trade.sell_firm) == (Decimal("1.01"), "A")
    assert (exchange.reports("B")[-1].buy_id, exchange.reports("B")[-1].sell_firm) == ("b", None)
    assert [m.qty for m in exchange.feed if isinstance(m, feed.Trade)] == [2]

    [expired] = [e for e in exchange.advance(timedelta(minutes=1)) if e.type == "cancelled"]
    assert (expired.id, expired.qty) == ("a", 3)
    assert exchange.now == "2023-09-12T16:15:00.000000000-04:00"
    assert exchange.status("SPXW").session == "curb"
    assert exchange.cancel("A", "a")[0].reason == "unknown_order"


@pytest.mark.parametrize(
    ("mistake", "text"),
    [
        (lambda x: x.advance_to("2023-09-12T09:00"), "cannot go back"),
        (lambda x: x.advance("soon"), "not a duration"),
        (lambda x: x.send("cme_circuit_braker"), "did you mean 'cme_circuit_breaker'"),
        (lambda x: x.order("A", "a", CALL, "buy", 1, "1.00", tiff="ioc"), "did you mean 'tif'"),
        (lambda x: x.status("ZZZ"), "the roots are SPX"),
        (lambda x: x.book(CALL), "not listed"),
        (lambda x: Exchange("2023-09-12T10:00", {"unit": 2}), "did you mean 'units'"),
    ],
)
def test_a_mistake_names_its_remedy(mistake, text):
    with pytest.raises((InputError, ConfigError), match=text):
        mistake(Exchange("2023-09-12T10:00"))
