"""The positions that a log comes to, at its end or at an instant."""

from collections import Counter
from contextlib import aclosing
from dataclasses import dataclass
from typing import BinaryIO

import msgspec

from curbside.tools.inspection.recording import Recording
from curbside.tools.replay.recorded import records_from
from curbside.tools.reports.firms import check_firm
from curbside.tools.reports.formats import csv_writer
from curbside.tools.reports.positions import PositionRow, Positions
from curbside_schemas import events, inputs
from curbside_schemas.control import Tick
from curbside_schemas.frames import GATEWAY, SIGNALS
from curbside_schemas.prices import format_price
from curbside_schemas.text import to_fields
from curbside_schemas.times import format_time
from curbside_schemas.values import Record

_Corrections = dict[int, events.TradeCorrected]


@dataclass
class PositionsReport:
    """`at` is never past the end of the log. The rows are by firm and symbol."""

    at: int
    rows: list[PositionRow]

    def totals(self) -> dict[str, Counter[str]]:
        """Each firm's `pnl`, `realised` and `unrealised`."""
        totals: dict[str, Counter[str]] = {}
        for row in self.rows:
            totals.setdefault(row.firm, Counter()).update(
                pnl=row.pnl or 0, realised=row.realised or 0, unrealised=row.unrealised or 0
            )
        return totals

    def write_csv(self, file: BinaryIO) -> None:
        with csv_writer(file, PositionRow) as write:
            write(self.rows)

    def write_json(self, file: BinaryIO) -> None:
        firms = [
            {"firm": firm} | {name: format_price(dollars) for name, dollars in sums.items()}
            for firm, sums in self.totals().items()
        ]
        positions = [to_fields(row) for row in self.rows]
        report = {"at": format_time(self.at), "firms": firms, "positions": positions}
        file.write(msgspec.json.format(msgspec.json.encode(report)) + b"\n")


async def positions_report(
    recording: Recording, at: int | None = None, firm: str | None = None
) -> PositionsReport:
    """Units share no series or underlying, so each is reckoned by itself."""
    until = recording.ends if at is None else min(at, recording.ends)
    recording.check_begun(until)
    if firm is not None:
        await check_firm(recording, firm)
    opening, rows = await _opening_records(recording, until), []
    for unit in range(recording.log.units):
        positions, corrections = await _fold(recording, unit, opening, until, {})
        if corrections:  # they are few, so a second pass is cheaper than keeping every trade
            positions, _ = await _fold(recording, unit, opening, until, corrections)
        rows += positions.report_rows(firm)
    return PositionsReport(until, sorted(rows, key=lambda row: (row.firm, row.symbol)))


async def _opening_records(recording: Recording, until: int) -> list[Record]:
    """What a unit's journal lacks. A day that the desk has closed moves its expiries."""
    async with aclosing(records_from(recording.log, SIGNALS, GATEWAY)) as signals:
        closed = [each async for each in signals if isinstance(each, inputs.CloseDay)]
    return [recording.start, *(each for each in closed if each.ts <= until)]


async def _fold(
    recording: Recording, unit: int, opening: list[Record], until: int, foreseen: _Corrections
) -> tuple[Positions, _Corrections]:
    positions, corrections = Positions(keeps_fills=False, foreseen=foreseen), {}
    for record in opening:
        positions.apply(record)
    async with aclosing(recording.history_of(unit)) as history:
        async for message in history:
            if message.ts > until:
                break
            positions.apply(message)
            if type(message) is events.TradeCorrected:
                corrections[message.trade_id] = message
    positions.apply(Tick(until))
    return positions, corrections
