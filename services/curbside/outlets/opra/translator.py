"""Turns one unit's public feed into OPRA messages. It has no I/O and no clock."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Final

import msgspec
from msgspec import Struct, field

from curbside.outlets.opra import messages as m
from curbside.outlets.opra import texts
from curbside.outlets.opra.encode import LONGEST_TEXT
from curbside.outlets.opra.fields import round_index
from curbside.outlets.opra.lines import Line, lines_of, place_of
from curbside.outlets.opra.series import EMPTY, Series, Sides, osi_of
from curbside.outlets.wire import U32_MAX, Datagram, Unfit, billionths, is_flex, trades_on
from curbside_schemas import feed
from curbside_schemas.osi import root_of
from curbside_schemas.times import parse_time
from curbside_schemas.values import Message

_LAST_LINE: Final = -1  # carries text and index values


class _Root(Struct):
    status: feed.Status
    series: dict[str, Series] = field(default_factory=dict)

    @property
    def in_gth(self) -> bool:
        return self.status.session == "gth"


class _Group(Struct):
    """The regular lines, or those of GTH."""

    lines: list[Line]
    running: bool = False


class _State(Struct):
    regular: _Group
    gth: _Group
    now: int = 0
    trade_date: date = date.min
    roots: dict[str, _Root] = field(default_factory=dict)
    unfinished: set[str] = field(default_factory=set)  # roots whose day is under way
    unsummarised: set[str] = field(default_factory=set)  # series that have traded
    unfit: set[str] = field(default_factory=set)  # symbols that today's text has reported


class OpraTranslator:
    def __init__(self, unit: int, keeps: int = 0) -> None:
        groups = [_Group([Line(n, keeps) for n in lines_of(unit, gth)]) for gth in (False, True)]
        self._state = _State(groups[0], groups[1])
        self.left_out: Counter[str] = Counter()

    @property
    def lines(self) -> list[Line]:
        return self._state.regular.lines + self._state.gth.lines

    @property
    def running(self) -> bool:
        return self._state.regular.running or self._state.gth.running

    @property
    def now(self) -> int:
        return self._state.now

    def apply(self, message: Message) -> None:
        assert isinstance(message, feed.FeedMessage)
        self._state.now = parse_time(message.ts)
        match message:
            case feed.Quote():
                self._quote(message)
            case feed.Trade():
                self._trade(message)
            case feed.Correction():
                self._correction(message)
            case feed.Status():
                self._status(message)
            case feed.Opened():
                root, series = self._find(message.symbol)
                series.trading = True
                self._publish(root, series)
            case feed.Listing():
                root, series = self._find(message.symbol)
                series.listed = message.active
                self._publish(root, series)
            case feed.IndexValue(is_close=True):
                self._index_close(message)
            case feed.IndexValue():
                value = m.IndexValue(message.underlying, round_index(billionths(message.value)))
                self._send(self._state.gth.running, _LAST_LINE, message.underlying, value)
            case feed.Summary():
                self._summary(message)

    def check_lines(self, ts: int) -> None:
        """Send Line Integrity on each line that is between its start and its end of day."""
        for group in (self._state.regular, self._state.gth):
            for line in group.lines if group.running else ():
                line.mark(ts, m.LINE_INTEGRITY)

    def flush(self) -> list[Datagram]:
        """The blocks of all that has been applied. Numbers do not depend on when this is called."""
        return [datagram for line in self.lines if line.unsent for datagram in line.flush()]

    def _find(self, symbol: str) -> tuple[_Root, Series]:
        root = self._state.roots[root_of(symbol)]
        if symbol not in root.series:
            root.series[symbol] = Series(symbol)
        return root, root.series[symbol]

    def _quote(self, quote: feed.Quote) -> None:
        root, series = self._find(quote.symbol)
        bid_size, offer_size = self._size(quote.bid_qty), self._size(quote.ask_qty)
        series.sides = (billionths(quote.bid), bid_size, billionths(quote.ask), offer_size)
        self._publish(root, series)

    def _publish(self, root: _Root, series: Series) -> None:
        if series.trading:
            series.closing = series.sides
            if series.sides != EMPTY:
                series.quoted = True
            if not self._send_quote(root, series, m.REGULAR, series.sides):
                self._send_quote(root, series, m.REGULAR, EMPTY)  # leave no stale price
        elif series.listed and root.status.state in ("open", "halted"):
            type = m.HALTED if root.status.state == "halted" else m.ROTATION
            self._send_quote(root, series, type, EMPTY)
        else:
            self._send_quote(root, series, m.REGULAR, EMPTY)

    def _send_quote(self, root: _Root, series: Series, type: str, sides: Sides) -> bool:
        if series.sent == (type, sides):
            return True
        quote = series.quote(type, sides)
        if sent := self._send(root.in_gth, place_of(quote.series), series.symbol, quote):
            series.sent = (type, sides)
        return sent

    def _trade(self, trade: feed.Trade) -> None:
        self._state.unsummarised.add(trade.symbol)
        if is_flex(trade.symbol):
            self._send(trade.session == "gth", _LAST_LINE, trade.symbol, texts.of_trade(trade))
        else:
            self._sale(trade.session == "gth", trade, trade.condition, trade.price)

    def _correction(self, fix: feed.Correction) -> None:
        """A cancel has no date, so one of an earlier day would be taken for today's."""
        if is_flex(fix.symbol) or fix.trade_date != self._state.trade_date:
            self._text(fix.symbol, texts.of_correction(fix))
            return
        gth = fix.session == "gth" and self._state.gth.running
        self._sale(gth, fix, fix.cancel_type, fix.price)
        if fix.new_price is not None:
            is_apart = fix.condition in m.OUTSIDE_THE_RANGE
            type = fix.condition if is_apart else m.LATE_REPORTS[fix.cancel_type]
            self._sale(gth, fix, type, fix.new_price)

    def _sale(self, gth: bool, of: feed.Trade | feed.Correction, type: str, price: Decimal) -> None:
        osi = osi_of(of.symbol)
        sale = m.LastSale(osi, type, self._size(of.qty), billionths(price))
        self._send(gth, place_of(osi), of.symbol, sale)

    def _text(self, symbol: str, text: m.Text) -> None:
        gth = self._state.gth.running and not self._state.regular.running
        self._send(gth, _LAST_LINE, symbol, text)

    def _index_close(self, close: feed.IndexValue) -> None:
        """As text, since category Y has no mark for a close and would pass for a live value."""
        was_running = self.running
        self._text(close.underlying, texts.of_index_close(close))
        if not was_running:
            self._stop(self._state.regular)

    def _summary(self, day: feed.Summary) -> None:
        is_today = day.trade_date == self._state.trade_date
        if is_flex(day.symbol) or not is_today:
            self._text(day.symbol, texts.of_summary(day))
        if not is_flex(day.symbol):
            _, series = self._find(day.symbol)
            if is_today:
                series.summary = day
            elif day.trade_date == series.closed_on:  # today's net change starts from it
                series.close = billionths(day.close)
        if is_today:
            self._state.unsummarised.discard(day.symbol)
        self._end_day_if_over()

    def _status(self, status: feed.Status) -> None:
        state = self._state
        root = state.roots.setdefault(status.root, _Root(status))
        if root.in_gth != (status.session == "gth") or status.state in ("closed", "queuing"):
            for series in root.series.values():  # withdrawn on the lines that showed them
                self._send_quote(root, series, m.REGULAR, EMPTY)
        if status.trade_date != state.trade_date:
            self._end_day()
            state.trade_date = status.trade_date
        seamless = trades_on(root.status, status)
        root.status = status
        if status.session is not None:
            state.unfinished.add(status.root)
            self._started(root.in_gth)
        for series in root.series.values():
            series.trading &= seamless
            self._publish(root, series)
        if not any(each.in_gth for each in state.roots.values()):
            self._stop(state.gth)
        if status.reason == "day_ended":
            state.unfinished.discard(status.root)
            self._end_day_if_over()

    def _end_day_if_over(self) -> None:
        if not self._state.unfinished and not self._state.unsummarised:
            self._end_day()

    def _end_day(self) -> None:
        state = self._state
        every = [series for root in state.roots.values() for series in root.series.values()]
        if active := [series for series in every if series.quoted or series.summary]:
            self._control(self._started(False), m.Control(m.START_OF_SUMMARIES))
            for series in active:
                volume = self._size(series.summary.volume) if series.summary else 0
                summary = series.end_day(state.trade_date, volume)
                self._send(False, place_of(summary.series), series.symbol, summary)
            self._control(state.regular, m.Control(m.END_OF_SUMMARIES))
        self._stop(state.regular)
        for root in state.roots.values():
            root.series = {symbol: each for symbol, each in root.series.items() if each.listed}
        for names in (state.unfinished, state.unsummarised, state.unfit):
            names.clear()

    def _started(self, gth: bool) -> _Group:
        """That group of lines, after a Start of Day if it needs one."""
        group = self._state.gth if gth else self._state.regular
        if not group.running:
            group.running = True
            for line in group.lines:
                line.restart(self.now, m.START_OF_DAY, 0)
        return group

    def _stop(self, group: _Group) -> None:
        if group.running:
            self._control(group, m.Control(m.END_OF_DAY, participant=m.OPRA))
            group.running = False

    def _control(self, group: _Group, control: m.Control) -> None:
        for line in group.lines:
            line.send(self.now, control)

    def _send(self, gth: bool, place: int, symbol: str, message: m.Message) -> bool:
        """What OPRA cannot hold is left out, and a text says so once a day for each symbol."""
        lines, weekday = self._started(gth).lines, self._state.trade_date.isoweekday()
        try:
            lines[place].send(self.now, message, weekday)
        except Unfit as error:
            self.left_out["messages whose symbol or price OPRA cannot hold were left out"] += 1
            if symbol not in self._state.unfit:
                self._state.unfit.add(symbol)
                text = ascii(f"NOT SENT {symbol}: {error}")[1:-1]
                lines[_LAST_LINE].send(self.now, m.Text(text[:LONGEST_TEXT]), weekday)
            return False
        return True

    def _size(self, contracts: int) -> int:
        if contracts > U32_MAX:
            self.left_out[f"sizes were sent as OPRA's largest, {U32_MAX:,}"] += 1
        return min(contracts, U32_MAX)

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode(self._state)

    def restore(self, saved: bytes) -> None:
        self._state = msgspec.msgpack.decode(saved, type=_State)
