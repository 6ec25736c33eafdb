"""The desk's opening widths, as PITCH's Width Update."""

import pytest

from curbside.outlets.pitch import messages as m
from curbside.outlets.pitch.codec import encode_message
from curbside.outlets.wire import U32_MAX
from tests.outlets.played import of, played


def tenths(story):
    return [update.tenths for update in of(m.WidthUpdate, played(story).pitch)]


def test_a_change_is_announced_and_so_is_its_end_with_the_session():
    sent = played("""
        2023-09-12 09:20 quote MM 1@1.00 1@1.20
        09:21 opening_widths max_composite_width=2.00 opening_collar=2.00
        16:20
    """).pitch
    timed = of(m.Time | m.WidthUpdate, sent)
    wider, usual = of(m.WidthUpdate, sent)
    assert encode_message(wider) == bytes.fromhex("13d2 00000000") + b"SPX     R\x28\0\0\0"
    assert usual == m.WidthUpdate(0, "SPX", "R", 10)
    seconds = [timed[timed.index(update) - 1].seconds for update in (wider, usual)]
    assert seconds == [9 * 3600 + 21 * 60, 16 * 3600 + 15 * 60]


@pytest.mark.parametrize(
    ("widths", "expected"),
    [
        ("opening_collar=0.75", 15),
        ("max_composite_width=0.33 opening_collar=5", 7),
        ("max_composite_width=0.50", 10),
        ("max_composite_width=999999999", U32_MAX),
    ],
)
def test_the_multiplier_is_of_the_lowest_band(widths, expected):
    assert tenths(f"2023-09-12 09:20 opening_widths {widths}\n09:35") == [expected]


def test_a_refused_change_sends_nothing_and_nor_does_an_old_log():
    assert tenths("2023-09-12 09:20 opening_widths opening_collar=-1\n16:20") == []
    old = "| corrections = []\n2023-09-12 09:20 opening_widths opening_collar=1\n16:20"
    assert tenths(old) == []
