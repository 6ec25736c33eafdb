"""CME data in Databento's DBN format, read as halt signals."""

import io
import re
from collections.abc import Iterator
from typing import Any, Final

import databento_dbn as dbn

from curbside.replay.files.source import Source
from curbside_schemas import inputs
from curbside_schemas.times import parse_time
from curbside_schemas.values import Record

MAGIC: Final = b"DBN"
_DATASET: Final = "GLBX.MDP3"
# An outright future such as ESZ3. Spreads and options do not match.
_OUTRIGHT: Final = re.compile(r"([A-Z0-9]{1,6})[FGHJKMNQUVXZ]\d{1,2}", re.ASCII)
_STOPPED: Final = (dbn.StatusAction.PRE_OPEN, dbn.StatusAction.HALT, dbn.StatusAction.PAUSE)

# The raw symbol of each instrument id. All the DBN files of a run share one, because a file
# that was requested by instrument id or by continuous symbol relies on a definitions file.
Symbols = dict[int, str]


def read_dbn(source: Source, stream: io.BufferedReader, symbols: Symbols) -> Iterator[Record]:
    source.counts = "record"
    reader = _CmeReader(source, symbols)
    for message in _messages(source, stream):
        if isinstance(message, dbn.Metadata):
            reader.begin(message)
        else:
            source.position += 1
            yield from reader.read(message)


def _messages(source: Source, stream: io.BufferedReader) -> Iterator[Any]:
    decoder = dbn.DBNDecoder()  # upgrades older versions as it reads
    begun = False
    try:
        while chunk := stream.read(1 << 16):
            decoder.write(chunk)
            for message in decoder.decode():
                begun = True
                yield message
    except dbn.DBNError as error:
        raise source.error(f"this is not valid DBN: {error}") from None
    if decoder.buffer() or not begun:
        raise source.error("the file is cut short after this record")


class _CmeReader:
    def __init__(self, source: Source, symbols: Symbols) -> None:
        self._source = source
        self._symbols = symbols
        self._now = 0
        self._tops: dict[int, tuple[int | None, int | None]] = {}
        self._stopped: set[int] = set()

    def begin(self, metadata: dbn.Metadata) -> None:
        if metadata.dataset != _DATASET:
            raise self._source.error(f"the dataset is {metadata.dataset}; give {_DATASET} files")
        for symbol, intervals in metadata.mappings.items():
            for interval in intervals:
                if _OUTRIGHT.fullmatch(symbol) or not re.search(r"\.|^\d+$", symbol):
                    self._name(interval["symbol"], symbol)

    def _name(self, instrument_id: str, symbol: str) -> None:
        if instrument_id.isdigit():
            self._symbols[int(instrument_id)] = symbol

    def read(self, message: Any) -> Iterator[Record]:
        if isinstance(message, dbn.SymbolMappingMsg):
            self._symbols[message.instrument_id] = message.stype_out_symbol
        elif isinstance(message, dbn.InstrumentDefMsg):
            self._symbols[message.instrument_id] = message.raw_symbol
        if not isinstance(
            message, dbn.StatusMsg | dbn.MBP1Msg | dbn.InstrumentDefMsg | dbn.StatMsg
        ):
            return
        contract = self._symbols.get(message.instrument_id)
        if contract is None:
            raise self._source.error(
                f"instrument {message.instrument_id} has no raw symbol; "
                "give its definitions file too, and name that first"
            )
        if match := _OUTRIGHT.fullmatch(contract):
            signal = self._signal(message, self._time(message), match[1], contract)
            if signal is not None:
                yield signal

    def _time(self, message: Any) -> int:
        """When the notice arrived. A definition's own time can be days old."""
        received = message.ts_recv if message.ts_recv not in (0, dbn.UNDEF_TIMESTAMP) else None
        try:
            self._now = max(self._now, parse_time(received or message.ts_event))
        except ValueError as error:
            raise self._source.error(f"field ts_recv: {error}") from None
        return self._now

    def _signal(self, message: Any, ts: int, product: str, contract: str) -> Record | None:
        if isinstance(message, dbn.StatusMsg):
            tripped = self._trips_breaker(message)
            return inputs.CmeCircuitBreaker(ts, product, contract) if tripped else None
        if isinstance(message, dbn.MBP1Msg):
            top = _price(message.levels[0].bid_px), _price(message.levels[0].ask_px)
            if self._tops.get(message.instrument_id) == top:
                return None
            self._tops[message.instrument_id] = top
            return inputs.CmeQuote(ts, product, *top, contract)
        low, high = _limits(message)
        return None if low is high is None else inputs.CmeLimits(ts, product, low, high, contract)

    def _trips_breaker(self, status: dbn.StatusMsg) -> bool:
        """A breaker is a pre-open for a market event. More records follow in the one halt."""
        if status.is_trading:
            self._stopped.discard(status.instrument_id)
            return False
        if status.action not in _STOPPED or status.reason != dbn.StatusReason.MARKET_EVENT:
            return False
        repeated = (
            status.instrument_id in self._stopped and status.trading_event != dbn.TradingEvent.NONE
        )
        self._stopped.add(status.instrument_id)
        return not repeated


def _limits(message: Any) -> tuple[int | None, int | None]:
    if isinstance(message, dbn.InstrumentDefMsg):
        return _price(message.low_limit_price), _price(message.high_limit_price)
    if message.stat_type == dbn.StatType.LOWER_PRICE_LIMIT:
        return _price(message.price), None
    if message.stat_type == dbn.StatType.UPPER_PRICE_LIMIT:
        return None, _price(message.price)
    return None, None


def _price(fixed: int) -> int | None:
    """DBN counts in billionths too."""
    return None if fixed == dbn.UNDEF_PRICE else fixed
