"""`curbside inspect`."""

from typing import TYPE_CHECKING, Annotated, Final

import typer

from curbside.cli.options import LogUrl
from curbside.cli.reading import Format, parse_at, print_json, read_log, say, show

if TYPE_CHECKING:
    from curbside.tools.inspection.instant import FullBook, Instant, TopView
    from curbside_schemas.views import OrderView, RootView

_SET_BY: Final = {"firm": "the firm", "desk": "the desk", "risk_limit": "a risk limit"}


def inspect(
    log: LogUrl,
    at: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Such as 2024-10-15T03:15; the log's end if left out."),
    ] = None,
    root: Annotated[str | None, typer.Option(help="Show this root and all its series.")] = None,
    symbol: Annotated[
        str | None, typer.Option(help="Show the book of this series or strategy.")
    ] = None,
    format: Format = "table",
) -> None:
    """Show sessions, halts and books as they stood at an instant."""
    from curbside.tools.inspection.instant import instant

    ts = parse_at(at)
    state = read_log(log, lambda recording: instant(recording, ts, root, symbol))
    if format == "json":
        print_json(state)
    else:
        _print(state)


def _print(state: "Instant") -> None:
    starts, ends = _when(state.log_starts), _when(state.log_ends)
    say(f"As of {_when(state.at)} Eastern. The log runs from {starts} to {ends}.")
    if state.projected:
        say("That is after the log ends, so this is what the clock alone would bring.")
    _print_roots(state.roots, state.at)
    _print_halts(state.roots, state.at)
    if state.lockouts:
        rows = [(x.firm, x.underlying or "all", x.unit, _SET_BY[x.set_by]) for x in state.lockouts]
        show("Lockouts", ("Firm", "Underlying", "Unit", "Set by"), rows)
    if state.series is not None:
        _print_series(state.series)
    if state.book is not None:
        _print_book(state.book)
    elif state.series is None:
        say("", "Add --root ROOT for a root's series, or --symbol SYMBOL for a book.")


def _when(time: str, seen_from: str | None = None) -> str:
    from curbside.tools.inspection.words import moment
    from curbside_schemas.times import parse_time

    return moment(parse_time(time), parse_time(seen_from) if seen_from else 0)


def _print_roots(roots: list["RootView"], at: str) -> None:
    from curbside.tools.inspection.words import SESSIONS

    rows = [
        (r.root, r.state, r.session and SESSIONS[r.session], r.trade_date, r.series, _next(r, at))
        for r in roots
    ]
    show("Roots", ("Root", "State", "Session", "Trade date", "Series", "Next"), rows)


def _next(root: "RootView", at: str) -> str:
    from curbside.tools.inspection.words import SESSIONS
    from curbside_schemas.times import parse_time

    for hours in root.sessions:
        for verb, time in (("opens", hours.opens), ("closes", hours.closes)):
            if parse_time(time) > parse_time(at):
                return f"{SESSIONS[hours.session]} {verb} {_when(time, at)}"
    return ""


def _print_halts(roots: list["RootView"], at: str) -> None:
    from curbside.cli.summary import HALT_NAMES
    from curbside.tools.inspection.words import HALT_RULES

    halts: dict[tuple[str, ...], list[str]] = {}
    for root in roots:
        for halt in root.halts:
            ends = "not yet known" if halt.earliest_end is None else _when(halt.earliest_end, at)
            since, rule = _when(halt.since, at), HALT_RULES[halt.reason]
            halts.setdefault((HALT_NAMES[halt.reason], rule, since, ends), []).append(root.root)
    if halts:
        rows = [(*halt, " ".join(names)) for halt, names in halts.items()]
        show("Halts in force", ("Reason", "Rule", "Since", "Earliest end", "Roots"), rows)
    else:
        say("", "No halt is in force.")


def _print_series(tops: list["TopView"]) -> None:
    rows = [
        (
            *(top.symbol, "yes" if top.open else "no"),
            *(top.bid_qty or None, top.bid, top.ask, top.ask_qty or None, top.booked, top.waiting),
        )
        for top in tops
    ]
    if rows:
        show(
            "Series", ("Symbol", "Open", "Size", "Bid", "Offer", "Size", "Booked", "Waiting"), rows
        )
    else:
        say("", "No series is listed.")


def _print_book(book: "FullBook") -> None:
    why = book.why_not_open
    say("", f"{book.symbol} is " + (f"not open: {why} (Rule {book.rule})." if why else "open."))
    for name, bid, ask in (
        ("The away market", book.away_bid, book.away_ask),
        ("The market made of its legs", book.synthetic_bid, book.synthetic_ask),
    ):
        if (bid, ask) != (None, None):
            offer = "no offer" if ask is None else f"{ask} offered"
            say(f"{name} is {'no' if bid is None else bid} bid, {offer}.")
    booked = [order for order in book.orders if order.standing == "booked"]
    _print_orders("In the book", booked)
    _print_orders("Waiting", [order for order in book.orders if order.standing != "booked"])
    if not book.orders:
        say("It has no orders.")


def _print_orders(title: str, orders: list["OrderView"]) -> None:
    """A ladder: offers above bids, with the first in line on each side nearest the middle."""
    from curbside.tools.inspection.words import DESIGNATIONS

    offers = [order for order in reversed(orders) if order.side == "sell"]
    rows = [
        (
            *(o.side, "market" if o.price is None else o.price, o.leaves),
            o.shown if o.standing == "booked" and o.shown != o.leaves else None,
            *(o.limit if o.limit != o.price else None, o.stop_price, o.firm, o.id or "(quote)"),
            *(o.capacity, o.tif.upper(), DESIGNATIONS[o.sessions]),
            None if o.standing == "booked" else o.standing,
        )
        for o in offers + [order for order in orders if order.side == "buy"]
    ]
    terms = ("Side", "Price", "Size", "Shown", "Limit", "Stop")
    if rows:
        show(title, (*terms, "Firm", "Id", "Capacity", "TIF", "Sessions", "Standing"), rows)
