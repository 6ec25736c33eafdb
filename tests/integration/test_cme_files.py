"""CME data in DBN files, real and made up, as halt signals."""

from datetime import date
from types import SimpleNamespace

import databento_dbn as dbn
import pytest
import zstandard

from curbside.replay.files.merge import Merged
from curbside.replay.files.source import Source
from curbside_schemas import inputs
from curbside_schemas.prices import parse_price
from curbside_schemas.times import parse_time
from tests.support.cli import curbside, of_type, replay_events
from tests.support.shared import shared_path

IDS = {"ESZ3": 1, "ESH4": 2, "ESZ3-ESH4": 3}


def at(time):
    return parse_time(f"2023-10-10T{time}")


def write_dbn(path, messages, mapped=True):
    days = {"start_date": date(2023, 10, 10), "end_date": date(2023, 10, 11)}
    mappings = [
        SimpleNamespace(raw_symbol=symbol, intervals=[SimpleNamespace(**days, symbol=str(id))])
        for symbol, id in IDS.items()
    ]
    metadata = dbn.Metadata(
        *("GLBX.MDP3", at("00:00"), dbn.SType.RAW_SYMBOL, dbn.SType.INSTRUMENT_ID, None),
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


def top(time, bid, ask):
    prices = [dbn.UNDEF_PRICE if price is None else parse_price(price) for price in (bid, ask)]
    return dbn.MBP1Msg(
        *(1, IDS["ESZ3"], at(time), 0, 1, dbn.Action.ADD, dbn.Side.ASK, 0, at(time)),
        levels=dbn.BidAskPair(*prices, 1, 1, 1, 1),
    )


def limit(time, stat_type, price):
    return dbn.StatMsg(1, IDS["ESZ3"], at(time), at(time), 0, parse_price(price), 0, stat_type)


def definition(time, low, high):
    return dbn.InstrumentDefMsg(
        *(1, IDS["ESZ3"], at("00:00"), at(time), 250_000_000, 10_000_000, "ESZ3", "ES", "FUT"),
        *(dbn.InstrumentClass.FUTURE, dbn.SecurityUpdateAction.ADD),
        low_limit_price=parse_price(low),
        high_limit_price=parse_price(high),
    )


def spx_states(*files):
    events = of_type(replay_events(*files, "--until", "2023-10-10T05:00"), "status")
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
