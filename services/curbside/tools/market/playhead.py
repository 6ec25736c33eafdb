"""A place in a recording, for an exchange whose clock is driven from elsewhere."""

from collections import OrderedDict
from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from curbside.tools.files.account import Account
from curbside.tools.files.merge import Merged
from curbside.tools.inspection.words import moment
from curbside.tools.market.recorded_market import RecordedMarket
from curbside_schemas import inputs
from curbside_schemas.osi import parse_symbol, root_of
from curbside_schemas.times import NEVER, to_eastern
from curbside_schemas.values import Record

# Returns why the exchange had no use for the record, if that is known.
Submit = Callable[[Record], str | None]

# These are over as soon as they have happened. The rest stand until the next of their kind.
_PASSING: Final = (
    *(inputs.MarketTrade, inputs.AwayTrade),
    *(inputs.CmeCircuitBreaker, inputs.MarketDecline),
)
_SUBJECTS: Final = ("symbol", "underlying", "product", "contract", "root", "expiry")


class Cue(NamedTuple):
    """A record that has been counted as used in an account, unless it is an extra one."""

    record: Record
    account: Account | None

    def pass_over(self, why: str) -> None:
        account = self.account
        if account is not None:
            account.used -= 1
            if not account.count_again(why, 1):
                when, symbol = moment(self.record.ts), getattr(self.record, "symbol", None)
                account.add_reason(why, 1, f"{when}: {symbol}" if symbol else when)


class Playhead:
    def __init__(self, market: RecordedMarket) -> None:
        self.market = market
        self.lost = 0  # records that were skipped, and can no longer be put up
        self._merged = Merged([], market.options.reading, market)
        self._records: Iterator[Record] = iter(self._merged)
        self._next = next(self._records, None)
        # The last skipped record on each subject, and why it was skipped.
        self._skipped: OrderedDict[object, tuple[Cue, str]] = OrderedDict()

    @property
    def next_ts(self) -> int:
        """NEVER once the recording has ended."""
        return NEVER if self._next is None else self._next.ts

    @property
    def has_skipped(self) -> bool:
        """Whether any skipped record may still be put up."""
        return bool(self._skipped)

    def play_one(self, submit: Submit) -> None:
        record, self._next = self._next, None
        if record is not None:
            self._merged.account_for(record, submit(record))
            self._next = next(self._records, None)

    def pass_to(self, ts: int, why: str) -> None:
        """Skip what came before `ts`. What still stands of it is the first to be taken."""
        while self.next_ts < ts:
            self._skip(self._take_next(), why)

    def take(self, now: int, most: int) -> list[Cue]:
        """What is due, for a caller that plays it a little later, or else gives it back."""
        cues: list[Cue] = []
        while len(cues) < most and (cue := self._take_standing(now)) is not None:
            cues.append(cue)
        while len(cues) < most and self.next_ts <= now:
            cues.append(self._take_next())
        return cues

    def give_back(self, cues: list[Cue], why: str) -> None:
        """Skip the records that were last taken."""
        for cue in cues:
            self._skip(cue, why)

    def _take_next(self) -> Cue:
        assert self._next is not None
        cue = Cue(self._next, self._merged.counts_in)
        self.play_one(lambda record: None)
        return cue

    def _skip(self, cue: Cue, why: str) -> None:
        if not isinstance(cue.record, _PASSING):
            subject = _subject(cue.record)
            earlier = self._skipped.get(subject)
            self._skipped[subject] = cue, why
            if earlier is None:
                return
            cue, why = earlier
        cue.pass_over(why)
        self.lost += 1

    def _take_standing(self, ts: int) -> Cue | None:
        while self._skipped:
            _, (cue, why) = self._skipped.popitem(last=False)
            if self._still_stands(cue.record, ts):
                cue.record.ts = ts
                return cue
            cue.pass_over(why)
        return None

    def _still_stands(self, record: Record, ts: int) -> bool:
        hours = self.market.hours
        if isinstance(record, inputs.MarketQuote):
            root = root_of(record.symbol)
            session = hours.session_at(root, ts)
            return session is not None and session.queues <= record.ts
        if isinstance(record, inputs.ListRoots | inputs.SettlementValue):
            return True
        if isinstance(record, inputs.ListSeries) and not _may_have_expired(record.symbol, ts):
            return True
        # Given a new time, an index close would be taken for today's.
        return not isinstance(record, inputs.IndexClose) and hours.day_begins(ts) <= record.ts


def _may_have_expired(symbol: str, ts: int) -> bool:
    """An AM-settled series stops trading on the day before its expiry."""
    osi = parse_symbol(symbol)
    return osi is None or (osi.expiry - to_eastern(ts).date()).days <= 1


def _subject(record: Record) -> object:
    """What a later record must be about to take this one's place."""
    if isinstance(record, inputs.ListRoots):
        return tuple(record.roots)
    return type(record), *[getattr(record, name, None) for name in _SUBJECTS]
