"""What Cboe's tags become, and which are refused."""

import pytest
from msgspec.structs import replace

from curbside.gateway.fix import cboe, multileg, reason_codes, requests
from curbside.rulebook import reasons
from curbside.rulebook.availability import UNRESTRICTED_FIELDS
from curbside.rulebook.order_kinds import COMPLEX, SIMPLE
from curbside_schemas import inputs
from curbside_schemas.prices import CENT
from curbside_schemas.times import parse_time
from tests.gateway.fix.wire import order, tags

PLAIN = inputs.NewOrder(0, "ACME", "a", "SPXW  231215C04500000", "buy", 5, 105 * CENT)


def translate(more):
    given = tags(order("a", "buy", 5, "1.05", more))
    given = {tag: value for tag, value in given.items() if value}
    requests.check_request("ACME", given)
    return requests.new_order("ACME", given)


@pytest.mark.parametrize(
    ("more", "fields"),
    [
        ("38=5.00|1=ACCT|77=O|115=ACME|9303=BL", {}),
        ("55=SPXW|200=202312|205=15|201=1|202=4500", {}),
        ("55=VIX|200=202401|205=3|201=0|202=12.5", {"symbol": "VIX   240103P00012500"}),
        ("54=2|47=C|22017=B", {"side": "sell", "capacity": "C", "sessions": "rth_curb"}),
        ("22017=A|59=1", {"sessions": "all", "tif": "gtc"}),
        ("40=1|44=|59=7", {"price": None, "tif": "close"}),
        ("40=4|99=1.00", {"stop_price": 100 * CENT}),
        ("59=6|126=20230913-14:00:00", {"tif": "gtd", "expire_at": parse_time("2023-09-13T10:00")}),
        ("59=3|110=2|18=f G", {"tif": "ioc", "min_qty": 2, "iso": True, "aon": True}),
        ("111=3|8020=1", {"max_floor": 3, "replenish_range": 1}),
        ("9303=P|9479=R", {"post_only": True, "cancel_back": True}),
        *((f"9303={value}", {"routable": True}) for value in ("R", "RS", "RL", "S", "XL")),
        ("9303=R|9400=DIRC|100=X|9350=RTF", {"routable": True}),
        ("9479=P|9732=Y", {"price_adjust": "single", "attributable": True}),
        ("7928=DF7", {"mtp": "mdc", "mtp_level": "member", "mtp_group": "7"}),
        ("7928=OM|1462=MMA", {"mtp": "mco", "preferred": "MMA"}),
    ],
)
def test_tags_become_an_order(more, fields):
    assert translate(more) == replace(PLAIN, **fields)


@pytest.mark.parametrize(
    ("more", "named"),
    [
        *((f"{tag}=X", f"({tag})") for tag in (423, 7933, 9370, 115)),
        *((more, f"({more.split('=')[0]})") for more in ("9303=RX", "9303=BS", "18=r", "7928=dF")),
        *((more, "(11)") for more in ("11=~a", "11=a,b", "11=" + "a" * 21)),
        ("40=1", "(44)"),
        ("44=", "(44)"),
        ("40=4", "(99)"),
        ("99=1", "(99)"),
        ("38=1.5", "(38)"),
        ("44=1.0000000001", "(44)"),
        ("126=99990101-00:00:00", "(126)"),
        ("55=SPXW|200=202312", "one series"),
        ("55=SPXW|200=202302|205=30|201=1|202=4500", "one series"),
        ("55=SPXW|200=202312|205=15|201=1|202=4500.0001", "one series"),
        ("200=202312|205=15|201=0|202=4500", "one series"),
    ],
)
def test_what_would_be_lost_is_refused_by_name(more, named):
    with pytest.raises(requests.Unacceptable) as raised:
        translate(more)
    assert named in str(raised.value)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("7700=A", inputs.MassCancel(0, "ACME")),
        ("7700=FSNBP|7695=m|55=SPX", inputs.MassCancel(0, "ACME", "SPX", keep_gtc=True)),
        ("7700=FML", inputs.KillSwitch(0, "ACME")),
        *((bad, None) for bad in ("7700=AML", "7700=FS", "7700=FM|7695=m", "7700=FMLBP")),
        *(
            (bad, None)
            for bad in ("7700=FMNC", "7700=FMNS", "7700=FA", "7700=F|54=1", "7700=F|7699=1")
        ),
    ],
)
def test_mass_cancel_instructions(given, expected):
    if expected is None:
        with pytest.raises(requests.Unacceptable):
            requests.mass_cancel("ACME", tags(given))
    else:
        assert requests.mass_cancel("ACME", tags(given)) == expected


@pytest.mark.parametrize(
    ("letters", "underlying", "keep_counters"),
    [("S", "SPX", False), ("T", "SPX", True), ("F", None, False), ("E", None, True)],
)
def test_a_risk_reset_has_a_scope_and_may_keep_the_counters(letters, underlying, keep_counters):
    expected = inputs.RiskReset(0, "ACME", underlying, keep_counters=keep_counters)
    assert requests.risk_reset(PLAIN, letters, {"SPXW": "SPX"}) == expected


LOW, HIGH = "SPXW  231215C04500000", "SPXW  231215P04600000"
LEGS = [f"654=a|600={LOW}|623=1|624=2", "654=b|600=SPXW|608=OP|611=20231215|612=4600|623=2|624=1"]
SPREAD = inputs.ComplexOrder(
    0, "ACME", "a", [inputs.Leg(LOW, "sell"), inputs.Leg(HIGH, "buy", 2)], "buy", 5, -105 * CENT
)
STRATEGY = "55=-1*SPXW231215C04500000,+2*SPXW231215P04600000"


def translate_multileg(more, legs):
    given = multileg.with_legs(tags(f"11=a|38=5|40=2|44=-1.05|{more}"), [*map(tags, legs)])
    requests.check_request("ACME", given)
    return multileg.new_order("ACME", given)


@pytest.mark.parametrize(
    ("more", "legs", "fields"),
    [
        ("55=SPX|54=1", LEGS, {}),
        ("9303=BS|59=3", LEGS, {"coa": True, "tif": "ioc"}),
        ("9303=BL|7928=NM", LEGS, {"coa": False, "mtp": "mcn"}),
        ("9303=P", LEGS, {"post_only": True}),
        ("9303=RS", LEGS, {"routable": True, "coa": True}),
        ("111=2|8020=1", LEGS, {"max_floor": 2, "replenish_range": 1}),
        ("18=G", LEGS, {"aon": True}),
        (f"{STRATEGY}|54=2", [], {"side": "sell"}),
    ],
)
def test_legs_become_a_complex_order(more, legs, fields):
    assert translate_multileg(more, legs) == replace(SPREAD, **fields)


@pytest.mark.parametrize(
    ("more", "legs", "named"),
    [
        *((more, LEGS, "(9303)") for more in ("9303=D", "9303=PS")),
        ("6253=0", LEGS, "(6253)"),
        ("54=2", LEGS, "negative Price"),
        ("55=SPX|54=1", [], "(555)"),
        (STRATEGY, [], "(54)"),
        (STRATEGY, LEGS, "(555)"),
        ("", [LEGS[0], LEGS[1] + "|654=a"], "(654)"),
        ("", [LEGS[0], LEGS[1] + "|623=1.5"], "(623)"),
        ("", [LEGS[0], LEGS[1] + "|611=20230230"], "leg b"),
        ("", [LEGS[0] + "|608=OC", LEGS[1]], "leg a"),
    ],
)
def test_a_multileg_order_that_is_unclear_is_refused_by_name(more, legs, named):
    with pytest.raises(requests.Unacceptable) as raised:
        translate_multileg(more, legs)
    assert named in str(raised.value)


def fields_given_by(instructions):
    tables = [cboe.EXEC_INSTRUCTIONS, *instructions.values()]
    by_value = {name for table in tables for fields in table.values() for name in fields}
    by_hand = {"expire_at", "stop_price", "preferred", "mtp", "mtp_level", "mtp_group"}
    return {*by_value, *by_hand, *cboe.SIZES.values()}


@pytest.mark.parametrize(
    ("kind", "table"),
    [(SIMPLE, "INSTRUCTIONS"), (COMPLEX, "MULTILEG_INSTRUCTIONS")],
    ids=["D", "AB"],
)
def test_the_tags_and_the_instructions_agree(kind, table):
    given = fields_given_by(getattr(cboe, table))
    not_on_fix = {"direct_to_par", "electronic_only"}
    wanted = {*kind.fields, *UNRESTRICTED_FIELDS} & {*kind.message.__struct_fields__}
    for name in wanted - not_on_fix:
        assert name in given, (
            f"Add {name} to EXEC_INSTRUCTIONS, {table} or SIZES in gateway/fix/cboe.py."
        )
    for name in given:
        assert name in kind.message.__struct_fields__, (
            f"Add {name} to {kind.message.__name__}, or its tag would be dropped in silence."
        )


def test_each_letter_is_for_a_reason_that_exists():
    codes = {each.code for each in vars(reasons).values() if isinstance(each, reasons.Reason)}
    assert set(reason_codes._LETTERS) - codes == {"already_received", "not_entered", "too_fast"}
