"""Encodings, packing and the shape of a table; and files that are not input at all."""

import gzip
import random
import tracemalloc

import pytest
import zstandard

from curbside.errors import InputError
from curbside.tools.files import lines
from curbside.tools.files.reading import Skipped
from tests.tools.files.support import READ, as_json, as_table, read

TABLE, JSON = as_table({}, {}), as_json({}, {})
HEADER, ROW, _ = TABLE.splitlines()


@pytest.mark.parametrize("text", [TABLE, JSON], ids=["csv", "json"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, zstandard.compress])
@pytest.mark.parametrize(
    ("encoding", "end"),
    [
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r\n"),
        ("utf-16-le", "\n"),
        ("utf-16-be", "\r"),
        ("utf-32", "\n"),
        ("cp1252", "\r\n \r\n"),
    ],
)
def test_encodings(tmp_path, text, pack, encoding, end):
    assert read(tmp_path, pack(text.replace("\n", end).encode(encoding))) == [READ] * 2


LAYOUTS = {
    "title": f"[Desk] Orders, by type\nExported:,today\n,,,\n{TABLE}",
    "sep": "sep=;\n" + as_table({}, {"price": "12,50"}, between=";"),
    "tabs": as_table({}, {}, between="\t"),
    "headings": f"{HEADER.upper()} ,Post Only,stop-price\n{ROW},FALSE,\n{ROW},,\n",
    "spaced quotes": '"' + TABLE.strip().replace(",", '" , "').replace("\n", '" \n "') + '"',
    "empty rows": f"{HEADER}\n{ROW}\n,,,\n\xa0\n{ROW}\n,,,,,,,,,,\n",
    "empty column": f"{HEADER},\n{ROW},\n{ROW}\n",
    "joined": f"\ufeff{HEADER}\n{ROW}\n" * 2,
    "joined json": f"\ufeff{as_json({})}" * 2,
    "remarks": f"```json\n# two orders\n{JSON}```\n",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(tmp_path, name):
    assert read(tmp_path, LAYOUTS[name]) == [READ] * 2


def test_quoted_text_is_kept(tmp_path):
    [order] = read(tmp_path, TABLE.replace("Müller", '"A, ""B"" , C"', 1).removesuffix(ROW + "\n"))
    assert order.firm == 'A, "B" , C'


@pytest.mark.parametrize("write", [as_json, as_table])
def test_a_column_of_the_users_own_must_be_named(tmp_path, write):
    text = write({"My Notes": "hedge"})
    with pytest.raises(InputError, match="--ignore 'My Notes'"):
        read(tmp_path, text)
    assert read(tmp_path, text, ignored=("my notes",)) == [READ]


REFUSED = {
    "line 1: unknown column 'pirce'; did you mean 'price'": TABLE.replace("price", "pirce"),
    "line 1: unknown column 'Time'; did you mean 'ts'": TABLE.replace(",ts", ",Time"),
    "line 1: the column 'qty' comes twice": TABLE.replace("price", "QTY"),
    "line 1: the column 'type' is missing": TABLE.replace("type", "tif"),
    "line 1: this record is above the header on line 2": f"{ROW}\n{TABLE}",
    "line 1: expected a JSON record, or a CSV header": f"{ROW}\n" * 50,
    "line 4: the row has 7 cells and the header has 8": TABLE + ROW.rpartition(",")[0],
    "line 4: the row has 9 cells": TABLE + ROW.replace("12.50", "12,50"),
    "line 2: the row has 10 cells": f"{HEADER},stop_price\n{ROW.replace(',10,', ',1,000,')},",
    "line 2: 'x' is in a column with no heading": f"{HEADER},\n{ROW},x",
    "line 2: a quote on this line is not closed": TABLE.replace("a1", '"a1', 1),
    "line 2: the text is neither UTF-8": TABLE.replace("Müller", "Иванов").encode("cp1251"),
    "line 1: field 'qty': it comes twice": JSON.replace('"buy"', '"B", "qty": 1'),
    "line 1: field qty: it comes twice": as_json({"QTY": 1}),
    "line 1: the record holds a value that cannot be stored": JSON.replace("ü", r"\ud800"),
    "line 1: the record is nested too deeply": '{"type":"rule_change","settings":' + '{"a":' * 9999,
    "line 1: the record is spread over lines": JSON.replace("{", "{\n"),
    "it begins as a zip file, but its index": b"PK\x03\x04\x14\x00",
    "this is an old or locked Excel workbook": b"\xd0\xcf\x11\xe0\xa1",
    "this is packed twice": gzip.compress(gzip.compress(JSON.encode())),
    "this is binary data": random.Random(1).randbytes(4096),
    "cut short or damaged": TABLE.encode("utf-16")[:-1],
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(tmp_path, message):
    with pytest.raises(InputError, match=f"day.*{message}"):
        read(tmp_path, REFUSED[message])


@pytest.mark.parametrize(
    ("start", "filler", "message"),
    [
        ("", "\0", "binary data"),
        ("", "a", "line 1: the line is over"),
        ("", "\n", "hold no record"),
        (JSON, "junk\n", "hold no record"),
        (TABLE, ",,\n", "hold no record"),
        (TABLE, f'"{"a" * 999}\n",', "line 4: a quote on this line is not closed"),
    ],
    ids=["zeros", "one line", "blank", "junk", "commas", "one row"],
)
def test_a_bomb_is_refused_in_bounded_memory(tmp_path, monkeypatch, start, filler, message):
    monkeypatch.setattr(lines, "_MOST_WASTE", 200_000)
    block = zstandard.compress((filler * (2**20 // len(filler))).encode())
    gigabyte = zstandard.compress(start.encode()) + block * 1024
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read(tmp_path, gigabyte, skipped=Skipped(lambda _: None))
        assert tracemalloc.get_traced_memory()[1] < 2**25
    finally:
        tracemalloc.stop()
