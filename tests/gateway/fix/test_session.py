"""The session layer, step by step. Each step lists all that the acceptor must send in reply."""

import pytest

from curbside.gateway.fix.codec import MAX_BODY_BYTES, encode_fields, split_fields
from curbside.gateway.fix.dictionary import NUMBER, TEXT, Dictionary, Invalid, Layout
from curbside.gateway.fix.session import MAX_EARLY_MESSAGES
from curbside_schemas.times import SECOND
from tests.gateway.fix.bench import Bench
from tests.gateway.fix.wire import framed, message, order, stamp

LOGON = "98=0|108=30|554=secret"


def buy(id):
    return order(id, "buy", 1, "1.00")


@pytest.fixture
def bench():
    bench = Bench()
    bench.send("A", 1, LOGON, "35=A|34=1|49=CBOE|56=ACME|108=30|554=|141=")
    return bench


def again(bench):
    return f"43=Y|122={stamp(bench.now)}|"


@pytest.mark.parametrize(("asked", "given"), [(0, 5), (7, 7), (9999, 300)])
def test_logon_swaps_sub_ids_and_clamps_the_heartbeat(asked, given):
    logon = f"50=DESK|57=TEST|108={asked}|554=secret"
    Bench().send("A", 1, logon, f"35=A|50=TEST|57=DESK|108={given}")


@pytest.mark.parametrize(
    "first",
    [
        lambda b: b.message("0", 1),
        lambda b: b.message("A", 1, "108=30|554=wrong"),
        lambda b: b.message("A", 1, "554=secret"),
        lambda b: b.message("A", 1, "98=1|108=30|554=secret"),
        lambda b: message("A", 1, LOGON, "ACME", b.now, target="NYSE"),
        lambda b: message("A", 1, LOGON, "ACME", b.now - 121 * SECOND),
        lambda b: framed(f"35=A|34=1|49=ACME|56=CBOE|52={stamp(b.now)}|{LOGON}", "FIX.4.4"),
        lambda b: b.message("A", 1, LOGON).replace(b"108=30", b"108=31"),
    ],
)
def test_a_bad_first_message_ends_the_connection_and_moves_no_number(first):
    bench = Bench()
    bench.feed(first(bench) + bench.message("A", 1, LOGON))
    assert bench.is_closed and "secret" not in bench.session.ended_because
    assert (bench.next_in, bench.next_out, bench.departures) == (1, 1, 0)


def test_a_refused_logon_that_would_have_reset_is_told_why_and_resets_nothing(bench):
    bench.connect()
    bench.send("A", 1, f"{LOGON}|141=Y", "35=5|34=1|58=not now")
    assert bench.is_closed and bench.active is not None
    assert (bench.instance, bench.next_in, bench.next_out) == (1, 2, 2)


def test_a_connection_has_ten_seconds_to_log_on():
    bench = Bench()
    bench.feed(bench.message("A", 1, LOGON)[:-1])
    bench.wait(9.9)
    assert not bench.is_closed
    bench.wait(0.1)
    assert bench.is_closed


def test_silence_brings_a_heartbeat_then_a_test_request_then_the_end(bench):
    bench.wait(29.9)
    bench.wait(0.1, "35=0|34=2")
    bench.wait(6, "35=1|34=3|112=TEST")
    bench.send("0", 2, "112=TEST")
    bench.send("1", 3, "112=hello", "35=0|34=4|112=hello")
    bench.wait(36, "35=1")
    bench.wait(35.9)
    assert not bench.is_closed
    bench.wait(0.1)
    assert bench.is_closed and bench.departures == 1


def test_messages_beyond_a_gap_wait_and_are_dealt_with_once_in_order(bench):
    bench.send("D", 4, buy("c"), "35=2|7=2|16=0")
    bench.send("D", 5, buy("d"))
    bench.send("D", 2, again(bench) + buy("a"), "11=a")
    bench.send("4", 3, "43=Y|123=Y|36=4", "11=c", "11=d")
    bench.send("D", 4, again(bench) + buy("c"))
    assert (bench.delivered, bench.next_in) == (["a", "c", "d"], 6)


def test_a_gap_that_does_not_close_is_asked_for_again(bench):
    bench.send("0", 5, "", "35=2|7=2")
    bench.send("0", 2, again(bench))
    bench.wait(29)
    bench.send("0", 6)
    bench.wait(1, "35=2|7=3|16=0")


def test_what_overflows_the_queue_behind_a_gap_comes_with_the_resend(bench):
    seqs = range(3, MAX_EARLY_MESSAGES + 13)
    bench.feed(b"".join(bench.message("D", seq, buy(seq)) for seq in seqs), "35=2|7=2")
    bench.send("0", 2, again(bench), *["35=8"] * MAX_EARLY_MESSAGES)
    resent = b"".join(bench.message("D", seq, again(bench) + buy(seq)) for seq in seqs)
    bench.feed(resent, *["35=8"] * 10)
    assert bench.delivered == [str(seq) for seq in seqs]


def test_a_logon_beyond_a_gap_is_answered_and_then_the_gap_is_asked_for():
    bench = Bench()
    bench.send("A", 3, LOGON, "35=A", "35=2|7=1|16=0")
    bench.send("4", 1, "43=Y|123=Y|36=3")
    assert bench.next_in == 4


def test_a_resend_gives_the_real_reports_and_rejects_and_fills_the_rest(bench):
    [first] = bench.send("D", 2, buy("a"), "35=8|34=2")
    bench.wait(30, "35=0|34=3")
    bench.send("1", 3, "112=x", "35=0|34=4")
    bench.send("1", 4, "", "35=3|34=5")
    bench.send("1", 5, "112=y", "35=0|34=6")
    bench.send(
        *("2", 6, "7=1|16=0"),
        "35=4|34=1|43=Y|123=Y|36=2",
        f"35=8|34=2|43=Y|122={first[52]}|52={stamp(bench.now)}|11=a",
        "35=4|34=3|36=5",
        "35=3|34=5|43=Y|45=4",
        "35=4|34=6|36=7",
    )
    bench.send("2", 7, "7=2|16=2", "35=8|34=2")
    bench.send("2", 8, "7=6|16=999999", "35=4|34=6|36=7")
    bench.send("2", 9, "7=7|16=0", "35=3|34=7|371=7|373=5")


def test_a_resend_request_beyond_a_gap_is_served_at_once_and_only_once(bench):
    bench.send("2", 3, "7=1|16=0", "35=4|34=1|36=2", "35=2|7=2")
    bench.send("0", 2, again(bench))
    assert bench.next_in == 4


def test_a_number_that_is_too_low_ends_the_session_unless_it_is_marked(bench):
    bench.send("D", 2, buy("a"), "35=8")
    bench.send("D", 2, again(bench) + buy("a"))
    bench.send("D", 2, "43=Y|" + buy("a"), "35=3|371=122|373=1")
    bench.send("D", 2, buy("a"), "35=5|58=MsgSeqNum too low, expecting 3 but received 2")
    assert bench.is_closed and bench.delivered == ["a"]
    bench.connect()
    bench.send("A", 2, LOGON, "35=5|58=MsgSeqNum too low, expecting 3 but received 2")
    assert bench.is_closed and (bench.next_in, bench.departures) == (3, 1)


def test_a_sequence_reset_moves_the_number_up_and_never_down(bench):
    bench.send("4", 0, "36=20")
    bench.send("4", 99, "36=19|123=N", "35=3|45=99|373=5")
    bench.send("4", 20, "36=20|123=Y", "35=3|45=20|373=5")
    bench.send("4", 21, "36=30|123=Y")
    bench.send("1", 30, "112=x", "35=0|112=x")


def test_the_reset_flag_starts_both_numbers_again_at_logon_or_later(bench):
    bench.send("5", 2, "", "35=5|34=2")
    bench.connect()
    bench.send("A", 1, f"{LOGON}|141=Y", "35=A|34=1|141=Y")
    bench.send("D", 2, buy("a"), "35=8|34=2")
    bench.send("A", 3, LOGON, "35=3|45=3")
    bench.send("A", 1, f"{LOGON}|141=Y", "35=A|34=1|141=Y")
    assert (bench.instance, bench.next_in, bench.next_out, bench.departures) == (3, 2, 2, 1)


@pytest.mark.parametrize(
    "garble",
    [
        lambda good: good.replace(b"11=a", b"11=b"),
        lambda good: good.replace(b"\x019=", b"\x019=x"),
        lambda good: good.replace(b"11=a", b"11=aaaa"),
        lambda good: good[:40],
        lambda good: framed("34=2|35=0"),
        lambda good: framed("35=0|34=2|nonsense"),
        lambda good: framed("35=A|34=2|95=99|96=short"),
    ],
)
def test_a_garbled_message_is_ignored_and_the_next_is_found(bench, garble):
    good = bench.message("D", 2, buy("a"))
    bench.feed(garble(good) + b"\r\n" + good, "35=8|11=a")
    assert bench.session.garbled == 1


@pytest.mark.parametrize(
    ("msg_type", "fields", "expected"),
    [
        ("0", "9999=x", "371=9999|373=0"),
        ("0", "0=x", "371=0|373=0"),
        ("D", "11=a", "371=55|373=1"),
        ("0", "55=SPX", "371=55|373=2"),
        ("0", "112=", "371=112|373=4"),
        ("D", buy("a") + "22017=Z", "371=22017|373=5"),
        ("D", buy("a") + "99=1e3", "371=99|373=6"),
        ("D", buy("a") + "126=20230931-00:00:00", "371=126|373=6"),
        ("*", "", "373=11"),
        ("D", buy("a") + "38=2", "371=38|373="),
        ("D", buy("a") + "97=Y", "371=97|373="),
        ("0", "115=X|116=Y|55=SPX", "128=X|129=Y"),
    ],
)
def test_an_invalid_message_is_rejected_and_still_counts(bench, msg_type, fields, expected):
    bench.send(msg_type, 2, fields, f"35=3|45=2|372={msg_type}|{expected}")
    assert (bench.next_in, bench.delivered, bench.is_closed) == (3, [], False)


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        (lambda now: message("D", 2, buy("a"), "BOLT", now), 9),
        (lambda now: message("D", 2, buy("a"), "ACME", now, target="NYSE"), 9),
        (lambda now: message("D", 2, buy("a"), "ACME", now + 121 * SECOND), 10),
        (lambda now: message("0", 2, f"43=Y|122={stamp(now + SECOND)}", "ACME", now), 10),
    ],
)
@pytest.mark.parametrize("answers", [True, False])
def test_a_wrong_name_or_time_is_rejected_and_logged_out(bench, wrong, fault, answers):
    bench.feed(wrong(bench.now), f"35=3|373={fault}", "35=5")
    bench.wait(1.9)
    assert not bench.is_closed
    bench.send("5", 3) if answers else bench.wait(0.1)
    assert bench.is_closed and (bench.delivered, bench.next_in) == ([], 4 if answers else 3)


def test_an_order_sent_during_logout_is_left_for_the_next_connection(bench):
    bench.session.log_out("closing")
    bench.send("D", 2, buy("a"), "35=5|58=closing")
    bench.send("5", 3)
    bench.connect()
    bench.send("A", 4, LOGON, "35=A", "35=2|7=2")


def test_a_message_over_the_limit_ends_the_session_before_it_has_arrived(bench):
    bench.feed(b"8=FIX.4.2\x019=%d\x01" % (MAX_BODY_BYTES + 1), "35=5")
    assert bench.is_closed


def test_raw_data_may_hold_the_delimiter():
    assert split_fields("95=5\x0196=a\x011=b\x0158=x\x01") == [
        (95, "5"),
        (96, "a\x011=b"),
        (58, "x"),
    ]


def test_no_value_can_add_a_field():
    assert encode_fields([(58, "a\x0139=2\né€"), (1, "")]) == b"58=a\\x0139=2\\n\\xe9\\u20ac\x01"


def test_repeating_groups_are_read_nested_and_counted():
    legs = Layout({654: TEXT, 623: NUMBER, 539: Layout({524: TEXT})}, required=(623,))
    dictionary = Dictionary({"AB": Layout({11: TEXT, 555: legs, 38: NUMBER})})

    def parse(body):
        head = "35=AB|34=2|49=A|56=B|52=20260105-15:00:00|"
        return dictionary.parse(split_fields(f"{head}{body}|".replace("|", "\x01")))

    found = parse("11=a|555=2|654=x|623=1|539=2|524=p|524=q|654=y|623=2|38=5")
    assert found[38] == "5" and [leg[623] for leg in found.groups[555]] == ["1", "2"]
    assert found.groups[555][0].groups[539] == [{524: "p"}, {524: "q"}]
    for body, tag in [("555=2|654=x|623=1", 555), ("555=1|654=x|38=5", 623), ("623=1", 623)]:
        with pytest.raises(Invalid) as raised:
            parse(body)
        assert raised.value.tag == tag
