"""What happens to your orders when CME halts overnight? Run `pytest examples/test_halt.py`."""

from decimal import Decimal

import pytest

from curbside.testing import Exchange

CALL = "SPXW231215C04500000"


@pytest.fixture
def exchange():
    """Three in the morning, in GTH, with one market maker."""
    exchange = Exchange("2023-09-12T03:00:00")
    exchange.quote("MM", CALL, "12.00", 20, "12.50", 20, sessions="all")
    return exchange


def test_an_order_waits_out_a_circuit_breaker_and_trades_in_the_reopening(exchange):
    exchange.send("cme_circuit_breaker", product="ES")
    status = exchange.status("SPXW")
    assert (status.state, status.halts[0].reason) == ("halted", "cme_circuit_breaker")

    exchange.order("ACME", "a1", CALL, "buy", 5, "12.50", sessions="all")
    exchange.advance("119s")
    assert [order.standing for order in exchange.open_orders("ACME")] == ["queued"]

    exchange.advance("1s")
    assert exchange.status("SPXW").state == "open"
    fill = exchange.reports("ACME")[-1]
    assert (fill.type, fill.buy_id, fill.qty, fill.price) == ("trade", "a1", 5, Decimal("12.50"))
    assert exchange.book(CALL).asks[0].qty == 15


def test_an_ioc_order_is_rejected_during_the_halt(exchange):
    exchange.send("cme_circuit_breaker", product="ES")
    [answer] = exchange.order("ACME", "a1", CALL, "buy", 5, "12.50", sessions="all", tif="ioc")
    assert answer.type == "rejected"
    assert exchange.open_orders("ACME") == []
