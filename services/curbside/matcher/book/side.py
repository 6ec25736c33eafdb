"""The bids or the offers of one series."""

from curbside.matcher.book.level import Level
from curbside.matcher.book.order import Order


class BookSide:
    """A price of 0 stands for an empty side throughout."""

    def __init__(self, buy: bool) -> None:
        self.buy = buy
        self.levels: list[Level] = []  # worst first, since most changes are near the best
        self.aons: dict[int, Order] = {}  # never shown, so kept apart from the levels
        self.quotes: dict[str, Order] = {}  # by firm, whether or not they are in the levels
        self.recorded: Order | None = None  # while its price stands, even if none of it is left
        self.away = 0
        # Every change to a series reads both sides' tops, and in a large book each hop is slow.
        self.top: Level | None = None
        self.best = 0

    def add(self, order: Order) -> None:
        level, price = self.top, order.price
        if level is None or self.better(price, self.best):
            level = self.top = Level(price)
            self.best = price
            self.levels.append(level)
        elif price != self.best:
            index = self._position(price)
            level = self.levels[index]
            if level.price != price:
                level = Level(price)
                self.levels.insert(index, level)
        level.add(order)

    def remove(self, order: Order, level: Level) -> None:
        level.remove(order)
        if level.first is not None:
            return
        if level is self.top:
            self.levels.pop()
            top = self.top = self.levels[-1] if self.levels else None
            self.best = 0 if top is None else top.price
        else:
            del self.levels[self._position(level.price)]

    def level_at(self, price: int) -> Level | None:
        index = self._position(price)
        if index < len(self.levels) and self.levels[index].price == price:
            return self.levels[index]
        return None

    def _position(self, price: int) -> int:
        """How many levels are worse than `price`."""
        low, high = 0, len(self.levels)
        while low < high:
            middle = (low + high) // 2
            if self.better(price, self.levels[middle].price):
                low = middle + 1
            else:
                high = middle
        return low

    def better(self, price: int, other: int) -> bool:
        return price > other if self.buy else price < other

    def best_of(self, price: int, other: int) -> int:
        if price and (not other or self.better(price, other)):
            return price
        return other

    @property
    def best_qty(self) -> int:
        return 0 if self.top is None else self.top.shown

    @property
    def national_best(self) -> int:
        return self.best_of(self.best, self.away)
