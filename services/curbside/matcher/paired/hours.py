"""Where and when a paired auction may run (Rules 5.37(a), (c) and (d), 5.71(b))."""

from typing import Final

from curbside.matcher.book.auction import Auction, market_of
from curbside.matcher.book.custom import CustomInstrument, CustomOrder
from curbside.matcher.book.order import trades_in
from curbside.matcher.book.series import Series
from curbside.matcher.flex import hours as flex_hours
from curbside.rulebook.settings import PairedAuction
from curbside_schemas.values import PairedKind, Session, TradeKind

_SWITCHES: Final[dict[tuple[PairedKind, TradeKind], PairedAuction]] = {
    ("aim", "simple"): "aim",
    ("aim", "complex"): "complex_aim",
    ("aim", "flex"): "flex_aim",
    ("sam", "simple"): "sam",
    ("sam", "complex"): "complex_sam",
    ("sam", "flex"): "flex_sam",
}


def switch_for(kind: PairedKind, instrument: CustomInstrument) -> PairedAuction:
    """Its word in the `paired_auctions` setting."""
    return _SWITCHES[kind, market_of(instrument)]


def is_offered(kind: PairedKind, instrument: CustomInstrument, session: Session) -> bool:
    """In the root of every leg. Switching off complex orders switches off their auctions."""
    is_complex = market_of(instrument) == "complex"
    for root in [instrument.root, *[leg.series.root for leg in instrument.legs]]:
        rules = root.spec.during(session)
        if switch_for(kind, instrument) not in rules.paired_auctions:
            return False
        if is_complex and "complex" in rules.disabled:
            return False
    return True


def end_of_period(kind: PairedKind, agency: CustomOrder, now: int) -> int:
    """The close cuts a simple or complex auction short, so that it trades in the last instant."""
    rules = agency.root.rules
    if not rules.paired_ends_for_close:
        return now + rules.paired_duration
    closes = min([_stops_trading(kind, agency, leg.series) for leg in agency.instrument.legs])
    return min(now + rules.paired_duration, closes - 1)


def _stops_trading(kind: PairedKind, agency: CustomOrder, series: Series) -> int:
    root = series.root
    assert root.session_hours is not None
    closes = root.session_hours.closes
    if root.spec.settlement == "pm" and series.expiry <= root.day.settles_today:
        return min(closes, root.expiring_close)
    if trades_in(agency.sessions, "curb") and is_offered(kind, agency.instrument, "curb"):
        for hours in root.hours.sessions:
            if hours.session == "curb" and hours.opens == closes:  # with no break
                return hours.closes
    return closes


def is_trading(kind: PairedKind, auction: Auction) -> bool:
    """Whether a running auction's market is still open to it."""
    agency, root = auction.order, auction.order.root
    if auction.flex is None:
        is_open = all(leg.series.open for leg in agency.instrument.legs)
    else:
        is_open = flex_hours.is_open(root) and not flex_hours.is_switched_off(root, auction.flex)
    in_session = trades_in(agency.sessions, root.session)
    return is_open and in_session and is_offered(kind, agency.instrument, root.session)
