"""A trade date's trades by firm, as they stand after corrections."""

import sqlite3
from collections.abc import AsyncIterator, Iterator
from contextlib import aclosing, asynccontextmanager, closing
from datetime import date
from typing import BinaryIO, Final

import msgspec
from msgspec import Struct

from curbside.errors import InputError
from curbside.tools.inspection.recording import Recording
from curbside.tools.reports.days import LoggedDay, choose_day
from curbside.tools.reports.fills import FillRow, sides_of
from curbside.tools.reports.firms import NO_MEMBER
from curbside.tools.reports.formats import csv_writer, json_writer
from curbside.tools.reports.rows import trade_rows
from curbside.tools.reports.trades import TradeStatus
from curbside_schemas.osi import root_of
from curbside_schemas.text import to_json_lines
from curbside_schemas.values import MARKET_FIRM, Price, Session, Side, Timestamp

_LINES_PER_PAGE: Final = 1000


class ClearingLine(Struct, gc=False):
    """One firm's side of a trade. `premium` is negative when it pays, and 0 after a bust.

    There is none while the price is a percentage of a close that has yet to come.
    """

    trade_date: date
    firm: str
    trade_id: int
    ts: Timestamp
    session: Session
    id: str | None
    side: Side
    qty: int
    symbol: str
    price: Price
    premium: Price | None
    contra_firm: str
    status: TradeStatus
    traded_price: Price
    correction: str | None


class FirmTotals(Struct):
    """A busted trade counts in `busted` alone."""

    firm: str
    trades: int = 0
    bought: int = 0
    sold: int = 0
    paid: Price = 0
    received: Price = 0
    net_premium: Price = 0
    adjusted: int = 0
    busted: int = 0

    def add(self, line: ClearingLine) -> None:
        if line.status == "busted":
            self.busted += 1
            return
        premium = line.premium or 0
        self.trades += 1
        if line.status == "adjusted":
            self.adjusted += 1
        self.net_premium += premium
        if line.side == "buy":
            self.bought += line.qty
            self.paid -= premium
        else:
            self.sold += line.qty
            self.received += premium


class Clearing:
    """The lines wait in a temporary file, since a day's trades need not fit in memory."""

    def __init__(self, day: LoggedDay, spool: sqlite3.Connection) -> None:
        self.day = day
        self.multipliers: set[int] = set()
        self._totals: dict[str, FirmTotals] = {}
        self._spool = spool
        spool.execute("CREATE TABLE lines (firm BLOB, line BLOB)")
        spool.execute("CREATE INDEX by_firm ON lines (firm)")

    @property
    def firms(self) -> list[FirmTotals]:
        return [totals for _, totals in sorted(self._totals.items())]

    def add(self, side: FillRow) -> None:
        line = _line(side)
        self._totals.setdefault(line.firm, FirmTotals(line.firm)).add(line)
        self.multipliers.add(side.multiplier)
        row = line.firm.encode(), msgspec.json.encode(line)  # MessagePack stops at 64 bits
        self._spool.execute("INSERT INTO lines VALUES (?, ?)", row)

    def pages(self, firm: str) -> Iterator[list[ClearingLine]]:
        """In time order."""
        query = "SELECT line FROM lines WHERE firm = ? ORDER BY rowid"
        cursor = self._spool.execute(query, (firm.encode(),))
        while rows := cursor.fetchmany(_LINES_PER_PAGE):
            yield [msgspec.json.decode(line, type=ClearingLine) for (line,) in rows]

    def write_csv(self, file: BinaryIO) -> None:
        with csv_writer(file, ClearingLine) as write:
            for totals in self.firms:
                for page in self.pages(totals.firm):
                    write(page)

    def write_json(self, file: BinaryIO) -> None:
        """Each object is left open, so that its last field can be written a page at a time."""
        head = {"trade_date": self.day.trade_date, "whole_day": self.day.whole}
        file.write(msgspec.json.encode(head).removesuffix(b"}") + b',"firms":[\n')
        for index, totals in enumerate(self.firms):
            if index:
                file.write(b",")
            file.write(to_json_lines([totals]).rstrip().removesuffix(b"}") + b',"lines":')
            with json_writer(file, ClearingLine) as write:
                for page in self.pages(totals.firm):
                    write(page)
            file.write(b"}")
        file.write(b"]}\n")


@asynccontextmanager
async def clearing_report(
    recording: Recording, trade_date: date | None = None, firm: str | None = None
) -> AsyncIterator[Clearing]:
    day, traded = await choose_day(recording, trade_date), set[str]()
    roots = (await recording.rulebook()).latest.roots
    with closing(sqlite3.connect("")) as spool:
        report = Clearing(day, spool)
        async with aclosing(trade_rows(recording)) as trades:
            async for trade in trades:
                traded |= {trade.buy_firm, trade.sell_firm} - {MARKET_FIRM}
                if trade.trade_date != day.trade_date:
                    continue
                for side in sides_of(trade, roots[root_of(trade.symbol)].multiplier):
                    if firm in (None, side.firm):
                        report.add(side)
        if firm == MARKET_FIRM:
            raise InputError(NO_MEMBER)
        if firm is not None and firm not in traded and firm not in day.rules.firms:
            others = f"; these have: {', '.join(map(repr, sorted(traded)))}" if traded else ""
            raise InputError(f"{firm!r} has no trade on any day in the log{others}")
        yield report


def _line(side: FillRow) -> ClearingLine:
    return ClearingLine(
        trade_date=side.trade_date,
        firm=side.firm,
        trade_id=side.trade_id,
        ts=side.ts,
        session=side.session,
        id=side.id,
        side=side.side,
        qty=side.qty,
        symbol=side.symbol,
        price=side.price,
        premium=side.cash,
        contra_firm=side.contra_firm,
        status=side.status,
        traded_price=side.traded_price,
        correction=side.correction,
    )
