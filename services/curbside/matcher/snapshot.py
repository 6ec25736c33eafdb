"""Saves a unit and rebuilds it. What can be derived, such as the levels, is not saved."""

from typing import Final

import msgspec

from curbside.matcher import clock
from curbside.matcher.auctions.snapshot import load_auction, save_auction
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order, oldest_first
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.complex.snapshot import load_instrument, save_instrument
from curbside.matcher.listing import add_series
from curbside.matcher.risk.snapshot import load_risk, save_risk
from curbside.matcher.saved import SavedOrder, SavedRoot, SavedSeries, SavedUnit
from curbside.matcher.unit import Unit
from curbside.rulebook.editions import Rulebook
from curbside_schemas.osi import parse_symbol

_ROOT_FIELDS: Final = (
    "state",
    "halts",
    "rotates_at",
    "opening",
    "max_width",
    "collar",
    "rth_over",
    "day_over",
    "expired_through",
    "next_due",
    "underlying_price",
    "underlying_close",
)


def save(unit: Unit) -> bytes:
    saved = SavedUnit(
        now=unit.now,
        seq=unit.writer.seq,
        trade_id=unit.writer.trade_id,
        stamps=unit.stamps,
        layers=None if unit.rulebook is None else unit.rulebook.layers,
        timetable=unit.timetable,
        limit_states=unit.limit_states,
        lockouts={
            name: firm.lockouts for name, firm in sorted(unit.firms.items()) if firm.lockouts
        },
        roots=[_save_root(root) for root in unit.roots.values()],
        auction_id=unit.auction_id,
        custom_instruments=[
            save_instrument(instrument) for instrument in unit.custom_instruments.values()
        ],
        auctions=[save_auction(auction) for auction in unit.auctions.values()],
        awaiting_close=unit.awaiting_close,
        reels=unit.writer.tape.reels,
        recent_trades=unit.writer.tape.recent,
        reviewed_trades=unit.writer.tape.reviewed,
        to_review=list(unit.to_review),
        desk_lockouts={
            name: firm.desk_lockouts
            for name, firm in sorted(unit.firms.items())
            if firm.desk_lockouts
        },
        risk=save_risk(unit),
    )
    return msgspec.msgpack.encode(saved)


def _save_root(root: Root) -> SavedRoot:
    board = root.updates
    return SavedRoot(
        name=root.name,
        day=root.day,
        session_hours=root.session_hours,
        updates_opening=board.opening,
        updates_due=board.due,
        updates_changed=sorted([symbol for symbol in board.changed if symbol in root.series]),
        updates_sent=list(board.sent.values()),
        series=[_save_series(series) for series in root.series.values()],
        **{name: getattr(root, name) for name in _ROOT_FIELDS},
    )


def _save_series(series: Series) -> SavedSeries:
    orders = [_save_order(order) for order in series.orders.values()]
    for side in (series.bids, series.asks):
        if side.recorded is not None and not side.recorded.leaves:
            orders.append(_save_order(side.recorded))
    return SavedSeries(
        symbol=series.symbol,
        open=series.open,
        away_bid=series.bids.away,
        away_ask=series.asks.away,
        narrow_until=series.narrow_until,
        orders=orders,
    )


def _save_order(order: Order) -> SavedOrder:
    series, number = order.series, order.number
    aons = series.side(order.buy).aons
    in_book = order.level is not None or number in series.stops or number in aons
    # By position, in the order of `SavedOrder`: the matcher is paused while every order is saved.
    return SavedOrder(
        number, order.firm.name, order.id, order.buy, order.qty,
        None if order.market else order.limit, order.capacity, order.tif, order.sessions,
        None if order.terms is PLAIN else order.terms,
        order.leaves, order.shown, order.price, order.priority, order.stop, order.held,
        order.drill, order.drill_due,
        in_book, number in series.adjusted,
        order.firm.is_market, order.old_floor,
    )  # fmt: skip


def load(unit: Unit, snapshot: bytes) -> None:
    saved = msgspec.msgpack.decode(snapshot, type=SavedUnit)
    unit.writer.now, unit.writer.seq, unit.writer.trade_id = saved.now, saved.seq, saved.trade_id
    unit.stamps = saved.stamps
    unit.rulebook = None if saved.layers is None else Rulebook(saved.layers)
    unit.timetable = saved.timetable
    unit.limit_states = saved.limit_states
    for name, lockouts in saved.lockouts.items():
        unit.firm(name).lockouts = lockouts
        unit.firm(name).desk_lockouts = saved.desk_lockouts.get(name, [])
    for risk in saved.risk:
        load_risk(unit, risk)
    for root in saved.roots:
        _load_root(unit, root)
    unit.auction_id, unit.awaiting_close = saved.auction_id, saved.awaiting_close
    for instrument in saved.custom_instruments:
        load_instrument(unit, instrument)
    for auction in saved.auctions:
        load_auction(unit, auction)
    unit.to_review = {symbol: unit.custom_instruments[symbol] for symbol in saved.to_review}
    tape = unit.writer.tape
    tape.reels, tape.recent, tape.reviewed = saved.reels, saved.recent_trades, saved.reviewed_trades
    unit.next_due = clock.next_due(unit)


def _load_root(unit: Unit, saved: SavedRoot) -> None:
    assert unit.rulebook is not None
    rules = unit.rulebook.on(saved.day.trade_date)
    root = unit.roots[saved.name] = Root(saved.name, rules, saved.day)
    root.enter_session(saved.session_hours)
    for name in _ROOT_FIELDS:
        setattr(root, name, getattr(saved, name))
    for series in saved.series:
        _load_series(unit, root, series)
    board = root.updates
    board.opening, board.due = saved.updates_opening, saved.updates_due
    board.changed = {symbol: root.series[symbol] for symbol in saved.updates_changed}
    board.sent = {update.symbol: update for update in saved.updates_sent}


def _load_series(unit: Unit, root: Root, saved: SavedSeries) -> None:
    osi = parse_symbol(saved.symbol)
    assert osi is not None
    series = add_series(unit, root, osi)
    series.open, series.bids.away, series.asks.away = saved.open, saved.away_bid, saved.away_ask
    booked = []
    for each in saved.orders:
        order = _load_order(unit, series, each)
        if each.in_book:
            booked.append(order)
    for order in oldest_first(booked):
        if order.stop:
            series.watch_stop(order)
        elif order.aon:
            series.book_aon(order)
        else:
            series.book(order, order.shown)
    series.bid, series.bid_qty = series.bids.best, series.bids.best_qty
    series.ask, series.ask_qty = series.asks.best, series.asks.best_qty
    series.note_nbbo(0)
    series.narrow_until = saved.narrow_until


def _load_order(unit: Unit, series: Series, saved: SavedOrder) -> Order:
    firm = unit.market if saved.recorded else unit.firm(saved.firm)
    order = Order(
        number=saved.number,
        firm=firm,
        id=saved.id,
        series=series,
        buy=saved.buy,
        qty=saved.qty,
        limit=saved.limit,
        capacity=saved.capacity,
        tif=saved.tif,
        sessions=saved.sessions,
        terms=saved.terms or PLAIN,
    )
    order.leaves, order.shown, order.price = saved.leaves, saved.shown, saved.price
    order.priority, order.stop, order.held = saved.priority, saved.stop, saved.held
    order.drill, order.drill_due = saved.drill, saved.drill_due
    order.old_floor = saved.old_floor
    if saved.recorded:
        series.side(order.buy).recorded = order
    if order.leaves:
        series.enrol(order)
    if saved.adjusted:
        series.adjusted[order.number] = order
    unit.expire_at(order.terms.expire_at, order)
    if order.drill_due:
        unit.drill_timers.add(order.drill_due, order)
    return order
