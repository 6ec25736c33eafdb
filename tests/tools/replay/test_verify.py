"""What `verify` makes of a log that another release wrote."""

from datetime import date

import pytest
from msgspec.structs import replace

from curbside.halts.machine import HaltController
from curbside.log.sqlite.log import SqliteLog
from curbside.matcher.machine import Matcher
from curbside.publisher.machine import Publisher
from curbside.rulebook.business_days import BusinessDays
from curbside.scheduler.machine import Scheduler
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside.tools.inspection.recording import Recording
from curbside.tools.replay.driver import Replay
from curbside_schemas import control, events, feed
from tests.support.cli import curbside, order, write_records

SIGNED = {"root": "SPXW", "officials": ["Ann", "Bo"], "officer": "Cy"}
RECORDS = [
    order("10:00:00", "off-tick", "buy", price="1.01"),
    {"type": "halt", "ts": "2023-09-12T10:01:00", **SIGNED},
    {"type": "close_day", "ts": "2023-09-12T10:02:00", "trade_date": "2023-09-20"},
]


async def written(folder):
    files = Merged([Source(str(write_records(folder / "in", RECORDS)))])
    async with SqliteLog(folder / "log", 1) as log:
        await Replay(files, log=log).run()
    return folder / "log"


async def written_with(folder, monkeypatch, machine, kind, changes):
    """By a release in which this machine gave this kind of record other fields."""
    apply, changed = machine.apply, []

    def change(record):
        changed.append(replace(record, **changes))
        return changed[-1]

    def other_apply(self, record):
        return [change(each) if type(each) is kind else each for each in apply(self, record)]

    monkeypatch.setattr(machine, "apply", other_apply)
    log = await written(folder)
    assert changed
    return log


@pytest.mark.parametrize(
    ("machine", "kind", "text"),
    [
        (Matcher, events.Rejected, "That price is between two ticks."),
        (HaltController, control.Halt, "Cy, Bo and Ann have stopped trading."),
        (Scheduler, control.Determination, "No trading that day."),
    ],
)
async def test_a_services_own_wording_is_no_difference(tmp_path, monkeypatch, machine, kind, text):
    log = await written_with(tmp_path, monkeypatch, machine, kind, {"text": text})
    assert "The log is sound" in curbside("verify", "--log", log).stdout


@pytest.mark.parametrize(
    ("machine", "kind", "changes"),
    [
        (Matcher, events.Rejected, {"text": "Reworded.", "reason": "too_large"}),
        (Matcher, events.Rejected, {"rule": "5.5"}),
        (HaltController, control.Halt, {"text": "Halted by Ann, Bo and Di."}),
        (Matcher, events.HaltDeclared, {"text": "Not what the halt controller said."}),
        (Publisher, feed.Notice, {"text": "Not what the matcher said."}),
    ],
)
async def test_all_else_is_a_difference(tmp_path, monkeypatch, machine, kind, changes):
    log = await written_with(tmp_path, monkeypatch, machine, kind, changes)
    message = curbside("verify", "--log", log, status=1).stderr
    assert all(value in message for value in changes.values())
    assert "holidays" not in message


async def test_another_list_of_closures_is_named_as_a_cause(tmp_path, monkeypatch):
    monkeypatch.setattr(BusinessDays, "is_holiday", lambda _, day: day == date(2023, 9, 13))
    log = await written(tmp_path)
    assert "the holidays package" in curbside("verify", "--log", log, status=1).stderr
    async with SqliteLog(log, None) as opened:
        logged, replayed = [event async for event in (await Recording.of(opened)).events()], []
        monkeypatch.undo()
        await Replay(log=opened, events=replayed.extend).run()
    assert replayed == logged
