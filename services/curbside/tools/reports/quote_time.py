"""Measures how long each series was open on a trade date, and each firm quoted it."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Final, NamedTuple

from curbside.matcher.book.order import trades_in
from curbside.rulebook import reasons
from curbside.tools.reports.quote_switches import QuoteSwitches
from curbside.tools.reports.spans import Spans
from curbside_schemas import events
from curbside_schemas.osi import root_of
from curbside_schemas.values import Designation, Session

_SWITCHES: Final = (reasons.SWITCHED_OFF.code, reasons.SWITCHED_ON.code)


class Period(NamedTuple):
    """A session of the day. Around a holiday a trade date has several GTH sessions."""

    session: Session
    number: int


@dataclass
class _Quote:
    sessions: Designation
    bid: bool
    ask: bool
    since: int
    cause: int
    switched_off: bool = False


@dataclass
class _Series:
    open: bool = False
    since: int = 0
    quotes: dict[str, _Quote] = field(default_factory=dict)


@dataclass
class _Root:
    status: events.Status | None = None
    period: Period | None = None  # None outside the sessions of the trade date
    begun: Counter[Session] = field(default_factory=Counter)
    series: dict[str, _Series] = field(default_factory=dict)


class QuoteTime:
    """All times are nanoseconds."""

    def __init__(self, trade_date: date, switches: QuoteSwitches) -> None:
        self.trade_date = trade_date
        self._switches = switches
        self.open = defaultdict[tuple[str, Period], Spans](Spans)  # by symbol
        self.quoted = defaultdict[tuple[str, str, Period], Spans](Spans)  # by firm and symbol
        # By firm and root: when it first had one side at least in an open series.
        self.first_quoted: dict[tuple[str, str, Period], int] = {}
        self.ever_quoted: set[tuple[str, str]] = set()  # firm and root, up to the end of the day
        self.add_ons: set[str] = set()
        self._roots: dict[str, _Root] = {}

    def add(self, event: events.Event) -> None:
        match event:
            case events.Quoted():
                self._quote(event)
            case events.Trade():
                if event.buy_id is None and not event.buy_leaves:
                    self._withdraw(event, event.buy_firm, True)
                if event.sell_id is None and not event.sell_leaves:
                    self._withdraw(event, event.sell_firm, False)
            case events.Cancelled(id=None, leaves=0):
                self._withdraw(event, event.firm, event.side == "buy")
            case events.Restated(id=None) if event.reason in _SWITCHES:
                if (quote := self._count_quote(event.symbol, event.firm, event.ts)) is not None:
                    quote.switched_off = event.reason == reasons.SWITCHED_OFF.code
            case events.Opened():
                self._set_open(event.symbol, True, event.ts)
            case events.Listing():
                self._listing(event)
            case events.Status():
                self._status(event)

    def finish(self, ts: int) -> None:
        for root in self._roots.values():
            for symbol in root.series:
                self._set_open(symbol, False, ts)

    def _find(self, symbol: str) -> tuple[_Root, _Series]:
        root = self._roots[root_of(symbol)]
        if symbol not in root.series:
            root.series[symbol] = _Series()
        return root, root.series[symbol]

    def _quote(self, event: events.Quoted) -> None:
        root, series = self._find(event.symbol)
        self._count_quote(event.symbol, event.firm, event.ts)
        bid, ask = event.bid_qty > 0, event.ask_qty > 0
        series.quotes[event.firm] = _Quote(event.sessions, bid, ask, event.ts, event.cause)
        if (bid or ask) and root.status and root.status.trade_date <= self.trade_date:
            self.ever_quoted.add((event.firm, root.status.root))

    def _withdraw(self, event: events.Trade | events.Cancelled, firm: str, bid: bool) -> None:
        if (quote := self._count_quote(event.symbol, firm, event.ts)) is not None:
            quote.bid, quote.ask = quote.bid and not bid, quote.ask and bid

    def _count_quote(self, symbol: str, firm: str, ts: int) -> _Quote | None:
        root, series = self._find(symbol)
        quote, period = series.quotes.get(firm), root.period
        if quote is None:
            return None
        since, quote.since = quote.since, ts
        if ts == since or not series.open or quote.switched_off:
            return quote
        if period and trades_in(quote.sessions, period.session):
            if quote.bid or quote.ask:
                key = firm, root_of(symbol), period
                self.first_quoted[key] = min(since, self.first_quoted.get(key, since))
            if quote.bid and quote.ask:
                self.quoted[firm, symbol, period].add(since, ts)
        return quote

    def _set_open(self, symbol: str, is_open: bool, ts: int) -> None:
        root, series = self._find(symbol)
        for firm in series.quotes:
            self._count_quote(symbol, firm, ts)
        if series.open and root.period and ts > series.since:
            self.open[symbol, root.period].add(series.since, ts)
        series.open, series.since = is_open, ts

    def _listing(self, event: events.Listing) -> None:
        root, _ = self._find(event.symbol)
        if not event.active:
            self._set_open(event.symbol, False, event.ts)
            del root.series[event.symbol]
        elif event.add_on and root.status and root.status.trade_date == self.trade_date:
            self.add_ons.add(event.symbol)

    def _status(self, status: events.Status) -> None:
        root = self._roots.setdefault(status.root, _Root())
        was, root.status = root.status, status
        # Rule 5.31(d)(3): RTH flows into Curb. At any other change each series must open again.
        seamless = was is not None and was.state == status.state == "open"
        for symbol, series in root.series.items():
            self._set_open(symbol, series.open and seamless and status.session == "curb", status.ts)
        if status.session is None or status.trade_date != self.trade_date:
            root.period = None
        elif root.period is None or root.period.session != status.session:
            root.begun[status.session] += 1
            root.period = Period(status.session, root.begun[status.session])
            for series in root.series.values():
                for quote in series.quotes.values():
                    quote.switched_off = self._switches.sleeps(
                        quote.cause, status.root, status.session
                    )
