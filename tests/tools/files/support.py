import io
import json
import zipfile

import openpyxl
import pytest

from curbside.tools.files.merge import Merged
from curbside.tools.files.reading import Reading
from curbside.tools.files.source import Source
from curbside_schemas.inputs import NewOrder
from curbside_schemas.prices import CENT

SYMBOL = "SPXW231215C04500000"
TEN = 1_694_613_600_000_000_000  # 2023-09-13 10:00 Eastern
ORDER = {
    "type": "order",
    "ts": "2023-09-13T10:00:00",
    "firm": "Müller",
    "id": "a1",
    "symbol": SYMBOL,
    "side": "buy",
    "qty": 10,
    "price": "12.50",
}
READ = NewOrder(TEN, "Müller", "a1", SYMBOL, "buy", 10, 1250 * CENT)


def read(folder, *contents, **options):
    paths = [folder / f"day{number or ''}" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return list(Merged([Source(str(path)) for path in paths], Reading(**options)))


def as_json(*changes):
    return "".join(json.dumps(ORDER | each, ensure_ascii=False) + "\n" for each in changes)


def as_table(*changes, between=","):
    rows = [ORDER | each for each in changes]
    names = list({name: None for row in rows for name in row})
    cells = [names, *([str(row.get(name, "")) for name in names] for row in rows)]
    quoted = [[f'"{cell}"' if between in cell else cell for cell in row] for row in cells]
    return "".join(between.join(row) + "\n" for row in quoted)


def with_semicolons(*changes):
    return as_table(*({"price": "12"} | each for each in changes), between=";")


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(saved)
    return saved.getvalue()


def parquet(columns):
    pa, pq = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    saved = io.BytesIO()
    pq.write_table(pa.table(columns), saved)
    return saved.getvalue()
