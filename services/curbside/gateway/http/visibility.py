"""What a principal may see. Every event that leaves by this API passes through `visible`."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, Final

from msgspec import Struct
from msgspec.structs import replace

from curbside.gateway.access import Principal
from curbside.gateway.refusals import Forbidden, Refused
from curbside_schemas import events
from curbside_schemas.text import text_writer
from curbside_schemas.values import Message
from curbside_schemas.views import RootView

# A type that is in neither set is hidden from everyone, until someone decides who may see it.
PUBLIC: Final[frozenset[type]] = frozenset(
    [
        *(events.Bbo, events.Status, events.HaltDeclared, events.HaltLifted, events.Notice),
        *(events.AuctionUpdate, events.Opened, events.Listing, events.IndexPublished),
        *(events.ComplexBbo, events.AuctionStarted, events.AuctionEnded, events.MarketTrade),
    ]
)
PRIVATE: Final[frozenset[type]] = frozenset(
    [
        *(events.Accepted, events.Replaced, events.Quoted, events.Rejected, events.Cancelled),
        *(events.Restated, events.MassCancelled, events.Lockout, events.Trade),
        *(events.ComplexFill, events.ClaimFiled, events.ClaimDenied, events.TradeCorrected),
        events.RiskTripped,
    ]
)
# These fields can name the desk's officials, or tie an auction to a firm's order.
FOR_THE_DESK: Final[dict[type, str]] = {
    events.HaltDeclared: "text",
    events.HaltLifted: "text",
    events.Notice: "decided_by",
    events.ClaimDenied: "decided_by",
    events.TradeCorrected: "decided_by",
    events.AuctionStarted: "order_id",
    events.AuctionEnded: "order_id",
}


def visible(principal: Principal, event: Message) -> Struct | None:
    """The text form of as much of an event as the principal may see, or None."""
    kind: type = type(event)
    firm = principal.firm
    if kind not in PUBLIC and kind not in PRIVATE:
        return None
    if principal.role == "desk":
        return _whole(kind)(event)
    if kind in PUBLIC:
        return _part(kind, "")(event)
    if firm is None:
        return None
    if isinstance(event, (events.Trade, events.TradeCorrected)):
        bought, sold = event.buy_firm == firm, event.sell_firm == firm
        if bought and sold:
            return _part(kind, "")(event)
        if bought or sold:
            theirs = "sell_" if bought else "buy_"
            return _part(kind, theirs)(event)
        return None
    return _part(kind, "")(event) if getattr(event, "firm", None) == firm else None


@cache
def _whole(kind: type[Message]) -> Callable[[Message], Struct]:
    return text_writer(kind)


@cache
def _part(kind: type[Message], theirs: str) -> Callable[[Message], Struct]:
    """Without what is for the desk, or the other party's fields, which begin with `theirs`."""
    hidden = [name for name in kind.__struct_fields__ if theirs and name.startswith(theirs)]
    return text_writer(kind, [*hidden, FOR_THE_DESK.get(kind, "")])


def all_visible(principal: Principal, among: Iterable[Message]) -> list[Any]:
    return [seen for event in among if (seen := visible(principal, event)) is not None]


def visible_root(principal: Principal, root: RootView) -> RootView:
    if principal.role == "desk":
        return root
    unsigned = "Halted by the trade desk."
    halts = [replace(h, text=unsigned) if h.reason == "desk" else h for h in root.halts]
    return replace(root, halts=halts)


def firm_asked_about(principal: Principal, named: str | None) -> str:
    """A firm may ask about itself, and the desk about any firm."""
    if principal.role == "desk":
        if named is None:
            raise Refused("parameter firm: the desk must say which firm it is asking about")
        return named
    if principal.firm is None or named not in (None, principal.firm):
        raise Forbidden(f"{principal} may not see another firm's orders or trades")
    return principal.firm
