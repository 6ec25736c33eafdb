"""What Databento's client exports must read as the DBN that it came from."""

import databento_dbn as dbn
import pytest
import zstandard

from curbside.errors import InputError
from curbside.tools.files.reading import Reading, Skipped
from tests.tools.market.opra_support import (
    CALL,
    PUT,
    at,
    dbn_file,
    definition,
    exchange_quote,
    load,
    quote,
    sample,
    status,
    story,
    trade,
    write,
)

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")

SCHEMAS = {
    "cmbp-1": [
        quote(0, 115, 500, recv=at(0) + 123_456_789),
        quote(1, None, 5, id=2),
        quote(2, 115, 500, trade=115),
        quote(3, 116, 500, flags=dbn.F_LAST | dbn.F_MAYBE_BAD_BOOK),
        quote(4, 117, 500, flags=dbn.F_LAST | dbn.F_BAD_TS_RECV, recv=at(99)),
    ],
    "mbp-1": [exchange_quote(0, 23, 100, 130), exchange_quote(1, 24, 100, 120)],
    "tbbo": [exchange_quote(0, 23, 100, 130, trade=130)],
    "tcbbo": [quote(0, 100, 130, trade=130, rtype=194)],
    "cbbo-1m": [sample(60, None, None), sample(120, 100, 450_000)],
    "bbo-1m": [sample(60, 100, 120, consolidated=False)],
    "trades": [trade(0, 115), trade(1, 1, id=2)],
    "ohlcv-1m": [dbn.OHLCVMsg(33, 22, 1, at(0), 1, 1, 1, 1_100_000_000, 9)],
    "status": [status(0, "HALT"), status(1, "TRADING")],
    "definition": [definition(0, 1, CALL)],
}
RAW = {"pretty_px": False, "pretty_ts": False}
EXPORTS = {
    "csv": lambda store, path: store.to_csv(path),
    "raw.csv.zst": lambda store, path: store.to_csv(path, compression="zstd", **RAW),
    "pandas.csv": lambda store, path: store.to_df(tz="America/Chicago").to_csv(path),
    "fixed.csv": lambda store, path: store.to_df(price_type="fixed").reset_index().to_csv(path),
    "parquet": lambda store, path: store.to_parquet(path),
    "raw.parquet": lambda store, path: store.to_parquet(path, "fixed", pretty_ts=False),
    "json": lambda store, path: store.to_json(path),
    "raw.json": lambda store, path: store.to_json(path, **RAW),
}


@pytest.fixture
def store():
    client = pytest.importorskip("databento", reason="the databento client is not installed")
    return lambda schema, records: client.DBNStore.from_bytes(dbn_file(schema, records))


@pytest.mark.parametrize("schema", SCHEMAS)
def test_every_export_reads_as_its_dbn(tmp_path, store, schema):
    expected, _ = load(write(tmp_path / "day.dbn", dbn_file(schema, SCHEMAS[schema])))
    assert expected
    for name, export in EXPORTS.items():
        export(store(schema, SCHEMAS[schema]), tmp_path / name)
        found, accounts = load(tmp_path / name)
        assert found == expected, name
        assert accounts[name].records == len(SCHEMAS[schema]), name


def test_a_table_without_symbols_takes_them_from_definitions(tmp_path, store):
    store("trades", [trade(1, 115)]).to_csv(tmp_path / "a.csv", map_symbols=False)
    with pytest.raises(InputError, match=r"line 2: instrument 1 has no symbol.*map_symbols"):
        load(tmp_path)
    store("definition", [definition(0, 1, PUT)]).to_csv(tmp_path / "b.csv", map_symbols=False)
    assert story(tmp_path) == ["1 P 3@115"]


def test_joined_tables_may_differ_in_columns_and_be_out_of_order(tmp_path, store):
    store("trades", [trade(5, 115)]).to_csv(tmp_path / "a")
    store("cmbp-1", [quote(0, 100, 120), quote(9, 101, 120)]).to_csv(tmp_path / "b", **RAW)
    packed = [zstandard.compress((tmp_path / name).read_bytes()) for name in "aba"]
    path = write(tmp_path / "all.csv.zst", *packed)
    assert story(path) == ["0 C 100x5 120x7", "5 C 3@115", "9 C 101x5 120x7"]


def table(tmp_path, *rows):
    path = tmp_path / "some.csv"
    path.write_text("\n".join(["ts_recv,symbol,bid_px_00,ask_px_00", *rows]))
    return path


def test_a_few_columns_will_do(tmp_path):
    path = table(tmp_path, f"2023-09-12 16:00:01,{CALL},1.1500000000000001,5")
    assert story(path, size=4) == ["1 C 115x4 500x4"]
    assert "taken as UTC" in load(path)[1]["some.csv"].notes[0]
    assert story(path, zone="America/Halifax") == [f"{3 * 3600 + 1} C 115x10 500x10"]


def test_a_bad_cell_is_named_or_skipped(tmp_path):
    path = table(tmp_path, f"{at(0)},{CALL},1,2", f"{at(1)},{CALL},one,2", f"{at(2)},{CALL},1")
    with pytest.raises(InputError, match="line 3: field bid_px_00: 'one' is not a price"):
        load(path)
    _, accounts = load(path, reading=Reading(skipped=Skipped(print)))
    assert (accounts["some.csv"].used, accounts["some.csv"].records) == (1, 3)


def test_another_datasets_table_is_refused(tmp_path, store):
    store("trades", [trade(0, 115, publisher=1)]).to_csv(tmp_path / "es.csv", map_symbols=False)
    with pytest.raises(InputError, match="its publisher, 1, is not one of OPRA's"):
        load(tmp_path / "es.csv")


def test_samples_without_their_own_times_are_refused(tmp_path, store):
    store("cbbo-1m", SCHEMAS["cbbo-1m"]).to_df().to_csv(tmp_path / "day.csv", index=False)
    with pytest.raises(InputError, match="no column ts_recv"):
        load(tmp_path / "day.csv")
