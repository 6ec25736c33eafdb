"""The states of a live order, and what takes it from one to another.

An order does not store its state, which would be one more copy to keep true. The state follows
from where the order is kept and from what it waits for, and `state_of` reads it off. These are the
states of a simple order, or of one side of a quote:

    State     The order is                               Besides `Series.orders`, it is in
    queued    waiting for its series to open             nothing
    dormant   outside its sessions, or switched off      nothing
    held      an on-close order, before its time         nothing
    stop      a stop order that is not yet elected       `Series.stops`, while the series is open
    booked    shown, and ranked by price and time        a `Level` of its side
    aon       All-or-None, and resting unseen            its side's `aons`

Every change is a method of `Series`. An order that is trading on arrival is in no book, so it
counts as queued until it rests or is done.

    From          To        Method          When                                        Rule
    (new)         queued*   enrol           it has passed the entry checks              5.7
    queued        booked    book            it has traded what it can, and may rest     5.32(a)
    queued        aon       book_aon        the same, for an All-or-None order          5.6(c)
    stop          stop      watch_stop      its series is open, so it can be elected    5.6(c)
    stop          queued    elect           a last sale or the NBBO reaches its price   5.6(c)
    held          queued    release         the close is three minutes away             5.6(d)
    booked, aon   queued*   take_off_book   its root halts, or its session ends         5.20, 5.31
                                            a replace costs it its priority             5.32(e)
                                            its ranked price must move                  5.32(b)
                                            a feature of it is switched off             5.6(a)
    any           (gone)    retire          it is filled or cancelled, or it expires

    * Or dormant, held or stop, if that describes it. An order that does not rest falls dormant,
      and wakes, with no call: only its root's session has changed. `switching.py` wakes an order
      whose series is already open.

A resting order may be ranked short of its limit, for one of two reasons. Price Adjust keeps it
from locking another market, and lists it in `Series.adjusted` until it can move back (Rule
5.32(b)). Or drill-through protection holds it at `drill` until `drill_due` (Rule 5.34(a)). Either
way it is still booked or aon, and `take_off_book` returns it to its limit.

A complex, FLEX or paired order has four states. `CustomInstrument` has its `enrol`, `book`,
`take_off_book` and `retire`, and `auctions/lifecycle.py` starts and closes auctions.

    auction   it started a running auction, or stops or answers one    Rules 5.33(d), 5.37, 5.72(c)
    booked    it is in the complex book, and its strategy is open      Rule 5.33(e)
    queued    it is in the complex book, and its strategy is not open  Rule 5.33(c)
    dormant   it is in the complex book, outside its sessions          Rule 5.6(c)

`invariants/` holds every order to this page.
"""

from curbside.matcher.book.auction import Pair
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order, trades_in
from curbside.matcher.book.switches import is_eligible, switched_off
from curbside.matcher.complex import eligibility
from curbside_schemas.views import Standing


def state_of(order: Interest) -> Standing:
    """The names are those that members see, as an open order's `standing`."""
    if isinstance(order, Order):
        return _simple_state(order)
    assert isinstance(order, CustomOrder)
    return _custom_state(order)


def _simple_state(order: Order) -> Standing:
    if order.level is not None:
        return "booked"
    if _is_dormant(order) or switched_off(order, order.root.session) is not None:
        return "dormant"
    if order.held:
        return "held"
    if order.stop:
        return "stop"
    if order.number in order.series.side(order.buy).aons:
        return "aon"
    return "queued"


def _custom_state(order: CustomOrder) -> Standing:
    if order.auction is not None:
        return "auction"
    if _is_dormant(order) or eligibility.switched_off(order, order.root.session) is not None:
        return "dormant"
    if order.instrument.open:
        return "booked"
    return "queued"


def _is_dormant(order: Interest) -> bool:
    root = order.root
    return root.state == "closed" or not trades_in(order.sessions, root.session)


def is_active(order: Order) -> bool:
    """Whether an order belongs in the book or among the watched stops now, or goes on waiting."""
    series = order.series
    if not series.open or order.held or order.tif == "opg":
        return False
    return is_eligible(order, series.root.session)


def is_committed(order: Interest) -> bool:
    """Rule 5.37(c): an agency order and its contras cannot be cancelled once their auction runs."""
    return _pair_of(order) is not None and not order.root.rules.paired_cancels


def is_being_filled(order: Interest) -> bool:
    """Whether it is an agency order or a contra, and its auction has begun to trade."""
    pair = _pair_of(order)
    return pair is not None and pair.is_trading


def _pair_of(order: Interest) -> Pair | None:
    auction = order.auction if isinstance(order, CustomOrder) else None
    if auction is None or order not in auction.principals:
        return None
    return auction.pair
