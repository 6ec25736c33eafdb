"""Meetings of instructions that are too rare to leave to the seeded streams."""

from curbside_schemas import events, inputs
from curbside_schemas.prices import parse_price as price
from curbside_schemas.times import parse_time
from tests.matcher.properties.harness import Stream, run

NOW = parse_time("2023-09-12T10:00:00")
SYMBOL = "SPXW231215C04500000"


def order(id, side, qty, limit, symbol=SYMBOL, **terms):
    return inputs.NewOrder(NOW, "ACME", id, symbol, side, qty, price(limit), **terms)


def away(bid, ask):
    return inputs.AwayQuote(NOW, SYMBOL, price(bid), 10, price(ask), 10)


def reports(kind, *records, units=1):
    stream = Stream({"defaults": {"protections": False}}, NOW, records)
    return [event for event in run(stream, units).events if isinstance(event, kind)]


def test_a_post_only_iso_ignores_the_away_quote_and_not_our_own():
    shown = reports(
        events.Bbo,
        away("1.00", "1.10"),
        order("a", "sell", 5, "1.30"),
        order("b", "buy", 5, "1.40", post_only=True, iso=True),
    )
    assert shown[-1].bid == price("1.25")


def test_a_size_cut_that_repeats_the_limit_keeps_a_single_adjusted_order_in_its_place():
    (replaced,) = reports(
        events.Replaced,
        away("1.00", "1.10"),
        order("a", "buy", 5, "1.40", price_adjust="single"),
        inputs.Replace(NOW, "ACME", "a", 3, price("1.40")),
    )
    assert (replaced.kept_priority, replaced.price) == (True, price("1.40"))


def test_a_missed_minimum_is_not_blamed_on_mtp_that_spares_the_incoming_order():
    (cancelled,) = reports(
        events.Cancelled,
        order("a", "sell", 5, "1.00", mtp="mcn"),
        order("b", "buy", 9, "1.00", mtp="mco", tif="ioc", min_qty=8),
    )
    assert (cancelled.id, cancelled.reason) == ("b", "minimum_not_met")


def test_an_offer_is_not_adjusted_past_the_highest_price():
    records = away("999999.90", "999999.95"), order("a", "sell", 5, "1.00")
    assert [event.reason for event in reports(events.Cancelled, *records)] == ["would_lock"]


def test_random_replenishment_does_not_depend_on_the_number_of_units():
    vix = "VIX231220C00020000"
    records = [order("a", "sell", 500, "1.00", vix, max_floor=10, replenish_range=9)]
    records += [order(f"b{number}", "buy", 20, "1.00", vix) for number in range(10)]
    one, three = (
        [refill.shown for refill in reports(events.Restated, *records, units=units)]
        for units in (1, 3)
    )
    assert one == three
    assert len(set(one)) > 1


def test_one_unit_alone_rejects_a_bad_symbol_in_a_bulk_quote():
    entries = [inputs.QuoteEntry(name, price("1.00"), 5) for name in (SYMBOL, "VIX231399C00020000")]
    rejects = reports(events.Rejected, inputs.BulkQuote(NOW, "MM1", entries), units=3)
    assert [reject.reason for reject in rejects] == ["unknown_symbol"]


def test_a_priority_customer_goes_first_among_aon_orders():
    (trade,) = reports(
        events.Trade,
        order("a", "sell", 5, "1.00", aon=True),
        order("b", "sell", 5, "1.00", aon=True, capacity="C"),
        order("c", "buy", 5, "1.00"),
    )
    assert trade.sell_id == "b"
