"""Paired auctions, FLEX strategies and complex reserve orders, on each feed."""

from collections import Counter
from random import Random

import databento_dbn as dbn
import msgspec

from curbside.outlets.opra import messages as opra
from curbside.outlets.pitch import messages as m
from curbside_schemas import feed
from curbside_schemas.prices import CENT
from curbside_schemas.times import SECOND
from tests.outlets.played import of, played
from tests.outlets.test_corrections import dbn_records
from tests.outlets.test_depth import executed
from tests.tools.inspection.support import AIM, FLEX_SPREAD, HIGH_CALL, SPREAD, contras

SPY_CALL = "SPY231215C00450000"
SPY = f"series {SPY_CALL}\n2023-09-12 10:00 quote MM 10@1.00 10@1.20\n"
PAIR = f"paired_order firm=AGNT id=a1 side=buy price=1.10 symbol={SPY_CALL}"
PRINTS = m.OrderExecuted | m.Trade | m.AuctionTrade | m.AuctionCancel


def briefly(sent):
    return [(type(x).__name__, getattr(x, "qty", None)) for x in of(PRINTS, sent)]


def test_an_aim_that_trades_with_the_book_a_response_and_its_contra():
    run = played(AIM)
    [notice], [auction] = of(m.AuctionNotification, run.pitch), of(feed.Auction, run.feed)
    assert msgspec.structs.astuple(notice)[2:] == (
        *(auction.auction_id, "B", "B", 110 * CENT, 10, "C", "", SECOND // 10, ""),
    )
    assert briefly(run.pitch) == [
        *(("Trade", 2), ("AuctionTrade", 2), ("OrderExecuted", 3), ("AuctionTrade", 3)),
        *(("Trade", 5), ("AuctionTrade", 5)),
    ]
    trades = [(x.trade_id, x.qty) for x in of(feed.Trade, run.feed)]
    assert [(x.execution_id, x.qty) for x in of(m.AuctionTrade, run.pitch)] == trades
    assert [(x.type, x.volume) for x in of(opra.LastSale, run.opra)] == [
        ("a", 2),
        ("a", 3),
        ("a", 5),
    ]
    assert [x.size for x in dbn_records(run.feed, dbn.TradeMsg)] == [2, 3, 5]
    assert (auction.kind, auction.market, auction.customer) == ("aim", "simple", True)
    assert not any(firm in str(run.feed) for firm in ("AGNT", "CNTR", "RESP"))


def test_a_hidden_stop_is_on_no_feed_and_a_halt_withdraws_the_notice():
    halt = 'halt root=SPY officials=["Ames","Bell"] officer=Cole'
    run = played(f"{SPY}{PAIR} kind=aim qty=10 {contras(10)}\n10:00:00.05 {halt}")
    [notice], [auction] = of(m.AuctionNotification, run.pitch), of(feed.Auction, run.feed)
    assert (notice.price, notice.customer, auction.price) == (0, "N", None)
    assert b"1.10" not in msgspec.json.encode(run.feed).replace(b":00.10", b"")
    assert of(PRINTS, run.pitch) == [m.AuctionCancel(SECOND // 20, notice.auction_id)]


def test_a_sam_shows_its_price_and_a_firm_that_asks_to_be_named():
    run = played(f"{SPY}{PAIR} kind=sam qty=500 attributable=true {contras(500)}\n10:01")
    [notice] = of(m.AuctionNotification, run.pitch)
    assert (notice.auction_type, notice.price, notice.firm) == ("S", 110 * CENT, "AGNT")
    assert briefly(run.pitch) == [("Trade", 500), ("AuctionTrade", 500)]


def test_an_auction_that_takes_a_reserve_order_leaves_pitch_with_the_matchers_book():
    reserve = "order S/s1 sell 100@1.08 max_floor=5"
    run = played(f"{SPY}{PAIR} kind=aim qty=60 {contras(60)}\n{reserve}\n10:01")
    assert sum(x.qty for x in of(m.OrderExecuted, run.pitch)) == 5
    assert sum(x.qty for x in of(m.OrderExecuted | m.Trade, run.pitch)) == 60


def test_complex_and_flex_auctions_print_with_type_g_and_have_no_notice_on_pitch():
    run = played(f"""
        2023-09-12 10:00 quote MM 10@5.00 10@5.40
        quote MM 10@2.00 10@2.40 symbol={HIGH_CALL}
        paired_order firm=AGNT id=a1 kind=aim side=buy qty=4 price=3.00 legs={SPREAD} {contras(4)}
        10:01 {FLEX_SPREAD}
        auction_response R/r1 2 2@20.00
        10:02
    """)
    assert [(x.kind, x.market) for x in of(feed.Auction, run.feed)] == [
        *(("aim", "complex"), ("flex", None)),
    ]
    assert [x.type for x in of(opra.LastSale, run.opra)] == ["g", "g"]
    assert [x.text[-6:] for x in of(opra.Text, run.opra)] == ["TYPE g", "TYPE g"]
    assert briefly(run.pitch) == [("Trade", 4), ("Trade", 4)]
    assert not of(m.AuctionNotification, run.pitch)


def test_a_complex_reserve_order_shows_its_floor_and_an_aon_order_nothing():
    run = played(f"""
        2023-09-12 10:00 quote MM 10@5.00 10@5.40
        quote MM 10@2.00 10@2.40 symbol={HIGH_CALL}
        complex_order A/a1 buy 20@2.90 legs={SPREAD} max_floor=3 coa=false
        complex_order B/b1 sell 50@3.20 legs={SPREAD} aon=true
        10:01 complex_order C/c1 sell 3@2.90 legs={SPREAD} coa=false
    """)
    quotes = of(feed.ComplexQuote, run.feed)
    assert {(x.bid_qty, x.ask_qty) for x in quotes} == {(3, 0)}
    assert briefly(run.pitch) == [("Trade", 3), ("Trade", 3)]


def test_a_risk_trip_deletes_the_firms_orders_from_pitch_and_is_on_no_feed():
    run = played("""
        | firms.TRIP.risk = [{counter = "count", limit = 1}]
        2023-09-12 10:00 order TRIP/t1 sell 5@1.00
        order TRIP/t2 sell 5@1.05
        order B/b1 buy 8@1.05
    """)
    assert briefly(run.pitch) == [("OrderExecuted", 5)]
    assert len(of(m.DeleteOrder, run.pitch)) == 1
    assert "TRIP" not in str(run.feed)


def busy_auctions(seed):
    """Pairs, responses, book orders of each kind and risk resets, 30 ms apart."""
    random, lines = Random(seed), ['| firms.A.risk = [{counter = "volume", limit = 30}]', SPY]
    for n in range(1, 120):
        side, firm = random.choice(["buy", "sell"]), random.choice("AB")
        kind, size = random.choice([("aim", 7), ("aim", 60), ("aim", 60), ("sam", 500)])
        price = f"1.{random.randint(6, 14):02d}"
        pair = f"firm=P id=p{n} kind={kind} side={side} qty={size} price={price} symbol={SPY_CALL}"
        terms = random.choice(["", "", "capacity=C", "max_floor=3", "aon=true"])
        order = f"order {firm}/o{n} {side} {random.randint(4, 40)}@{price} {terms}"
        requests = [
            f"paired_order {pair} {contras(size).replace('c1', f'c{n}')}",
            f"auction_response {firm}/r{n} {random.randint(1, 1 + n // 10)} 20@{price}",
            *(order, order, f"mass_cancel firm={firm}", "risk_reset firm=A"),
        ]
        lines.append(f"10:00:{n * 0.03:05.2f} {random.choice(requests)}")
    return "\n".join([*lines, "10:01"])


def test_pitch_has_the_matchers_book_and_every_trade_among_busy_auctions():
    reached = Counter()
    for seed in range(6):
        run = played(busy_auctions(seed))
        trades = {x.trade_id: x.qty for x in of(feed.Trade, run.feed)}
        assert executed(run.pitch) == trades
        assert [x.volume for x in of(opra.LastSale, run.opra)] == list(trades.values())
        auctioned = Counter()
        for each in of(m.AuctionTrade, run.pitch):
            auctioned[each.auction_id] += each.qty
        ends = of(feed.AuctionEnd, run.feed)
        assert auctioned == {x.auction_id: x.qty for x in ends if x.qty}
        cancelled = [x.auction_id for x in of(m.AuctionCancel, run.pitch)]
        assert cancelled == [x.auction_id for x in ends if not x.qty]
        reached.update(x.condition for x in of(m.OrderExecuted, run.pitch))
        reached.update(type(x).__name__ for x in run.events)
    assert reached["a"] >= 5 and reached["RiskTripped"]
