"""Packet captures of OPRA as the recorded market, and our own feeds read back."""

import gzip
import io
import random
import shutil
import struct
import subprocess
from contextlib import suppress

import pytest

from curbside.errors import InputError
from curbside.outlets.frames import read_frames
from curbside.outlets.opra import messages as m
from curbside.outlets.opra.encode import encode_block
from curbside.outlets.pcap import PcapWriter, read_pcap
from curbside.outlets.wire import Datagram, Malformed
from curbside.tools.files.reading import Reading, Skipped
from curbside_schemas.inputs import IndexValue
from curbside_schemas.osi import parse_symbol
from curbside_schemas.prices import CENT
from curbside_schemas.times import SECOND
from tests.support.cli import curbside, order, write_records
from tests.support.shared import shared_path
from tests.tools.market.opra_support import CALL, DAY, PUT, at, load, reasons, story, told, write

SERIES = parse_symbol(CALL)


def quote(exchange, bid, ask, indicator="F", type=" ", series=SERIES, **appendages):
    sides = bid * CENT, 5 * bool(bid), ask * CENT, 7 * bool(ask)
    return m.Quote(series, *sides, type, indicator, participant=exchange, **appendages)


def sale(price, type="I"):
    return m.LastSale(SERIES, type, 3, price * CENT)


def block(seconds, sequence, *messages, port=45001, resent=False):
    data = encode_block(m.Block(sequence, at(seconds), list(messages), resent=resent))
    return Datagram(at(seconds), port, data)


def capture(*datagrams):
    file = io.BytesIO()
    PcapWriter(file).write(datagrams)
    return file.getvalue()


@pytest.fixture
def file(tmp_path):
    return lambda *datagrams: write(tmp_path / "day.pcap", capture(*datagrams))


def test_the_national_best_follows_indicators_and_appendages(file):
    quotes = [
        quote("C", 100, 130),
        quote("N", 90, 120, "B"),
        quote("Q", 80, 140, "A"),
        quote("C", 70, 130, "M", best_bid=m.Best("X", 95 * CENT, 2)),
        quote("N", 90, 120, "C", "T", best_offer=m.Best("C", 130 * CENT, 7)),
        quote("C", 0, 0, "L"),
    ]
    assert story(file(*[block(n, n + 1, each) for n, each in enumerate(quotes)])) == [
        *("0 C 100x5 130x7", "1 C 100x5 120x7", "2 C 100x5 120x7"),
        *("3 C 95x2 120x7", "4 C 95x2 130x7", "5 C - -"),
    ]


def test_until_opra_says_who_is_best_the_best_firm_quote_of_the_day_stands(file):
    quotes = [quote("C", 100, 130, "A"), quote("N", 90, 120, "A"), quote("Q", 110, 115, "A", "X")]
    path = file(block(0, 1, *quotes), block(DAY, 1, quote("N", 50, 200, "A")))
    assert story(path) == [
        *("0 C 100x5 130x7", "0 C 100x5 120x7", "0 C 110x5 120x7", f"{DAY} C 50x5 200x7"),
    ]


def test_trades_index_values_and_all_else_are_accounted_for(file):
    index = m.IndexValue("SPX", 450_000 * CENT)
    path = file(
        block(0, 0, m.Control(m.START_OF_DAY)),
        block(1, 1, *[sale(110, type) for type in "IvfBC"], index, m.OpenInterest(SERIES, 9)),
        Datagram(at(2), 53, b"something else"),
        block(3, 8, quote("C", 1, 2, series=parse_symbol(PUT))),
    )
    found, accounts = load(path, series=[CALL])
    marks = ["", "", " complex", " late", " cancelled"]
    assert told(found) == [f"1 C 3@110{mark}" for mark in marks]
    assert found[-1] == IndexValue(at(1), "SPX", index.value)
    assert (accounts["day.pcap"].used, accounts["day.pcap"].records) == (6, 10)
    assert not accounts["day.pcap"].notes


@pytest.mark.parametrize("other_port", [45001, 46001, 31337])
def test_the_other_feed_counts_once_and_fills_a_gap(file, other_port):
    def feed(port, *numbers):
        return [block(n / 10, n, sale(100 + n), port=port) for n in numbers]

    found, accounts = load(file(*feed(45001, 1, 3), *feed(other_port, 1, 2, 3)))
    assert told(found) == ["0.1 C 3@101", "0.2 C 3@102", "0.3 C 3@103"]
    assert sum(reasons(accounts["day.pcap"]).values()) == 2


def test_a_late_retransmission_fills_no_order_and_restores_no_old_quote(file):
    sent = [block(0, 1, sale(101)), block(20, 5, quote("C", 100, 120)), block(30, 6, sale(106))]
    assert "lacks 3 of" in load(file(*sent))[1]["day.pcap"].notes[0]
    again = block(0, 1, sale(101), sale(102), quote("C", 1, 2), resent=True)
    found, accounts = load(file(*sent, again))
    assert told(found) == ["0 C 3@101", "20 C 100x5 120x7", "20 C 3@102 late", "30 C 3@106"]
    assert "lacks 1 of" in accounts["day.pcap"].notes[0]


def test_joined_captures_are_read_in_order_and_refused_out_of_it(tmp_path):
    early, late = (capture(block(n, 1, sale(101)), block(n + 5, 2, sale(102))) for n in (0, 60))
    assert len(story(write(tmp_path / "all", early, late))) == 4
    with pytest.raises(InputError, match=r"packet 3: its time.*name each one"):
        load(write(tmp_path / "all", late, early))


SENT = [block(0, 1, quote("C", 100, 120)), block(1, 2, sale(110))]
LINKS = {
    "ethernet": (1, bytes(12) + b"\x08\x00"),
    "two VLAN tags": (1, bytes(12) + b"\x88\xa8\0\1\x81\0\0\2\x08\x00"),
    "Linux cooked": (113, bytes(14) + b"\x08\x00"),
    "Linux cooked 2": (276, b"\x08\x00" + bytes(18)),
    "loopback": (0, b"\2\0\0\0"),
}


def rewritten(link, order, tick):
    kind, header = LINKS[link]
    magic = 0xA1B23C4D if tick == 1 else 0xA1B2C3D4
    data = struct.pack(f"{order}IHHiIII", magic, 2, 4, 0, 0, 65535, kind)
    for frame in read_frames(io.BytesIO(capture(*SENT))):
        packet = header + frame.data[14:]
        times = frame.ts // SECOND, frame.ts % SECOND // tick
        data += struct.pack(f"{order}4I", *times, len(packet), len(packet)) + packet
    return data


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(("order", "tick"), [("<", 1000), (">", 1), (">", 1000)])
def test_every_form_of_pcap(tmp_path, link, order, tick):
    data = rewritten(link, order, tick)
    assert list(read_pcap(io.BytesIO(data))) == SENT
    assert story(write(tmp_path / "x", gzip.compress(data))) == ["0 C 100x5 120x7", "1 C 3@110"]


@pytest.mark.skipif(not shutil.which("editcap"), reason="Wireshark's editcap is not installed")
@pytest.mark.parametrize("tick", [1, 1000])
def test_pcapng_as_wireshark_writes_it(tmp_path, tick):
    path = write(tmp_path / "a.pcap", rewritten("Linux cooked", "<", tick))
    subprocess.run(["editcap", "-F", "pcapng", path, tmp_path / "b"], check=True)
    whole = (tmp_path / "b").read_bytes()
    assert list(read_pcap(io.BytesIO(whole * 2))) == SENT * 2
    assert len(story(tmp_path / "b")) == 2
    rng = random.Random(tick)
    for _ in range(1000):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        with suppress(Malformed):
            list(read_pcap(io.BytesIO(data)))


def test_damage_stops_the_run_unless_it_is_skipped(tmp_path):
    bad = SENT[1]._replace(payload=SENT[1].payload[:-1] + b"\1")
    path = write(tmp_path / "day.pcap", capture(SENT[0], bad, SENT[1])[:-1])
    with pytest.raises(InputError, match="packet 2: the checksum"):
        load(path)
    _, accounts = load(path, reading=Reading(skipped=Skipped(print)))
    assert (accounts["day.pcap"].used, accounts["day.pcap"].records) == (1, 3)


def test_a_real_quote_takes_its_bid_from_the_appendage():
    [found], _ = load(shared_path("data/opra/ShortEquityAndIndexQuoteMessage.pcap"))
    assert told([found])[0].endswith(" C 1410x50 1465x2")


def test_a_pitch_capture_is_refused_by_name(tmp_path):
    day = write_records(tmp_path / "day.jsonl", [order("12:00:00", "a", "buy")])
    curbside("replay", day, "--depth", tmp_path / "depth.pcap")
    assert "PITCH" in curbside("replay", "--market", tmp_path / "depth.pcap", status=2).stderr
