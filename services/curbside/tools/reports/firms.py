"""Checks the firm that a report is asked for, lest a misspelt name pass for an idle firm."""

from contextlib import aclosing
from typing import Final

from curbside.errors import InputError, suggest
from curbside.tools.inspection.recording import Recording
from curbside_schemas.values import MARKET_FIRM

NO_MEMBER: Final = f"{MARKET_FIRM} stands for the recorded market, and is no member; name a firm"


async def check_firm(recording: Recording, firm: str) -> None:
    """It must be configured, or have sent something."""
    if firm == MARKET_FIRM:
        raise InputError(NO_MEMBER)
    known = set((await recording.rulebook()).latest.firms)
    async with aclosing(recording.events()) as logged:
        while firm not in known and (event := await anext(logged, None)) is not None:
            if name := getattr(event, "firm", None):
                known.add(name)
    if firm not in known:
        others = suggest(firm, sorted(known)) if known else "it has no firm at all"
        raise InputError(f"{firm!r} is not a firm in the log; {others}")
