"""Times, sizes, names and inputs, as a sentence would have them."""

from typing import Final

from curbside_schemas import inputs
from curbside_schemas.prices import format_price
from curbside_schemas.times import SECOND, to_eastern
from curbside_schemas.values import MARKET_FIRM, Designation, HaltReason, Record, Session

SESSIONS: Final[dict[Session, str]] = {"gth": "GTH", "rth": "RTH", "curb": "Curb"}
DESIGNATIONS: Final[dict[Designation, str]] = {
    "rth": "RTH Only",
    "rth_curb": "RTH and Curb",
    "all": "All Sessions",
}
HALTS: Final[dict[HaltReason, str]] = {
    "cme_circuit_breaker": "CME circuit breaker",
    "cme_limit_state": "CME limit state",
    "level_1": "Level 1 decline",
    "level_2": "Level 2 decline",
    "level_3": "Level 3 decline",
    "desk": "desk halt",
}
HALT_RULES: Final[dict[HaltReason, str]] = {
    "cme_circuit_breaker": "5.20(f)(1)",
    "cme_limit_state": "5.20(f)(2)",
    "level_1": "5.22",
    "level_2": "5.22",
    "level_3": "5.22",
    "desk": "5.20(a)",
}


def time_of_day(ts: int) -> str:
    """With as many groups of three decimals as it needs."""
    fraction = f"{ts % SECOND:09d}"
    while fraction.endswith("000"):
        fraction = fraction[:-3]
    return f"{to_eastern(ts):%H:%M:%S}.{fraction}".rstrip(".")


def moment(ts: int, seen_from: int = 0) -> str:
    """In a form that `--at` reads. The date is left out if it is that of `seen_from`."""
    day = to_eastern(ts).date()
    return time_of_day(ts) if day == to_eastern(seen_from).date() else f"{day} {time_of_day(ts)}"


def duration(ns: int) -> str:
    seconds, fraction = divmod(abs(ns), SECOND)
    hours, minutes = divmod(seconds // 60, 60)
    rest = f"{seconds % 60}.{fraction:09d}".rstrip("0").rstrip(".")
    amounts = {"h": str(hours), "m": str(minutes), "s": rest}
    parts = [amount + unit for unit, amount in amounts.items() if amount != "0"]
    sign = "-" if ns < 0 else ""
    return sign + (" ".join(parts) or "0s")


def count(number: int, noun: str, plural: str = "") -> str:
    if number != 1:
        noun = plural or f"{noun}s"
    return f"{number:,} {noun}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def compact(symbol: str) -> str:
    return symbol.replace(" ", "")


def at_price(price: int | None) -> str:
    return "at the market" if price is None else f"at {format_price(price)}"


def market(bid: int | None, ask: int | None) -> str:
    bid_words = "no bid" if bid is None else f"{format_price(bid)} bid"
    ask_words = "no offer" if ask is None else f"{format_price(ask)} offered"
    return f"{bid_words}, {ask_words}"


def party(firm: str, id: str | None) -> str:
    if firm == MARKET_FIRM and id is None:
        return "the recorded market"
    return f"{firm}'s quote" if id is None else f"{firm}'s order {id}"


def typed_legs(legs: list[inputs.Leg]) -> str:
    return ",".join(map(_typed_leg, legs))


def _typed_leg(leg: inputs.Leg) -> str:
    ratio = leg.ratio if leg.side == "buy" else -leg.ratio
    return f"{ratio:+d}*{compact(leg.symbol)}"


def describe(record: Record) -> str:
    """An input, as a noun phrase."""
    return _signal(record) or _request(record) or _by_type(record)


def _signal(record: Record) -> str | None:
    future = getattr(record, "contract", None) or getattr(record, "product", "")
    match record:
        case inputs.CmeQuote(bid=bid, ask=ask):
            return f"a CME quote in {future} ({market(bid, ask)})"
        case inputs.CmeLimits(low=low, high=high):
            limits = [
                f"{name} {format_price(p)}" for name, p in (("low", low), ("high", high)) if p
            ]
            return f"a change in CME's limits for {future} ({', '.join(limits)})"
        case inputs.CmeLimitState(active=active):
            return f"CME's notice that {future} {'is at' if active else 'has left'} its limit"
        case inputs.CmeCircuitBreaker():
            return f"CME's notice of a circuit breaker in {future}"
        case inputs.CmeLeadMonth():
            return f"the naming of {future} as the lead month"
        case inputs.DeskHalt():
            return "the desk"
        case inputs.IndexValue(underlying=underlying, value=value):
            return f"a value of {format_price(value)} for {underlying}"
        case inputs.MarketDecline(level=level):
            return f"the announcement of a Level {level} decline"
        case inputs.AwayQuote(symbol=symbol, bid=bid, ask=ask):
            return f"an away quote in {compact(symbol)} ({market(bid, ask)})"
        case inputs.MarketQuote(symbol=symbol, bid=bid, ask=ask):
            return f"a recorded quote in {compact(symbol)} ({market(bid, ask)})"
        case inputs.MarketTrade(symbol=symbol, price=price, qty=qty):
            return f"a recorded trade of {qty:,} {compact(symbol)} {at_price(price)}"
    return None


def _request(record: Record) -> str | None:
    match record:
        case inputs.NewOrder():
            what = compact(record.symbol)
        case inputs.ComplexOrder():
            what = f"of {typed_legs(record.legs)}"
        case inputs.FlexOrder():
            what = f"FLEX {record.root} {record.right}s"
            if record.legs is not None:
                what = f"of a FLEX strategy in {record.root}"
        case inputs.PairedOrder():
            what = f"{_paired_in(record)} by {record.kind.upper()}"
        case inputs.Cancel() | inputs.Replace():
            return f"{record.firm}'s request to {record.__struct_config__.tag} {record.id}"
        case inputs.ErrorClaim():
            return f"{record.firm}'s claim of {record.kind} error"
        case inputs.ErrorRuling():
            return f"a ruling by {record.official}"
        case _:
            return None
    terms = f"{record.side} {record.qty:,} {what} {at_price(record.price)}"
    return f"{party(record.firm, record.id)} to {terms}"


def _paired_in(pair: inputs.PairedOrder) -> str:
    if pair.legs is not None:
        return f"of {typed_legs(pair.legs)}"
    return "FLEX options" if pair.symbol is None else compact(pair.symbol)


def _by_type(record: Record) -> str:
    kind, firm = str(record.__struct_config__.tag).replace("_", " "), getattr(record, "firm", None)
    if firm is not None:
        return f"{firm}'s {kind}"
    return f"the desk's {kind}" if isinstance(record, inputs.DeskAction) else f"the {kind}"


def sentence(phrase: str) -> str:
    """A phrase that begins with an article gets a capital. A firm's name stays as it is."""
    return phrase[0].upper() + phrase[1:] if phrase.startswith(("a ", "an ", "the ")) else phrase
