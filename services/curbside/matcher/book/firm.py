"""A member firm, as one matching unit knows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from curbside.rulebook.firm_settings import FirmRules

if TYPE_CHECKING:
    from curbside.matcher.book.custom import CustomOrder
    from curbside.matcher.book.order import Order


class Firm:
    def __init__(self, name: str, rules: FirmRules | None, is_market: bool = False) -> None:
        self.name = name
        self.is_market = is_market  # the recorded market, which is no member
        self.rules = rules  # None if the configuration does not name the firm
        self.orders: dict[str, Order] = {}
        self.custom_orders: dict[str, CustomOrder] = {}  # its complex and FLEX orders
        self.lockouts: list[str | None] = []  # underlyings; None stands for all of them
        self.desk_lockouts: list[str | None] = []  # those of them that only the desk can lift

    def holds(self, id: str) -> bool:
        return id in self.orders or (bool(self.custom_orders) and id in self.custom_orders)
