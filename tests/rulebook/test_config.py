import tomllib
from datetime import date, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from curbside.errors import ConfigError
from curbside.rulebook.calendar import Calendar
from curbside.rulebook.config import load_rulebook, make_rulebook
from curbside.rulebook.firm_settings import FirmRules
from curbside.rulebook.keys import ROOT_KEYS
from curbside.rulebook.settings import HaltRules, Hours, Rules
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.times import MINUTE, NEVER, SECOND
from curbside_schemas.values import SESSIONS

OLD, RECENT = date(2020, 3, 16), date(2025, 6, 2)
SHIPPED = make_rulebook({})


def configured(text):
    return make_rulebook(tomllib.loads(text))


def by_session(root, key):
    return [getattr(root.during(session), key) for session in SESSIONS]


def test_a_key_set_on_a_root_replaces_the_shipped_value_on_every_date():
    rulebook = configured('roots.VIX.ticks = "0.25"')
    for day in (OLD, RECENT):
        ticks = by_session(rulebook.on(day).roots["VIX"], "ticks")
        assert [each.at(DOLLAR) for each in ticks] == [25 * CENT] * 3


def test_what_is_not_set_keeps_its_shipped_value_and_its_dates():
    rulebook = configured('roots.VIX.allocation = "price_time"')
    old, recent = (rulebook.on(day).roots["VIX"].rth for day in (OLD, RECENT))
    assert (old.ticks.at(DOLLAR), recent.ticks.at(DOLLAR)) == (5 * CENT, CENT)
    assert recent.overlays == ("customer",)
    assert rulebook.latest.roots["VIXW"].rth.allocation == "pro_rata"


def test_a_session_table_differs_from_its_root_for_that_session_alone():
    rulebook = configured("""
        roots.SPXW.curb.allocation = "price_time"
        roots.SPXW.allocation = "pro_rata"
    """)
    allocations = by_session(rulebook.latest.roots["SPXW"], "allocation")
    assert allocations == ["pro_rata", "pro_rata", "price_time"]


def test_a_later_layer_that_sets_the_root_replaces_an_earlier_session_value():
    rulebook = configured('roots.SPXW.curb.lmm = ["A"]')
    changed = rulebook.with_change({"roots": {"SPXW": {"lmm": ["B"]}}})
    assert by_session(changed.latest.roots["SPXW"], "lmm") == [("B",)] * 3
    assert by_session(rulebook.latest.roots["SPXW"], "lmm") == [(), (), ("A",)]


def test_defaults_reach_every_root_unless_the_same_file_sets_the_root():
    roots = configured("""
        defaults.allocation = "price_time"
        roots.XSP.allocation = "pro_rata"
    """).latest.roots
    assert [name for name, root in roots.items() if root.rth.allocation == "pro_rata"] == ["XSP"]


def test_a_new_root_is_an_equity_class_on_its_own_name_unless_it_says_otherwise():
    roots = configured('[roots.AAPL]\n[roots.NDX]\nkind = "index"').latest.roots
    stock = roots["AAPL"]
    assert (stock.underlying, stock.kind, stock.sessions) == ("AAPL", "equity", "rth")
    assert (stock.late_close, roots["NDX"].late_close) == (False, True)


def test_a_named_firm_has_only_the_permissions_listed():
    firm = configured("firms.ACME.gth = true").latest.firms["ACME"]
    assert (firm.gth, firm.disclosure, firm.appointments) == (True, False, ())


def test_rules_as_of_pins_one_edition_for_every_date():
    rulebook = configured("rules_as_of = 2022-04-24")
    for day in (OLD, RECENT):
        hours = rulebook.on(day).hours
        assert (hours.gth_opens, hours.curb) == (time(20, 15), False)


def test_gth_can_open_later_in_the_evening_although_it_once_opened_at_night():
    assert configured('hours.gth_opens = "21:00"').on(RECENT).hours.gth_opens == time(21)


@pytest.mark.parametrize(
    ("setting", "nanoseconds"),
    [
        ('"250ms"', SECOND // 4),
        ("45", 45 * SECOND),
        ('"1.5m"', 3 * MINUTE // 2),
        ('"never"', NEVER),
    ],
)
def test_durations(setting, nanoseconds):
    root = configured(f"roots.SPX.index_wait = {setting}").latest.roots["SPX"]
    assert root.rth.index_wait == nanoseconds


def test_index_wait_may_stand_at_the_top_level():
    assert configured('index_wait = "5s"').latest.roots["SPX"].rth.index_wait == 5 * SECOND


@pytest.mark.parametrize(
    ("key", "nearest"),
    [
        ("rules_asof", "rules_as_of"),
        ("root", "roots"),
        ("index_wiat", "index_wait"),
        ("hours.curb_close", "curb_closes"),
        ("halts.offlimit", "off_limit"),
        ("defaults.protection", "protections"),
        ("roots.SPXW.alocation", "allocation"),
        ("roots.SPXW.CURB", "curb"),
        ("roots.SPXW.curb.overlay", "overlays"),
        ("firms.ACME.appointment", "appointments"),
    ],
)
def test_an_unknown_key_suggests_the_nearest(key, nearest):
    with pytest.raises(ConfigError) as error:
        configured(f"{key} = 1")
    assert str(error.value) == f"unknown key {key}; did you mean {nearest!r}?"


@pytest.mark.parametrize(
    ("key", "value", "remedy"),
    [
        ("rulebook", '"egdx"', "did you mean 'edgx'"),
        ("rules_as_of", '"last year"', "date"),
        ("units", "0", ">= 1"),
        ("closed_days", "2023-09-12", "array"),
        ("hours", "3", "must be a table"),
        ("hours.rth_opens", '"9.30"', 'write it as "09:30"'),
        ("hours.curb_closes", '"16:00"', "cannot be after"),
        ("hours.gth_entry", '"20:30"', "cannot be after gth_opens"),
        ("hours.gth_entry", '"16:00"', "within the day before"),
        ("hours.holiday_gth_closes", '"21:00"', "cannot be after"),
        ("halts.off_limit", '"never"', 'write it as "30s"'),
        ("halts.decline_percents", "[7, 13]", "length 3"),
        ("halts.decline_percents", "[13, 7, 20]", "must rise"),
        ("defaults.ticks", '"a penny"', "not a price"),
        ("roots.spxw", "{}", "capital letters"),
        ("roots.SPXW.kind", '"future"', "expected one of equity, etf, index"),
        ("roots.SPXW.allocation", '"prorata"', "did you mean 'pro_rata'"),
        ("roots.SPXW.curb.allocation", '"fifo"', "expected one of price_time, pro_rata"),
        ("roots.SPXW.gth.ticks", '"0"', "above zero"),
        ("roots.SPXW.disabled", '["postonly"]', "did you mean 'post_only'"),
        ("roots.SPXW.overlays", '["entitlement", "customer"]', 'begin with "customer"'),
        ("roots.SPXW.lmm", '"MM1"', "array"),
        ("roots.SPXW.aon_restricted", '["SPXW Dec 4500 call"]', "OSI symbol"),
        ("roots.SPXW.drill_period", '"0s"', "1ms or more"),
        ("roots.SPXW.protections", '"no"', "bool"),
        ("firms.ACME.gth", "1", "bool"),
    ],
)
def test_a_bad_value_names_its_key_and_the_remedy(key, value, remedy):
    with pytest.raises(ConfigError) as error:
        configured(f"{key} = {value}")
    table, _, name = key.rpartition(".")
    assert str(error.value).startswith(table)
    assert name in str(error.value)
    assert remedy in str(error.value)


KEYS = [
    *[(key,) for key in Rules.__struct_fields__],
    *[("hours", key) for key in Hours.__struct_fields__],
    *[("halts", key) for key in HaltRules.__struct_fields__],
    *[("firms", "ACME", key) for key in FirmRules.__struct_fields__],
    *[("roots", "SPXW", key) for key in sorted(ROOT_KEYS)],
]
VALUES = st.recursive(
    st.booleans()
    | st.integers()
    | st.floats()
    | st.dates()
    | st.times()
    | st.sampled_from(["", "0", "0.05", "5%", "00:00", "23:59", "1h", "never", "all"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("SPX"), inner),
    max_leaves=4,
)


@settings(max_examples=60)
@given(st.sampled_from(KEYS), VALUES)
def test_any_value_gives_a_config_error_or_a_day_whose_sessions_run_in_order(key, value):
    for name in reversed(key):
        value = {name: value}
    try:
        rulebook = make_rulebook(value)
    except ConfigError as error:
        assert key[-1] in str(error) or "too large" in str(error)
    else:
        sessions = Calendar(rulebook).trading_day(date(2023, 9, 5)).roots["SPXW"].sessions
        times = [ts for each in sessions for ts in (each.queues, each.opens, each.closes)]
        assert times == sorted(times)


@pytest.mark.parametrize(
    "change", ["units = 2", "rules_as_of = 2022-01-03", 'roots.SPXW.underlying = "VIX"']
)
def test_some_keys_are_fixed_while_the_exchange_runs(change):
    with pytest.raises(ConfigError, match=f"{change.split()[0]} cannot change"):
        SHIPPED.with_change(tomllib.loads(change))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(tmp_path, encoding):
    path = tmp_path / "curbside.toml"
    path.write_bytes("# Zürich\r\nseed = 7\r\n".encode(encoding))
    assert load_rulebook(path).latest.seed == 7


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (None, "No such file"),
        (b"seed = 1\nunits = \n", "line 2"),
        (b"seed = " + b"9" * 30, "too large"),
        (b"seed = " + b"9" * 5000, "too large"),
        (b"seed = " + b"[" * 5000, "nested"),
        (b"sead = 1", "did you mean 'seed'"),
    ],
    ids=["absent", "syntax", "large", "huge", "deep", "key"],
)
def test_a_file_that_cannot_be_read_is_named_with_the_cause(tmp_path, content, complaint):
    path = tmp_path / "curbside.toml"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(ConfigError, match=rf"curbside\.toml: .*{complaint}"):
        load_rulebook(path)
