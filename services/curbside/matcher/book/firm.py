"""A member firm, as one matching unit knows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from curbside.rulebook.firm_settings import FirmRules

if TYPE_CHECKING:
    from curbside.matcher.book.custom import CustomOrder
    from curbside.matcher.book.order import Order
    from curbside.matcher.risk.monitor import Monitor


class Firm:
    def __init__(self, name: str, rules: FirmRules | None, is_market: bool = False) -> None:
        self.name = name
        self.is_market = is_market  # the recorded market, which is no member
        self.rules = rules  # None if the configuration does not name the firm
        self.orders: dict[str, Order] = {}
        self.custom_orders: dict[str, CustomOrder] = {}  # its complex and FLEX orders
        self.lockouts: list[str | None] = []  # underlyings; None stands for all of them
        self.desk_lockouts: list[str | None] = []  # those of them that only the desk can lift
        self.risk_lockouts: list[str | None] = []  # those of them that a risk limit set
        self.monitor: Monitor | None = None  # its risk counters, if it has limits
        self.checks_orders = False  # whether it has a largest order, or guards against duplicates
        self.last_order = ""  # its symbol, size and price, if the firm guards against duplicates
        self.repeats = 0  # how many orders in a row have been the same as that one, itself included

    def holds(self, id: str) -> bool:
        return id in self.orders or (bool(self.custom_orders) and id in self.custom_orders)

    def lock_out(self, underlying: str | None, by_desk: bool = False) -> None:
        if underlying not in self.lockouts:
            self.lockouts.append(underlying)
        if by_desk and underlying not in self.desk_lockouts:
            self.desk_lockouts.append(underlying)
