"""Orders, prices and settings, as the reference book sees them."""

from collections import Counter
from dataclasses import dataclass, field

MARKET = "*market"
CENT = 10_000_000
TICKS = [cents * CENT for cents in (*range(5, 300, 5), *range(300, 1000, 10))]


@dataclass(frozen=True)
class Settings:
    allocation: dict[str, str]  # by session
    opening_allocation: str | None
    overlays: tuple[str, ...]
    lmm: tuple[str, ...]
    max_width: int
    collar: int
    protections: bool
    fat_finger: int
    drill_buffer: int
    drill_steps: bool
    cancel_on_halt: tuple[str, ...]
    mdc_always_decrements: tuple[str, ...]
    unappointed: tuple[str, ...]


@dataclass(eq=False)
class Order:
    firm: str
    id: str | None  # None for a quote
    buy: bool
    total: int
    limit: int | None  # None for a market order
    capacity: str = "M"
    tif: str = "day"
    sessions: str = "rth"
    expire_at: int | None = None
    stop: int | None = None
    min_qty: int = 0
    max_floor: int = 0
    mtp: str | None = None
    preferred: str | None = None
    single_adjust: bool = False
    aon: bool = False
    post_only: bool = False
    cancel_back: bool = False
    iso: bool = False

    leaves: int = 0
    arrival: int = 0
    time: int = 0
    held: bool = False  # an on-close order, before its time
    price: int | None = None  # where it is ranked; None while it is out of the book
    shown: int = 0
    raised_from: int = 0  # the Max Floor that holds until the next refill
    small: bool = False  # as it began to trade
    adjusted: bool = False
    cap: int | None = None  # the price that a single-adjust order once locked
    drill: int | None = None
    drill_ends: int | None = None

    @property
    def name(self):
        return self.firm, self.id, "buy" if self.buy else "sell"

    @property
    def all_or_none(self):
        return self.aon or self.tif == "fok"

    @property
    def bound(self):
        """The worst price that it will take; infinite for a market order."""
        if self.limit is None:
            return float("inf") if self.buy else float("-inf")
        return self.cap or self.limit

    @property
    def display(self):
        floor = self.raised_from or self.max_floor or self.leaves
        return 0 if self.aon else min(floor, self.leaves)

    @property
    def features(self):
        """Those of its features that the streams switch off."""
        has = {
            "quote": self.id is None and self.firm != MARKET,
            "gtc": self.tif == "gtc",
            "market": self.limit is None,
            "close": self.tif == "close",
            "stop_limit": self.stop and self.limit,
            "reserve": self.max_floor,
            "aon": self.aon,
            "mtp": self.mtp,
            "post_only": self.post_only,
        }
        return {name for name in has if has[name]}

    def keenness(self, price):
        """Higher for a higher bid, or for a lower offer."""
        return price if self.buy else -price

    def accepts(self, price):
        return self.keenness(price) <= self.keenness(self.bound)

    def mildest(self, *prices):
        return min((price for price in prices if price is not None), key=self.keenness)

    def trades_in(self, session):
        allowed = {"rth": ["rth"], "rth_curb": ["rth", "curb"], "all": ["gth", "rth", "curb"]}
        return session in allowed[self.sessions]


@dataclass
class Outcome:
    """What one step did. Contracts are totalled, so the order of the reports does not matter."""

    fills: Counter = field(default_factory=Counter)  # by order and price
    cancels: Counter = field(default_factory=Counter)  # by order and reason
    rejects: list = field(default_factory=list)
    bbo: tuple = (None, 0, None, 0)


def by_time(orders):
    return sorted(orders, key=lambda order: order.time)


def best(prices, buy):
    """The highest bid or the lowest offer; None if there is none."""
    return (max if buy else min)((price for price in prices if price is not None), default=None)
