"""New Order Multileg, and the way back from a canonical strategy to the one that was typed.

Events have the legs sorted, in lowest terms and with the first bought. So the typed strategy is
a whole number of the canonical one, which is negative if it was turned round: its scale.
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Final

import msgspec

from curbside.core.order_status import average_price
from curbside.gateway.fix import cboe, requests
from curbside.gateway.fix.blotter import Order
from curbside.gateway.fix.requests import Tags, Unacceptable
from curbside.gateway.fix.strategies import ratios_in, symbol_of
from curbside.gateway.fix.tags import Tag
from curbside_schemas import events, inputs
from curbside_schemas.prices import format_price

_PARTS_OF_SERIES: Final = (Tag.LegMaturityDate, Tag.LegCFICode, Tag.LegStrikePrice)
_LABELS: Final[dict[int, int]] = {
    Tag.LegRefID: Tag.LegRefID,
    Tag.LegSymbol: Tag.Symbol,
    Tag.LegPositionEffect: Tag.OpenClose,
}
_UNDISCLOSED: Final = "7"  # FIX 4.2 wants a side on the reject
_LONGEST_LEG_ID: Final = 20
_NO_LEGS: Final = "[]"


def with_legs(tags: Tags, legs: Sequence[Tags]) -> Tags:
    """Tags are logged and kept flat, so the legs go whole under the tag of their count."""
    implied: Tags = {Tag.SecurityType: cboe.MULTILEG, Tag.Side: "1" if legs else _UNDISCLOSED}
    return implied | tags | {Tag.NoLegs: msgspec.json.encode([*map(dict, legs)]).decode()}


def new_order(firm: str, tags: Tags) -> inputs.ComplexOrder:
    listed, named = _listed(tags[Tag.NoLegs]), ratios_in(tags.get(Tag.Symbol, ""))
    if bool(listed) == bool(named) or tags[Tag.Side] not in cboe.SIDES:
        raise Unacceptable(
            "list the legs under NoLegs (555), or give a strategy in Symbol (55) with Side (54)"
        )
    if listed and tags[Tag.Side] != "1":  # firms differ on whether it would reverse the legs
        raise Unacceptable(
            "listed legs trade as their LegSide (624) says; leave out Side (54), and give a "
            "credit as a negative Price (44)"
        )
    ids = {leg[Tag.LegRefID] for leg in listed if len(leg[Tag.LegRefID]) <= _LONGEST_LEG_ID}
    if len(ids) < len(listed):
        raise Unacceptable(
            f"give each leg its own LegRefID (654), of up to {_LONGEST_LEG_ID} characters"
        )
    legs = [
        {"symbol": series, "side": "buy" if ratio > 0 else "sell", "ratio": abs(ratio)}
        for series, ratio in named.items() or [(_series(leg), _ratio(leg)) for leg in listed]
    ]
    terms = requests.order_terms(tags, cboe.MULTILEG_INSTRUCTIONS)
    return requests.make(inputs.ComplexOrder, firm=firm, legs=legs, **terms)


def _listed(kept: str) -> list[Tags]:
    return msgspec.json.decode(kept, type=list[Tags])


def _series(leg: Tags) -> str:
    tags: Tags = {Tag.Symbol: leg[Tag.LegSymbol]}
    try:
        if not leg.keys().isdisjoint(_PARTS_OF_SERIES):
            expiry, kind, tags[Tag.StrikePrice] = (leg[tag] for tag in _PARTS_OF_SERIES)
            tags[Tag.MaturityMonthYear], tags[Tag.MaturityDay] = expiry[:6], expiry[6:]
            tags[Tag.PutOrCall] = "0" if kind == "OP" else "1"
        return requests.series_of(tags)
    except (KeyError, Unacceptable):
        raise Unacceptable(
            f"name one series in leg {leg[Tag.LegRefID]}: an OSI symbol in 600, or a root there "
            "with 608, 611 and 612",
            "unknown_symbol",
        ) from None


def _ratio(leg: Tags) -> int:
    """Negative for a leg that is sold."""
    ratio = requests.contracts(leg, Tag.LegRatioQty) or 0
    return ratio if leg[Tag.LegSide] == "1" else -ratio


# Reports. `echo` has the tags that the order was entered with. One from HTTP stays canonical.


@lru_cache(maxsize=4096)
def _legs_by_series(kept: str) -> dict[str, Tags]:
    return {_series(leg): leg for leg in _listed(kept)}


def _typed(order: Order, echo: Tags) -> tuple[dict[str, int], int]:
    """The ratios as the firm gave them, and their scale."""
    assert order.legs is not None
    canonical = {series: leg.ratio for series, leg in order.legs.items()}
    listed = _legs_by_series(echo.get(Tag.NoLegs, _NO_LEGS))
    typed = {series: _ratio(leg) for series, leg in listed.items()}
    typed = typed or ratios_in(echo.get(Tag.Symbol, ""))
    first = next(iter(canonical))
    scale = typed.get(first, 0) // canonical[first]
    if scale and typed == {series: ratio * scale for series, ratio in canonical.items()}:
        return typed, scale
    return canonical, 1


def terms(order: Order, echo: Tags) -> Tags:
    ratios, scale = _typed(order, echo)
    tags: Tags = {
        Tag.Symbol: echo.get(Tag.Symbol) or symbol_of(ratios),
        Tag.SecurityType: cboe.MULTILEG,
        Tag.Side: "1" if (order.side == "buy") == (scale > 0) else "2",
        Tag.OrderQty: _strategies(order.qty, scale),
    }
    if order.price is not None:
        tags[Tag.Price] = format_price(order.price * scale)
    return tags


def progress(event: events.Event, order: Order, echo: Tags) -> Tags:
    _, scale = _typed(order, echo)
    tags: Tags = {
        Tag.CumQty: _strategies(order.filled, scale),
        Tag.LeavesQty: _strategies(order.leaves, scale),
        Tag.AvgPx: format_price(average_price(order.paid_millionths * scale, order.filled)),
    }
    if isinstance(event, events.ComplexFill):
        tags[Tag.LastShares] = _strategies(event.qty, scale)
        tags[Tag.LastPx] = format_price(event.price * scale)
    return tags


def leg_labels(series: str, echo: Tags) -> Tags:
    """What the report of a leg's trade echoes from that leg."""
    leg = _legs_by_series(echo.get(Tag.NoLegs, _NO_LEGS)).get(series, {})
    return {echoed: leg[tag] for tag, echoed in _LABELS.items() if tag in leg}


def _strategies(canonical: int, scale: int) -> str:
    """A strategy that was not typed in lowest terms can trade in fractions."""
    return f"{Decimal(canonical) / abs(scale):.6f}".rstrip("0").rstrip(".")
