"""What the recorded market did to an order, and what it did not."""

from typing import Final, NamedTuple

from curbside.matcher.book.order import Order
from curbside.matcher.book.series import Series
from curbside.tools.inspection import words
from curbside.tools.inspection.waiting import Why
from curbside_schemas import inputs
from curbside_schemas.prices import format_price

# The recorded market has no rule of Cboe's to cite.
NO_RULE: Final = ""


class Queue(NamedTuple):
    """An order's place, just before a recorded trade."""

    price: int
    ahead: int
    shares: bool  # its price is allocated pro rata, so all the others there count as ahead


def queue_of(order: Order) -> Queue:
    shares = order.root.rules.allocation == "pro_rata"
    ahead = 0
    for level in reversed(order.series.side(order.buy).levels):
        if order.beyond(order.price, level.price):
            break
        for other in level.orders():
            is_behind = level.price == order.price and other.priority > order.priority
            if other is not order and (shares or order.aon or not is_behind):
                ahead += other.leaves
    return Queue(order.price, ahead, shares)


def how_it_filled(record: inputs.MarketQuote | inputs.MarketTrade, buy: bool, queue: Queue) -> str:
    if isinstance(record, inputs.MarketQuote):
        price, qty = (record.ask, record.ask_qty) if buy else (record.bid, record.bid_qty)
        side = "offer" if buy else "bid"
        return f"A recorded {side} of {qty:,} {words.at_price(price)} reaches it."
    sale = f"A recorded trade of {record.qty:,} {words.at_price(record.price)}"
    if record.price != queue.price:
        return f"{sale} is through its price."
    return f"{sale} is at its price, with {_in_the_way([queue.ahead], queue.shares)}."


def why_passed(sale: inputs.MarketTrade, order: Order, queue: Queue) -> Why:
    """Why a recorded trade within an order's limit gave it nothing. `with_sizes` completes it."""
    if sale.complex or sale.late:
        kind = "complex" if sale.complex else "late"
        return Why(kind, f"a {kind} trade fills no resting order", NO_RULE)
    if order.beyond(sale.price, queue.price):
        text = f"it is ranked at {format_price(queue.price)}, short of its limit"
        return Why(f"ranked {queue.price}", text, "5.32(b)")
    return Why("pro rata" if queue.shares else "queue", "", "5.32(a)")


def with_sizes(why: Why, ahead: list[int]) -> str:
    """`ahead` has the least and the most that stood in the order's way."""
    if why.text:
        return why.text
    if why.code == "pro rata":
        return f"its share rounds to nothing, with {_in_the_way(ahead, shares=True)}"
    return f"none of that reaches it, with {_in_the_way(ahead, shares=False)}"


def _in_the_way(sizes: list[int], shares: bool) -> str:
    amount = " to ".join(f"{size:,}" for size in sorted(set(sizes)))
    if shares:
        return f"{amount} ahead of it or sharing pro rata"
    return "nothing ahead of it" if amount == "0" else f"{amount} ahead of it"


def used_up(series: Series, buy: bool, limit: int) -> str | None:
    """If the recorded price is within an order's limit, why there is nothing to take there."""
    facing = series.side(not buy).recorded
    if facing is None or facing.leaves or facing.beyond(limit, facing.limit):
        return None
    side = f"The recorded {'offer' if buy else 'bid'} is {format_price(facing.limit)}"
    if not facing.qty:
        return f"{side}, but recorded trades have used up its size until the next quote."
    return f"{side}, but the {facing.qty:,} that members took stay taken until that price changes."
