"""The rows of any table, as the readers of vendors' files get them."""

from datetime import date, datetime, time
from decimal import Decimal

import pytest

from curbside.errors import InputError
from curbside.tools.files.grid import Grid
from curbside.tools.files.source import Source
from tests.tools.files.support import parquet, workbook


def grid_of(folder, content):
    (folder / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
    return Grid(Source(str(folder / "table")))


@pytest.mark.parametrize(
    ("text", "delimiter", "last"),
    [
        ("bid;ask\n1,2;1,3\n1,25;1,35\n", ";", ["1,25", "1,35"]),
        ("a;1,2;3,4\n", ";", ["a", "1,2", "3,4"]),
        ("Quotes, SPX\nMade by, us\nFor, you\nbid\task\n1,2\t1,3\n", "\t", ["1,2", "1,3"]),
        ("A; B; C; D\nbid,flags\n1,a;b\n2,c;d\n", ",", ["2", "c;d"]),
        ("bid,ask;;\n1,2;;\n", ",", ["1", "2;;"]),
        ("sep=|\na,b|c\n", "|", ["a,b", "c"]),
        ('a,b\r\n"1,5" , "x\r\ny"\r\n,\r\n', ",", ["1,5", "x\ny"]),
        ("a,b,c,d,e\nNaN, <NA>,NaT,NAN,NA\n", ",", ["", "", "", "NAN", "NA"]),
        ('"Title,5\nbid,ask\n"1",2\n', ",", ["1", "2"]),
    ],
)
def test_cells(tmp_path, text, delimiter, last):
    grid = grid_of(tmp_path, text)
    assert (list(grid)[-1], grid.delimiter) == (last, delimiter)


@pytest.mark.parametrize("encoding", ["cp1251", "gbk", "shift_jis", "utf-16"])
def test_a_title_in_any_code_page_leaves_the_table_whole(tmp_path, encoding):
    rows = list(grid_of(tmp_path, "Дата: январь\nbid,ask\n1,2\n".encode(encoding)))
    assert rows[1:] == [["bid", "ask"], ["1", "2"]]


def test_an_unclosed_quote_names_its_line(tmp_path):
    with pytest.raises(InputError, match="line 10: a quote on this line is not closed"):
        list(grid_of(tmp_path, "a,b\n" * 9 + '"1,2\n3,4\n'))


def test_parquet_cells(tmp_path):
    pa = pytest.importorskip("pyarrow")
    ts = 1_694_613_600_123_456_789
    cells = {
        "2023-09-13T14:00:00.123456789": (ts, pa.timestamp("ns")),
        "2023-09-13T10:00:00.123456789-04:00": (ts, pa.timestamp("ns", "America/New_York")),
        "2023-09-13": (date(2023, 9, 13), pa.date32()),
        "09:30:00.000000000": (34_200, pa.duration("s")),
        "1.15": (1.15, pa.float32()),
        "0.3": (0.1 + 0.2, pa.float64()),
        "0.0000001": (1e-7, pa.float64()),
        "10": (Decimal(10), pa.decimal128(18, 9)),
        str(ts): (ts, pa.uint64()),
        "SPX": (b"SPX  ", pa.binary()),
        "": (float("nan"), pa.float64()),
    }
    columns = {f"c{n}": pa.array([None, v], kind) for n, (v, kind) in enumerate(cells.values())}
    grid = grid_of(tmp_path, parquet(columns))
    assert list(grid) == [list(columns), list(cells)]
    assert (grid.delimiter, grid.source.where[-5:]) == (None, "row 2")


def test_workbook_cells(tmp_path):
    moment = datetime(2023, 9, 13)  # noqa: DTZ001
    row = [moment, moment.date(), time(9, 30), 0.1 + 0.2, 10.0, True, " x "]
    grid = grid_of(tmp_path, workbook(one=[row, [], ["short"]]))
    assert list(grid) == [
        ["2023-09-13T00:00:00", "2023-09-13", "09:30:00", "0.3", "10", "true", "x"],
        ["short", *[""] * 6],
    ]
    assert grid.source.position == 3
