"""Auctions in words: an order's part in one, and the rule that it runs under."""

from typing import Final

from curbside.matcher.auctions.lifecycle import rule_for
from curbside.tools.inspection import words
from curbside_schemas import events, inputs
from curbside_schemas.prices import format_price
from curbside_schemas.values import AuctionKind, TradeKind

Line = tuple[str, str | None]  # a sentence, and its rule

_PREFIXES: Final = {"simple": "", "complex": "complex ", "flex": "FLEX "}


def _market_of(symbol: str) -> TradeKind:
    if symbol.rpartition("*")[2][0].isdigit():
        return "flex"
    return "complex" if "*" in symbol else "simple"


def name_of(kind: AuctionKind, symbol: str) -> str:
    prefix = _PREFIXES[_market_of(symbol)]
    if kind in ("aim", "sam"):
        return f"{prefix}{kind.upper()} auction"
    return f"{prefix}order auction" if kind == "coa" else f"{prefix}auction"


def rule_of(kind: AuctionKind, symbol: str) -> str:
    return rule_for(kind, _market_of(symbol))


def started(start: events.AuctionStarted) -> Line:
    ends = words.moment(start.ends_at, start.ts)
    text = f"Auction {start.auction_id} exposes {start.qty:,} for responses until {ends}."
    if start.kind in ("aim", "sam"):
        text += " Its stop price is " + ("hidden." if start.price is None else "shown.")
    return text, rule_of(start.kind, start.symbol)


def ended(end: events.AuctionEnded, start: events.AuctionStarted | None) -> Line:
    early = " early" if start is not None and end.ts < start.ends_at else ""
    text = f"Auction {end.auction_id} ends{early}, with {end.qty:,} traded."
    return text, rule_of(end.kind, end.symbol)


def as_response(start: events.AuctionStarted) -> Line:
    terms = f"{start.side} {start.qty:,}"
    text = (
        f"It is a hidden response to auction {start.auction_id}, the "
        f"{name_of(start.kind, start.symbol)} of an order to {terms}, and waits for its end."
    )
    return text, rule_of(start.kind, start.symbol)


def in_pair(pair: inputs.PairedOrder, accepted: events.Accepted) -> Line:
    """The agency order's part, or a contra's."""
    kind, stop = pair.kind.upper(), format_price(pair.price)
    rule = rule_of(pair.kind, accepted.symbol)
    if (accepted.firm, accepted.id) == (pair.firm, pair.id):
        contras = words.listed([words.party(each.firm, each.id) for each in pair.contras])
        return f"It is the agency order of a pair for {kind}, stopped at {stop} by {contras}.", rule
    agency = words.party(pair.firm, pair.id)
    text = f"It is a contra order for {kind}, and stops {agency} at {stop}."
    return f"{text} {_contras_share(pair)}", rule


def _contras_share(pair: inputs.PairedOrder) -> str:
    if pair.kind == "sam":
        return "The contras trade the whole order or none of it."
    if pair.last_priority:
        return "The contras have last priority, and get only what others leave."
    if not pair.auto_match:
        return "At that price the contras have a share after Priority Customers."
    if pair.auto_match_limit is None:
        return "The contras match any better price."
    return f"The contras match better prices as far as {format_price(pair.auto_match_limit)}."


class Running:
    """Follows a unit's events, to tell which auction a trade belongs to."""

    def __init__(self) -> None:
        self._by_order: dict[int, events.AuctionStarted] = {}

    def apply(self, event: events.Event) -> None:
        if isinstance(event, events.AuctionStarted):
            self._by_order[event.order_id] = event
        elif isinstance(event, events.AuctionEnded):
            del self._by_order[event.order_id]

    def of(self, trade: events.Trade) -> events.AuctionStarted | None:
        """An auction's order trades only as the auction ends."""
        return self._by_order.get(trade.buy_order_id) or self._by_order.get(trade.sell_order_id)
