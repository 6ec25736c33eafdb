"""CME data in DBN files, real and made up, as halt signals."""

import asyncio
from datetime import date, timedelta
from types import SimpleNamespace

import databento_dbn as dbn
import pytest
import zstandard

from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside.tools.inspection.explain.halt import explain_halt
from curbside.tools.replay.driver import Replay
from curbside_schemas import inputs
from curbside_schemas.prices import parse_price
from curbside_schemas.text import to_fields
from curbside_schemas.times import parse_time
from tests.support.cli import curbside, of_type, replay_events, write_records
from tests.support.shared import shared_path
from tests.tools.inspection.support import recorded

IDS = {"ESZ3": 1, "ESH4": 2, "ESZ3-ESH4": 3, "NQZ3": 4}
LOWER = dbn.StatType.LOWER_PRICE_LIMIT


def at(time):
    return parse_time(time if "T" in time else f"2023-10-10T{time}")


def write_dbn(path, messages, mapped=True, schema=None):
    days = {"start_date": date(2023, 10, 10), "end_date": date(2023, 10, 11)}
    mappings = [
        SimpleNamespace(raw_symbol=symbol, intervals=[SimpleNamespace(**days, symbol=str(id))])
        for symbol, id in IDS.items()
    ]
    metadata = dbn.Metadata(
        *("GLBX.MDP3", at("00:00"), dbn.SType.RAW_SYMBOL, dbn.SType.INSTRUMENT_ID, schema),
        mappings=mappings if mapped else [],
    )
    data = metadata.encode() + b"".join(map(bytes, messages))
    path.write_bytes(zstandard.compress(data) if path.suffix == ".zst" else data)
    return path


def status(time, reason, contract="ESZ3", event=dbn.TradingEvent.NONE):
    return dbn.StatusMsg(
        *(1, IDS[contract], at(time), at(time), dbn.StatusAction.PRE_OPEN, reason, event),
        is_trading=dbn.TriState.NO,
    )


def level(bid, ask):
    prices = [dbn.UNDEF_PRICE if price is None else parse_price(price) for price in (bid, ask)]
    return dbn.BidAskPair(*prices, 1, 1, 1, 1)


def top(time, bid, ask, flags=0, contract="ESZ3"):
    head = (1, IDS[contract], at(time), 0, 1, dbn.Action.ADD, dbn.Side.ASK, 0, at(time))
    return dbn.MBP1Msg(*head, flags=flags, levels=level(bid, ask))


def ten_levels(time, bid, ask):
    head = (1, IDS["ESZ3"], at(time), 0, 1, dbn.Action.ADD, dbn.Side.ASK, 0, at(time))
    return dbn.MBP10Msg(*head, levels=[level(bid, ask), *[level("1", "9000")] * 9])


def sampled(time, bid, ask):
    head = (dbn.RType.BBO_1M, 1, IDS["ESZ3"], dbn.UNDEF_TIMESTAMP, dbn.UNDEF_PRICE, 0)
    return dbn.BBOMsg(*head, dbn.Side.NONE, at(time), levels=level(bid, ask))


def trade(time):
    return dbn.TradeMsg(1, IDS["ESZ3"], at(time), 1, 1, dbn.Action.TRADE, dbn.Side.ASK, 0, at(time))


def limit(time, stat_type, price, **more):
    head = (1, IDS["ESZ3"], at(time), at(time), 0)
    return dbn.StatMsg(*head, parse_price(price), 0, stat_type, **more)


def definition(time, low, high, set_at="00:00", contract="ESZ3"):
    return dbn.InstrumentDefMsg(
        *(1, IDS[contract], at(set_at), at(time), 250_000_000, 10_000_000, contract),
        *(contract[:2], "FUT", dbn.InstrumentClass.FUTURE, dbn.SecurityUpdateAction.ADD),
        low_limit_price=parse_price(low),
        high_limit_price=parse_price(high),
    )


def run(*files, until="05:00", **options):
    """In process, which is quicker than the command. Returns each file's account."""
    merged = Merged([Source(str(file)) for file in files])
    asyncio.run(Replay(merged, until=at(until), **options).run())
    return [source.account for source in merged.sources]


def reasons(account):
    return {why: each.count for why, each in account.passed_over.items()}


def spx_states(*files, until="05:00"):
    logged = []
    run(*files, until=until, events=logged.extend)
    events = of_type(map(to_fields, logged), "status")
    return [(event["ts"][11:19], event["state"]) for event in events if event["root"] == "SPX"][1:]


def test_a_circuit_breaker_halts_gth_once(tmp_path):
    messages = [
        status("03:00", dbn.StatusReason.SCHEDULED),
        status("03:30", dbn.StatusReason.MARKET_EVENT, "ESH4"),
        status("03:40", dbn.StatusReason.MARKET_EVENT, "ESZ3-ESH4"),
        status("04:00", dbn.StatusReason.MARKET_EVENT),
        status("04:01:30", dbn.StatusReason.MARKET_EVENT, event=dbn.TradingEvent.NO_CANCEL),
    ]
    states = spx_states(write_dbn(tmp_path / "es.dbn.zst", messages))
    assert states == [("04:00:00", "halted"), ("04:02:00", "open")]


QUOTES = [
    top("03:59", "4000.25", "4000.50"),
    top("04:00", None, "4000"),
    top("04:12", "4001", "4002"),
]
LIMIT_STATE = [("04:00:00", "halted"), ("04:12:30", "open")]


def test_a_limit_state_is_derived_from_a_definition_and_quotes(tmp_path):
    definitions = write_dbn(tmp_path / "d.dbn", [definition("03:00", "4000", "4600")], mapped=False)
    quotes = write_dbn(tmp_path / "q.dbn", QUOTES, mapped=False)
    assert spx_states(definitions, quotes) == LIMIT_STATE
    assert "has no raw symbol" in curbside("replay", quotes, status=2).stderr


@pytest.mark.parametrize("time", ["02:00", "03:00"])
def test_a_definition_names_its_future_wherever_it_is_in_its_file(tmp_path, time):
    both = [
        definition(time, "14000", "16000", contract="NQZ3"),
        definition("03:00", "4000", "4600"),
    ]
    definitions = write_dbn(tmp_path / "d.dbn", both, mapped=False, schema=dbn.Schema.DEFINITION)
    quotes = write_dbn(tmp_path / "q.dbn", QUOTES, mapped=False)
    assert spx_states(definitions, quotes) == LIMIT_STATE


def test_the_newest_limit_wins(tmp_path):
    messages = [
        definition("03:00", "3900", "4500"),
        limit("03:10", dbn.StatType.LOWER_PRICE_LIMIT, "4000"),
        limit("03:10", dbn.StatType.UPPER_PRICE_LIMIT, "4600"),
    ]
    assert spx_states(write_dbn(tmp_path / "es.dbn", messages + QUOTES)) == LIMIT_STATE
    assert spx_states(write_dbn(tmp_path / "es.dbn", messages[:1] + QUOTES)) == []


@pytest.mark.parametrize("keep", [5, 100, -10])
def test_a_file_that_is_cut_short_is_refused(tmp_path, keep):
    path = write_dbn(tmp_path / "es.dbn", QUOTES)
    path.write_bytes(path.read_bytes()[:keep])
    assert "es.dbn, record" in curbside("replay", path, status=2).stderr


def test_the_real_files_load_and_halt_nothing():
    files = sorted(shared_path("data/cme").glob("*.dbn.zst"))
    records = list(Merged([Source(str(file)) for file in files]))
    limits = {r.contract: (r.low, r.high) for r in records if isinstance(r, inputs.CmeLimits)}
    assert limits["ESU4"] == (parse_price("5139.50"), parse_price("5903.50"))
    assert {r.contract for r in records if isinstance(r, inputs.CmeQuote)} == {"ESH1", "ESU4"}
    for group in ("esh1", "esu4"):
        events = replay_events(*[file for file in files if file.name.startswith(group)])
        assert of_type(events, "status")
        assert not of_type(events, "halt_declared")


@pytest.mark.parametrize("book", [sampled, ten_levels])
def test_each_schema_with_a_best_offer_shows_a_limit_state(tmp_path, book):
    quotes = [book("04:00", None, "4000"), book("04:12", "4001", "4002")]
    path = write_dbn(tmp_path / "es.dbn", [definition("03:00", "4000", "4600"), *quotes])
    assert spx_states(path) == LIMIT_STATE


@pytest.mark.parametrize(
    "messages",
    [
        [top("04:00", "4300", "0")],
        [top("04:00", None, "4000", flags=dbn.F_LAST | dbn.F_MAYBE_BAD_BOOK)],
        [
            limit("03:10", LOWER, "4000", update_action=dbn.StatUpdateAction.DELETE),
            top("04:00", None, "4000"),
        ],
    ],
    ids=["an offer of zero", "a book that may be wrong", "a deleted limit"],
)
def test_these_are_no_limit_state(tmp_path, messages):
    path = write_dbn(tmp_path / "es.dbn", [definition("03:00", "4000", "4600"), *messages])
    assert spx_states(path) == []


def test_a_future_that_is_at_the_same_limit_the_next_night_halts_again(tmp_path):
    messages = [
        limit("09:00", LOWER, "4000"),
        top("09:01", None, "4000"),
        limit("18:00", LOWER, "4000"),
        top("21:00", None, "4000"),
    ]
    states = spx_states(write_dbn(tmp_path / "es.dbn", messages), until="22:00")
    assert states[-2:] == [("20:15:00", "open"), ("21:00:00", "halted")]


def test_a_repeated_definition_leaves_the_limits_of_another_file(tmp_path):
    repeat = definition("2023-10-09T20:00", "4000", "4600", set_at="2023-10-08T07:00")
    definitions = write_dbn(tmp_path / "d.dbn", [repeat])
    quotes = write_dbn(tmp_path / "q.dbn", QUOTES)
    newer = {"type": "cme_limits", "ts": "2023-10-09T18:00", "product": "ES"}
    fell = write_records(tmp_path / "fell.jsonl", [newer | {"low": 3700, "high": 4300}])
    assert ("04:00:00", "halted") not in spx_states(definitions, fell, quotes)
    assert ("04:00:00", "halted") not in spx_states(definitions, quotes)
    rose = write_records(tmp_path / "rose.jsonl", [newer | {"low": "4000.50", "high": 4700}])
    assert ("03:59:00", "halted") in spx_states(definitions, rose, quotes)
    (account,) = run(definitions)
    assert reasons(account) == {"stale limits, set for an earlier trade date": 1}
    assert not account.has_nothing_usable


def test_an_id_that_is_used_again_is_named_by_its_date(tmp_path):
    mappings = [
        SimpleNamespace(
            raw_symbol=symbol,
            intervals=[SimpleNamespace(start_date=day, end_date=day + timedelta(1), symbol="1")],
        )
        for symbol, day in (("ESZ3", date(2023, 10, 10)), ("NQH4", date(2023, 10, 11)))
    ]
    head = ("GLBX.MDP3", at("00:00"), dbn.SType.RAW_SYMBOL, dbn.SType.INSTRUMENT_ID, None)
    quotes = [top("04:00", "1", "2"), top("2023-10-11T04:00", "1", "2")]
    path = tmp_path / "es.dbn"
    path.write_bytes(dbn.Metadata(*head, mappings=mappings).encode() + b"".join(map(bytes, quotes)))
    assert [quote.contract for quote in Merged([Source(str(path))])] == ["ESZ3", "NQH4"]


def test_every_record_is_used_or_has_a_reason(tmp_path):
    messages = [
        definition("03:00", "4000", "4600"),
        status("03:01", dbn.StatusReason.SCHEDULED),
        limit("03:02", dbn.StatType.HIGHEST_BID, "4000"),
        top("03:03", "4300", "4301"),
        top("03:03:01", "4300", "4301"),
        top("03:03:02", "4300", "4301"),
        top("03:04", "1", "2", contract="ESZ3-ESH4"),
        top("03:05", "1", "2", contract="NQZ3"),
        trade("03:06"),
    ]
    (account,) = run(write_dbn(tmp_path / "es.dbn", messages))
    assert (account.records, account.used) == (len(messages), 2)
    assert {why.split(";")[0]: count for why, count in reasons(account).items()} == {
        "a scheduled status": 1,
        "a statistic that is no price limit": 1,
        "the best prices are unchanged": 2,
        "in a spread or an option": 1,
        "in a future that no root follows": 1,
        "of a schema that says nothing of halts": 1,
    }


def test_a_lone_file_of_trades_is_an_error_and_one_with_no_halt_is_not(tmp_path):
    trades = write_dbn(tmp_path / "t.dbn", [trade("03:00")], schema=dbn.Schema.TRADES)
    error = curbside("replay", trades, status=2).stderr
    assert "t.dbn has nothing usable: it is CME trades in DBN, with 1 passed over" in error
    calm = write_dbn(tmp_path / "s.dbn", [status("03:00", dbn.StatusReason.SCHEDULED)])
    assert "1 passed over: a scheduled status" in curbside("replay", calm).stdout


def test_the_same_files_carry_on_a_log_of_the_first_release(tmp_path):
    """That release gave limits no `set_at`, read no sampled quotes and heeded no flags."""
    es = {"product": "ES", "contract": "ESZ3"}
    close = {"type": "index_close", "ts": at("03:30"), "underlying": "SPX", "value": 4300}
    then = [
        es | {"type": "cme_limits", "ts": at("03:00"), "low": 4000, "high": 4600},
        es | {"type": "cme_quote", "ts": at("03:10"), "bid": 4300, "ask": 4301},
        es | {"type": "cme_quote", "ts": at("03:30"), "bid": 4302, "ask": 4303},
        close,
    ]
    (config := tmp_path / "old.toml").write_text("corrections = []")
    log = ("--log", tmp_path / "log")
    first = write_records(tmp_path / "then.jsonl", then)
    curbside("replay", first, *log, "--config", config, "--until", "2023-10-10T03:50")
    messages = [
        sampled("02:59", "4290", "4291"),
        definition("03:00", "4000", "4600"),
        top("03:10", "4300", "4301"),
        top("03:20", "4300", "4301"),
        top("03:30", "4302", "4303", flags=dbn.F_MAYBE_BAD_BOOK),
        sampled("03:40", "4304", "4305"),
        top("04:00", None, "4000"),
    ]
    files = write_dbn(tmp_path / "es.dbn", messages), write_records(tmp_path / "c.jsonl", [close])
    for _ in range(2):
        summary = curbside("replay", *files, *log).stdout
        assert "5 inputs" in summary
        assert "3 passed over: before the end of a log that release 0.1.0 wrote" in summary
        assert "CME limit state" in summary


def test_the_real_files_are_accounted_for():
    databento = pytest.importorskip("databento")
    paths = [*shared_path("data/cme").iterdir(), *shared_path("data/cme-midweek").iterdir()]
    for path in [path for path in paths if path.stat().st_size < 100_000]:
        merged = Merged([Source(str(path))])
        merged.feed(iter(merged), lambda record: None)
        assert merged.sources[0].account.records == sum(1 for _ in databento.read_dbn(path)), path


def test_the_real_midweek_definitions_are_stale_and_the_sampled_quotes_are_read():
    files = sorted(shared_path("data/cme-midweek").iterdir())
    wednesday, quotes, thursday = run(*files, until="2024-05-09T09:00")
    assert reasons(wednesday) == {"stale limits, set for an earlier trade date": 1}
    assert thursday.used == 0
    assert (quotes.format, quotes.used) == ("CME bbo-1m in DBN", 10)


async def test_explain_names_the_quote_of_the_night_and_not_one_that_has_lapsed(tmp_path):
    story = """
        2023-09-12 09:00 cme_limits product=ES low=4200 high=4800
        cme_quote product=ES ask=4200
        18:00 cme_limits product=ES low=4200 high=4800
        19:00 cme_quote product=ES ask=4200
        20:20
    """
    async with recorded(tmp_path, story) as log:
        first = (await explain_halt(log, "SPX")).stories[0].steps[0]
    assert (first.ts, first.input) == (at("2023-09-12T19:00"), 4)
