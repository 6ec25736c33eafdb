"""Why a series or a strategy is not trading."""

from typing import NamedTuple

from curbside.matcher.book.custom import CustomInstrument
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.opening.composite import Queue
from curbside.tools.inspection.words import HALT_RULES, HALTS, SESSIONS, compact, listed, market
from curbside_schemas.prices import format_price


class Why(NamedTuple):
    """`code` stays the same while only the figures in the clause change."""

    code: str
    text: str
    rule: str


def why_not_open(book: Series | CustomInstrument) -> Why | None:
    if isinstance(book, Series):
        return None if book.open else _why_root_waits(book.root) or _why_series_waits(book)
    for leg in book.legs:
        if not leg.series.open:
            why = _why_series_waits(leg.series)
            text = f"the leg {compact(leg.series.symbol)} is not open, and {why.text}"
            return _why_root_waits(leg.series.root) or Why(why.code, text, "5.33(c)")
    return None


def _why_root_waits(root: Root) -> Why | None:
    session = SESSIONS[root.session]
    if root.state == "closed":
        return Why("closed", f"{root.name} is closed", "5.1")
    if root.state == "halted":
        reasons = listed([f"a {HALTS[reason]}" for reason in root.halts])
        rule = ", ".join(dict.fromkeys(HALT_RULES[reason] for reason in root.halts))
        return Why(reasons, f"{root.name} is halted by {reasons}", rule)
    if root.state == "queuing":
        return Why(session, f"{root.name} is queuing for the {session} opening", "5.31(b)")
    return None


def _why_series_waits(series: Series) -> Why:
    queue = Queue(series, series.root.session)
    condition, composite = queue.condition(), market(queue.bid or None, queue.ask or None)
    if condition == "needs_quote":
        problem = "orders could trade, but no market maker or away market has an offer"
    elif condition == "crossed_composite":
        problem = f"its composite market ({composite}) is crossed"
    else:
        widest = series.root.max_width
        widest = queue.rules.max_composite_width.at(queue.bid) if widest is None else widest
        problem = f"its composite market ({composite}) is wider than {format_price(widest)}"
    return Why(condition, f"the series cannot open because {problem}", "5.31(e)(1)")
