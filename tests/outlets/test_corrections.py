"""Leg trades, FLEX and corrections, as OPRA and DBN carry them."""

from collections import Counter
from io import BytesIO

import databento_dbn as dbn
import pytest

from curbside.outlets.dbn import DbnWriter
from curbside.outlets.opra import messages as m
from curbside.outlets.opra.translator import OpraTranslator
from curbside.testing import Exchange
from curbside_schemas import feed
from curbside_schemas.prices import CENT
from tests.matcher.properties.harness import for_streams, run, too_rare
from tests.outlets.flow import mixed_stream
from tests.outlets.reading import control_type, opra_messages

LOW, HIGH = "SPXW  231215C04500000", "SPXW  231215C04600000"
FLEX = {"root": "SPX", "expiry": "2024-03-13", "right": "call"}


class Day(Exchange):
    def __init__(self, start="2023-09-12T10:00"):
        super().__init__(start, {"defaults": {"update_interval": "2h"}})
        self.translator, self.captured, self.applied, self.read = OpraTranslator(0), [], 0, 0

    def trade(self, price):
        self.order("A", "a", LOW, "sell", 1, price, sessions="all")
        events = self.order("B", "b", LOW, "buy", 1, price, sessions="all")
        return next(event.trade_id for event in events if event.type == "trade")

    def rule(self, trade_id, price=None):
        action = "bust" if price is None else "adjust"
        self.send("error_ruling", trade_id=trade_id, official="Ann", action=action, price=price)

    def opra(self):
        """What is new, but for quotes: as text, with the thousands of the port."""
        for message in self.feed[self.applied :]:
            self.translator.apply(message)
            self.captured += self.translator.flush()
            self.applied += 1
        sent = opra_messages(self.captured)
        fresh, self.read = sent[self.read :], len(sent)
        return [f"{port // 1000} {text}" for port, _, x in fresh if (text := brief(port, x))]


def brief(port, x):
    match x:
        case m.LastSale():
            return f"{x.type} {x.volume} at {x.price // CENT}"
        case m.Summary():
            return f"volume {x.volume} last {x.last // CENT} change {x.net_change // CENT}"
        case m.Text():
            return x.text
    return control_type(x) if port % 1000 == 2 else None


def dbn_records(public, kind):
    writer, file, decoder = DbnWriter(BytesIO()), BytesIO(), dbn.DBNDecoder()
    writer.write(public)
    writer.finish(file)
    decoder.write(file.getvalue())
    return [record for record in decoder.decode() if isinstance(record, kind)]


@pytest.mark.parametrize(("start", "types"), [("10:00", "jjff"), ("16:30", "vvvv")])
def test_legs_print_as_last_sales(start, types):
    day, terms = Day(f"2023-09-12T{start}"), {"sessions": "all", "coa": False}
    legs = [(LOW, "buy", 1), (HIGH, "sell", 2)]
    day.order("A", "low", LOW, "sell", 1, "3.00", sessions="all")
    day.order("A", "high", HIGH, "buy", 2, "1.00", sessions="all")
    day.complex_order("B", "b", legs, "buy", 2, "1.00", **terms)
    day.complex_order("C", "c", legs, "sell", 1, "1.00", **terms)
    sales = [line.split()[1:3] for line in day.opra() if " at " in line]
    assert sales == [[kind, qty] for kind, qty in zip(types, "1212", strict=True)]


def test_a_correction_is_a_cancel_and_then_a_late_report_in_the_same_place():
    day = Day()
    first, second, third = (day.trade(price) for price in ("1.00", "1.10", "1.20"))
    day.opra()
    day.rule(second, "1.15")
    day.rule(third)
    day.rule(first, "1.05")
    assert day.opra() == [
        *("45 A 1 at 110", "45 B 1 at 115", "45 C 1 at 120", "45 E 1 at 100", "45 F 1 at 105")
    ]
    day.advance_to("2023-09-12T16:30")
    day.rule(day.trade("2.00"), "2.05")
    day.advance_to("2023-09-12T17:10")
    assert day.opra() == [
        *("45 v 1 at 200", "45 C 1 at 200", "45 v 1 at 205"),
        *("45 E", "45 volume 3 last 115 change 0", "45 F", "45 J"),
    ]


def test_a_gth_trade_is_cancelled_on_the_lines_that_are_running():
    day = Day("2023-09-12T04:00")
    first, second = day.trade("1.00"), day.trade("1.10")
    day.opra()
    day.rule(second)
    day.advance_to("2023-09-12T10:00")
    day.rule(first)
    assert day.opra() == ["48 C 1 at 110", "45 C", "48 J", "45 G 1 at 100"]


def test_a_day_that_is_over_is_corrected_without_touching_the_next():
    day = Day("2023-09-12T16:10")
    first, second = day.trade("1.00"), day.trade("1.10")
    day.advance_to("2023-09-12T17:10")
    day.opra()
    day.rule(second)
    assert day.opra() == [
        *("45 C", "45 C 1 at 110", "45 E", "45 volume 1 last 100 change 0", "45 F", "45 J")
    ]
    day.advance_to("2023-09-13T04:00")
    day.opra()
    day.rule(first, "0.90")
    assert day.opra() == [
        f"48 CANCEL 2023-09-12 {LOW} 1 AT 1.00 TYPE G NOW {LOW} AT 0.90",
        f"48 SUMMARY 2023-09-12 {LOW} VOLUME 1 OPEN 0.90 HIGH 0.90 LOW 0.90 LAST 0.90",
    ]
    day.trade("1.20")
    day.advance_to("2023-09-13T17:10")
    assert "45 volume 1 last 120 change 30" in day.opra()


def test_flex_is_reported_in_text_and_left_out_of_dbn():
    day, percent = Day("2023-09-12T15:59"), "4SPX  240313C0101.50%"
    day.send("index_value", underlying="SPX", value="4000")
    started = day.flex_order("A", "f", "buy", 10, "2.00", strike_percent="101.5", **FLEX)[-1]
    day.respond("B", "r", started.auction_id, 10, "1.50", capacity="F")
    day.advance("2m")
    day.send("index_close", underlying="SPX", value="4000")
    day.advance_to("2023-09-12T17:10")
    assert day.opra()[1:] == [
        f"45 FLEX TRADE 2023-09-12 {percent} 10 AT 1.50 TYPE a",
        "45 INDEX CLOSE SPX AT 4000.00",
        f"45 FLEX CANCEL 2023-09-12 {percent} 10 AT 1.50 TYPE G NOW 4SPX  240313C04060000 AT 60.00",
        f"45 FLEX SUMMARY 2023-09-12 {percent} VOLUME 10 "
        "OPEN 60.00 HIGH 60.00 LOW 60.00 LAST 60.00",
        "45 J",
    ]
    assert dbn_records(day.feed, dbn.TradeMsg | dbn.StatMsg) == []


def test_dbn_withdraws_the_prices_of_a_day_whose_only_trade_is_busted():
    day = Day("2023-09-12T16:10")
    trade = day.trade("1.00")
    day.advance_to("2023-09-12T17:10")
    day.rule(trade)
    records = dbn_records(day.feed, dbn.StatMsg)
    new, delete = dbn.StatUpdateAction.NEW, dbn.StatUpdateAction.DELETE
    assert [x.update_action for x in records] == [*[new] * 5, *[delete] * 4, new]
    assert [x.quantity for x in records if x.stat_type == dbn.StatType.CLEARED_VOLUME] == [1, 0]


def test_no_trade_or_correction_is_lost_in_any_mix():
    def check(stream):
        public, translator, captured = run(stream, publishes=True).feed, OpraTranslator(0), []
        for message in public:
            translator.apply(message)
            captured += translator.flush()
        sent = [message for _, _, message in opra_messages(captured)]
        types = [x.type for x in sent if isinstance(x, m.LastSale)]
        texts = [x.text for x in sent if isinstance(x, m.Text)]
        trades = [x for x in public if isinstance(x, feed.Trade)]
        listed = [x for x in trades if x.kind != "flex"]
        assert len(dbn_records(public, dbn.TradeMsg)) == len(listed)
        assert sum(text.startswith("FLEX TRADE") for text in texts) == len(trades) - len(listed)
        if not translator.left_out:
            cancels = sum(x in "ACEG" for x in types) + sum("CANCEL " in text for text in texts)
            assert cancels == sum(isinstance(x, feed.Correction) for x in public)
            assert [types.count(x) for x in "fj"] == [
                sum(trade.condition == x for trade in listed) for x in "fj"
            ]
        return Counter([*types, *(text.split(" 20")[0] for text in texts)])

    assert not too_rare(for_streams(mixed_stream, check, 16), [*"fjAB", "FLEX TRADE"], 3)
