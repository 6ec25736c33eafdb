"""Counts one firm's executions against its risk limits (Rule 5.34(c)).

A limit has three moments, and each has its module:

1. Counting. `EventWriter` shows every trade that it prints to the monitors of the two firms, so no
   way of trading can escape the count. A counter that reaches its limit is noted in `Unit.trips`,
   and nothing else changes, since the trade may be one leg of several.
2. Enforcing. Whatever trades calls `trips.enforce_limits` after each execution. That locks the firm
   out and cancels its interest, before anything else can match.
3. Foreseeing. A plan of several executions must know which of them a trip will prevent.
   `forecast.py` asks the monitor what each would add, so the forecast and the count cannot differ.

A firm with no limits has no monitor, and costs a trade one test for None.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.instrument import Instrument
from curbside.matcher.book.interest import Interest
from curbside.matcher.risk.counter import Counter
from curbside.rulebook.firm_settings import FirmRules
from curbside.rulebook.risk_settings import EACH_UNDERLYING, ONE, RiskLimit
from curbside.rulebook.rounding import divide_up

if TYPE_CHECKING:
    from curbside.matcher.unit import Unit


class Trip(NamedTuple):
    firm: Firm
    counter: Counter
    trade_id: int | None  # None if it was a rule change that brought the limit down


class Monitor:
    def __init__(self, unit: Unit, firm: Firm, rules: FirmRules) -> None:
        self.unit = unit
        self.firm = firm
        self.limits = rules.risk
        self.counting = rules.risk_counting
        # By underlying, made when first needed. The firm-wide ones are under None.
        self.levels: dict[str | None, list[Counter]] = {}

    def level(self, underlying: str | None) -> list[Counter]:
        """The counters of one underlying, or the firm-wide ones."""
        if underlying not in self.levels:
            self.levels[underlying] = [
                Counter(underlying, limit, self.counting.rolling)
                for limit in self._limits_at(underlying)
            ]
        return self.levels[underlying]

    def levels_in_order(self) -> list[str | None]:
        """The order must not depend on which was made first, which a snapshot does not keep."""
        levels: list[str | None] = [*sorted([each for each in self.levels if each is not None])]
        return [*levels, None]

    def _limits_at(self, underlying: str | None) -> list[RiskLimit]:
        named = [limit for limit in self.limits if limit.underlying == underlying]
        if underlying is None or (named and self.counting.named_displaces):
            return named
        return named + [limit for limit in self.limits if limit.underlying == EACH_UNDERLYING]

    def count(
        self, order: Interest, contra: Interest, where: Instrument, price: int, qty: int
    ) -> None:
        for counter, amount in self.charges(order, contra, where, price, qty):
            self.add(counter, amount, self.unit.writer.trade_id)

    def add(self, counter: Counter, amount: int, trade_id: int | None) -> None:
        was_reached = counter.is_reached
        counter.add(amount, self.unit.now)
        if counter.is_reached and not was_reached:
            self.unit.trips.append(Trip(self.firm, counter, trade_id))

    def charges(
        self,
        order: Interest,
        contra: Interest,
        where: Instrument,
        price: int,
        qty: int,
        cut: int = 0,
    ) -> list[tuple[Counter, int]]:
        """What a trade adds to each counter, once MTP has taken `cut` off the order's size."""
        if not self._counts(order, contra, where):
            return []
        root = where.root
        multiplier = root.spec.multiplier if self.counting.multiplier else 1
        size = (order.qty - cut) * _contracts_per_unit(order, where)
        amounts = {
            "volume": qty * ONE,
            "count": ONE,
            "notional": abs(price) * qty * multiplier,
            "percent": divide_up(100 * ONE * qty, size),  # up, so that three thirds make 100
        }
        charges = []
        for counter in self.level(root.spec.underlying) + self.level(None):
            if counter.kind != "trips":
                counter.age(self.unit.now, root.day.trade_date)
                charges.append((counter, amounts[counter.kind]))
        return charges

    def _counts(self, order: Interest, contra: Interest, where: Instrument) -> bool:
        counting = self.counting
        if order.id is None and not counting.quotes:
            return False
        if not counting.complex and order.symbol != where.symbol:
            return False
        return counting.auctions or not self._is_auction(order, contra)

    def _is_auction(self, order: Interest, contra: Interest) -> bool:
        """An auction's order trades only as the auction ends."""
        parties = (order.number, contra.number)
        return any(auction.order.number in parties for auction in self.unit.auctions.values())


def _contracts_per_unit(order: Interest, where: Instrument) -> int:
    """A complex order counts leg by leg, and its size in a leg goes by that leg's ratio.

    The ratio is read from the strategy's symbol, since a FLEX strategy has no series for legs.
    """
    if order.symbol != where.symbol:
        for leg in order.symbol.split(","):
            ratio, _, symbol = leg.partition("*")
            if symbol == where.symbol.replace(" ", ""):
                return abs(int(ratio))
    return 1
