import random

import pytest
from msgspec.structs import replace

from curbside.errors import InputError
from curbside.tools.files.merge import Merged
from curbside.tools.files.reading import Reading, Skipped
from curbside.tools.files.sorting import sort_by_time
from curbside.tools.files.source import Source
from tests.tools.files.support import READ, TEN, as_json, as_table, read


def at(offset, id):
    return {"ts": TEN + offset, "id": id}


def test_equal_times_keep_the_order_of_files_and_lines(tmp_path):
    first, second = as_json(at(2, "d"), at(1, "b"), at(1, "a")), as_table(at(1, "c"), at(0, "z"))
    assert [each.id for each in read(tmp_path, first, second, sort=True)] == list("zbacd")


def test_a_sorted_record_still_knows_its_line(tmp_path):
    (tmp_path / "day").write_text(as_table(at(2, "a"), at(0, "b"), at(1, "c")), "utf-8")
    files = Merged([Source(str(tmp_path / "day"))], Reading(sort=True))
    assert [files.where[-6:] for _ in files] == ["line 3", "line 4", "line 2"]


def test_sorting_through_many_temporary_files():
    times = random.Random(1).choices(range(50), k=1500)
    placed = [(0, n, False, replace(READ, ts=TEN + ts, id=str(n))) for n, ts in enumerate(times)]
    assert list(sort_by_time(placed, memory=1000)) == sorted(placed, key=lambda each: each[-1].ts)


@pytest.mark.parametrize("write", [as_json, as_table])
def test_skipped_records_are_all_counted_and_the_first_are_reported(tmp_path, write):
    reports = []
    skipped = Skipped(reports.append)
    text = write({}, *[{"qty": "many"}] * 30) + '"a"b\n' + write({}).splitlines()[-1]
    assert read(tmp_path, text, skipped=skipped) == [READ] * 2
    assert (skipped.count, len(reports)) == (31, 21)
    assert "field qty: 'many' is not a whole number" in reports[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (as_json({"qty": "x"}, {"qty": "y"}), "line 1: .*no record of this file can be read"),
        (as_table({"qty": "x"}), "line 2: .*no record of this file can be read"),
        (as_table({"pirce": 1}), "unknown column"),
        (as_table({}, {"ts": "10/11/2023 10:00"}), "--dates"),
        (as_table(at(1, "a"), at(0, "b")), "line 3: .*--sort"),
        (as_table({"id": '"a'}, {}, {"firm": 'b"'}, {}), "line 2: .*runs on to line 4"),
    ],
    ids=["no json", "no row", "header", "date order", "time order", "quotes"],
)
def test_what_is_wrong_with_the_whole_file_is_not_skipped(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, skipped=Skipped(lambda _: None))


def test_merged_files_are_read_as_they_are_needed(tmp_path):
    for name, first in (("one", 0), ("two", 1)):
        (tmp_path / name).write_text(as_table(*(at(n, "a") for n in range(first, 6, 2))), "utf-8")
    files = Merged([Source(str(tmp_path / name)) for name in ("one", "two")])
    assert [files.where[-1] for _ in files] == list("223344")
