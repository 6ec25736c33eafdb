"""No bytes crash or hang the parser, the session or the translator, however they are split."""

from collections import Counter
from contextlib import suppress
from itertools import pairwise
from random import Random

from hypothesis import example, given, settings
from hypothesis import strategies as st

from curbside.gateway.fix import cboe, requests
from curbside.gateway.fix.codec import MAX_BODY_BYTES, Parser, split_fields
from curbside.gateway.fix.dictionary import Invalid
from curbside.gateway.fix.tags import Tag
from curbside_schemas.frames import Frame, decode_frame, encode_frame
from tests.gateway.fix import wire
from tests.gateway.fix.bench import Bench

VALUES = [
    *"01234679YNABFMPR",
    *("FS", "FBL", "NF", "-1", "1.5", ".", "00", "0.0000000001", "202312", "202399"),
    *("", "9" * 15, "9" * 40, "9" * 5000, "\xb2", "\xff\x00", "~%ff", "=", "8=FIX.4.2", "SPXW"),
    *("20260105-15:00:00", "99991231-23:59:60.999", "00000000-00:00:00", wire.SYMBOL),
]
BODIES = {
    "D": wire.order("a", "buy", 1, "1.00"),
    "F": "11=b|41=a|",
    "G": "11=b|41=a|38=2|44=1.05|",
    "A": "108=30|554=secret|",
    "1": "112=x|",
    "2": "7=1|16=0|",
    "4": "36=9|",
    **dict.fromkeys(["0", "3", "AB", ""], ""),
}
PIECES = [
    b"8=FIX.4.2\x01",
    b"8=FI",
    b"9=5\x01",
    b"9=99999\x01",
    b"35=0\x01",
    b"10=161\x01",
    b"\x01",
]


def changed(random, body, pool):
    fields = wire.tags(body)
    for _ in range(random.choice([0, 1, 1, 2, 4])):
        fields[int(random.choice(pool))] = random.choice(VALUES)
    if fields and random.random() < 0.1:
        del fields[random.choice(list(fields))]
    return "|".join(f"{tag}={value}" for tag, value in fields.items())


def conversation(random, bench):
    """Mostly sound framing around unsound fields, so that it gets past the checksum."""
    data, seq = bench.message("A", 1, BODIES["A"]), 2
    for _ in range(25):
        msg_type = random.choice(list(BODIES))
        number = seq + random.choice([0] * 20 + [1, 3, -1])
        piece = bytearray(
            bench.message(msg_type, number, changed(random, BODIES[msg_type], [*Tag]))
        )
        if random.random() < 0.1:
            at = random.randrange(len(piece))
            piece[at : at + random.randint(0, 9)] = random.randbytes(random.randint(0, 3))
        else:
            seq += 1
        data += piece
    return data


def chunks(data, cuts):
    return [data[a:b] for a, b in pairwise([0, *sorted(cuts), len(data)])]


@settings(max_examples=200)
@given(st.lists(st.sampled_from(PIECES) | st.binary(max_size=12)), st.lists(st.integers(0, 300)))
@example([b"8=FIX.4.2\x019=8000\x01" * 5000], [])
@example([b"8=FIX" * 20_000, b"x" * 100_000], [7])
def test_the_parser_finds_the_same_under_any_chunking_and_then_recovers(pieces, cuts):
    data = b"".join(pieces) + b"\n" * (MAX_BODY_BYTES + 40) + wire.framed("35=0|112=last")
    whole, parser = list(Parser().feed(data)), Parser()
    assert [found for chunk in chunks(data, cuts) for found in parser.feed(chunk)] == whole
    assert whole[-1].fields == [(35, "0"), (112, "last")]


def test_a_session_answers_the_same_under_any_chunking_and_always_in_sound_fix():
    replies = Counter()
    for seed in range(200):
        random, whole, split = Random(seed), Bench(), Bench()
        data = conversation(random, whole)
        whole.session.receive(data)
        count = random.choice([3, 300, len(data) // 3])
        for chunk in chunks(data, random.sample(range(len(data)), count)):
            split.session.receive(chunk)
        output = whole.output()
        assert output == split.output(), seed
        found, rest = wire.read_all(output)
        assert not rest, seed
        replies.update(each[35] for each in found)
        whole.now += 10**12
        whole.session.tick()
        assert whole.is_closed and whole.departures == 1, seed
    assert all(replies[msg_type] > 20 for msg_type in "023458A"), replies


def test_whatever_is_translated_can_be_read_back_from_the_journal():
    random, made = Random(0), Counter()
    original = wire.tags(BODIES["D"])
    pool = [*cboe.SERIES, *cboe.TERMS, Tag.OrigClOrdID, Tag.OrderID, Tag.MassCancelInst]
    for _ in range(6000):
        msg_type = random.choice("DFG")
        text = f"35={msg_type}|34=2|49=A|56=B|52=20260105-15:00:00|"
        text += changed(random, BODIES[msg_type], pool) + "|"
        with suppress(Invalid, requests.Unacceptable):
            tags = cboe.DICTIONARY.parse(split_fields(text.replace("||", "|").replace("|", "\x01")))
            requests.check_request("A", tags)
            if msg_type == "D":
                record = requests.new_order("A", tags)
            elif Tag.MassCancelInst in tags:
                record = requests.mass_cancel("A", {t: v for t, v in tags.items() if t != 41})
            else:
                record = (requests.cancel if msg_type == "F" else requests.replace)(
                    "A", tags, original
                )
            frame = Frame("gateway", 0, [record])
            assert decode_frame("journal", encode_frame(frame)) == frame
            made[type(record)] += 1
    assert len(made) >= 4, made
