"""Decodes Databento's CSV and JSON, and the tables that pandas and Parquet make of its data."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, Final, TypeVar

import databento_dbn as dbn

from curbside.core.decoding import moments, numbers
from curbside.core.decoding.style import Style
from curbside.core.decoding.words import folded, refuse_if_rounded, shown
from curbside.tools.files.account import FILTERED_OUT
from curbside.tools.files.dbn_records import CONSOLIDATED
from curbside.tools.files.grid import Grid
from curbside.tools.files.lines import TextLines
from curbside.tools.files.source import Source
from curbside.tools.market.databento import records as r
from curbside.tools.market.databento.names import Namer
from curbside.tools.market.databento.records import Row
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.unreadable import refuse
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import SECOND, parse_time

T = TypeVar("T")
Cells = dict[str, str]  # by heading

_HEADINGS: Final = {
    folded(name): name
    for name in (
        *("ts_recv", "ts_event", "rtype", "publisher_id", "instrument_id", "symbol", "action"),
        *("price", "size", "flags", "bid_px_00", "ask_px_00", "bid_sz_00", "ask_sz_00", "close"),
        *("volume", "reason", "is_trading", "raw_symbol", "security_update_action", "stat_type"),
        "stype_out_symbol",
    )
}
_STATISTICS: Final = 24
_RTYPES: Final = {folded(each.name): int(each.value) for each in dbn.RType.variants()}
# No option costs this many dollars, and none is priced in less than a hundredth of a cent.
_LEAST_IN_BILLIONTHS: Final = 100_000
_NO_ZONE: Final = re.compile(r".*\d:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?", re.IGNORECASE)
_ZONE_ASSUMED: Final = "Its times name no zone, and are taken as UTC; --market-zone gives another."


def headings_of(cells: Sequence[str]) -> list[str] | None:
    """In Databento's spelling, if this is the header of one of its tables."""
    names = [_HEADINGS.get(folded(cell), "") for cell in cells]
    is_timed = "ts_recv" in names or "ts_event" in names
    is_named = "instrument_id" in names or "symbol" in names
    is_marked = not {"rtype", "publisher_id", "bid_px_00"}.isdisjoint(names)
    return names if is_timed and is_named and is_marked else None


def flattened(line: str) -> Cells:
    """A line of JSON, with the columns that CSV would give it."""
    try:
        record: Any = json.loads(line, parse_float=str, parse_int=str)
        level = (record.pop("levels", None) or [{}])[0]
        fields = record.pop("hd") | record | {f"{key}_00": each for key, each in level.items()}
    except (ValueError, RecursionError, LookupError, AttributeError, TypeError):
        raise ValueError("this is not one of Databento's records in JSON") from None
    return {key: "" if each is None else str(each) for key, each in fields.items()}


class Table:
    def __init__(self, source: Source, options: MarketOptions) -> None:
        self._source = source
        self._options = options
        self._style = Style(options.reading.dates, options.reading.decimal)
        self._price = lru_cache(maxsize=1 << 14)(self._read_price)
        self._whole = lru_cache(maxsize=1 << 14)(self._read_whole)

    def rows_of_grid(self, namer: Namer) -> Iterator[Row]:
        """Joined files repeat the header, and each may have other columns."""
        grid, headings = Grid(self._source), None
        for cells in grid:
            # In a record, the first or the second cell is a time or a number.
            is_words = not cells[0][:1].isdigit() and not "".join(cells[1:2])[:1].isdigit()
            if (is_words or headings is None) and (found := headings_of(cells)):
                headings = found
                namer.begin_file(())
                self._style.point = "usual" if grid.delimiter in (",", None) else "open"
            elif headings is not None:
                yield from self._row(_by_heading, headings, cells)

    def rows_of_json(self, namer: Namer) -> Iterator[Row]:
        with self._source.open() as stream:
            namer.begin_file(())
            for line in TextLines(self._source, stream):
                if line.strip():
                    yield from self._row(flattened, line)

    def _row(self, split: Callable[..., Cells], *text: object) -> Iterator[Row]:
        try:
            cells = split(*text)
            symbol = cells.get("raw_symbol") or cells.get("stype_out_symbol") or cells.get("symbol")
            body = None if self._filters_out(cells) else self._body(cells)
        except ValueError as cause:
            refuse(self._source.error(cause), self._source, self._options.reading)
            return
        if body is not None:
            yield self._source.position, body, symbol or ""

    def _filters_out(self, cells: Cells) -> bool:
        """Definitions are always read, since they show that an id is not wanted."""
        selection = self._options.selection
        if selection.is_everything or "raw_symbol" in cells or "stype_out_symbol" in cells:
            return False
        if selection.picks_symbol(cells.get("symbol", "")):
            return False
        self._source.pass_over(FILTERED_OUT)
        return True

    def _body(self, cells: Cells) -> r.Body | None:
        rtype = self.rtype_of(cells)
        publisher = _field(cells, "publisher_id", self._whole, CONSOLIDATED)
        instrument = _field(cells, "instrument_id", self._whole, 0 if cells.get("symbol") else None)
        if rtype == r.TRADES or rtype in r.QUOTES:
            return self._tick(cells, rtype, publisher, instrument)
        if rtype in r.BAR_LENGTHS:
            begins, close = _field(cells, "ts_event", self._time), self._price_in(cells, "close")
            volume = _field(cells, "volume", self._whole)
            return r.bar_as_trade(rtype, publisher, instrument, begins, close, volume)
        if rtype == r.STATUS:
            action, reason = (_field(cells, name, self._whole, 0) for name in ("action", "reason"))
            trading = cells.get("is_trading", "~").upper()
            return r.Status(self._received(cells), instrument, publisher, action, reason, trading)
        if rtype == r.DEFINITION:
            is_deleted = cells.get("security_update_action") == "D"
            return r.Definition(self._received(cells), instrument, is_deleted)
        if rtype == r.MAPPING:
            return r.Mapping(self._received(cells), instrument)
        self._source.pass_over(r.why_unused(rtype))
        return None

    def rtype_of(self, cells: Cells) -> int:
        """If the column was dropped, the others tell."""
        if "rtype" in cells:
            return _RTYPES.get(folded(cells["rtype"])) or _field(cells, "rtype", self._whole)
        if "bid_px_00" in cells:
            return r.MBP_1 if "action" in cells else r.BBO[0]
        kinds = {"is_trading": r.STATUS, "raw_symbol": r.DEFINITION, "stat_type": _STATISTICS}
        for heading, rtype in (kinds | {"price": r.TRADES}).items():
            if heading in cells:
                return rtype
        raise ValueError("there is no column rtype to tell the schema by; export it with all")

    def _tick(self, cells: Cells, rtype: int, publisher: int, instrument: int) -> r.Tick:
        if rtype in r.SAMPLED and "ts_recv" not in cells:
            raise ValueError(
                "there is no column ts_recv, and a sample's ts_event is its last trade's; "
                "export it with pandas' index"
            )
        flags = _field(cells, "flags", self._whole, dbn.F_LAST)
        ts = self._received(cells)
        ts_event = _field(cells, "ts_event", self._time, ts) if flags & dbn.F_BAD_TS_RECV else ts
        usual = "T" if rtype in (r.TRADES, r.TCBBO) else "N"  # pandas' tcbbo has no such column
        action = ord((cells.get("action") or usual).upper()[0])
        price, size = r.UNDEF_PRICE, 0
        if action == r.TRADE:
            price, size = self._price_in(cells, "price"), _field(cells, "size", self._whole)
        book = r.NO_BOOK if rtype == r.TRADES else self._book(cells)
        return rtype, publisher, instrument, ts_event, price, size, action, flags, ts, *book

    def _book(self, cells: Cells) -> tuple[int, int, int, int]:
        return (
            self._price_in(cells, "bid_px_00"),
            self._price_in(cells, "ask_px_00"),
            _field(cells, "bid_sz_00", self._whole, r.UNDEF_SIZE),
            _field(cells, "ask_sz_00", self._whole, r.UNDEF_SIZE),
        )

    def _received(self, cells: Cells) -> int:
        ts = _field(cells, "ts_recv", self._time, 0)
        return _field(cells, "ts_event", self._time) if ts in (0, r.UNDEF_TIME) else ts

    def _price_in(self, cells: Cells, name: str) -> int:
        return _field(cells, name, self._price, r.UNDEF_PRICE if name in cells else None)

    def _read_price(self, text: str) -> int:
        """It is in dollars or in billionths. Where there is none, it is the largest integer."""
        number = Decimal(numbers.decimal(text, self._style))
        if number < 0:
            raise ValueError(f"{shown(text)} is negative")
        if number > r.UNDEF_PRICE * Decimal("0.999") or int(number) == r.UNDEF_PRICE // DOLLAR:
            return r.UNDEF_PRICE
        refuse_if_rounded(text)
        return round(number if number >= _LEAST_IN_BILLIONTHS else number * DOLLAR)

    def _read_whole(self, text: str) -> int:
        number = numbers.whole(text, self._style)
        if not 0 <= number <= r.UNDEF_SIZE:
            raise ValueError(f"{shown(text)} is not between 0 and {r.UNDEF_SIZE:,}")
        return number

    def _time(self, text: str) -> int:
        if text.endswith(("Z", "+00:00")):
            with suppress(ValueError):
                return parse_time(text)
        if text in ("0", str(r.UNDEF_TIME)):
            return int(text)
        if not _NO_ZONE.fullmatch(text) or re.search(r":.*[+-]", text):
            return moments.timestamp(text, self._style)
        ts, zone = moments.timestamp(f"{text} UTC", self._style), self._options.zone
        if zone is None:
            self._source.account.note(_ZONE_ASSUMED)
            return ts
        clock = datetime.fromtimestamp(ts // SECOND, UTC).replace(tzinfo=zone)
        return int(clock.timestamp()) * SECOND + ts % SECOND


def _by_heading(headings: list[str], cells: list[str]) -> Cells:
    if (len(cells) < len(headings) and any(headings[len(cells) :])) or any(cells[len(headings) :]):
        raise ValueError(f"the row has {len(cells)} cells, and the header has {len(headings)}")
    return dict(zip(headings, cells, strict=False))


def _field(cells: Cells, name: str, read: Callable[[str], T], absent: T | None = None) -> T:
    if text := cells.get(name):
        try:
            return read(text)
        except ValueError as error:
            raise ValueError(f"field {name}: {error}") from None
    if absent is None:
        raise ValueError(f"field {name} is missing; export the data with all its columns")
    return absent
