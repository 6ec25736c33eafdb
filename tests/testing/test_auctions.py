"""Paired orders and risk limits, through `Exchange` and from CSV."""

import csv
import json
from decimal import Decimal

from curbside.testing import Exchange
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside_schemas import inputs
from curbside_schemas.prices import DOLLAR

LOW, HIGH = "SPY231215C00450000", "SPY231215C00460000"
FLEX = {"root": "SPX", "expiry": "2024-03-13", "right": "call", "strike": "4500.50"}


def quoted(settings=None):
    exchange = Exchange("2023-09-12T10:00", settings)
    exchange.quote("MM", LOW, "5.00", 10, "5.40", 10)
    exchange.quote("MM", HIGH, "2.00", 10, "2.40", 10)
    return exchange


def test_a_pair_in_a_series_a_strategy_and_flex():
    exchange = quoted()
    spread = [(LOW, "buy", 1), (HIGH, "sell", 1)]
    for id, instrument, price in (("s", LOW, "5.20"), ("x", spread, "3.00"), ("f", FLEX, "50.25")):
        contras = [("C", f"{id}1", 2), {"firm": "C", "id": f"{id}2", "qty": 1, "capacity": "F"}]
        exchange.paired_order("A", id, instrument, "buy", 3, price, contras)
        exchange.advance("5s")
    starts = [event for event in exchange.events if event.type == "auction_started"]
    assert [start.market for start in starts] == ["simple", "complex", "flex"]
    held = {position.symbol: position.qty for position in exchange.positions("A")}
    assert held == {
        "4SPX  240313C04500500": 3,
        "SPY   231215C00450000": 6,
        "SPY   231215C00460000": -3,
    }


def test_each_firm_hears_of_its_own_side_of_a_pair_and_its_own_trip():
    exchange = quoted({"firms": {"RESP": {"risk": [{"counter": "volume", "limit": 1}]}}})
    events = exchange.paired_order("AGNT", "a", LOW, "buy", 5, "5.23", [("CNTR", "secret", 5)])
    [start] = [event for event in events if event.type == "auction_started"]
    exchange.respond("RESP", "r", start.auction_id, 2, "5.10")
    exchange.respond("POOR", "p", start.auction_id, 2, "5.30")
    exchange.advance("1s")
    told = {firm: exchange.reports(firm) for firm in ("AGNT", "CNTR", "RESP", "POOR")}
    for firm, reports in told.items():
        assert reports
        assert not any(other in str(reports) for other in told if other != firm)
    assert "5.23" not in str(told["RESP"]) + str(told["POOR"])
    [trip] = [report for report in told["RESP"] if report.type == "risk_tripped"]
    assert (trip.counter, trip.trade_id) == ("volume", exchange.fills("RESP")[0].trade_id)
    assert exchange.order("RESP", "o", LOW, "buy", 1, Decimal(5))[0].reason == "locked_out"
    exchange.risk_reset("RESP")
    assert exchange.order("RESP", "o", LOW, "buy", 1, Decimal(5))[0].type == "accepted"


def test_the_new_records_are_read_from_csv(tmp_path):
    head = {"ts": "2023-09-12T10:00:00", "firm": "A", "id": "a", "side": "Buy", "qty": "3"}
    pair = head | {"type": "paired_order", "kind": "AIM", "price": "1.10"}
    pair["contras"] = json.dumps([{"firm": "C", "id": "c", "qty": 3}])
    flex_legs = [{"side": "buy", "price": 2.5}, {"side": "sell", "price": "1.40", "strike": 4600}]
    rows = [
        pair | {"symbol": LOW, "auto_match": "TRUE", "auto_match_limit": "1.05"},
        pair | {"legs": str([{"symbol": LOW, "side": "buy"}, {"symbol": HIGH, "side": "sell"}])},
        pair | {"flex": json.dumps(FLEX | {"legs": flex_legs})},
        head | FLEX | {"type": "flex_order", "price": "1.10", "legs": json.dumps(flex_legs)},
    ]
    with (path := tmp_path / "pairs.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
    simple, spread, flex, flex_order = Merged([Source(str(path))])
    assert (simple.kind, simple.auto_match, simple.auto_match_limit) == ("aim", True, 1_050_000_000)
    assert spread.legs == [inputs.Leg(LOW, "buy"), inputs.Leg(HIGH, "sell")]
    assert (flex.flex.strike, flex.flex.legs) == (9001 * DOLLAR // 2, flex_order.legs)
    assert [leg.price for leg in flex_order.legs] == [2_500_000_000, 1_400_000_000]
