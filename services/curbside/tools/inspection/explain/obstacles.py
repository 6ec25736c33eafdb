"""What stands between a live order and a trade."""

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order, trades_in
from curbside.matcher.book.order_state import state_of
from curbside.matcher.book.root import Root
from curbside.matcher.book.switches import switched_off
from curbside.matcher.complex import eligibility
from curbside.matcher.complex.legging import may_leg
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.flex.hours import is_switched_off
from curbside.rulebook.availability import AVAILABILITY
from curbside.tools.inspection import words
from curbside.tools.inspection.explain import auctions
from curbside.tools.inspection.waiting import Why, why_not_open
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.prices import format_price
from curbside_schemas.values import AuctionKind

IN_AUCTION = Why("auction", "it is in an auction", "5.33(d)")


def obstacle_to(order: Interest) -> Why | None:
    """None if it is in the book, free to trade."""
    standing, root = state_of(order), order.root
    if isinstance(order, CustomOrder) and order.waiting is not None:
        return _why_dac_waits(order.root, order.waiting)
    if standing == "booked":
        return None
    if standing == "auction":
        return IN_AUCTION
    if standing == "dormant" and root.state != "closed":
        return _why_dormant(order)
    if isinstance(order, Order):
        if standing == "held":
            return Why("held", "it is held until three minutes before the close", "5.6(d)")
        if standing == "stop" and order.series.open:
            text = f"the market has not reached its stop price of {format_price(order.stop)}"
            return Why(f"stop {order.stop}", text, "5.6(c)")
        if standing == "aon":
            return Why("aon", "it is All-or-None, so it is hidden and trades only whole", "5.6(c)")
    why = why_not_open(order.series if isinstance(order, Order) else _as_custom(order).instrument)
    return why or Why("opg", "it is for an opening alone", "5.6(d)")


def _why_dormant(order: Interest) -> Why:
    session = words.SESSIONS[order.root.session]
    if not trades_in(order.sessions, order.root.session):
        text = f"it is {words.DESIGNATIONS[order.sessions]}, so it sleeps through {session}"
        return Why(f"sleeps in {session}", text, "5.6(c)")
    if isinstance(order, Order):
        feature = switched_off(order, order.root.session)
    else:
        feature = eligibility.switched_off(_as_custom(order), order.root.session)
    name = "one of its features" if feature is None else AVAILABILITY[feature].name
    return Why(
        f"{name} off in {session}", f"{name} is switched off in {session}, so it sleeps", "5.6(a)"
    )


def _why_dac_waits(root: Root, terms: FlexOrder) -> Why:
    if root.session == "rth" and is_switched_off(root, terms):
        return Why("dac off", "one of its features is switched off in RTH", "5.6(a)")
    return Why("dac", "it is a DAC order, so its auction starts when FLEX opens for RTH", "5.6(c)")


def _as_custom(order: Interest) -> CustomOrder:
    assert isinstance(order, CustomOrder)
    return order


def ranked_price(order: Interest) -> int:
    return order.price if isinstance(order, Order) else order.limit


def other_side(order: Interest) -> int | None:
    """The best price here that it could trade against."""
    if isinstance(order, Order):
        return order.series.side(not order.buy).best or None
    strategy = _as_custom(order).instrument
    resting = strategy.top.ask if order.buy else strategy.top.bid
    prices = [price for price in (resting, synthetic(strategy, not order.buy)) if price is not None]
    if not prices:
        return None
    return min(prices) if order.buy else max(prices)


def passed_over_in(kind: AuctionKind, symbol: str) -> Why:
    """Why one of an auction's trades went to another."""
    rule = auctions.rule_of(kind, symbol)
    text = "the auction takes the best price first, and shares each by its own priorities"
    return Why("auction allocation", text, rule)


def outranked(order: Interest, price: int, ranked: int, apart: bool) -> Why:
    """Why a trade at `price` passed by an order in the book. `apart`: two parties crossed."""
    if apart and isinstance(order, Order):
        return Why("apart", "crosses and complex orders trade apart from the simple book", "5.33")
    if order.beyond(price, ranked):
        text = f"it is ranked at {format_price(ranked)}, short of its limit"
        return Why(f"ranked {ranked}", text, "5.32(b)")
    rules = order.root.rules
    text = "others are ahead of it in time"
    if rules.allocation == "pro_rata":
        text = "the orders at one price share each trade pro rata, by size"
    if rules.overlays and not order.customer:
        text += ", and Priority Customers come first"
    return Why("behind", text, "5.32(a)")


def _is_ahead(other: Order, order: Order) -> bool:
    if other.price == order.price:
        return other.priority < order.priority
    return order.beyond(other.price, order.price)


def place_in_book(order: Interest) -> tuple[str, str]:
    """Where it rests and who is ahead, and the rule."""
    price = ranked_price(order)
    if isinstance(order, Order):
        side = [o for level in order.series.side(order.buy).levels for o in level.orders()]
        sizes = [(o.price, o.priority, o.leaves) for o in side]
    else:
        resting = _as_custom(order).instrument.side(order.buy)
        sizes = [(o.limit, o.priority, o.leaves) for o in resting if state_of(o) == "booked"]
    better = sum(qty for at, _, qty in sizes if order.beyond(at, price))
    older = sum(qty for at, stamp, qty in sizes if at == price and stamp < order.priority)
    ahead = []
    if better:
        ahead.append(f"{better:,} at better prices")
    if older:
        ahead.append(f"{older:,} that came earlier at its price")
    place = f"behind {words.listed(ahead)}" if ahead else "first in line"
    if isinstance(order, Order):
        text = f"It rests in the book at {format_price(price)}, {place}."
        quoted = order.series.side(order.buy).recorded
        if quoted is not None and quoted.leaves and _is_ahead(quoted, order):
            text += f" The recorded market has {quoted.leaves:,} of those."
        return text, "5.32(a)"
    text = f"It rests in the complex book at {format_price(price)}, {place}."
    if order.terms.aon:
        text += " As All-or-None it is hidden, and last at its price."
    legs = synthetic(_as_custom(order).instrument, not order.buy)
    if not may_leg(_as_custom(order)):
        return f"{text} It may not leg into the simple books.", "5.33(g)"
    if legs is None:
        return f"{text} A leg has no market for it to trade against.", "5.33(e)"
    return f"{text} Its legs {'cost' if order.buy else 'fetch'} {format_price(legs)}.", "5.33(e)"
