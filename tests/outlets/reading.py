"""Reads the feeds as their consumers would."""

from collections import defaultdict
from copy import copy

import msgspec

from curbside.outlets.opra import messages as opra
from curbside.outlets.opra.decode import decode_block
from curbside.outlets.pcap import read_pcap
from curbside.outlets.pitch.codec import decode_packet
from curbside.tools.replay.lockstep import Lockstep
from curbside_schemas.control import Tick
from curbside_schemas.feed import AnyFeedMessage
from curbside_schemas.prices import DOLLAR


def datagrams(path):
    with path.open("rb") as file:
        return list(read_pcap(file))


def feed_messages(path):
    return msgspec.json.Decoder(AnyFeedMessage).decode_lines(path.read_bytes())


def billionths(price):
    return int((price or 0) * DOLLAR)


def pitch_messages(captured):
    return [message for each in captured for message in decode_packet(each.payload).messages]


def opra_messages(captured):
    """Each message with its port and block. Checks every line's numbering, start and end."""
    found, last = [], defaultdict(lambda: None)
    for _, port, payload, _ in captured:
        block = decode_block(payload)
        control = control_type(block.messages[0])
        if control == opra.START_OF_DAY:
            assert (last[port], block.sequence) == (None, 0)
        else:
            assert last[port] is not None, "the line's day has not begun"
            assert block.sequence == last[port] + (control != opra.LINE_INTEGRITY)
        ended = control == opra.END_OF_DAY
        last[port] = None if ended else block.sequence + len(block.messages) - 1
        found += [(port, block, message) for message in block.messages]
    return found


def control_type(message):
    return message.type if isinstance(message, opra.Control) else None


def journal_of(rulebook, starts, records):
    exchange, journal = Lockstep(1, False), []
    runner = exchange.matchers[0]
    step = runner.step
    runner.step = lambda record: journal.append(record) or step(record)
    exchange.start(rulebook, starts)
    for record in records:
        if isinstance(record, Tick):
            exchange.run_until(record.ts)
        else:
            exchange.submit(copy(record))
    return journal


def shown_by_matcher(series, buy):
    levels = reversed(series.side(buy).levels)
    return [order for level in levels for order in level.orders()]


def assert_same_book(book, unit):
    """Order by order, in priority. A reserve order has a new id after each refill."""
    for symbol in book.symbols:
        series = unit.series.get(symbol)
        for side, buy in (("B", True), ("S", False)):
            ours = book.orders(symbol, side)
            theirs = shown_by_matcher(series, buy) if series else []
            assert [(x.price, x.qty) for x in ours] == [(x.price, x.shown) for x in theirs]
            for shown, order in zip(ours, theirs, strict=True):
                assert shown.id == order.number or order.terms.max_floor
                assert shown.firm == (order.firm.name if order.terms.attributable else "")
        trading = bool({"T", "L"} & set(book.status(symbol)))
        assert trading == (series is not None and series.open)
    assert {series.symbol for series in unit.series.values()} <= book.symbols.keys()
