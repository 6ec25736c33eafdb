"""An index's close is on each feed that has index values, and never passes for a live one."""

import json

import msgspec
import pytest

from curbside.gateway.http.snapshot import FeedState
from curbside.outlets.opra import messages as m
from curbside.outlets.pcap import PcapWriter
from curbside.testing import Exchange
from curbside_schemas import feed
from curbside_schemas.inputs import IndexClose, IndexValue
from curbside_schemas.prices import DOLLAR, format_price
from tests.outlets.played import of, played
from tests.outlets.reading import control_type
from tests.tools.market.opra_support import load

# The prior close comes after a live value, today's in Curb, and a revised one after End of Day.
DAY = """
    2023-09-12 10:00 index_value SPX 4400
    10:01 index_close SPX 4390
    quote MM 1@1.00 1@1.20
    16:20 index_close SPX 4411.25
    18:00 index_close SPX 4411.30
"""


@pytest.fixture(scope="module")
def day():
    return played(DAY)


def test_the_json_feed_marks_a_close_and_leaves_a_live_value_as_it_was(day):
    lines = [json.loads(msgspec.json.encode(each)) for each in of(feed.IndexValue, day.feed)]
    assert [(line["value"], line.get("is_close")) for line in lines] == [
        *(("4400.00", None), ("4390.00", True), ("4411.25", True), ("4411.30", True)),
    ]


def test_opra_sends_a_close_as_text_and_leaves_no_line_running_after_the_day(day):
    assert [each.value for each in of(m.IndexValue, day.opra)] == [4400 * DOLLAR]
    assert [each.text for each in of(m.Text, day.opra)] == [
        f"INDEX CLOSE SPX AT {value}" for value in ("4390.00", "4411.25", "4411.30")
    ]
    controls = [control_type(each) for each in day.opra[-9:]]  # four lines
    assert controls == [m.START_OF_DAY, m.END_OF_DAY] * 3 + [m.START_OF_DAY, None, m.END_OF_DAY]


def test_a_late_joiner_gets_the_last_live_value_and_the_last_close(day):
    state, restored = FeedState(), FeedState()
    for message in day.feed:
        state.apply(message)
    restored.restore(state.snapshot())
    kept = of(feed.IndexValue, restored.latest.values())
    assert [(str(x.value), x.is_close) for x in kept] == [("4400.00", False), ("4411.30", True)]


@pytest.mark.parametrize("name", ["feed.jsonl", "opra.pcap"])
def test_a_close_is_read_back_as_a_close(day, tmp_path, name):
    with (tmp_path / name).open("wb") as file:
        if name == "opra.pcap":
            PcapWriter(file).write(day.datagrams)
        else:
            file.write(msgspec.json.Encoder().encode_lines(day.feed))
    records, _ = load(tmp_path / name)
    assert [(type(x), format_price(x.value)) for x in of(IndexValue | IndexClose, records)] == [
        *((IndexValue, "4400.00"), (IndexClose, "4390.00")),
        *((IndexClose, "4411.25"), (IndexClose, "4411.30")),
    ]
    exchange = Exchange("2023-09-12T10:00", market=tmp_path / name)
    exchange.advance_to("2023-09-12T10:05")
    assert exchange.underlying_price("SPXW") == 4400


def test_a_log_without_the_correction_has_no_close_on_its_feed():
    assert len(of(feed.IndexValue, played(f"    | corrections = []{DAY}").feed)) == 1
