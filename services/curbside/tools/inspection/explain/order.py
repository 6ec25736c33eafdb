"""Explains an order: what happened to it, and what did not."""

from typing import Final

from curbside.rulebook.availability import AVAILABILITY
from curbside.rulebook.order_kinds import COMPLEX, SIMPLE
from curbside.tools.inspection import words
from curbside.tools.inspection.explain import auctions
from curbside.tools.inspection.explain.circumstances import Circumstances
from curbside.tools.inspection.explain.flex import flex_terms
from curbside.tools.inspection.explain.order_history import OrderHistory, find_uses
from curbside.tools.inspection.explain.story import Explanation, Placed, Step, Story, step_for
from curbside.tools.inspection.explain.trade import Review, concerns, manner, review_step
from curbside.tools.inspection.explain.watch import Watcher, watch
from curbside.tools.inspection.recording import Recording
from curbside_schemas import events, inputs
from curbside_schemas.prices import format_price
from curbside_schemas.values import Record

_TIMES_IN_FORCE: Final = {"day": "Day", "close": "on close"}
_FLAGS: Final = {
    "aon": "All-or-None",
    "post_only": "Post Only",
    "cancel_back": "Cancel Back",
    "iso": "ISO",
}
# An instruction is told by its name in the availability table, but for these: some have words of
# their own, and two have no bearing on how the order trades.
_NOT_TOLD_BY_NAME: Final = {
    *_FLAGS,
    *("stop", "stop_limit", "reserve", "min_qty", "mtp"),
    *("attributable", "electronic_only"),
}
_RESTATEMENTS: Final = {
    "price_adjusted": "Its price is adjusted to {price}.",
    "drill_price": "It moves to {price}.",
    "elected": "It is elected.",
    "replenished": "It shows {shown:,}.",
    "no_bid_limit": "Its limit is now {price}.",
}


async def explain_order(
    recording: Recording, firm: str, id: str, at: int | None = None
) -> Explanation:
    if at is not None:
        recording.check_begun(at)
    uses, earlier = await find_uses(recording, firm, id, at)
    histories = [use for use in uses if isinstance(use, OrderHistory)]
    logged = [
        event for use in uses for event in (use.events if isinstance(use, OrderHistory) else [use])
    ]
    causes = await recording.inputs_numbered([event.cause for event in logged])
    around = Circumstances(firm, logged, causes, (await recording.rulebook()).latest)
    await around.gather(recording)
    watchers = await watch(recording, histories)
    stories = [
        _story(watchers[use.accepted.order_id], around)
        if isinstance(use, OrderHistory)
        else _refused(use, around)
        for use in uses
    ]
    return Explanation(stories, earlier)


def _refused(event: events.Rejected, around: Circumstances) -> Story:
    title = words.party(event.firm or "", event.id)
    steps = [*around.trips.get((event.unit, event.seq), ()), review_step(event, around.causes)]
    return Story(title, steps, "It was rejected, and had no effect.")


def _story(watcher: Watcher, around: Circumstances) -> Story:
    history, accepted = watcher.history, watcher.history.accepted
    placed = [
        Placed(event.seq, step)
        for event in [*history.events, *_auction_of_another(accepted, around)]
        if concerns(event, history.trade_ids, around.causes)
        for step in [
            *around.trips.get((event.unit, event.seq), ()),
            *_steps(history, event, around),
        ]
    ]
    steps = [each.step for each in sorted(placed + watcher.steps, key=lambda each: each.seq)]
    title = words.party(accepted.firm, ", then ".join(history.names))
    title += f": {accepted.side} {accepted.qty:,} {words.compact(accepted.symbol)}"
    return Story(f"{title} {words.at_price(accepted.price)}", steps, _outcome(watcher))


def _auction_of_another(order: events.Accepted, around: Circumstances) -> list[events.Event]:
    """A contra's or a response's story has the auction's events, which name only its order."""
    start = around.joined.get(order.order_id)
    if start is None or start.order_id == order.order_id:
        return []
    found: list[events.Event] = [start]
    if start.auction_id in around.ends:
        found.append(around.ends[start.auction_id])
    return found


def _steps(history: OrderHistory, event: events.Event, around: Circumstances) -> list[Step]:
    cause, joined = around.causes.get(event.cause), around.joined.get(history.accepted.order_id)
    rule: str | None
    match event:
        case events.Accepted():
            return [step_for(event, *each) for each in _entry(event, cause, joined)]
        case events.Replaced():
            text, rule = _replaced(event), "5.32(e)"
        case events.Restated():
            price = "the market" if event.price is None else format_price(event.price)
            lead = _RESTATEMENTS.get(event.reason, "").format(price=price, shown=event.shown)
            text, rule = f"{lead} {event.text}".strip(), event.rule
        case events.Cancelled():
            left = f", leaving {event.leaves:,}" if event.leaves else ""
            verb = "is" if event.qty == 1 else "are"
            text = f"{event.qty:,} {verb} cancelled ({event.reason}){left}. {event.text}"
            rule = event.rule
        case events.Trade():
            text, rule = _trade(history, event, cause, around.auction_trades.get(event.trade_id))
        case events.ComplexFill():
            amount = words.count(event.qty, "strategy", "strategies")
            text = f"It {event.side}s {amount} at a net {format_price(event.price)}"
            text, rule = f"{text}, {_leaving(event.leaves)}.", "5.33(e)"
        case events.AuctionStarted():
            text, rule = auctions.started(event)
        case events.AuctionEnded():
            text, rule = auctions.ended(event, joined)
        case _:
            assert isinstance(event, Review | events.Rejected)
            return [review_step(event, around.causes)]
    return [step_for(event, text, rule)]


def _entry(
    accepted: events.Accepted, request: Record | None, joined: events.AuctionStarted | None
) -> list[auctions.Line]:
    terms = [_TIMES_IN_FORCE.get(accepted.tif, accepted.tif.upper())]
    terms += [words.DESIGNATIONS[accepted.sessions], *_instructions(request, accepted.ts)]
    terms.append(
        "Priority Customer" if accepted.capacity == "C" else f"capacity {accepted.capacity}"
    )
    lines: list[auctions.Line] = [(f"It is accepted: {', '.join(terms)}.", "5.6")]
    if isinstance(request, inputs.PairedOrder):
        lines.append(auctions.in_pair(request, accepted))
    elif isinstance(request, inputs.ComplexOrder):
        typed = words.typed_legs(request.legs)
        if typed != accepted.symbol:
            sent = f"{request.side} {request.qty:,} of {typed} {words.at_price(request.price)}"
            held = f"{accepted.side} {accepted.qty:,} {words.at_price(accepted.price)}"
            lines.append((f"It came as {sent}. In canonical form that is {held}.", "5.33(a)"))
    elif isinstance(request, inputs.FlexOrder):
        lines += flex_terms(request)
    elif joined is not None:
        lines.append(auctions.as_response(joined))
    return lines


def _instructions(request: Record | None, now: int) -> list[str]:
    found = [name for flag, name in _FLAGS.items() if getattr(request, flag, False)]
    if not isinstance(request, inputs.NewOrder | inputs.ComplexOrder):
        return found
    if request.expire_at is not None:
        found.append(f"until {words.moment(request.expire_at, now)}")
    if request.stop_price is not None:
        found.append(f"stop at {format_price(request.stop_price)}")
    if request.max_floor:
        found.append(f"showing {request.max_floor:,} at a time")
    if request.min_qty:
        found.append(f"minimum {request.min_qty:,}")
    if request.mtp:
        found.append(request.mtp.upper())
    kind = SIMPLE if isinstance(request, inputs.NewOrder) else COMPLEX
    others = [each for each in kind.instructions_of(request) if each not in _NOT_TOLD_BY_NAME]
    return found + [AVAILABILITY[each].name for each in others]


def _replaced(event: events.Replaced) -> str:
    renamed = f", as {event.id}" if event.id != event.previous_id else ""
    place = "keeps its place" if event.kept_priority else "goes to the back of the queue"
    terms = f"{event.qty:,} in all {words.at_price(event.price)}, {event.leaves:,} of them open"
    return f"It is replaced{renamed}: {terms}. It {place}."


def _trade(
    history: OrderHistory,
    trade: events.Trade,
    cause: Record | None,
    auction: events.AuctionStarted | None,
) -> tuple[str, str]:
    buys = trade.buy_order_id == history.accepted.order_id
    other = f"from {words.party(trade.sell_firm, trade.sell_id)}"
    if not buys:
        other = f"to {words.party(trade.buy_firm, trade.buy_id)}"
    deal = f"{'buys' if buys else 'sells'} {trade.qty:,}"
    price, reference = words.at_price(trade.price), f"(trade {trade.trade_id})"
    how, rule = manner(trade, cause, auction)
    if history.is_complex:
        text = f"A leg {deal} {words.compact(trade.symbol)} {price} {other} {reference}."
        return text, rule if trade.kind == "flex" else "5.33(f)"
    left = _leaving(trade.buy_leaves if buys else trade.sell_leaves)
    how = how or f"in {words.SESSIONS[trade.session]}"
    return f"It {deal} {price} {other} {how} {reference}, {left}.", rule


def _leaving(leaves: int) -> str:
    return f"leaving {leaves:,}" if leaves else "which fills it"


def _outcome(watcher: Watcher) -> str:
    history = watcher.history
    cancels = [event for event in history.events if isinstance(event, events.Cancelled)]
    parts = [f"{history.filled:,} traded" if history.filled else "Nothing traded"]
    if cancelled := sum(event.qty for event in cancels):
        parts.append(f"{cancelled:,} {'was' if cancelled == 1 else 'were'} cancelled")
    if history.leaves:
        parts.append(
            f"{history.leaves:,} {'is' if history.leaves == 1 else 'are'} open as the log ends"
        )
    text = f"{words.listed(parts)}."
    corrections = [event for event in history.events if isinstance(event, events.TradeCorrected)]
    if busted := [event for event in corrections if event.new_price is None]:
        text += f" Busts later took back {words.count(sum(e.qty for e in busted), 'contract')}."
    if history.leaves and watcher.obstacle is not None:
        text += f" It still waits: {watcher.obstacle.text}."
    if watcher.has_rested and not history.filled:
        other = "offer" if history.accepted.side == "buy" else "bid"
        if watcher.nearest is None:
            met = f"there was no {other} here"
        else:
            met = f"the best {other} here was {format_price(watcher.nearest)}"
        text += f" While it was in the book, {met}."
    return text
