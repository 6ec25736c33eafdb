"""DAC orders that come before RTH wait for it (Rules 5.6(c), 5.71(a)).

Such an order is kept in its instrument's book, with its terms in `CustomOrder.waiting`. Nothing
trades with it there. Its auction starts when FLEX opens for RTH.
"""

from curbside.matcher.auctions.lifecycle import start_auction
from curbside.matcher.book.custom import CustomInstrument, CustomOrder
from curbside.matcher.flex import hours
from curbside.matcher.flex.terms import check_reference, is_dac, with_reference
from curbside.matcher.unit import Unit
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.times import SECOND


def must_wait(unit: Unit, request: FlexOrder) -> bool:
    root = unit.roots.get(request.root)
    if root is None or "dac_waits" not in unit.rules.corrections or not is_dac(request):
        return False
    return root.session == "gth" or not root.rotates_at


def wait(order: CustomOrder, terms: FlexOrder) -> None:
    order.waiting = terms
    order.instrument.book(order)


def release(unit: Unit, instrument: CustomInstrument) -> None:
    """Auction the orders that have waited, oldest first, if their time has come."""
    root = instrument.root
    if root.session != "rth" or not hours.is_open(root):
        return
    for order in list(instrument.orders.values()):
        terms = order.waiting
        if terms is not None and not hours.is_switched_off(root, terms):
            _start(unit, order, with_reference(terms, root))


def _start(unit: Unit, order: CustomOrder, terms: FlexOrder) -> None:
    why = check_reference(terms) or hours.check_length(unit, order.root, terms, starts_now=True)
    if why is not None:
        unit.cancel_custom(order, why)
        return
    order.waiting = None
    order.instrument.take_off_book(order)
    start_auction(unit, order, unit.now + terms.auction_seconds * SECOND, terms)
