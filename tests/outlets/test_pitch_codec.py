"""PITCH's bytes: known packets, real captures, round trips and garbage."""

import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from curbside.outlets.pitch import messages as m
from curbside.outlets.pitch.book import DepthBook, Gap
from curbside.outlets.pitch.codec import decode_packet, encode_message, encode_packet
from curbside.outlets.wire import U32_MAX, Malformed, Unfit
from curbside_schemas.prices import CENT, DOLLAR
from tests.outlets.reading import datagrams
from tests.support.shared import shared_path

OSI = "SPXW  260320P06800000"
BIG = 700 * DOLLAR
# Every form, with its type and length.
FORMS = [
    (0xB1, 18, m.TimeReference(1770008400, 34200, 5, 20260202)),
    (0x20, 10, m.Time(34200, 1770042600)),
    (0x97, 6, m.UnitClear(1)),
    (0xBC, 6, m.TransactionBegin(1)),
    (0xBD, 6, m.TransactionEnd(1)),
    (0x21, 34, m.AddOrder(1, 2, "B", 3, "00A1bc", BIG)),
    (0x22, 26, m.AddOrder(1, 2, "S", 3, "00A1bc", CENT)),
    (0x2F, 50, m.AddOrder(1, 2, "S", 3, "00A1bc", CENT, firm="ACME", customer="C")),
    (0x23, 27, m.OrderExecuted(1, 2, 3, 4, "I")),
    (0x24, 39, m.OrderExecutedAt(1, 2, 3, 4, 5, BIG, "v")),
    (0x25, 18, m.ReduceSize(1, 2, 65_536)),
    (0x26, 16, m.ReduceSize(1, 2, 65_535)),
    (0x27, 27, m.ModifyOrder(1, 2, 3, CENT // 100)),
    (0x28, 19, m.ModifyOrder(1, 2, 3, CENT, m.DISPLAYED | m.KEEPS_PRIORITY)),
    (0x29, 14, m.DeleteOrder(1, 2)),
    (0x2A, 42, m.Trade(1, 2, "B", 3, "00A1bc", BIG, 4, "O")),
    (0x2B, 34, m.Trade(1, 2, "B", 3, "00A1bc", CENT, 4, "c")),
    (0x30, 44, m.Trade(1, 2, "B", 3, "EIGHT123", CENT, 4, "u")),
    (0x2C, 14, m.TradeBreak(1, 2)),
    (0x2D, 6, m.EndOfSession(1)),
    (0x2E, 38, m.SymbolMapping("00A1bc", OSI, "N", "SPX")),
    (0x9E, 58, m.ConstituentMapping("00A1bc", OSI, "N", "SPX", "VRO")),
    (0x31, 18, m.TradingStatus(1, "00A1bc", "L", "H")),
    (0xD2, 19, m.WidthUpdate(1, "SPX", "R", 20)),
    (0xD1, 64, m.AuctionUpdate(1, "00A1bc", "G", BIG, 2, 3, CENT, DOLLAR, "O", 2 * CENT, 3 * CENT)),
    (0x96, 27, m.AuctionSummary(1, "00A1bc", "H", BIG, 2)),
    (0xAD, 47, m.AuctionNotification(1, "00A1bc", 2, "B", "S", BIG, 3, "N", "ACME", 4, "C1")),
    (0xAE, 14, m.AuctionCancel(1, 2)),
    (0xAF, 34, m.AuctionTrade(1, 2, 3, BIG, 4)),
    (0x9D, 42, m.StrikeRange(1, "VRO", DOLLAR, BIG)),
]


def test_a_packet_has_the_specified_bytes():
    add = m.AddOrder(123456, 987654321, "B", 7, "00A1bc", 1235 * CENT)
    packet = m.Packet(34, 1, [m.Time(34200, 1770042600), add])
    wire = bytes.fromhex(
        "2c00 02 22 01000000"
        "0a 20 98850000 e8b48069"
        "1a 22 40e20100 b168de3a00000000 42 0700 303041316263 d304 01"
    )
    assert encode_packet(packet) == wire
    assert decode_packet(wire) == packet


@pytest.mark.parametrize(("code", "length", "message"), FORMS, ids=[hex(x[0]) for x in FORMS])
def test_each_form_has_its_type_and_length(code, length, message):
    data = encode_message(message)
    assert (data[0], data[1], len(data)) == (length, code, length)
    assert decode_packet(encode_packet(m.Packet(1, 1, [message]))).messages == [message]


def test_real_packets_are_read_and_written_back_byte_for_byte():
    order, found = 0x03689EEAE9741014, {}
    for name in (
        "AddOrderLongMessage",
        "DeleteOrderMessage",
        "Heartbeat",
        "ModifyOrderLongMessage",
    ):
        (datagram,) = datagrams(shared_path(f"data/pitch/{name}.pcap"))
        found[name] = decode_packet(datagram.payload)
        assert encode_packet(found[name]) == datagram.payload
    time, add = found["AddOrderLongMessage"].messages
    assert time == m.Time(76350)
    assert add == m.AddOrder(add.offset, order, "B", 1000, "A", 29 * CENT // 100)
    assert found["DeleteOrderMessage"].messages[1].order_id == order
    assert found["Heartbeat"] == m.Packet(1, 1, [])


def test_new_types_and_longer_messages_are_passed_over():
    longer = m.Unknown(0x29, encode_message(m.DeleteOrder(1, 2))[2:] + b"more")
    packet = decode_packet(encode_packet(m.Packet(1, 1, [m.Unknown(0xEE, b"abc"), longer])))
    assert packet.messages == [m.Unknown(0xEE, b"abc"), m.DeleteOrder(1, 2)]


@pytest.mark.parametrize("fields", [{"price": 1}, {"qty": U32_MAX + 1}, {"firm": "FIVE5"}])
def test_what_does_not_fit_is_refused(fields):
    usual = {"offset": 1, "order_id": 2, "side": "B", "qty": 3, "symbol": "A", "price": CENT}
    with pytest.raises(Unfit):
        encode_message(m.AddOrder(**usual | fields))


u32 = st.integers(0, U32_MAX) | st.integers(0, 70_000)
u64 = st.integers(0, 2**64 - 1)
price = u64.map((CENT // 100).__mul__) | st.integers(0, 70_000).map(CENT.__mul__)
order = (u32, u64, st.sampled_from("BS"), u32, st.text("09AZaz", max_size=8), price)
messages = (
    st.builds(m.AddOrder, *order, firm=st.text("AB", max_size=4))
    | st.builds(m.Trade, *order, u64, st.sampled_from("IOv"))
    | st.builds(m.ModifyOrder, u32, u64, u32, price, st.integers(0, 3))
    | st.builds(m.ReduceSize, u32, u64, u32)
)


@settings(max_examples=100)
@given(st.builds(m.Packet, st.integers(0, 255), u32, st.lists(messages, max_size=5)))
def test_a_packet_comes_back_as_it_went(packet):
    assert decode_packet(encode_packet(packet)) == packet


def test_no_bytes_crash_the_decoder():
    """Most get a right size, so that the damage reaches the messages."""
    rng, read = random.Random(1), 0
    for _ in range(10_000):
        some = [message for _, _, message in rng.sample(FORMS, rng.randrange(4))]
        data = bytearray(encode_packet(m.Packet(1, 1, some)))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            cut, added = rng.choice([(1, 1), (1, 1), (1, 0), (0, 1), (1000, rng.randrange(60))])
            data[at : at + cut] = rng.randbytes(added)
        if len(data) > 2 and rng.random() < 0.9:
            data[:2] = len(data).to_bytes(2, "little")
        with suppress(Malformed):
            read += bool(decode_packet(bytes(data)))
    assert 500 < read < 9500


def test_the_book_drops_repeats_and_notices_a_gap():
    adds = [m.AddOrder(0, id, "B", 5, "A", CENT) for id in (1, 2, 3)]
    book = DepthBook()
    book.apply(m.Packet(1, 0, [m.SymbolMapping("A", OSI, "N", "SPX")]))
    book.apply(m.Packet(1, 1, adds[:2]))
    book.apply(m.Packet(1, 1, adds[:1]))
    book.apply(m.Packet(1, 2, adds[1:]))
    book.apply(m.Packet(1, 4, [m.ModifyOrder(0, 1, 5, CENT), m.ReduceSize(0, 2, 1)]))
    assert [(order.id, order.qty) for order in book.orders(OSI, "B")] == [(2, 4), (3, 5), (1, 5)]
    with pytest.raises(Gap, match="6 was due"):
        book.apply(m.Packet(1, 7, []))
