"""Tells a plan which firms its trades would trip (Rule 5.34(c)). It counts nothing for good."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.instrument import Instrument
from curbside.matcher.book.interest import Interest
from curbside.matcher.risk.counter import Counter


class Forecast:
    """For a plan within one underlying, from which any trip therefore removes the firm."""

    def __init__(self) -> None:
        self.added: dict[Counter, int] = {}
        self.tripped: set[str] = set()

    def copy(self) -> "Forecast":
        other = Forecast()
        other.added, other.tripped = self.added.copy(), self.tripped.copy()
        return other

    def trade(
        self,
        taker: Interest,
        maker: Interest,
        where: Instrument,
        price: int,
        qty: int,
        taker_cut: int = 0,
    ) -> None:
        """Suppose a trade, after MTP has taken `taker_cut` off the taker's size."""
        if taker.firm.monitor is not None:
            charges = taker.firm.monitor.charges(taker, maker, where, price, qty, taker_cut)
            self.charge(taker.firm, charges)
        if maker.firm.monitor is not None:
            self.charge(maker.firm, maker.firm.monitor.charges(maker, taker, where, price, qty))

    def charge(self, firm: Firm, charges: list[tuple[Counter, int]]) -> None:
        for counter, amount in charges:
            self.added[counter] = self.added.get(counter, 0) + amount
            if counter.total + self.added[counter] >= counter.limit:
                self.tripped.add(firm.name)

    def has_tripped(self, firm: Firm) -> bool:
        return firm.name in self.tripped
