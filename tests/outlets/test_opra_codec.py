"""OPRA's bytes: known blocks, real captures, round trips and garbage."""

import io
import random
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from curbside.outlets.opra import messages as m
from curbside.outlets.opra.decode import decode_block
from curbside.outlets.opra.encode import checksum, encode_block, encode_message
from curbside.outlets.opra.fields import bbo_indicator
from curbside.outlets.opra.lines import Line, lines_of, place_of, port_of
from curbside.outlets.pcap import PcapWriter, read_pcap
from curbside.outlets.wire import U32_MAX, Datagram, Malformed, Unfit
from curbside_schemas.osi import Osi, parse_symbol
from curbside_schemas.prices import CENT, DOLLAR
from tests.outlets.reading import datagrams
from tests.support.shared import shared_path

PUT = parse_symbol("SPXW260320P06800000")
CALL = parse_symbol("VIX260318C00020500")
ONE_OF_EACH = [
    m.Quote(CALL, 105 * CENT, 7, 110 * CENT, 9, indicator="F"),
    m.Quote(PUT, 0, 0, 5 * CENT, 1, "T", "O", m.Best("N", 1000, 2), m.Best("Q", DOLLAR, 3)),
    m.LastSale(PUT, m.CANCEL_ONLY, 5, 1235 * CENT),
    m.OpenInterest(PUT, 12),
    m.Summary(PUT, 9, *[n * CENT for n in (100, 120, 90, 95, -5, 90, 100)], 3, 6800 * DOLLAR),
    m.IndexValue("SPX", 680012 * CENT),
    m.IndexValue("VIX", 2001 * CENT, 2003 * CENT),
    m.SeriesMapping(CALL, 3, participant=m.OPRA),
    m.Text("CBOE FLEX REPORT"),
    m.Control(m.END_OF_DAY, participant=m.OPRA),
]


def test_a_last_sale_has_the_specified_bytes():
    sale = m.LastSale(PUT, "I", 5, 1235 * CENT, transaction=7, reference=9)
    block = m.Block(100, 1770000000_123456789, [sale])
    wire = bytes.fromhex(
        "06 0040 4f 20 00 00000064 01 69800e80 075bcd15 08ea"
        "43 61 49 20 00000007 00000009"
        "5350585720 00 4f141a 41 000109a0 00000005 42 000004d3 00000000 00000000"
    )
    assert encode_block(block) == wire
    assert decode_block(wire) == block


def test_each_category_has_its_length():
    lengths = [len(encode_message(message)) for message in ONE_OF_EACH]
    assert lengths == [29, 63, 43, 30, 72, 27, 27, 155, 14 + 16, 12]


def captured(name):
    (datagram,) = datagrams(shared_path(f"data/opra/{name}.pcap"))
    assert datagram.port == port_of(4)
    return datagram.payload


@pytest.mark.parametrize(
    "name",
    [
        "AdministrativeMessage",
        "AdministrativeMessage.C",
        "ControlMessage",
        "LongEquityAndIndexQuoteMessage",
        "ShortEquityAndIndexQuoteMessage",
    ],
)
def test_a_real_block_is_read_and_written_back_byte_for_byte(name):
    assert encode_block(decode_block(captured(name))) == captured(name)


def test_real_blocks_mean_what_they_should():
    def only(name):
        (message,) = decode_block(captured(name)).messages
        return message

    short = only("ShortEquityAndIndexQuoteMessage")
    assert (short.participant, short.series.symbol) == ("T", "AMZN  231229C00133000")
    assert (short.bid, short.bid_size, short.offer) == (1410 * CENT, 43, 1465 * CENT)
    assert (short.best_bid, short.best_offer) == (m.Best("N", 1410 * CENT, 50), None)
    four_decimals = only("LongEquityAndIndexQuoteMessage.k")
    assert four_decimals.series.symbol == "AMZN  240119C00161750"
    assert (four_decimals.bid, four_decimals.offer) == (96 * CENT, DOLLAR)
    assert only("AdministrativeMessage").text.split()[1:3] == ["CFLEX", "QQQ"]
    assert only("ControlMessage") == m.Control(m.LINE_INTEGRITY, participant=m.OPRA)


def test_any_changed_byte_is_noticed():
    wire = encode_block(m.Block(1, 0, ONE_OF_EACH[:3]))
    for at in range(len(wire)):
        with pytest.raises(Malformed):
            decode_block(wire[:at] + bytes([wire[at] ^ 1]) + wire[at + 1 :])


@pytest.mark.parametrize(
    ("series", "bid", "size", "category"),
    [
        ("SPXW260320C06553500", 65535 * CENT, 65535, "q"),
        ("SPXW260320C06553600", CENT, 1, "k"),
        ("SPXW260320C00100250", CENT, 1, "k"),
        ("SPXW260320C00100000", 65536 * CENT, 1, "k"),
        ("SPXW260320C00100000", CENT // 10, 1, "k"),
        ("SPXW260320C00100000", CENT, 65536, "k"),
        ("SPXPM260320C00100000", CENT, 1, "k"),
    ],
)
def test_a_quote_is_short_only_if_it_fits_exactly(series, bid, size, category):
    assert chr(encode_message(m.Quote(parse_symbol(series), bid, size, 0, 0))[1]) == category


@pytest.mark.parametrize(
    "message",
    [
        m.Quote(PUT._replace(root="ABCDEF"), CENT, 1, 0, 0),
        m.Quote(PUT, CENT, U32_MAX + 1, 0, 0),
        m.Quote(PUT, CENT, 1, 0, 0, indicator="M"),
        m.LastSale(PUT, "I", 1, 100_000_001 * CENT),
        m.LastSale(PUT, "I", 1, 1),
        m.LastSale(PUT, "I", 1, -CENT),
        m.Text("x" * 201),
        m.Text("two\nlines"),
    ],
)
def test_what_does_not_fit_is_refused(message):
    with pytest.raises(Unfit):
        encode_message(message)


def test_the_bbo_indicator():
    assert bbo_indicator("this", "this") == "F"
    assert bbo_indicator("unchanged", "none") == "D"
    assert bbo_indicator("none", "appendage") == "K"
    assert bbo_indicator("appendage", "unchanged") == "M"


def test_the_gth_lines_split_as_opra_splits_them():
    def port(root, right):
        return port_of(
            lines_of(0, gth=True)[place_of(parse_symbol(f"{root}261218{right}00100000"))]
        )

    assert [port("SPX", "C"), port("SPX", "P"), port("SPXW", "C")] == [48001, 48002, 48002]
    assert [port("VIX", "C"), port("VIX", "P"), port("XSP", "C")] == [48003, 48004, 48004]


def test_a_line_fills_its_blocks_and_sends_text_alone():
    line = Line(1, keeps=0)
    for message in [ONE_OF_EACH[0]] * 40 + [m.Text("x"), ONE_OF_EACH[0]]:
        line.send(5, message)
    blocks = [decode_block(each.payload) for each in line.flush()]
    assert [(x.sequence, len(x.messages)) for x in blocks] == [(1, 33), (34, 7), (41, 1), (42, 1)]


def test_a_line_resets_when_its_numbers_run_out():
    line = Line(1, keeps=10, sequence=U32_MAX - 1)
    line.send(5, ONE_OF_EACH[0])
    line.send(5, ONE_OF_EACH[0])
    blocks = [decode_block(each.payload) for each in line.flush()]
    assert [block.sequence for block in blocks] == [U32_MAX, 1, 2]
    assert blocks[1].messages[0].type == m.RESET_SEQUENCE
    assert line.oldest_kept == 2


u32 = st.integers(0, U32_MAX) | st.integers(0, 70_000)
roots = st.text("ABCXYZ.1", min_size=1, max_size=5)
strikes = st.integers(1, 10**8 - 1).map((10**6).__mul__) | st.integers(1, 9999).map(DOLLAR.__mul__)
series = st.builds(
    Osi, roots, st.dates(date(2000, 1, 1), date(2099, 12, 31)), st.booleans(), strikes
)


@st.composite
def messages(draw):
    step = 10 ** draw(st.sampled_from([2, 5, 7, 7, 9]))
    price = (st.integers(0, 10**8 - 1) | st.integers(0, 70_000)).map(step.__mul__)
    best = st.builds(m.Best, st.just("N"), price, u32)
    quote = (series, price, u32, price, u32, st.sampled_from(" RTB"))
    return draw(
        st.builds(m.Quote, *quote, st.sampled_from("ABDEFHIJL"), transaction=u32, reference=u32)
        | st.builds(m.Quote, *quote, st.just("O"), best, best)
        | st.builds(m.Quote, *quote, st.sampled_from("CGK"), st.none(), best)
        | st.builds(m.LastSale, series, st.sampled_from("IJSvACEG"), u32, price, u32)
        | st.builds(m.Summary, series, u32, *[price] * 4, price.map(int.__neg__), price, price)
        | st.builds(m.IndexValue, roots, price, st.none() | price)
    )


@settings(max_examples=50)
@given(u32, st.integers(0, 4 * 10**18), st.lists(messages(), min_size=1, max_size=4), st.booleans())
def test_a_block_comes_back_as_it_went(sequence, ts, sent, resent):
    block = m.Block(sequence, ts, sent, m.OPRA_IN_GTH, resent)
    assert decode_block(encode_block(block)) == block


def test_no_bytes_crash_the_decoder():
    """Most get a right size and checksum, so that the damage reaches the messages."""
    rng, read = random.Random(1), 0
    blocks = [m.Block(1, 0, [each]) for each in ONE_OF_EACH] + [m.Block(1, 0, ONE_OF_EACH[:8])]
    seeds = [encode_block(block) for block in blocks]
    assert [decode_block(seed) for seed in seeds] == blocks
    for _ in range(20_000):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            cut, added = rng.choice([(1, 1), (1, 1), (2, 0), (0, 2), (1000, rng.randrange(60))])
            data[at : at + cut] = rng.randbytes(added)
        if len(data) > 21 and rng.random() < 0.9:
            data[1:3] = len(data).to_bytes(2)
            data[19:21] = checksum(data).to_bytes(2)
        with suppress(Malformed):
            read += bool(decode_block(bytes(data)))
    assert 1000 < read < 19_000


def test_a_capture_comes_back_as_it_went_and_damage_is_an_error():
    sent = [Datagram(1770000000_123456789, 45_001, b"odd"), Datagram(1770000001 * 10**9, 7, b"")]
    PcapWriter(file := io.BytesIO()).write(sent)
    whole, rng = file.getvalue(), random.Random(2)
    assert list(read_pcap(io.BytesIO(whole))) == sent
    with pytest.raises(Malformed, match="cut short"):
        list(read_pcap(io.BytesIO(whole[:-1])))
    for _ in range(3000):
        data = bytearray(whole[: rng.randint(1, 2 * len(whole))])
        data[rng.randrange(len(data))] = rng.randrange(256)
        with suppress(Malformed):
            list(read_pcap(io.BytesIO(data)))
