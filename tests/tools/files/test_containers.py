"""Inputs in JSON arrays, zip files, workbooks and Parquet files."""

import gzip
import io
import json
import os
import sys
import tracemalloc
import zipfile
from contextlib import ExitStack
from datetime import datetime

import pytest

from curbside.errors import InputError
from curbside.tools.files import json_array
from curbside.tools.files.merge import Merged
from curbside.tools.files.reading import Skipped
from curbside.tools.files.source import Source
from tests.tools.files.support import (
    ORDER,
    READ,
    as_json,
    as_table,
    parquet,
    read,
    workbook,
    zipped,
)

ONE = json.dumps(ORDER)
SHEET = [ORDER, (ORDER | {"ts": datetime(2023, 9, 13, 10), "price": 12.5}).values()]  # noqa: DTZ001
CONTENTS = {
    "a JSON array": lambda: json.dumps([ORDER], indent=2).encode("utf-16"),
    "CSV": lambda: zipped({"day.csv": as_table({})}),
    "JSON Lines": lambda: zipped({"a.zip": zipped({"b.gz": gzip.compress(ONE.encode())})}),
    "a workbook": lambda: workbook(day=SHEET),
    "Parquet": lambda: parquet({name: [value] for name, value in ORDER.items()}),
}


def at(second, id):
    return {"ts": f"2023-09-13T10:00:0{second}", "id": id}


def accounts(path):
    files = Merged([Source(str(path))])
    with ExitStack() as stack:
        files.check(stack)
    return {each.name.removeprefix(str(path)): each.account for each in files.sources}


@pytest.mark.parametrize("format", CONTENTS)
def test_each_format_is_named_and_read_again_and_from_a_zip(tmp_path, format):
    content = CONTENTS[format]()
    assert read(tmp_path, content, zipped({"inner": content})) == [READ] * 2
    [account] = accounts(tmp_path / "day").values()
    assert (account.format, account.used, account.records) == (format, 1, 1)


@pytest.mark.parametrize("format", CONTENTS)
def test_standard_input(monkeypatch, format):
    out, into = os.pipe()
    os.write(into, CONTENTS[format]())
    os.close(into)
    with os.fdopen(out) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        assert list(Merged([Source("-")])) == [READ]


@pytest.mark.parametrize("format", ["CSV", "a workbook", "Parquet"])
def test_a_file_that_is_cut_short_says_so(tmp_path, format):
    with pytest.raises(InputError, match="day is cut short or damaged"):
        read(tmp_path, CONTENTS[format]()[:-30])


@pytest.mark.parametrize("chunk", [1, 7, 4096])
def test_an_array_is_cut_anywhere(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(json_array, "CHUNK", chunk)
    odd = json.dumps(ORDER | {"id": '}, ]"'})
    orders = read(tmp_path, f"```json\n[\n{ONE} ,{odd}]\n[]\n[{ONE}]\n```")
    assert [order.id for order in orders] == ["a1", '}, ]"', "a1"]


def test_an_array_on_one_line_is_streamed(tmp_path):
    padded = ONE.replace("{", "{" + " " * 4000)
    (tmp_path / "day").write_text(f"[{','.join([padded] * 4000)}]")
    tracemalloc.start()
    try:
        assert sum(1 for _ in Merged([Source(str(tmp_path / "day"))])) == 4000
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"[{ONE}", "the array has no closing"),
        (f"[{ONE},{ONE[:30]}", "is cut short"),
        (f"[{ONE} {ONE}]", "put a comma"),
        (f"[{ONE}] {ONE}", "more text after the array"),
        (f"[{ONE},5]", "must be one JSON object"),
        (f"[{ONE},{ONE.replace('buy', 'long')}]", "field side"),
        (f"[{ONE},{'[' * 99_999}", "nested too deeply"),
    ],
    ids=lambda each: each[-12:],
)
def test_a_bad_array_names_the_record(tmp_path, text, message):
    with pytest.raises(InputError, match=f"day, record 2: .*{message}"):
        read(tmp_path, text)


def test_a_bad_item_can_be_skipped(tmp_path):
    skipped = Skipped(lambda _: None)
    assert read(tmp_path, f"[{ONE},null,{ONE}]", skipped=skipped) == [READ] * 2
    assert skipped.count == 1


def test_a_zips_members_are_merged_by_time_and_its_notes_are_reported(tmp_path):
    members = {
        "d/b.jsonl": as_json(at(1, "second"), at(2, "third")),
        "d/a.csv": as_table(at(1, "first"), at(3, "fourth")),
        "d/README": "Orders for Wednesday, by desk.",
        "__MACOSX/d/._a.csv": b"\0\5\26\7",
        "d/.DS_Store": b"\0\0\0\1Bud1",
    }
    ids = [order.id for order in read(tmp_path, zipped(members))]
    assert ids == ["first", "second", "third", "fourth"]
    used = {name: account.used for name, account in accounts(tmp_path / "day").items()}
    assert used == {"/d/README": 0, "/d/a.csv": 2, "/d/b.jsonl": 2}


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({}, "day is a zip file with nothing in it"),
        ({"a": ONE, "b": as_table({}).partition("\n")[2]}, "day/b, line 1: expected"),
        ({"a": ONE, "b": as_table({"qty": "x"})}, "day/b, line 2: field qty"),
        ({"a": "notes", "b": "1,2,3"}, "day/b, line 1: expected.*--market"),
        ({"META-INF/manifest.xml": ""}, "not an .xlsx workbook; save it as"),
        ({"a": zipped({"b": zipped({"c": zipped({"d": ONE})})})}, "too many zip files"),
    ],
)
def test_a_bad_zip_is_refused(tmp_path, members, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, zipped(members))


def test_a_member_that_fails_its_checksum_is_refused(tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a", ONE)
    with pytest.raises(InputError, match="day/a is cut short or damaged"):
        read(tmp_path, packed.getvalue().replace(b"12.50", b"13.50"))


def test_a_workbooks_sheets_are_merged_by_time(tmp_path):
    late = [["Late orders"], [], ORDER, (ORDER | at(5, "late")).values()]
    book = workbook(late=late, notes=[["Ask Bo"]], early=SHEET)
    assert [order.id for order in read(tmp_path, book)] == ["a1", "late"]
    used = {name: account.used for name, account in accounts(tmp_path / "day").items()}
    assert used == {"[late]": 1, "[notes]": 0, "[early]": 1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"price": "=25/2"}, "field price: '=25/2' is not a price"),
        ({"ts": 1_694_613_600_123_456_789}, "field ts: .* a spreadsheet has rounded"),
    ],
)
def test_a_cell_that_has_lost_its_value_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=f"day, row 4: {message}"):
        read(tmp_path, workbook(day=[*SHEET, [], (ORDER | change).values()]))


def test_a_formula_gives_its_saved_value(tmp_path):
    book = workbook(day=[*SHEET, (ORDER | {"price": "=25/2"}).values()])
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    saved = {name: part.replace(b"</f>", b"</f><v>12.5</v>") for name, part in parts.items()}
    assert read(tmp_path, zipped(saved)) == [READ] * 2


def test_a_bad_row_of_parquet_is_named(tmp_path):
    columns = {name: [value] * 2 for name, value in ORDER.items()} | {"qty": [1.0, 1.5]}
    with pytest.raises(InputError, match="day, row 2: field qty"):
        read(tmp_path, parquet(columns))
