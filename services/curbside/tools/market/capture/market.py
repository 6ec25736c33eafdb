"""Turns OPRA's messages into the recorded market: the national best bid and offer, and trades."""

from collections.abc import Iterator
from typing import Final

from curbside.outlets.opra import messages as m
from curbside.outlets.opra.fields import Change, bbo_changes
from curbside.outlets.opra.texts import index_close_in
from curbside.tools.files.account import FILTERED_OUT
from curbside.tools.files.dbn_records import NO_SIDE, Side, evening_after, side_of
from curbside.tools.files.source import Source
from curbside.tools.market.capture.lines import Arrival, OpraLines
from curbside.tools.market.selection import Selection
from curbside_schemas import inputs
from curbside_schemas.osi import Osi, parse_symbol
from curbside_schemas.times import SECOND, format_time
from curbside_schemas.values import Record

# Types of quote. The rest are firm on both sides.
_BID_NOT_FIRM: Final = "FIRTY"
_OFFER_NOT_FIRM: Final = "FIRTX"

_OF_NO_USE: Final[dict[type, str]] = {
    m.Control: "a control message",
    m.Text: "an administrative text",
    m.Summary: "an end-of-day summary",
    m.OpenInterest: "open interest",
    m.SeriesMapping: "a series mapping",
    m.IndexValue: "an index's bid and offer",
}
_MOST_DISORDER: Final = 10 * SECOND
_GAPS: Final = "Gaps in the sequence numbers show that the capture lacks"


class _BestSide:
    """OPRA says who is best only when that changes. Until it has, the best seen so far stands."""

    def __init__(self, sign: int) -> None:
        self._sign = sign  # 1 for bids, -1 for offers
        self._by_exchange: dict[str, Side] = {}
        self._holder: str | None = None

    def update(self, exchange: str, side: Side, change: Change, best: m.Best | None) -> Side:
        self._by_exchange[exchange] = side
        if change == "none":
            self._by_exchange.clear()
        elif change == "this":
            self._holder = exchange
        elif best is not None:
            self._holder = best.participant
            self._by_exchange[best.participant] = side_of(best.price, best.size)
        stated = self._by_exchange.get(self._holder or "", NO_SIDE)
        if stated != NO_SIDE:
            return stated
        self._holder = None
        return max(self._by_exchange.values(), key=self._rank, default=NO_SIDE)

    def _rank(self, side: Side) -> tuple[bool, int, int]:
        price, size = side
        return price is not None, self._sign * (price or 0), size


class _Series:
    def __init__(self, osi: Osi) -> None:
        self.symbol = osi.symbol
        self.is_valid = parse_symbol(self.symbol) == osi
        self.bids, self.offers = _BestSide(1), _BestSide(-1)
        self.quoted = (0, 0)  # the time and the sequence number of its latest quote

    def quote(self, ts: int, quote: m.Quote) -> inputs.MarketQuote:
        bid = NO_SIDE if quote.type in _BID_NOT_FIRM else side_of(quote.bid, quote.bid_size)
        offer = NO_SIDE if quote.type in _OFFER_NOT_FIRM else side_of(quote.offer, quote.offer_size)
        bid_change, offer_change = bbo_changes(quote.indicator) or ("unchanged", "unchanged")
        bid = self.bids.update(quote.participant, bid, bid_change, quote.best_bid)
        offer = self.offers.update(quote.participant, offer, offer_change, quote.best_offer)
        return inputs.MarketQuote(ts, self.symbol, *bid, *offer)


class CapturedMarket:
    def __init__(self, source: Source, selection: Selection) -> None:
        self._source = source
        self._selection = selection
        self._lines = OpraLines()
        self._series: dict[Osi, _Series] = {}
        self._now = self._day_ends = 0

    def records(self, arrivals: Iterator[Arrival]) -> Iterator[Record]:
        source, lines = self._source, self._lines
        for arrival in arrivals:
            source.position, block, missing = arrival.packet, arrival.block, lines.missing
            novelties = lines.sort_out(arrival)
            if lines.missing != missing:
                self._note_gaps()
            self._advance(block)
            for index, (message, novelty) in enumerate(zip(block.messages, novelties, strict=True)):
                if novelty == "repeat":
                    source.pass_over("a repeat, from the other feed or a retransmission")
                elif record := self._record(message, block.ts, block.sequence + index, novelty):
                    yield record

    def _advance(self, block: m.Block) -> None:
        if block.ts < self._now - _MOST_DISORDER and not block.resent:
            raise self._source.error(
                f"its time, {format_time(block.ts)}, is before an earlier packet's "
                f"{format_time(self._now)}; if captures were joined, name each one instead"
            )
        self._now = max(self._now, block.ts)
        if self._now >= self._day_ends:
            self._series, self._day_ends = {}, evening_after(self._now)

    def _record(self, message: m.Message, ts: int, sequence: int, novelty: str) -> Record | None:
        if isinstance(message, m.IndexValue) and message.offer is None:
            return self._index_value(message, novelty)
        if isinstance(message, m.Text) and (close := index_close_in(message)):
            return inputs.IndexClose(self._now, *close)
        if not isinstance(message, m.Quote | m.LastSale):
            return self._pass_over(_OF_NO_USE[type(message)])
        if not self._selection.is_everything and not self._selection.picks(message.series):
            return self._pass_over(FILTERED_OUT)
        series = self._series.get(message.series)
        if series is None:
            series = self._series[message.series] = _Series(message.series)
        if not series.is_valid:
            return self._pass_over("a series that has no OSI symbol", series.symbol)
        if isinstance(message, m.LastSale):
            is_late = novelty == "fills a gap" and ts < self._now
            return self._trade(series.symbol, message, is_late)
        if novelty == "fills a gap" and (ts, sequence) < series.quoted:
            return self._pass_over("it came after a newer value", series.symbol)
        series.quoted = ts, sequence
        return series.quote(self._now, message)

    def _index_value(self, index: m.IndexValue, novelty: str) -> Record | None:
        if novelty == "fills a gap":
            return self._pass_over("it came after a newer value", index.symbol)
        if index.value <= 0 or not index.symbol:
            return self._pass_over("an index with no value", index.symbol)
        return inputs.IndexValue(self._now, index.symbol, index.value)

    def _trade(self, symbol: str, sale: m.LastSale, is_late: bool) -> Record | None:
        if sale.price <= 0 or not sale.volume:
            return self._pass_over("a trade with no price or no size", symbol)
        return inputs.MarketTrade(
            self._now,
            symbol,
            sale.price,
            sale.volume,
            complex=sale.type in m.PACKAGED,
            late=is_late or sale.type in m.LATE_REPORTS.values(),
            cancelled=sale.type in m.LATE_REPORTS,
        )

    def _pass_over(self, why: str, example: str | None = None) -> Record | None:
        self._source.pass_over(why, example)
        return None

    def _note_gaps(self) -> None:
        """The count is kept up to date, since the run may end before the capture does."""
        notes = self._source.account.notes
        notes[:] = [note for note in notes if not note.startswith(_GAPS)]
        if self._lines.missing:
            notes.append(f"{_GAPS} {self._lines.missing:,} of OPRA's messages.")
