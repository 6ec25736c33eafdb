"""The electronic FLEX auction (Rules 5.71, 5.72(c))."""

from itertools import groupby

from msgspec import structs

from curbside.matcher.auctions.lifecycle import close_auction, start_auction
from curbside.matcher.auctions.sharing import share_out
from curbside.matcher.book.auction import Auction
from curbside.matcher.book.custom import CustomInstrument, CustomOrder, limit_of, rank
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import trades_in
from curbside.matcher.book.root import Root
from curbside.matcher.entry import checks
from curbside.matcher.entry.permissions import check_firm, check_open_orders
from curbside.matcher.flex.close import await_close
from curbside.matcher.flex.terms import check_dac, check_series, flex_symbol
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.order_kinds import FLEX
from curbside.rulebook.reasons import Reason
from curbside_schemas import conditions
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.times import SECOND


def flex_order(unit: Unit, request: FlexOrder) -> None:
    firm, root = unit.firm(request.firm), unit.roots.get(request.root)
    if firm.holds(request.id):
        unit.writer.rejected(firm.name, request.id, None, reasons.DUPLICATE_ID.about(id=request.id))
        return
    if root is None:
        unknown = reasons.UNKNOWN_ROOT.about(root=request.root)
        unit.writer.rejected(firm.name, request.id, None, unknown)
        return
    if request.dac_delta is not None and request.dac_reference is None:
        request = structs.replace(request, dac_reference=root.underlying_price or None)
    if (why := _check(unit, root, request)) is not None:
        unit.writer.rejected(firm.name, request.id, None, why)
        return
    symbol = flex_symbol(request, request.strike)
    series = unit.custom_instruments.get(symbol) or CustomInstrument(
        root, symbol, request.expiry, []
    )
    order = CustomOrder(
        number=unit.stamp(),
        firm=firm,
        id=request.id,
        instrument=series,
        buy=request.side == "buy",
        qty=request.qty,
        limit=request.price,
        capacity=request.capacity,
        tif="day",
        sessions=request.sessions,
        terms=PLAIN,
    )
    unit.enrol(order)
    start_auction(unit, order, unit.now + request.auction_seconds * SECOND, request)


def _check(unit: Unit, root: Root, request: FlexOrder) -> Reason | None:
    features = FLEX.features_of(request, ["flex"])
    firm, sessions = unit.firm(request.firm), request.sessions
    return (
        checks.check_features(root, sessions, features)
        or checks.check_entry(root, sessions, "day")
        or _check_open(root)
        or checks.check_immediate(root, True, sessions, "FLEX")
        or check_firm(unit, firm, root, sessions, request.capacity)
        or check_open_orders(firm)
        or checks.check_size(request.qty)
        or checks.check_price(checks.PENNIES, request.price)
        or check_series(request, root, unit.rules.flex)
        or check_dac(request, root, request.dac_reference)
        or _check_length(unit, root, request.auction_seconds * SECOND)
    )


def is_open(root: Root) -> bool:
    """FLEX needs no rotation, so in RTH it begins with the first value of the underlying."""
    return root.state != "closed" and root.rotates_at != 0 and not root.halts


def _check_open(root: Root) -> Reason | None:
    return None if is_open(root) else reasons.FLEX_NOT_OPEN.about(root=root.name)


def _check_length(unit: Unit, root: Root, length: int) -> Reason | None:
    least, most = unit.rules.flex.shortest_auction, unit.rules.flex.longest_auction
    hours = root.session_hours
    if hours is not None and least <= length <= most and unit.now + length < hours.closes:
        return None
    return reasons.BAD_AUCTION_LENGTH.about(least=least // SECOND, most=most // SECOND)


def can_trade(auction: Auction) -> bool:
    order, root = auction.order, auction.order.instrument.root
    return bool(order.leaves) and is_open(root) and trades_in(order.sessions, root.session)


def conclude(unit: Unit, auction: Auction) -> None:
    """Best price first; at a price, Priority Customers by time and then pro-rata."""
    order = auction.order
    ranked = sorted(auction.responses, key=rank) if can_trade(auction) else []
    responses = [r for r in ranked if r.leaves and not order.beyond(r.limit, order.limit)]
    for price, at_price in groupby(responses, key=limit_of):
        for response, qty in share_out(list(at_price), order.leaves, "pro_rata", True):
            _trade(unit, auction, response, price, qty)
    close_auction(unit, auction, order.filled)


def _trade(unit: Unit, auction: Auction, response: CustomOrder, price: int, qty: int) -> None:
    order, terms = auction.order, auction.flex
    unit.reduce_custom(order, qty)
    unit.reduce_custom(response, qty)
    buy, sell = (order, response) if order.buy else (response, order)
    unit.writer.print(
        order.instrument, buy, sell, price, qty, order.side, conditions.SINGLE_LEG_AUCTION, "flex"
    )
    if terms is not None and (terms.dac_delta is not None or terms.strike_percent is not None):
        await_close(unit, terms)
