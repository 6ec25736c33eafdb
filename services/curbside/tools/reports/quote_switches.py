"""Which quotes sleep through a session that has switched off a feature of theirs (Rule 5.6(a))."""

from contextlib import aclosing
from typing import Final

from curbside.matcher.book.switches import switches_of
from curbside.rulebook.availability import Feature
from curbside.rulebook.settings import Rules
from curbside.tools.inspection.recording import Recording
from curbside.tools.replay.recorded import inputs_of
from curbside_schemas import inputs
from curbside_schemas.values import SESSIONS, Session

_INSTRUCTIONS: Final[tuple[Feature, ...]] = ("mtp", "post_only", "cancel_back")  # and their fields


class QuoteSwitches:
    def __init__(self, rules: Rules) -> None:
        self._disabled = {
            (root, session): spec.during(session).disabled
            for root in rules.roots
            if (spec := switches_of(rules, root)) is not None
            for session in SESSIONS
        }
        self._instructions: dict[int, list[Feature]] = {}  # by the number of a quote's input

    async def read_instructions(self, recording: Recording) -> None:
        """No event has them, so they come from the inputs, and only if one is switched off."""
        wanted = [x for x in _INSTRUCTIONS if any(x in off for off in self._disabled.values())]
        if not wanted:
            return
        async with aclosing(inputs_of(recording.log)) as sent:
            async for record in sent:
                is_quote = isinstance(record, inputs.Quote | inputs.BulkQuote)
                if is_quote and (found := [each for each in wanted if getattr(record, each)]):
                    self._instructions[record.number] = found

    def sleeps(self, cause: int, root: str, session: Session) -> bool:
        disabled = self._disabled.get((root, session), frozenset())
        return "quote" in disabled or not disabled.isdisjoint(self._instructions.get(cause, ()))
