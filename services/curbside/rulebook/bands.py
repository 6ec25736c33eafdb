"""Amounts that depend on a price: ticks, widths and buffers."""

from typing import Final

from curbside.rulebook.rounding import round_up
from curbside_schemas.prices import DOLLAR, parse_price

MAX_PRICE: Final = 1_000_000_000_000_000  # exclusive: a million dollars


class Bands:
    """From each price upwards, a fixed amount or a percentage of the price."""

    def __init__(self, setting: object) -> None:
        rows = setting if isinstance(setting, list) else [["0", setting]]
        self.floors: list[int] = []
        self.amounts: list[int] = []
        self.is_percent: list[bool] = []
        for row in rows:
            if not isinstance(row, list) or len(row) != 2:
                raise ValueError('give one figure, or bands such as [["0", "0.05"], ["3", "0.10"]]')
            amount = str(row[1])
            self.floors.append(parse_price(str(row[0])))
            self.amounts.append(parse_price(amount.removesuffix("%")))
            self.is_percent.append(amount.endswith("%"))
        if self.floors[:1] != [0] or self.floors != sorted(set(self.floors)):
            raise ValueError("bands must start from 0 and rise")
        if min(self.amounts) < 0:
            raise ValueError("an amount cannot be negative")

    def band_of(self, price: int) -> int:
        band = len(self.floors) - 1
        while band and price < self.floors[band]:
            band -= 1
        return band

    def at(self, price: int) -> int:
        band = self.band_of(price)
        if self.is_percent[band]:
            return price * self.amounts[band] // (100 * DOLLAR)
        return self.amounts[band]


class Ticks(Bands):
    """Minimum increments (Rule 5.4). A price's own band picks its tick."""

    def __init__(self, setting: object) -> None:
        super().__init__(setting)
        if any(self.is_percent) or 0 in self.amounts:
            raise ValueError("a tick must be a price above zero")
        if any(floor % tick for floor, tick in zip(self.floors, self.amounts, strict=True)):
            raise ValueError("each band must start on a multiple of its own tick")

    def allows(self, price: int) -> bool:
        return 0 < price < MAX_PRICE and price % self.amounts[self.band_of(price)] == 0

    def floor(self, price: int) -> int:
        """The highest valid price at or below `price`; 0 if there is none."""
        return max(price - price % self.at(price), 0)

    def ceiling(self, price: int) -> int:
        """The lowest valid price at or above `price`."""
        price = max(price, 1)
        rounded = round_up(price, self.at(price))
        following = self.band_of(price) + 1
        if following < len(self.floors):
            return min(rounded, self.floors[following])  # the next band starts on a valid price
        return rounded

    def short_of(self, price: int, buy: bool) -> int:
        """The nearest valid bid below `price`, or offer above it; 0 if there is none."""
        nearest = self.floor(price - 1) if buy else self.ceiling(price + 1)
        return nearest if nearest < MAX_PRICE else 0
