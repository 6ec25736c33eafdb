"""Automatic halts in GTH (Rule 5.20(f))."""

from msgspec import Struct

from curbside.halts.futures import Future
from curbside.rulebook.settings import HaltRules
from curbside_schemas.control import SessionHours
from curbside_schemas.times import NEVER


class CmeHalts(Struct):
    """One root's CME halts.

    They are declared from the start of GTH queuing, so that the matcher already knows of one
    when the opening is due, and they end with their session.
    """

    breaker_ends: int = 0
    limit_from: int = 0
    # The desk has ended a halt, and the future has not left its limit since.
    excused: bool = False

    def trip_breaker(self, now: int, gth: SessionHours | None, rules: HaltRules) -> None:
        """Rule 5.20(f)(1). A second notice restarts the two minutes."""
        if gth is not None and now + rules.circuit_breaker > gth.opens:
            self.breaker_ends = now + rules.circuit_breaker

    def review(self, now: int, gth: SessionHours | None, future: Future, rules: HaltRules) -> None:
        self.excused = self.excused and future.at_limit
        if gth is None or self.breaker_ends <= now:
            self.breaker_ends = 0
        if gth is None or self.limit_from > now:  # a limit state before the open is judged afresh
            self.limit_from = 0
        if gth is not None and future.at_limit and not self.limit_from and not self.excused:
            self.limit_from = max(now, gth.opens)
        if self.limit_from and self.limit_ends(future, rules) <= now:
            self.limit_from = 0

    def limit_ends(self, future: Future, rules: HaltRules) -> int:
        """Rule 5.20(f)(2): ten minutes have passed, and the last 30 seconds were off the limit."""
        if future.at_limit:
            return NEVER
        return max(self.limit_from + rules.limit_state, future.left_limit + rules.off_limit)

    def end_early(self, future: Future) -> None:
        """Rule 5.20(f)(3)."""
        self.breaker_ends = self.limit_from = 0
        self.excused = future.at_limit
