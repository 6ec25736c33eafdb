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
    reason: CorrectionReason,
    rule: str,
    text: str,
    official: str | None = None,
    symbol: str | None = None,
) -> None:
    trade, tape = entry.trade, unit.writer.tape
    was_symbol, was_price = entry.symbol, entry.price
    tape.keep(entry)
    day = tape.day_of(trade.symbol, trade.trade_date)
    position = _position(entry, day)
    entry.busted = price is None
    entry.price, entry.symbol = price or was_price, symbol or was_symbol
    figures = DayStatistics()
    for each in day:
        if not each.busted:
            figures.add(each.price, each.trade.qty, each.trade.condition)
    unit.writer.emit(
        events.TradeCorrected,
        trade.trade_id, was_symbol, was_price, trade.qty, entry.symbol, price,
        trade.buy_firm, trade.buy_id, trade.buy_order_id,
        trade.sell_firm, trade.sell_id, trade.sell_order_id,
        trade.ts, trade.session, trade.trade_date, trade.condition, trade.kind, position,
        figures.volume, figures.open, figures.high, figures.low, figures.close,
        reason, rule, text, official, None if was_symbol == trade.symbol else trade.symbol,
    )  # fmt: skip


def _position(entry: TapeEntry, day: list[TapeEntry]) -> TradePosition:
    if len(day) == 1:
        return "only"
    return "first" if entry is day[0] else "last" if entry is day[-1] else "other"
