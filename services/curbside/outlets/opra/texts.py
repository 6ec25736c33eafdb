"""Category C texts, for what OPRA's other messages cannot hold. Their form is the sender's own."""

import re
from typing import Final

from curbside.outlets.opra import messages as m
from curbside.outlets.wire import is_flex
from curbside_schemas import feed
from curbside_schemas.prices import parse_price

_INDEX_CLOSE: Final = re.compile(r"INDEX CLOSE (.{1,64}) AT (\d{1,6}\.\d{2,9})", re.ASCII)


def of_trade(trade: feed.Trade) -> m.Text:
    return _text("TRADE", trade, f"{trade.qty} AT {trade.price} TYPE {trade.condition}")


def of_correction(correction: feed.Correction) -> m.Text:
    detail = f"{correction.qty} AT {correction.price} TYPE {correction.cancel_type}"
    if correction.new_price is not None:
        detail += f" NOW {correction.new_symbol} AT {correction.new_price}"
    return _text("CANCEL", correction, detail)


def of_summary(day: feed.Summary) -> m.Text:
    prices = {"OPEN": day.open, "HIGH": day.high, "LOW": day.low, "LAST": day.close}
    detail = "".join(f" {name} {price}" for name, price in prices.items() if price is not None)
    return _text("SUMMARY", day, f"VOLUME {day.volume}{detail}")


def of_index_close(close: feed.IndexValue) -> m.Text:
    return m.Text(f"INDEX CLOSE {close.underlying} AT {close.value}")


def index_close_in(text: m.Text) -> tuple[str, int] | None:
    """The underlying and its close, if the text is one that `of_index_close` wrote."""
    found = _INDEX_CLOSE.fullmatch(text.text)
    return None if found is None else (found[1], parse_price(found[2]))


def _text(what: str, about: feed.Trade | feed.Correction | feed.Summary, detail: str) -> m.Text:
    flex = "FLEX " * is_flex(about.symbol)
    return m.Text(f"{flex}{what} {about.trade_date} {about.symbol} {detail}")
