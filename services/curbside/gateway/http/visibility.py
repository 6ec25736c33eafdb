"""What a principal may see. Every event that leaves by this API passes through `visible`."""

from collections.abc import Iterable
from typing import Any, Final

from msgspec.structs import replace

from curbside.gateway.access import Principal
from curbside.gateway.refusals import Forbidden, Refused
from curbside_schemas import events
from curbside_schemas.text import to_fields
from curbside_schemas.values import Message
from curbside_schemas.views import RootView

# A type that is in neither set is hidden from everyone, until someone decides who may see it.
PUBLIC: Final[frozenset[type]] = frozenset(
    [
        *(events.Bbo, events.Status, events.HaltDeclared, events.HaltLifted, events.Notice),
        *(events.AuctionUpdate, events.Opened, events.Listing, events.IndexPublished),
        *(events.ComplexBbo, events.AuctionStarted, events.AuctionEnded),
    ]
)
PRIVATE: Final[frozenset[type]] = frozenset(
    [
        *(events.Accepted, events.Replaced, events.Quoted, events.Rejected, events.Cancelled),
        *(events.Restated, events.MassCancelled, events.Lockout, events.Trade),
        *(events.ComplexFill, events.ClaimFiled, events.ClaimDenied, events.TradeCorrected),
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


def visible(principal: Principal, event: Message) -> dict[str, Any] | None:
    """The text form of as much of an event as the principal may see, or None."""
    kind, firm = type(event), principal.firm
    if kind not in PUBLIC and kind not in PRIVATE:
        return None
    if principal.role == "desk":
        return to_fields(event)
    fields = to_fields(event) if kind in PUBLIC else _own_part(firm, event)
    if fields is not None and kind in FOR_THE_DESK:
        del fields[FOR_THE_DESK[kind]]
    return fields


def _own_part(firm: str | None, event: Message) -> dict[str, Any] | None:
    if firm is None:
        return None
    if isinstance(event, (events.Trade, events.TradeCorrected)):
        parties = {"buy_": event.buy_firm, "sell_": event.sell_firm}
        theirs = tuple(side for side, party in parties.items() if party != firm)
        if len(theirs) == len(parties):
            return None
        return {name: v for name, v in to_fields(event).items() if not name.startswith(theirs)}
    return to_fields(event) if getattr(event, "firm", None) == firm else None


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
