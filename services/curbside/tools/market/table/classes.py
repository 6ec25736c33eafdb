"""What the rulebook knows of a root and a table leaves out: its underlying, and its close."""

from datetime import date, time
from functools import cached_property
from typing import NamedTuple

from curbside.rulebook.business_days import BusinessDays
from curbside.rulebook.editions import Rulebook
from curbside.tools.market.hours import Hours
from curbside.tools.market.roots import default_settings
from curbside_schemas.times import at_eastern


class Underlying(NamedTuple):
    name: str
    is_index: bool


class Closes(NamedTuple):
    rth: int
    day: int  # the end of Curb, for a root that has it


class Classes:
    def __init__(self, rulebook: Rulebook) -> None:
        self.rulebook = rulebook
        self.days = BusinessDays(rulebook.latest)

    @cached_property
    def _hours(self) -> Hours:
        return Hours(self.rulebook)

    def underlying_of(self, root: str) -> Underlying:
        if (rules := self.rulebook.latest.roots.get(root)) is not None:
            return Underlying(rules.underlying, rules.kind == "index")
        settings = default_settings(root)
        return Underlying(settings.get("underlying", root), settings["kind"] == "index")

    def roots_on(self, underlying: str) -> list[str]:
        roots = self.rulebook.latest.roots
        return [name for name, rules in roots.items() if rules.underlying == underlying]

    def closes(self, root: str, day: date) -> Closes | None:
        """None if the exchange did not open that day."""
        rth = self._hours.session_at(root, at_eastern(day, time(12)))
        if rth is None or rth.session != "rth":
            return None
        curb = self._hours.session_at(root, rth.closes)
        return Closes(rth.closes, rth.closes if curb is None else curb.closes)
