"""What the tables of one recording share: the rulebook, and the options that they have met."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cache

from curbside.errors import InputError
from curbside.rulebook.config import load_rulebook
from curbside.rulebook.editions import Rulebook
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.table.classes import Classes
from curbside.tools.market.table.layouts import Layout


class AllTables:
    def __init__(self) -> None:
        self.rulebook: Callable[[], Rulebook] = cache(load_rulebook)  # a log may bring its own
        self.mapped: set[str] = set()  # the fields of --market-column that some table has
        self.given: set[str] = set()  # the fields of --market-value that some table lacks
        self.has_plain_table = False
        self._classes: Classes | None = None
        self._moved: tuple[str, date] | None = None  # the first table that --market-at moves

    @property
    def classes(self) -> Classes:
        if self._classes is None or self._classes.rulebook is not self.rulebook():
            self._classes = Classes(self.rulebook())
        return self._classes

    def move(self, name: str, day: date) -> None:
        """Several days' quotes at one time would only replace each other."""
        first, its_day = self._moved = self._moved or (name, day)
        if day != its_day:
            raise InputError(
                f"--market-at is for one snapshot, but {first} is of {its_day} and {name} is of "
                f"{day}; name one day's files"
            )

    def check_options(self, options: MarketOptions) -> None:
        """Each is for the tables that it fits, so only one that fits none is a mistake."""
        for name, heading in options.columns.items():
            if name not in self.mapped:
                raise InputError(
                    f"--market-column {name}={heading}: no table of the recording has that column"
                )
        for name, value in options.values.items():
            if name not in self.given:
                raise InputError(
                    f"--market-value {name}={value}: no table of the recording needs it. To put "
                    f"it in place of a column, add --market-column {name}="
                )

    def options_for(self, layout: Layout, options: MarketOptions) -> MarketOptions:
        """Among plain tables, a vendor's keeps its own zone and units."""
        if layout.vendor and self.has_plain_table:
            return replace(options, zone=None, scale=None, strike_scale=None)
        return options
