"""Busts or adjusts a trade. The correction is a new event; the trade is never edited."""

from curbside.matcher.obvious_errors.tape_entry import TapeEntry
from curbside.matcher.unit import Unit
from curbside_schemas import events
from curbside_schemas.statistics import DayStatistics
from curbside_schemas.values import CorrectionReason, TradePosition


def correct(
    unit: Unit,
    entry: TapeEntry,
    price: int | None,
    *,
    reason: CorrectionReason,
    rule: str,
    text: str,
    official: str | None = None,
    symbol: str | None = None,
) -> None:
    """Without a `price` the trade is busted."""
    trade, tape = entry.trade, unit.writer.tape
    was_symbol, was_price = entry.symbol, entry.price
    tape.keep(entry)
    day = tape.day_of(trade.symbol, trade.trade_date)
    position = _position(entry, day)
    entry.busted = price is None
    entry.price = price or was_price
    entry.symbol = symbol or was_symbol
    figures = DayStatistics()
    for each in day:
        if not each.busted:
            figures.add(each.price, each.trade.qty, each.trade.condition)
    unit.writer.emit(
        events.TradeCorrected,
        trade_id=trade.trade_id,
        symbol=was_symbol,
        price=was_price,
        qty=trade.qty,
        new_symbol=entry.symbol,
        new_price=price,
        buy_firm=trade.buy_firm,
        buy_id=trade.buy_id,
        buy_order_id=trade.buy_order_id,
        sell_firm=trade.sell_firm,
        sell_id=trade.sell_id,
        sell_order_id=trade.sell_order_id,
        traded_at=trade.ts,
        session=trade.session,
        trade_date=trade.trade_date,
        condition=trade.condition,
        kind=trade.kind,
        position=position,
        volume=figures.volume,
        open=figures.open,
        high=figures.high,
        low=figures.low,
        close=figures.close,
        reason=reason,
        rule=rule,
        text=text,
        decided_by=official,
        traded_as=None if was_symbol == trade.symbol else trade.symbol,
    )


def _position(entry: TapeEntry, day: list[TapeEntry]) -> TradePosition:
    if len(day) == 1:
        return "only"
    if entry is day[0]:
        return "first"
    if entry is day[-1]:
        return "last"
    return "other"
