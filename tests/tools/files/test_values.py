"""Each spelling of a value gives the right value, or a message. None is guessed."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from curbside.errors import InputError
from curbside.tools.files import json_lines
from curbside.tools.files.fields import TYPES
from curbside.tools.files.strict import StrictReader
from curbside.tools.sample import SAMPLE_DAY
from curbside_schemas.inputs import Input
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.text import to_fields
from curbside_schemas.times import HOUR, SECOND, parse_time
from tests.tools.files.support import READ, SYMBOL, TEN, as_json, as_table, read, with_semicolons

TIMES = {
    "9/13/2023 10:00": TEN,
    "13.09.2023 10:00:00,25": TEN + SECOND // 4,
    "2023/9/13 4:00 PM": TEN + 6 * HOUR,
    "2023-09-13 12:00 a.m.": TEN - 10 * HOUR,
    "13-Sep-2023 12pm ET": TEN + 2 * HOUR,
    "Wed, 13 Sep 2023 14:00:00 GMT": TEN,
    "September 13th, 2023 at 10:00\u202fAM EDT": TEN,
    "2023-09-13 14:00:00 UTC": TEN,
    "2023-09-13 16:00:00+02": TEN,
    "2023-09-13 19:30 +0530": TEN,
    "20230913T140000Z": TEN,
    "20230913100000": TEN,
    "2023-11-05 1:30 AM EST": 1_699_165_800 * SECOND,
    "1694613600": TEN,
    "1694613600.123456789": TEN + 123_456_789,
    "1694613600123": TEN + 123_000_000,
    "1694613600123.5": TEN + 123_500_000,
    "1694613600123456": TEN + 123_456_000,
    "1694613600123456789.0": TEN + 123_456_789,
}


@pytest.mark.parametrize("write", [as_json, as_table])
@pytest.mark.parametrize(
    ("field", "typed", "meant"),
    [
        *[("ts", typed, meant) for typed, meant in TIMES.items()],
        ("ts", 1694613600.5, TEN + SECOND // 2),
        ("firm", " Müller\xa0", "Müller"),
        ("firm", "Mu\u0308ller", "Müller"),
        ("firm", "de\xa0Witt", "de Witt"),
        ("id", " A-1 ", "A-1"),
        ("id", 1001, "1001"),
        ("id", "007", "007"),
        ("symbol", SYMBOL.lower(), SYMBOL),
        ("symbol", " SPXW 231215 C 04500000", SYMBOL),
        ("symbol", "brk.b\xa0231215c00350000", "BRK.B 231215C00350000"),
        ("symbol", "nonsense", "nonsense"),
        ("side", "S", "sell"),
        ("side", " b", "buy"),
        ("capacity", "c", "C"),
        ("sessions", "RTH Curb", "rth_curb"),
        ("qty", 10.0, 10),
        ("qty", "1,000", 1000),
        ("qty", "12 500", 12500),
        ("price", "$1.20", 120 * CENT),
        ("price", "$1,520.30", 152030 * CENT),
        ("price", "1.520,30", 152030 * CENT),
        ("price", "0,125", DOLLAR // 8),
        ("price", "1.125", 9 * DOLLAR // 8),
        ("price", "($1.20)", -120 * CENT),
        ("price", "-$.05", -5 * CENT),
        ("price", "", None),
        ("aon", "TRUE", True),
        ("aon", "Yes", True),
        ("aon", 1, True),
        ("aon", "no", False),
    ],
)
def test_a_value_is_read(tmp_path, write, field, typed, meant):
    assert read(tmp_path, write({field: typed})) == [replace(READ, **{field: meant})]


@pytest.mark.parametrize("write", [as_json, as_table])
@pytest.mark.parametrize(
    ("field", "typed", "message"),
    [
        ("ts", "03/04/2023 10:00", "could be March 4 or April 3; .*--dates mdy or --dates dmy"),
        ("ts", "9/13/23 10:00", "two-digit year"),
        ("ts", "11/5/2023 1:30", "could be November 5"),
        ("ts", "Nov 5, 2023 1:30 AM", "happens twice or never; add the offset"),
        ("ts", "2023-09-13 10:00 EST", "EST is not in force"),
        ("ts", "2023-09-13 10:00 CST", "zone 'CST' is not known"),
        ("ts", "2023-09-13 13:00 PM", "is not a time"),
        ("ts", "31/09/2023 10:00", "is not a time"),
        ("ts", "2023-09-13", "no time of day"),
        ("ts", "45182.4167", "spreadsheet's count of days"),
        ("ts", "1.69E+18", "a spreadsheet has rounded"),
        ("ts", 1.69e18, "a spreadsheet has rounded"),
        ("ts", "16946136000", "not a time between"),
        ("id", "1.69E+18", "a spreadsheet has rounded"),
        ("id", 1.69e18, "a spreadsheet has rounded"),
        ("qty", "1.000", "could be 1 or 1000; .*--decimal point or --decimal comma"),
        ("qty", "10.5", "not a whole number"),
        ("price", "1,250", "could be 1.25 or 1250"),
        ("price", "1,25,0", "not a price"),
        ("price", "€1.20", "not a price"),
        ("price", "n/a", "not a price"),
        ("aon", "maybe", "write true or false"),
    ],
)
def test_a_doubtful_value_is_refused(tmp_path, write, field, typed, message):
    with pytest.raises(InputError, match=rf"day, line \d: field {field}: .*{message}"):
        read(tmp_path, write({"price": "12", field: typed}))


@pytest.mark.parametrize(
    ("rows", "options", "sizes"),
    [
        ([{"qty": "1.000", "price": "1,20"}], {}, [1000]),
        ([{"qty": "1,000"}, {"price": "1,20"}], {}, [1, 10]),
        ([{"qty": "1,000"}, {"price": "1.20"}], {}, [1000, 10]),
        ([{"qty": "1.500"}], {}, [1500]),
        ([{"qty": "1.000"}], {"decimal": "comma"}, [1000]),
        ([{"qty": "1.000"}], {"decimal": "point"}, [1]),
    ],
)
def test_the_file_or_an_option_settles_a_number(tmp_path, rows, options, sizes):
    assert [each.qty for each in read(tmp_path, with_semicolons(*rows), **options)] == sizes


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ([{"qty": "1,000"}], {}),
        ([{"price": "1.250"}], {}),
        ([{"qty": "1,000"}, {"price": "1,20"}, {"price": "1.20"}], {}),
        ([{"qty": "1,000", "price": "1.20"}], {"decimal": "comma"}),
    ],
)
def test_a_number_that_nothing_settles_is_refused(tmp_path, rows, options):
    with pytest.raises(InputError, match=r"line 2: .*could be"):
        read(tmp_path, with_semicolons(*rows), **options)


@pytest.mark.parametrize("write", [as_json, as_table])
def test_the_file_or_an_option_settles_a_date(tmp_path, write):
    doubtful, ninth = {"ts": "09/12/2023 10:00"}, {"ts": "09/13/2023 10:00"}
    assert read(tmp_path, write(doubtful, ninth))[0].ts == TEN - 24 * HOUR
    assert read(tmp_path, write(doubtful), dates="mdy")[0].ts == TEN - 24 * HOUR
    assert read(tmp_path, write(doubtful), dates="dmy")[0].ts == parse_time("2023-12-09T10:00")
    with pytest.raises(InputError, match=r"'14/12/2023 10:00' is written the other way"):
        read(tmp_path, write(ninth, {"ts": "10/12/2023 10:00"}, {"ts": "14/12/2023 10:00"}))


def test_every_kind_of_field_is_tidied_wherever_it_stands(tmp_path):
    leg = {"symbol": SYMBOL, "side": "buy", "price": "1.00"}
    cross = {"type": "cross", "firm": "A", "id": "x", "kind": "qcc", "qty": 1000, "legs": [leg]}
    cross["contras"] = [{"firm": "B", "id": "y", "qty": 1000}]
    halt = {"type": "halt", "root": "BRK.B", "officials": ["A", "B"]}
    breaker = {"type": "cme_circuit_breaker", "product": "ES", "contract": "ESZ3"}
    change = {"type": "rule_change", "settings": {"roots": {"SPX": {"ticks": 0.05}}}}
    pairs = [
        (cross, {"legs": [leg | {"symbol": SYMBOL.lower()}]}),
        (cross, {"legs": json.dumps([{"Symbol": SYMBOL, "SIDE": "B", "price": "$1"}])}),
        (cross, {"contras": [{"firm": "B", "id": "y ", "qty": 1000}]}),
        (halt, {"root": "brk.b"}),
        (halt, {"officials": ["A", " B"]}),
        (halt, {"officials": "A; B"}),
        (breaker, {"product": "es"}),
        (breaker, {"type": "CME Circuit-Breaker", "contract": "esz3"}),
        ({"type": "mass_cancel", "firm": "A", "underlying": "SPX"}, {"underlying": " spx"}),
        ({"type": "market_decline", "level": 2}, {"level": "2.0"}),
        (change, {"settings": {"Roots": {"spx": {"ticks": 0.05}}}}),
    ]
    clean = "\n".join(json.dumps({"ts": TEN} | record) for record, _ in pairs)
    typed = "\n".join(json.dumps({"ts": TEN} | record | edit) for record, edit in pairs)
    strict = StrictReader(Input)
    assert read(tmp_path, typed) == [strict.from_json(line) for line in clean.splitlines()]


@pytest.mark.parametrize("typed", ["14 Sep 2023", "9/14/2023 0:00", "20230914"])
def test_a_date(tmp_path, typed):
    [record] = read(tmp_path, f"type,ts,Trade Date\nclose_day,{TEN},{typed}\n")
    assert record.trade_date == date(2023, 9, 14)


def test_a_numeric_id_that_was_rounded_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"field trade_id: .*a spreadsheet has rounded"):
        read(tmp_path, f"type,ts,firm,trade_id\nerror_claim,{TEN},A,1.23E+11\n")


def test_clean_json_lines_are_never_tidied(tmp_path, monkeypatch):
    monkeypatch.delattr(json_lines, "_read_untidy")
    assert read(tmp_path, as_json({}, {"id": "a+b"}))[0] == READ
    assert len(read(tmp_path, SAMPLE_DAY.read_bytes())) > 1000


def test_tidying_leaves_the_sample_day_as_it_is(tmp_path):
    records = read(tmp_path, SAMPLE_DAY.read_bytes())
    some = [
        record for kind in TYPES.values() for record in [r for r in records if type(r) is kind][:9]
    ]
    shouted = [{key.upper(): value for key, value in to_fields(each).items()} for each in some]
    assert read(tmp_path, "\n".join(map(json.dumps, shouted)), sort=True) == sorted(
        some, key=lambda record: record.ts
    )


@settings(max_examples=150)
@given(
    st.sampled_from(["", ".5", ".123456789"]),
    st.sampled_from(["", "Z", "-04:00", " "]),
    st.integers(14, 34),
    st.sampled_from("0569.:_ +Z\u0663"),
)
def test_a_time_like_the_last_is_read_as_the_strict_parser_reads_it(fraction, zone, at, character):
    first = f"2023-09-13T10:00:07{fraction}{zone}"
    second = first[:at] + character + first[at + 1 :]
    reader = StrictReader(Input)
    reader.from_json(as_json({"ts": first}))
    try:
        expected = parse_time(second)
    except ValueError:
        with pytest.raises(ValueError, match="time"):
            reader.from_json(as_json({"ts": second}))
    else:
        assert reader.from_json(as_json({"ts": second})).ts == expected
