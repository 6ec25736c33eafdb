"""What other settings would have done to each firm's profit."""

from contextlib import nullcontext
from decimal import MAX_PREC, Context, Decimal
from typing import Final

from msgspec import Struct

from curbside.log.urls import open_log
from curbside.rulebook.editions import Rulebook
from curbside.tools.inspection.difference import Difference, difference
from curbside.tools.inspection.recording import Recording
from curbside.tools.reports.positions import Positions
from curbside_schemas.control import Tick

_EXACT: Final = Context(prec=MAX_PREC)


class ProfitChange(Struct):
    """In dollars, as `report positions` would give it for each run."""

    firm: str
    logged: Decimal
    changed: Decimal
    change: Decimal


async def difference_in_profit(
    recording: Recording, other: Rulebook, keep_url: str | None = None
) -> tuple[Difference, list[ProfitChange]]:
    """With a row for every firm that traded in either run."""
    logged, changed = Positions(keeps_fills=False), Positions(keeps_fills=False)
    kept = nullcontext() if keep_url is None else await open_log(keep_url, other.latest.units)
    async with kept as keep:
        found = await difference(recording, other, (logged.apply, changed.apply), keep)
    for positions in (logged, changed):
        positions.apply(Tick(recording.ends))
    profits = []
    for firm in sorted({*logged.firms(), *changed.firms()}):
        was, now = logged.profit(firm), changed.profit(firm)
        profits.append(ProfitChange(firm, was, now, _EXACT.subtract(now, was)))
    return found, profits
