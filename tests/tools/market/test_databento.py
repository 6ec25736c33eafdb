"""Databento's OPRA data in DBN, as the recorded market."""

import json
import random
import zipfile
from contextlib import suppress

import databento_dbn as dbn
import pytest
import zstandard

from curbside.errors import InputError
from curbside.tools.files.merge import Merged
from curbside.tools.files.reading import Reading
from curbside.tools.files.source import Source
from curbside_schemas.inputs import CmeCircuitBreaker, ListSeries
from tests.support.cli import curbside, of_type, order, replay_events, write_records
from tests.support.shared import shared_path
from tests.tools.market.opra_support import (
    CALL,
    DAY,
    PUT,
    at,
    dbn_file,
    definition,
    exchange_quote,
    load,
    quote,
    reasons,
    sample,
    status,
    story,
    told,
    trade,
    write,
)


@pytest.fixture
def file(tmp_path):
    def made(schema, records, name=None, **header):
        return write(tmp_path / (name or f"{schema}.dbn"), dbn_file(schema, records, **header))

    return made


def test_quotes_are_kept_though_unchanged_and_a_trade_repeats_none(file):
    records = [
        *(quote(0, 100, 120), quote(1, 100, 120), quote(2, 100, 120, trade=120)),
        *(quote(3, None, 120), quote(4, 0, 5, id=2), quote(5, 100, 120, action="R")),
    ]
    found, accounts = load(file("cmbp-1", records))
    assert told(found) == [
        *("0 C 100x5 120x7", "1 C 100x5 120x7", "2 C 3@120"),
        *("3 C - 120x7", "4 P - 5x7", "5 C - -"),
    ]
    assert accounts["cmbp-1.dbn"].used == len(records)


def test_each_trade_of_tbbo_follows_the_quote_that_it_met(file):
    records = [exchange_quote(0, 23, 100, 120, trade=120), exchange_quote(1, 24, 90, 95, trade=90)]
    found, accounts = load(file("tbbo", records))
    assert told(found) == ["0 C 100x5 120x7", "0 C 3@120", "1 C 90x5 95x7", "1 C 3@90"]
    assert accounts["tbbo.dbn"].used == 2 and "may be stale" in accounts["tbbo.dbn"].notes[0]


def test_exchanges_are_combined_until_a_consolidated_quote_or_the_next_day(file):
    records = [
        *(exchange_quote(0, 23, 100, 130), exchange_quote(1, 24, 100, 120)),
        *(exchange_quote(2, 30, 105, 115), exchange_quote(3, 23, 90, 130)),
        exchange_quote(DAY, 23, 50, 200),
    ]
    path = file("mbp-1", records, ids={(1, 12): CALL, (1, 13): CALL})
    assert story(path) == [
        *("0 C 100x5 130x7", "1 C 100x10 120x7", "2 C 105x5 115x7", f"{DAY} C 50x5 200x7"),
    ]


def test_samples_and_bars_apply_at_their_ends_within_the_session(file):
    found, _ = load(file("cbbo-1m", [sample(60, 100, 120), sample(5 * 3600, 90, 95)]))
    assert [each.ts for each in found] == [at(60), at(5 * 3600) - 1]
    bars = [dbn.OHLCVMsg(kind, 22, 1, at(0), 1, 1, 1, 1_100_000_000, 9) for kind in (33, 35)]
    found, accounts = load(file("ohlcv-1m", bars))
    assert told(found) == ["60 C 9@110"]
    assert reasons(accounts["ohlcv-1m.dbn"]) == {"a daily bar, which ends after the close": 1}


def test_flags(file):
    last = dbn.F_LAST
    records = [
        quote(0, 100, 120, flags=last | dbn.F_SNAPSHOT | dbn.F_BAD_TS_RECV, recv=at(0.5)),
        trade(1, 110, flags=last | dbn.F_SNAPSHOT),
        quote(2, 101, 120, flags=last | dbn.F_BAD_TS_RECV, recv=at(3600)),
        quote(3, 130, 120, flags=0),
        quote(3, 130, 140),
        quote(4, 131, 140, flags=last | dbn.F_MAYBE_BAD_BOOK),
        quote(5, 132, 140, flags=0),
        quote(6, 133, 140, flags=0),
    ]
    found, accounts = load(file(None, records, "day.dbn"))
    assert told(found) == [
        *("0.5 C 100x5 120x7", "2 C 101x5 120x7", "3 C 130x5 140x7", "4 C - -"),
        *("5 C 132x5 140x7", "6 C 133x5 140x7"),
    ]
    assert accounts["day.dbn"].used == 5 and accounts["day.dbn"].records == len(records)


QUOTES = [quote(0, 100, 120), quote(2, 101, 120), quote(3, 102, 120), quote(5, 103, 120)]
STATUSES = [status(0.5, "HALT", 24), status(1, "HALT"), status(3.5, "ROTATION")]
STATUSES.append(status(4, "TRADING"))


@pytest.mark.parametrize("how", ["apart", "joined", "mixed"])
def test_a_halt_withdraws_the_quote_and_holds_later_ones(tmp_path, file, how):
    if how == "apart":
        file("cmbp-1", QUOTES), file("status", STATUSES)
    elif how == "joined":
        write(tmp_path / "both.dbn", dbn_file("cmbp-1", QUOTES), dbn_file("status", STATUSES))
    else:
        file(None, sorted(QUOTES + STATUSES, key=lambda each: each.ts_recv))
    found, accounts = load(tmp_path)
    assert list(dict.fromkeys(told(found))) == [
        *("0 C 100x5 120x7", "1 C - -", "4 C 102x5 120x7", "5 C 103x5 120x7"),
    ]
    assert sum(each.records for each in accounts.values()) == 8
    assert sum(each.used for each in accounts.values()) == 6


def test_an_order_fills_before_a_halt_and_after_it_but_not_in_it(tmp_path, file):
    times = {"before": "12:00:00.7", "during": "12:00:02.5", "after": "12:00:04.5"}
    orders = [order(time, id, "buy", price="1.20", tif="ioc") for id, time in times.items()]
    events = replay_events(
        write_records(tmp_path / "orders.jsonl", orders),
        *("--market", file("status", STATUSES), "--market", file("cmbp-1", QUOTES)),
    )
    assert [each["buy_id"] for each in of_type(events, "trade")] == ["before", "after"]


def test_a_status_file_alone_withdraws_the_quote_at_every_halt(file):
    statuses = [status(1, "HALT"), status(2, "TRADING"), status(3, "PAUSE")]
    assert story(file("status", statuses)) == ["1 C - -", "3 C - -"]


def test_a_halt_ends_with_its_day(file):
    quotes = file("cmbp-1", [quote(DAY, 100, 120)], ids={(1, 13): CALL})
    assert story(quotes, file("status", [status(1, "HALT")]))[-1] == f"{DAY} C 100x5 120x7"


def test_definitions_name_each_days_ids_whatever_the_order(tmp_path, file):
    quotes = file("cmbp-1", [quote(0, 100, 120), quote(DAY, 90, 95)], ids={})
    first = file("definition", [definition(9, 1, CALL)], "z1.dbn", ids={})
    with pytest.raises(InputError, match="record 2: instrument 1 has no symbol on this day"):
        load(quotes, first)
    file("definition", [definition(DAY + 9, 1, PUT)], "z2.dbn", ids={})
    assert story(tmp_path) == ["0 C 100x5 120x7", f"{DAY} P 90x5 95x7"]


def test_a_zipped_download_is_named_by_its_symbology(tmp_path):
    symbology = {"result": {PUT: [{"d0": "2023-09-12", "d1": "2023-09-13", "s": "1"}]}}
    with zipfile.ZipFile(tmp_path / "job.zip", "w") as job:
        job.writestr("day.dbn", dbn_file("cmbp-1", [quote(0, 100, 120)], ids={}))
        job.writestr("symbology.json", json.dumps(symbology | {"stype_in": "parent"}, indent=4))
    assert story(tmp_path / "job.zip") == ["0 P 100x5 120x7"]


def test_a_live_sessions_mapping_holds_until_the_next(file):
    def mapping(seconds, symbol):
        stype = dbn.SType.RAW_SYMBOL
        return dbn.SymbolMappingMsg(30, 1, at(seconds), stype, symbol, stype, symbol, 0, 0)

    records = [mapping(0, CALL), quote(DAY, 1, 2), mapping(DAY, PUT), quote(DAY + 1, 3, 4)]
    found, accounts = load(file(None, records, "live.dbn", ids={}))
    assert [each.symbol for each in found] == [CALL, PUT] and accounts["live.dbn"].used == 4


def test_only_live_series_are_listed(file):
    symbols = ["SPXW  230912C04500000", "SPX   230912C04500000", "SPXW  230911C04500000", CALL]
    records = [definition(0, id, symbol) for id, symbol in enumerate(symbols)]
    path = file("definition", [*records, definition(4 * 3600, 9, "SPXW  230912P04500000")], ids={})
    assert load(path)[0] == [ListSeries(at(0), symbols[0]), ListSeries(at(0), CALL)]
    assert not of_type(replay_events("--market", path), "rejected")


@pytest.mark.parametrize("pack", [bytes, zstandard.compress])
@pytest.mark.parametrize("step", [1, -1])
def test_joined_files_keep_their_own_ids_and_times(tmp_path, pack, step):
    early = dbn_file("cmbp-1", [quote(0, 100, 120), quote(1, 101, 120)], span=(0, 10))
    late = dbn_file("cmbp-1", [quote(10, 90, 95), quote(11, 91, 95)], {(1, 12): PUT}, span=(10, 20))
    found, accounts = load(write(tmp_path / "all", *map(pack, [early, late][::step])))
    assert told(found) == ["0 C 100x5 120x7", "1 C 101x5 120x7", "10 P 90x5 95x7", "11 P 91x5 95x7"]
    assert accounts["all"].used == 4


def test_a_trade_in_two_joined_files_counts_once(tmp_path):
    trades = dbn_file("trades", [trade(0, 120), trade(0, 120)])
    tbbo = dbn_file("tbbo", [exchange_quote(0, 22, 100, 120, trade=120)] * 2)
    for parts in ((trades, tbbo), (tbbo, trades)):
        found, accounts = load(write(tmp_path / "all", *parts))
        assert told(found).count("0 C 3@120") == 2 and accounts["all"].records == 4


def test_time_going_back_is_refused_unless_sorted(file):
    path = file("cmbp-1", [quote(60, 100, 120), quote(0, 101, 120)])
    with pytest.raises(InputError, match=r"record 2: its time.*--sort"):
        load(path)
    assert story(path, reading=Reading(sort=True)) == ["0 C 101x5 120x7", "60 C 100x5 120x7"]


def test_a_filter_follows_ids_from_day_to_day(file):
    records = [quote(day * DAY + n, 100, 120, id=1 + n % 2) for day in (0, 1) for n in range(3000)]
    ids = {(1, 12): CALL, (2, 12): PUT, (1, 13): PUT, (2, 13): CALL}
    path = file("cmbp-1", records, ids=ids)
    found, accounts = load(path, series=[PUT])
    assert told(found) == [each for each in story(path) if " P " in each]
    assert reasons(accounts["cmbp-1.dbn"]) == {"not picked by the filters": 3000}


def test_cme_gives_its_signals_and_other_datasets_are_refused(file):
    halt = dbn.StatusMsg(
        1, 1, at(0), at(0), dbn.StatusAction.PRE_OPEN, dbn.StatusReason.MARKET_EVENT
    )
    path = file("status", [halt], ids={(1, 12): "ESZ3"}, dataset="GLBX.MDP3")
    assert load(path)[0] == [CmeCircuitBreaker(at(0), "ES", "ESZ3")]
    with pytest.raises(InputError, match=r"dataset XNAS\.ITCH; --market reads OPRA"):
        load(file("trades", [trade(0, 1)], dataset="XNAS.ITCH"))


def test_damage_gives_an_input_error_or_nothing(tmp_path):
    whole = dbn_file(None, [definition(0, 3, PUT), *QUOTES, trade(6, 110), status(7, "HALT")])
    with pytest.raises(InputError, match="record 6: the file is cut short"):
        load(write(tmp_path / "day.dbn", whole[:-1]))
    rng = random.Random(1)
    for _ in range(150):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        with suppress(InputError):
            load(write(tmp_path / "day.dbn", data))


def test_the_real_files_load():
    found, accounts = load(*shared_path("data/opra").glob("aapl.[cmt][bd]*"))
    assert [each.records for each in accounts.values()] == [4, 4, 4]
    assert len(found) == 4 + 2 + 8
    definitions = shared_path("data/chains/spy_parent_202308.definition.dbn.zst")
    assert "0 rejected" in curbside("replay", "--market", definitions).stdout


def away(path, **reading):
    merged, found = Merged([Source(str(path))], Reading(**reading)), []
    merged.feed(iter(merged), found.append)
    return found, merged.sources[0].account


def test_the_away_market_accounts_for_every_record(file):
    records = [
        *(definition(0, 3, PUT), quote(0, 100, 120), quote(1, 100, 120)),
        *(quote(2, 101, 120, trade=120), trade(3, None), status(4, "HALT")),
    ]
    found, account = away(file(None, records))
    assert [type(each).__name__ for each in found] == ["AwayQuote", "AwayQuote", "AwayTrade"]
    assert (account.used, account.records) == (3, 6)


def test_the_away_market_remembers_nothing_of_yesterday(file):
    records = [exchange_quote(0, 23, 100, 120), exchange_quote(DAY, 23, 100, 120)]
    found, _ = away(file("mbp-1", [*records, exchange_quote(2 * DAY, 24, 50, 200)]))
    assert [(each.ts, each.bid // 10**7) for each in found] == [
        *((at(0), 100), (at(DAY), 100), (at(2 * DAY), 50)),
    ]


def test_the_away_market_never_piles_records_on_one_instant_in_silence(tmp_path, file):
    late, early = quote(60, 100, 120), quote(0, 101, 120)
    joined = write(tmp_path / "all", dbn_file("cmbp-1", [late]), dbn_file("cmbp-1", [early]))
    with pytest.raises(InputError, match=r"record 2.*--sort"):
        away(joined)
    assert [each.ts for each in away(joined, sort=True)[0]] == [at(0), at(60)]
    assert "Time goes back at record 2" in away(file("cmbp-1", [late, early]))[1].notes[0]
