"""A member firm, as one matching unit knows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from curbside.rulebook.settings import FirmRules

if TYPE_CHECKING:
    from curbside.matcher.book.order import Order


class Firm:
    def __init__(self, name: str, rules: FirmRules | None) -> None:
        self.name = name
        self.rules = rules  # None if the configuration does not name the firm
        self.orders: dict[str, Order] = {}
        self.lockouts: list[str | None] = []  # underlyings; None stands for all of them
