"""Saves and rebuilds a unit's strategies and FLEX series."""

from curbside.matcher.book.custom import CustomInstrument, CustomOrder, StrategyLeg, Top
from curbside.matcher.complex.saved import SavedCustomInstrument, SavedCustomOrder
from curbside.matcher.unit import Unit


def save_instrument(instrument: CustomInstrument) -> SavedCustomInstrument:
    return SavedCustomInstrument(
        root=instrument.root.name,
        symbol=instrument.symbol,
        expiry=instrument.expiry,
        legs=[(leg.series.symbol, leg.ratio) for leg in instrument.legs],
        open=instrument.open,
        top=instrument.top,
        orders=[_save_order(order) for order in instrument.orders.values()],
    )


def _save_order(order: CustomOrder) -> SavedCustomOrder:
    return SavedCustomOrder(
        number=order.number,
        firm=order.firm.name,
        id=order.id or "",
        buy=order.buy,
        qty=order.qty,
        limit=None if order.market else order.limit,
        capacity=order.capacity,
        tif=order.tif,
        sessions=order.sessions,
        terms=order.terms,
        leaves=order.leaves,
        filled=order.filled,
        priority=order.priority,
        scale=order.scale,
        booked=order.booked,
        floor_left=order.floor_left,
        waiting=order.waiting,
    )


def load_instrument(unit: Unit, saved: SavedCustomInstrument) -> None:
    legs = [StrategyLeg(unit.series[symbol], ratio) for symbol, ratio in saved.legs]
    instrument = CustomInstrument(unit.roots[saved.root], saved.symbol, saved.expiry, legs)
    instrument.open, instrument.top = saved.open, Top(*saved.top)
    unit.track(instrument)
    for each in saved.orders:
        order = CustomOrder(
            number=each.number,
            firm=unit.firm(each.firm),
            id=each.id,
            instrument=instrument,
            buy=each.buy,
            qty=each.qty,
            limit=each.limit,
            capacity=each.capacity,
            tif=each.tif,
            sessions=each.sessions,
            terms=each.terms,
        )
        order.leaves, order.filled = each.leaves, each.filled
        order.priority, order.scale = each.priority, each.scale
        instrument.enrol(order)
        unit.expire_at(order.terms.expire_at, order)
        if each.booked:
            instrument.book(order)
        order.floor_left, order.waiting = each.floor_left, each.waiting
