"""CME futures data in DBN, read as halt signals."""

import re
from bisect import insort
from collections.abc import Iterator
from datetime import date
from typing import Any, Final

import databento_dbn as dbn

from curbside.tools.files.account import Account
from curbside.tools.files.cme_futures import Futures
from curbside.tools.files.dbn_records import Clock, price_of
from curbside.tools.files.source import Source
from curbside_schemas import inputs
from curbside_schemas.times import HOUR, MINUTE, parse_time
from curbside_schemas.values import Record

DATASET: Final = "GLBX.MDP3"
# An outright future such as ESZ3. Spreads and options do not match.
_OUTRIGHT: Final = re.compile(r"([A-Z0-9]{1,6})[FGHJKMNQUVXZ]\d{1,2}", re.ASCII)
_STOPPED: Final = (dbn.StatusAction.PRE_OPEN, dbn.StatusAction.HALT, dbn.StatusAction.PAUSE)
_LIMITS: Final = (dbn.StatType.LOWER_PRICE_LIMIT, dbn.StatType.UPPER_PRICE_LIMIT)
_BOOKS: Final = (dbn.MBP1Msg, dbn.BBOMsg, dbn.MBP10Msg)
_SIGNALS: Final = (*_BOOKS, dbn.StatusMsg, dbn.InstrumentDefMsg, dbn.StatMsg)
_NO_SIGNAL: Final = (
    "of a schema that says nothing of halts; give status, definition, statistics, mbp or bbo"
)


def is_cme(account: Account | None) -> bool:
    """Whether this is the account of a file that `CmeReader` reads."""
    return account is not None and account.format.startswith("CME ")


class CmeReader:
    def __init__(self, source: Source, metadata: dbn.Metadata, symbols: Futures) -> None:
        self._source = source
        self._symbols = symbols
        self._clock = Clock(source)
        # By instrument: the bid and offer last given, and the minute in which they were.
        self._tops: dict[int, tuple[int | None, int | None, int]] = {}
        self._stopped: set[int] = set()
        # CME uses an id again for another contract, so this file's names come with their dates.
        self._names: dict[int, list[tuple[int, str]]] = {}
        self._name_format(metadata)
        if metadata.schema == dbn.Schema.DEFINITION:
            symbols.defined_in(source)
        for symbol, intervals in metadata.mappings.items():
            for interval in intervals:
                if _OUTRIGHT.fullmatch(symbol) or not re.search(r"\.|^\d+$", symbol):
                    self._name(interval["symbol"], interval["start_date"], symbol)

    def _name_format(self, metadata: dbn.Metadata) -> None:
        account = self._source.account
        schema = "definitions" if metadata.schema == dbn.Schema.DEFINITION else metadata.schema
        name = f"CME {schema or 'records'} in DBN"
        # Files of several schemas may have been joined into one.
        account.format = name if account.format in ("", name) else "CME records in DBN"

    def _name(self, instrument_id: str, since: date, symbol: str) -> None:
        if instrument_id.isdigit():
            self._symbols.names[int(instrument_id)] = symbol
            midnight = (since - date(1970, 1, 1)).days * 24 * HOUR
            insort(self._names.setdefault(int(instrument_id), []), (midnight, symbol))

    def _rename(self, instrument_id: int, symbol: str) -> None:
        self._symbols.names[instrument_id] = symbol
        self._names[instrument_id] = [(0, symbol)]

    def read(self, message: Any) -> Iterator[Record]:
        if isinstance(message, dbn.SymbolMappingMsg):
            self._rename(message.instrument_id, message.stype_out_symbol)
            self._source.account.used += 1
        elif isinstance(message, dbn.SystemMsg | dbn.ErrorMsg):
            self._source.pass_over("a message of the vendor's gateway")
        elif not isinstance(message, _SIGNALS):
            self._source.pass_over(_NO_SIGNAL)
        else:
            contract = self._contract_of(message)
            signal = self._signal(message, contract)
            if isinstance(signal, str):
                self._source.pass_over(signal, contract)
            else:
                yield signal

    def _contract_of(self, message: Any) -> str:
        if isinstance(message, dbn.InstrumentDefMsg):
            self._rename(message.instrument_id, message.raw_symbol)
        if names := self._names.get(message.instrument_id):
            begun = [symbol for since, symbol in names if since <= message.ts_recv]
            return begun[-1] if begun else names[0][1]
        contract = self._symbols.name_of(message.instrument_id)
        if contract is None:
            raise self._source.error(
                f"instrument {message.instrument_id} has no raw symbol; "
                "give its definitions file too, and name that first"
            )
        return contract

    def _signal(self, message: Any, contract: str) -> Record | str:
        """Or the reason why there is none."""
        outright = _OUTRIGHT.fullmatch(contract)
        if outright is None:
            return "in a spread or an option"
        ts, product = self._clock.time_of(message), outright[1]
        if isinstance(message, _BOOKS):
            return self._quote(message, ts, product, contract)
        if isinstance(message, dbn.StatMsg):
            return _limit(message, ts, product, contract)
        # To name a future, or to show that it never halted, is all that such a file may be for.
        self._source.account.is_of_use = True
        if isinstance(message, dbn.StatusMsg):
            return self._why_no_breaker(message) or inputs.CmeCircuitBreaker(ts, product, contract)
        low, high = price_of(message.low_limit_price), price_of(message.high_limit_price)
        if low is None and high is None:
            return "a definition with no limits, which only names its future"
        return inputs.CmeLimits(ts, product, low, high, contract, _set_at(message, ts))

    def _quote(self, book: Any, ts: int, product: str, contract: str) -> Record | str:
        """An unchanged quote is given again each minute, as the last may have ended with its day.

        F_LAST is not waited for: an event's last record may be too deep in the book to be here.
        """
        if book.flags & dbn.F_MAYBE_BAD_BOOK:
            return "flagged as from a book that may be wrong"
        best = book.levels[0]
        bid, ask = price_of(best.bid_px) or None, price_of(best.ask_px) or None
        top = bid, ask, ts // MINUTE
        if self._tops.get(book.instrument_id) == top:
            return "the best prices are unchanged"
        self._tops[book.instrument_id] = top
        return inputs.CmeQuote(ts, product, bid, ask, contract)

    def _why_no_breaker(self, status: dbn.StatusMsg) -> str | None:
        """A breaker is a pre-open for a market event. More records follow in the one halt."""
        if status.is_trading:
            self._stopped.discard(status.instrument_id)
            return "a status of trading"
        if status.reason == dbn.StatusReason.SCHEDULED:
            return "a scheduled status"
        if status.action not in _STOPPED or status.reason != dbn.StatusReason.MARKET_EVENT:
            return "a status that is no circuit breaker"
        if status.instrument_id in self._stopped and status.trading_event != dbn.TradingEvent.NONE:
            return "a further status in the same circuit breaker"
        self._stopped.add(status.instrument_id)
        return None


def _limit(statistic: dbn.StatMsg, ts: int, product: str, contract: str) -> Record | str:
    if statistic.stat_type not in _LIMITS:
        return "a statistic that is no price limit"
    price = price_of(statistic.price)
    if price is None or statistic.update_action == dbn.StatUpdateAction.DELETE:
        price = 0  # there is no longer such a limit
    set_at = _set_at(statistic, ts)
    if statistic.stat_type == dbn.StatType.LOWER_PRICE_LIMIT:
        return inputs.CmeLimits(ts, product, low=price, contract=contract, set_at=set_at)
    return inputs.CmeLimits(ts, product, high=price, contract=contract, set_at=set_at)


def _set_at(message: Any, ts: int) -> int | None:
    """Each night repeats Sunday's definition, with Sunday's time and limits."""
    try:
        set_at = parse_time(message.ts_event)
    except ValueError:  # it is not filled in
        return None
    return set_at if set_at < ts else None
