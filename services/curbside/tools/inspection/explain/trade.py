"""Explains a trade: how it came about, and any claim or correction."""

from contextlib import aclosing
from typing import Final, NamedTuple

from curbside.errors import InputError
from curbside.tools.inspection import words
from curbside.tools.inspection.explain import auctions
from curbside.tools.inspection.explain.circumstances import trip_step
from curbside.tools.inspection.explain.story import Explanation, Step, Story, step_for
from curbside.tools.inspection.recording import Recording
from curbside_schemas import events, inputs
from curbside_schemas.prices import format_price
from curbside_schemas.values import IDS_PER_UNIT, Record

Review = events.ClaimFiled | events.ClaimDenied | events.TradeCorrected
_GROUNDS: Final = {
    "obvious_error": "as an obvious error",
    "catastrophic_error": "as a catastrophic error",
    "desk": "by the desk",
    "dac": "by its delta, as a DAC trade",
    "percent_strike": "now that its percentage strike is known",
}


async def explain_trade(recording: Recording, trade_id: int) -> Explanation:
    trade, shown, auction, trips, later = await _find(recording, trade_id)
    causes = await recording.inputs_numbered([event.cause for event in (trade, *later)])
    later = [event for event in later if concerns(event, {trade_id}, causes)]
    steps = await _origins(recording, trade)
    if shown is not None and (shown.bid or shown.ask):
        steps.append(step_for(shown, f"The book shows {words.market(shown.bid, shown.ask)}."))
    if auction is not None:
        steps.append(step_for(auction, *auctions.started(auction)))
    steps.sort(key=lambda step: step.ts)
    if isinstance(cause := causes.get(trade.cause), inputs.MarketQuote | inputs.MarketTrade):
        steps.append(step_for(trade, f"There is {words.describe(cause)}."))
    steps.append(_execution(trade, cause, auction))
    steps += [trip_step(trip, trade) for trip in trips]
    steps += [review_step(event, causes) for event in later]
    title = f"Trade {trade_id}: {trade.qty:,} {words.compact(trade.symbol)}"
    title += f" {words.at_price(trade.price)}"
    return Explanation([Story(title, steps, _outcome(trade, later))])


class _Found(NamedTuple):
    trade: events.Trade
    book: events.Bbo | None  # just before it
    auction: events.AuctionStarted | None
    trips: list[events.RiskTripped]  # that it caused
    later: list[Review | events.Rejected]  # what may have been said of it since


async def _find(recording: Recording, trade_id: int) -> _Found:
    unit = min(max(trade_id, 0) // IDS_PER_UNIT, recording.log.units - 1)
    trade, last_id = None, 0
    books: dict[str, events.Bbo] = {}
    later: list[Review | events.Rejected] = []
    running, trips = auctions.Running(), list[events.RiskTripped]()
    async with aclosing(recording.events_of(unit)) as logged:
        async for event in logged:
            if trade is not None:
                if isinstance(event, events.RiskTripped) and event.trade_id == trade_id:
                    trips.append(event)
                elif is_review(event, {trade_id}):
                    assert isinstance(event, Review | events.Rejected)
                    later.append(event)
            elif isinstance(event, events.Bbo):
                books[event.symbol] = event
            elif isinstance(event, events.MarketTrade) and event.trade_id == trade_id:
                raise InputError(
                    f"trade {trade_id} is a recorded one, of {event.qty:,} "
                    f"{words.compact(event.symbol)} {words.at_price(event.price)} at "
                    f"{words.moment(event.ts)}; no member is a party to it"
                )
            elif isinstance(event, events.Trade):
                last_id = event.trade_id
                trade = event if last_id == trade_id else None
            else:
                running.apply(event)
    if trade is None:
        ids = f"trades {unit * IDS_PER_UNIT + 1} to {last_id}" if last_id else "no trades"
        where = "the log" if recording.log.units == 1 else f"unit {unit}"
        raise InputError(f"there is no trade {trade_id}; {where} has {ids}")
    return _Found(trade, books.get(trade.symbol), running.of(trade), trips, later)


def is_review(event: events.Event, trade_ids: set[int]) -> bool:
    """A refused claim or ruling does not name its trade, so any may be one: see `concerns`."""
    if isinstance(event, events.Rejected):
        return bool(trade_ids) and (event.rule or "").startswith("6.5")
    return isinstance(event, Review) and event.trade_id in trade_ids


def concerns(event: events.Event, trade_ids: set[int], causes: dict[int, Record]) -> bool:
    request = causes.get(event.cause)
    if isinstance(event, events.Rejected) and event.id is None:
        asks = isinstance(request, inputs.ErrorClaim | inputs.ErrorRuling)
        return asks and getattr(request, "trade_id", 0) in trade_ids
    return True


async def _origins(recording: Recording, trade: events.Trade) -> list[Step]:
    """How each side came to be there."""
    sides: dict[object, Step] = {}
    quoting = [(trade.buy_firm, trade.buy_id), (trade.sell_firm, trade.sell_id)]
    async with aclosing(recording.events_of(trade.unit)) as logged:
        async for event in logged:
            if event.seq >= trade.seq:
                break
            if isinstance(event, events.Quoted):
                if event.symbol == trade.symbol and (event.firm, None) in quoting:
                    text = f"{event.firm} quotes {words.market(event.bid, event.ask)}."
                    sides[event.firm] = step_for(event, text, "5.5(c)")
            elif isinstance(event, events.Accepted | events.Replaced) and event.order_id in (
                trade.buy_order_id,
                trade.sell_order_id,
            ):
                sides[event.order_id, type(event)] = step_for(event, _terms(event))
    return list(sides.values())


def _terms(event: events.Accepted | events.Replaced) -> str:
    order, price = words.party(event.firm, event.id), words.at_price(event.price)
    if isinstance(event, events.Replaced):
        return f"{order} is replaced, and is now for {event.qty:,} {price}."
    return (
        f"{order} is accepted, to {event.side} {event.qty:,} {words.compact(event.symbol)} {price}."
    )


def _execution(
    trade: events.Trade, cause: Record | None, auction: events.AuctionStarted | None
) -> Step:
    buyer = words.sentence(words.party(trade.buy_firm, trade.buy_id))
    seller = words.party(trade.sell_firm, trade.sell_id)
    how, rule = manner(trade, cause, auction)
    if how is None:
        resting = "seller" if trade.aggressor == "buy" else "buyer"
        how = f"at the price of the {resting}, who was resting"
    text = f"{buyer} buys {trade.qty:,} {words.at_price(trade.price)} from {seller}, {how}."
    text += f" It prints in {words.SESSIONS[trade.session]} with condition {trade.condition}."
    return step_for(trade, text, rule)


def manner(
    trade: events.Trade, cause: Record | None, auction: events.AuctionStarted | None
) -> tuple[str | None, str]:
    """How a trade was made, unless it was in the ordinary way, and under which rule."""
    if auction is not None and auction.kind in ("aim", "sam"):
        name = auctions.name_of(auction.kind, auction.symbol)
        return f"in {name} {auction.auction_id}", auctions.rule_of(auction.kind, auction.symbol)
    if isinstance(cause, inputs.PairedOrder) and _is_of(cause, trade):
        rule = "5.37" if cause.legs is None else "5.38"
        return "in a cross of two Priority Customers, with no auction", rule
    if trade.kind == "flex":
        return "in a FLEX auction", "5.72(c)"
    if trade.kind == "complex":
        return "as a leg of a complex trade", "5.33"
    if trade.aggressor is not None:
        return None, "5.32(a)"
    if isinstance(cause, inputs.Cross):
        return f"in a {'QCC' if cause.kind == 'qcc' else 'compression'} cross", "5.6(c)"
    return "in the opening auction", "5.31(e)"


def _is_of(pair: inputs.PairedOrder, trade: events.Trade) -> bool:
    sides = (trade.buy_firm, trade.buy_id), (trade.sell_firm, trade.sell_id)
    return (pair.firm, pair.id) in sides


def review_step(event: Review | events.Rejected, causes: dict[int, Record]) -> Step:
    if isinstance(event, events.Rejected):
        request = causes.get(event.cause)
        what = "A request" if request is None else words.sentence(words.describe(request))
        return step_for(event, f"{what} is rejected ({event.reason}). {event.text}", event.rule)
    if isinstance(event, events.ClaimFiled):
        return step_for(event, _claim(event), "6.5(c)" if event.kind == "obvious" else "6.5(d)")
    if isinstance(event, events.ClaimDenied):
        text = f"{event.decided_by} denies {event.firm}'s claim on trade {event.trade_id}."
        text += f" {event.text}"
        return step_for(event, text, "6.5")
    change = "busted"
    if event.new_price is not None:
        change = f"adjusted from {format_price(event.price)} to {format_price(event.new_price)}"
    text = f"Trade {event.trade_id} is {change} {_GROUNDS[event.reason]}."
    if event.reason != "desk":
        text += f" {event.text}"
    if event.new_symbol != event.symbol:
        text += f" Its series is now {words.compact(event.new_symbol)}."
    if event.decided_by is not None:
        text += f" The official is {event.decided_by}."
    return step_for(event, text, event.rule)


def _claim(claim: events.ClaimFiled) -> str:
    text = (
        f"{claim.firm} claims {claim.kind} error in trade {claim.trade_id}, "
        f"ahead of the deadline of {words.moment(claim.deadline, claim.ts)}."
    )
    if claim.theoretical_price is None:
        return f"{text} The market gives no theoretical price, so the desk must set one."
    verdict = "far enough from it to qualify" if claim.qualifies else "too near it to qualify"
    price = format_price(claim.theoretical_price)
    return f"{text} The theoretical price is {price}, and the trade is {verdict}."


def _outcome(trade: events.Trade, later: list[Review | events.Rejected]) -> str:
    price: int | None = trade.price
    for event in later:
        if isinstance(event, events.TradeCorrected):
            price = event.new_price
    if price is None:
        return "The trade was busted, and does not clear."
    text = f"The trade stands {words.at_price(price)}, for trade date {trade.trade_date}."
    pending = _undecided(later)
    if pending == 1:
        text += " A claim awaits the desk's ruling."
    elif pending:
        text += f" {pending} claims await the desk's ruling."
    return text


def _undecided(later: list[Review | events.Rejected]) -> int:
    """A claim that is sent again is one claim. The desk's correction of the trade ends them all."""
    claims: list[tuple[str, str]] = []
    for event in later:
        if isinstance(event, events.ClaimFiled) and (event.firm, event.kind) not in claims:
            claims.append((event.firm, event.kind))
        elif isinstance(event, events.ClaimDenied):
            if own := [claim for claim in claims if claim[0] == event.firm]:
                claims.remove(own[0])
        elif isinstance(event, events.TradeCorrected) and event.decided_by is not None:
            claims.clear()
    return len(claims)
