"""Whatever pandas writes of a frame of inputs gives the records that went into it."""

import io
import json

import pytest

from curbside.errors import InputError
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from tests.tools.files.support import ORDER, SYMBOL, as_json, as_table, read

PUT = "SPXW231215P04500000"
LEGS = [{"symbol": SYMBOL, "side": "buy", "ratio": 2}, {"symbol": PUT, "side": "sell"}]
BY = {"firm": "O'Hara", "side": "buy", "qty": 1200}
RECORDS = [
    {"type": "order", **BY, "id": 101, "symbol": SYMBOL, "price": 1.15, "post_only": True},
    {"type": "order", **BY, "id": 102, "symbol": PUT, "price": 1.125, "tif": "gtd"}
    | {"expire_at": "2023-09-14T12:00:00-04:00", "mtp_group": "desk"},
    {"type": "replace", "firm": "O'Hara", "id": 101, "new_id": 103, "qty": 5},
    {"type": "complex_order", **BY, "id": 104, "legs": LEGS, "price": -0.3, "coa": False},
    {"type": "bulk_quote", "firm": "NA", "quotes": [{"symbol": PUT, "bid": 0.3, "bid_qty": 5}]},
    {"type": "index_value", "underlying": "SPX", "value": 4467.44},
    {"type": "halt", "root": "SPX", "officials": ["Ann O'Lee", "Bo, Jr"], "officer": "None"},
    {"type": "close_day", "trade_date": "2023-09-15"},
    {"type": "market_decline", "level": 1},
    {"type": "mass_cancel", "firm": "NaN"},
    {"type": "rule_change", "settings": {"roots": {"SPX": {"protections": False}}}},
]
RECORDS = [{"ts": f"2023-09-13T10:00:{n:02d}.250-04:00"} | each for n, each in enumerate(RECORDS)]


def naive(frame):
    times = {name: frame[name].dt.tz_localize(None) for name in ("ts", "expire_at")}
    return frame.assign(**times)


def reread(frame):
    import pandas as pd

    return pd.read_csv(io.StringIO(frame.to_csv()), keep_default_na=False, na_values=[""])


WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path),
    "csv naive": lambda frame, path: naive(frame).to_csv(path),
    "csv NaN": lambda frame, path: frame.to_csv(path, na_rep="NaN", index=False),
    "csv <NA>": lambda frame, path: frame.convert_dtypes().to_csv(path, na_rep="<NA>"),
    "csv semicolons": lambda frame, path: frame.to_csv(path, sep=";", encoding="utf-16"),
    "csv quoted": lambda frame, path: frame.to_csv(path, quoting=1),
    "csv by time": lambda frame, path: frame.set_index("ts").to_csv(path, na_rep="nan"),
    "csv read back": lambda frame, path: reread(reread(frame)).reset_index().to_csv(path),
    "csv long floats": lambda frame, path: (
        frame.drop(columns=["id", "new_id"])
        .join(frame[["id", "new_id"]].astype("Int64"))
        .to_csv(path, float_format="%.18e")
    ),
    "csv bz2": lambda frame, path: frame.to_csv(path, compression="bz2"),
    "csv xz": lambda frame, path: frame.to_csv(path, compression="xz"),
    "csv zip": lambda frame, path: frame.to_csv(path, compression="zip"),
    "json": lambda frame, path: frame.to_json(path, orient="records", date_format="iso"),
    "json epoch": lambda frame, path: frame.to_json(path, orient="records", date_format="epoch"),
    "json indented": lambda frame, path: frame.reset_index().to_json(
        path, orient="records", date_format="iso", indent=2
    ),
    "json lines": lambda frame, path: frame.to_json(
        path, orient="records", date_format="iso", lines=True
    ),
    "json by Python": lambda frame, path: path.write_text(
        json.dumps(frame.to_dict("records"), default=str)
    ),
    "xlsx": lambda frame, path: naive(frame).to_excel(path, engine="openpyxl"),
    "xlsx offset": lambda frame, path: naive(frame).to_excel(
        path, engine="openpyxl", startrow=2, startcol=1, index=False
    ),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "parquet indexed": lambda frame, path: frame.set_axis(frame.index**2).to_parquet(path),
    "parquet by time": lambda frame, path: naive(frame).set_index("ts").to_parquet(path),
    "parquet narrow": lambda frame, path: frame.astype(
        {"price": "float32", "value": "float32", "type": "category"}
    ).to_parquet(path),
}


@pytest.fixture
def frame():
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame(RECORDS)
    for name in ("ts", "expire_at"):
        frame[name] = pd.to_datetime(frame[name], utc=True).dt.tz_convert("America/New_York")
    frame["trade_date"] = pd.to_datetime(frame["trade_date"])
    frame["price"] = frame["price"] + 4467.44 - 4467.44
    return frame


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("name", WRITERS)
def test_a_frame_gives_its_records(tmp_path, frame, name):
    if name.startswith("parquet"):
        pytest.importorskip("pyarrow")
    WRITERS[name](frame, tmp_path / "frame")
    expected = read(tmp_path, "".join(json.dumps(each) + "\n" for each in RECORDS))
    assert list(Merged([Source(str(tmp_path / "frame"))])) == expected


def test_nested_cells_that_have_been_through_parquet(tmp_path, frame):
    pytest.importorskip("pyarrow")
    import pandas as pd

    back = pd.read_parquet(io.BytesIO(frame.to_parquet()))
    assert read(tmp_path, back.to_csv()) == read(tmp_path, frame.to_csv())


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table"])
def test_another_layout_of_json_names_the_right_one(tmp_path, frame, orient):
    with pytest.raises(InputError, match='orient="records"'):
        read(tmp_path, frame.to_json(orient=orient, date_format="iso"))


def numbered(table):
    header, *rows = table.splitlines()
    return "\n".join([f",{header}", *(f"{n},{row}" for n, row in enumerate(rows))])


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        (numbered(as_table({"id": "7.0"}, {"id": "8.0"})), ["7", "8"]),
        (as_table({"id": "7.0", "tif": "NaN"}), ["7"]),
        (as_table({"id": "7.0"}, {"id": "8.0"}), ["7.0", "8.0"]),
        (numbered(as_table({"id": "7.0"}, {"id": "7"}, {"id": "007"})), ["7.0", "7", "007"]),
        (numbered(as_table({"id": "7"}, {"id": "7.0"})), ["7", "7.0"]),
    ],
)
def test_an_id_loses_its_point_only_in_a_frames_column_of_floats(tmp_path, text, ids):
    assert [each.id for each in read(tmp_path, text)] == ids


def test_a_new_id_that_became_a_float_can_be_cancelled(tmp_path):
    ts = ORDER["ts"]
    text = f"type,ts,firm,id,new_id\nreplace,{ts},A,1,2.0\ncancel,{ts},A,2,\n"
    replace, cancel = read(tmp_path, text)
    assert replace.new_id == cancel.id == "2"


@pytest.mark.parametrize("name", ["NaN", "nan", "NaT", "None", "NA"])
@pytest.mark.parametrize("write", [as_table, as_json])
def test_a_name_that_looks_like_a_gap_is_kept(tmp_path, write, name):
    [order] = read(tmp_path, write({"firm": name, "id": name, "preferred": name, "tif": ""}))
    assert (order.firm, order.id, order.preferred) == (name,) * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (numbered(as_table({})).replace("\n0,", "\nx,"), "'x' is in a column with no heading"),
        (as_table({"index": "SPX"}), "'SPX' is no row number.*--ignore 'index'"),
        (as_table({"qty": "NaN"}), "field qty: it is missing"),
        (as_table({"price": "inf"}), "field price"),
        (as_json({"price": float("inf")}), "field price"),
        ("type,ts,root,officials\nhalt,2023-09-13T10:00,SPX,['A' ... 'Z']", "field officials"),
        ("type,ts,root,officials\nhalt,2023-09-13T10:00,SPX,[print(1)]", "field officials"),
    ],
)
def test_what_is_not_a_frames_doing_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("write", [as_table, as_json])
@pytest.mark.parametrize(
    ("text", "price"),
    [
        ("1.1500000000000001", 1_150_000_000),
        ("1.1499999999999999", 1_150_000_000),
        ("1.1499999999996362", 1_150_000_000),
        ("1.149999976158142", 1_150_000_000),
        ("0.12345678900000001", 123_456_789),
        ("1.1500000001", None),
        ("1.150000000001", None),
        ("0.3333333333333333", None),
    ],
)
def test_noise_goes_and_true_decimals_are_refused(tmp_path, write, text, price):
    content = write({"price": text}).replace(f'"{text}"', text)
    if price is None:
        with pytest.raises(InputError, match="more than 9 decimal places"):
            read(tmp_path, content)
    else:
        assert read(tmp_path, content)[0].price == price


@pytest.mark.parametrize("write", [as_table, as_json])
@pytest.mark.parametrize(
    ("text", "symbol"),
    [
        ("O:SPXW240315C05200000", "SPXW240315C05200000"),
        (".SPXW240315C5200", "SPXW240315C05200000"),
        ("-f240315p12.5", "F240315P00012500"),
        ("SPXW240315C5200", "SPXW240315C5200"),
        ("O:SPXW240315C5200", "O:SPXW240315C5200"),
    ],
)
def test_a_vendors_symbol_is_read_if_its_strike_is_certain(tmp_path, write, text, symbol):
    assert read(tmp_path, write({"symbol": text}))[0].symbol == symbol
