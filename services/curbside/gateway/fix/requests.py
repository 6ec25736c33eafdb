"""Turns Cboe's order messages into the exchange's inputs. The matcher judges what is left."""

import re
from datetime import date
from typing import Any, Final, NamedTuple, TypeVar

import msgspec

from curbside.gateway.fix import cboe
from curbside.gateway.fix.codec import parse_timestamp
from curbside.gateway.fix.dictionary import DECIMAL, TIMESTAMP
from curbside.gateway.fix.strategies import ratios_in
from curbside.gateway.fix.tags import Tag, named
from curbside_schemas import inputs
from curbside_schemas.osi import Osi, parse_symbol, root_of
from curbside_schemas.prices import DOLLAR, parse_price
from curbside_schemas.times import parse_time
from curbside_schemas.values import Record

Tags = dict[int, str]
_Input = TypeVar("_Input", bound=Record)

_CL_ORD_ID: Final = re.compile(r'(?!~)(?:(?![,;|@"])[!-~]){1,20}')
_MASS_CANCEL: Final = re.compile(r"([AF])(?:([MSB])(?:([NL])(?:B([CP])?)?)?)?")
_PREVENT_MATCH: Final = re.compile(r"([NOBSD])([FM])([0-9A-Za-z])?")
_PARTS_OF_SERIES: Final = (Tag.MaturityMonthYear, Tag.MaturityDay, Tag.PutOrCall, Tag.StrikePrice)
_REPLACEABLE: Final = (Tag.OrderQty, Tag.Price, Tag.StopPx, Tag.MaxFloor)
_LONGEST_LABEL: Final = 64


class Unacceptable(Exception):
    """A request that the gateway refuses by itself."""

    def __init__(self, text: str, reason: str = "bad_request") -> None:
        super().__init__(text)
        self.reason = reason


class MassCancelTerms(NamedTuple):
    each: bool  # a report for each order
    summary: bool
    lockout: bool
    keep_gtc: bool


def check_request(firm: str, tags: Tags) -> None:
    """What is asked of every request."""
    if not _CL_ORD_ID.fullmatch(tags[Tag.ClOrdID]):
        raise Unacceptable(
            'ClOrdID (11) must be up to 20 visible characters, without , ; | @ " or a leading ~'
        )
    if cboe.from_wire(tags.get(Tag.OnBehalfOfCompID, cboe.to_wire(firm))) != firm:
        raise Unacceptable("OnBehalfOfCompID (115) may name only this session's firm", "forbidden")
    for tag, value in tags.items():
        if tag in cboe.UNSUPPORTED:
            raise Unacceptable(f"{named(tag)} is not supported; leave it out", "unsupported")
        if len(value) > _LONGEST_LABEL and not _may_be_long(tag, value):
            raise Unacceptable(f"{named(tag)} may have {_LONGEST_LABEL} characters at most")


def _may_be_long(tag: int, value: str) -> bool:
    return tag in (Tag.OrigClOrdID, Tag.NoLegs) or (tag == Tag.Symbol and bool(ratios_in(value)))


def new_order(firm: str, tags: Tags) -> inputs.NewOrder:
    terms = order_terms(tags, cboe.INSTRUCTIONS)
    return make(inputs.NewOrder, firm=firm, symbol=series_of(tags), **terms)


def order_terms(tags: Tags, instructions: dict[int, cboe.Meanings]) -> dict[str, Any]:
    """The fields that simple and complex orders share."""
    tags = cboe.DEFAULTS | tags
    _check_prices(tags, needs_stop=True)
    return dict(
        id=tags[Tag.ClOrdID],
        side=cboe.SIDES[tags[Tag.Side]],
        qty=contracts(tags, Tag.OrderQty),
        price=_price(tags, Tag.Price),
        stop_price=_price(tags, Tag.StopPx),
        capacity=tags[Tag.Capacity],
        tif=cboe.TIMES_IN_FORCE[tags[Tag.TimeInForce]],
        sessions=cboe.SESSIONS[tags[Tag.SessionEligibility]],
        expire_at=_expiry(tags),
        **{field: contracts(tags, tag) for tag, field in cboe.SIZES.items()},
        preferred=cboe.from_wire(tags.get(Tag.TargetPartyID, "")) or None,
        **_instructions(tags, instructions),
    )


def cancel(firm: str, tags: Tags, order: Tags | None) -> inputs.Cancel:
    """`order` has the tags of the order that it names, if that is known."""
    if Tag.OrigClOrdID not in tags or Tag.MassCancelID in tags:
        raise Unacceptable("give OrigClOrdID (41) for one order, or MassCancelInst (7700) for many")
    if order is not None:
        _check_same(tags, order, (Tag.Side,))
    return make(inputs.Cancel, firm=firm, id=cboe.from_wire(tags[Tag.OrigClOrdID]))


def replace(firm: str, tags: Tags, order: Tags | None) -> inputs.Replace:
    if tags.get(Tag.CancelOrigOnReject) == "Y":
        raise Unacceptable("CancelOrigOnReject (9619) is supported only as N", "unsupported")
    if Tag.OrdType in tags:
        _check_prices(tags, needs_stop=False)
    max_floor = contracts(tags, Tag.MaxFloor)
    if order is not None:
        if order.get(Tag.SecurityType) == cboe.MULTILEG and Tag.NoLegs not in order:
            # The matcher would read the price in the order's own terms, which are not known here.
            raise Unacceptable(
                "replace this complex order over HTTP, where it came from, or cancel it",
                "unsupported",
            )
        _check_same(tags, order, tuple({*cboe.TERMS, *cboe.LABELS} - {*_REPLACEABLE}))
        if not max_floor and not contracts(order, Tag.MaxFloor):
            max_floor = None  # a MaxFloor of 0 changes nothing in an order that has no reserve
    return make(
        inputs.Replace,
        firm=firm,
        id=cboe.from_wire(tags[Tag.OrigClOrdID]),
        new_id=tags[Tag.ClOrdID],
        qty=contracts(tags, Tag.OrderQty),
        price=_price(tags, Tag.Price),
        stop_price=_price(tags, Tag.StopPx),
        max_floor=max_floor,
    )


def carried_over(order: Tags, replacement: Tags) -> Tags:
    """A replacement's tags, with the terms that it inherits. The series stays as it was named."""
    inherited = {*cboe.SERIES, *cboe.TERMS, *cboe.LABELS, Tag.NoLegs}
    kept = {tag: value for tag, value in order.items() if tag in inherited}
    return kept | {
        tag: value
        for tag, value in replacement.items()
        if tag not in inherited or tag in _REPLACEABLE
    }


def mass_cancel(firm: str, tags: Tags) -> inputs.MassCancel | inputs.KillSwitch:
    terms = mass_cancel_terms(tags)
    if terms.summary != (Tag.MassCancelID in tags):
        raise Unacceptable("give MassCancelID (7695) with acknowledgement S or B, and not with M")
    for tag in (Tag.OrigClOrdID, Tag.OrderID, Tag.Side, Tag.CustomGroupID, *_PARTS_OF_SERIES):
        if tag in tags:
            raise Unacceptable(f"a mass cancel cannot be narrowed by {named(tag)}", "unsupported")
    scope = {"firm": firm, "underlying": tags.get(Tag.Symbol)}
    if not terms.lockout:
        return make(inputs.MassCancel, keep_gtc=terms.keep_gtc, **scope)
    if terms.keep_gtc:
        raise Unacceptable("a lockout cancels GTC and GTD orders too; drop the P", "unsupported")
    return make(inputs.KillSwitch, **scope)


def mass_cancel_terms(tags: Tags) -> MassCancelTerms:
    match = _MASS_CANCEL.fullmatch(tags[Tag.MassCancelInst])
    if match is None:
        raise Unacceptable(
            "MassCancelInst (7700) must be A or F, then if wanted M, S or B; N or L; B; C or P"
        )
    firms, acknowledgement, lockout, gtc = match.groups()
    if lockout == "L" and firms != "F":
        raise Unacceptable("a lockout needs F as the first letter of MassCancelInst (7700)")
    return MassCancelTerms(
        each=acknowledgement != "S",
        summary=acknowledgement in ("S", "B"),
        lockout=lockout == "L",
        keep_gtc=gtc == "P",
    )


def risk_reset(
    order: inputs.NewOrder | inputs.ComplexOrder, letters: str, underlyings: dict[str, str]
) -> Record:
    """S and T are for the order's underlying, F and E for the firm. S and F zero the counters."""
    if not set(letters) <= set("STFE"):
        raise Unacceptable("RiskReset (7692) supports S, T, F and E", "unsupported")
    keep_counters = set(letters).isdisjoint("SF")
    if not set(letters) <= set("ST"):
        return inputs.RiskReset(0, order.firm, keep_counters=keep_counters)
    symbol = order.symbol if isinstance(order, inputs.NewOrder) else order.legs[0].symbol
    if (underlying := underlyings.get(root_of(symbol))) is None:
        raise Unacceptable("RiskReset (7692) needs a series of a traded root", "unknown_root")
    return inputs.RiskReset(0, order.firm, underlying, keep_counters=keep_counters)


def series_of(tags: Tags) -> str:
    """The padded OSI symbol. One that names no series is passed on, for the matcher to refuse."""
    symbol, given = tags[Tag.Symbol], sum(tag in tags for tag in _PARTS_OF_SERIES)
    osi = parse_symbol(symbol)
    if not given:
        return symbol if osi is None else osi.symbol
    try:
        month, day, put_or_call, strike = (tags[tag] for tag in _PARTS_OF_SERIES)
        expiry = date(int(month[:4]), int(month[4:]), int(day))
        built = Osi(osi.root if osi else symbol, expiry, put_or_call == "0", parse_price(strike))
        if parse_symbol(built.symbol) == built and osi in (None, built):
            return built.symbol
    except (KeyError, ValueError, OverflowError):
        pass
    raise Unacceptable(
        "name one series: an OSI symbol in 55, or a root there with 200, 205, 201 and 202",
        "unknown_symbol",
    )


def _check_same(tags: Tags, order: Tags, fixed: tuple[int, ...]) -> None:
    changed = [
        tag for tag in sorted(fixed) if tag in tags and not _same(tag, tags[tag], order.get(tag))
    ]
    if Tag.OrderID in order and tags.get(Tag.OrderID, order[Tag.OrderID]) != order[Tag.OrderID]:
        changed.append(Tag.OrderID)
    if Tag.Symbol in tags and not _names_the_same(tags, order):
        changed.append(Tag.Symbol)
    if changed:
        raise Unacceptable(f"{named(changed[0])} differs from the order's, and cannot be changed")


def _names_the_same(tags: Tags, order: Tags) -> bool:
    symbol, alone = tags[Tag.Symbol], tags.keys().isdisjoint(_PARTS_OF_SERIES)
    if order.get(Tag.SecurityType) == cboe.MULTILEG:
        theirs = order.get(Tag.Symbol, symbol)
        return alone and symbol in (theirs, *map(root_of, ratios_in(theirs)))
    series = series_of(order)
    return (alone and symbol == root_of(series)) or series_of(tags) == series


def _same(tag: int, value: str, original: str | None) -> bool:
    if cboe.TERMS.get(tag) is TIMESTAMP:
        return parse_timestamp(value) == parse_timestamp(original or "")
    if cboe.TERMS.get(tag) is DECIMAL:
        return _price({tag: value}, tag) == _price({tag: original or "0"}, tag)
    return value == (original or cboe.DEFAULTS.get(tag))


def _check_prices(tags: Tags, needs_stop: bool) -> None:
    kind = tags[Tag.OrdType]
    if (kind in "24") != (Tag.Price in tags):
        raise Unacceptable("give Price (44) with OrdType (40) 2 or 4, and with no other")
    if (kind in "34") != (Tag.StopPx in tags) and (needs_stop or Tag.StopPx in tags):
        raise Unacceptable("give StopPx (99) with OrdType (40) 3 or 4, and with no other")


def _instructions(tags: Tags, instructions: dict[int, cboe.Meanings]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for letter in tags.get(Tag.ExecInst, "").split():
        fields |= _meaning(Tag.ExecInst, letter, cboe.EXEC_INSTRUCTIONS)
    for tag, meanings in instructions.items():
        if tag in tags:
            fields |= _meaning(tag, tags[tag], meanings)
    if Tag.PreventMatch in tags:
        if (match := _PREVENT_MATCH.fullmatch(tags[Tag.PreventMatch])) is None:
            text = "PreventMatch (7928) must be N, O, B, S or D, then F or M, then any group"
            raise Unacceptable(text, "unsupported")
        fields["mtp"], fields["mtp_level"] = cboe.MTP_MODIFIERS[match[1]], cboe.MTP_LEVELS[match[2]]
        fields["mtp_group"] = match[3]
    return fields


def _meaning(tag: int, value: str, meanings: cboe.Meanings) -> dict[str, Any]:
    if value not in meanings:
        raise Unacceptable(f"{named(tag)} supports only {', '.join(meanings)}", "unsupported")
    return meanings[value]


def _price(tags: Tags, tag: int) -> int | None:
    try:
        return parse_price(tags[tag]) if tag in tags else None
    except ValueError:
        raise Unacceptable(f"{named(tag)} is too large, or has over 9 decimal places") from None


def contracts(tags: Tags, tag: int) -> int | None:
    if (amount := _price(tags, tag)) is None:
        return None
    if amount < 0 or amount % DOLLAR:
        raise Unacceptable(f"{named(tag)} must be a whole number of contracts")
    return amount // DOLLAR


def _expiry(tags: Tags) -> int | None:
    if (ts := parse_timestamp(tags.get(Tag.ExpireTime, ""))) is None:
        return None
    try:
        return parse_time(ts)
    except ValueError:
        raise Unacceptable("ExpireTime (126) is too far off; use GTC", "bad_expire_at") from None


def make(kind: type[_Input], **fields: object) -> _Input:
    """Through the schema, since the journal must never get what its readers would refuse."""
    given = {name: value for name, value in fields.items() if value is not None}
    try:
        return msgspec.convert({"ts": 0, **given}, kind)
    except msgspec.ValidationError as error:
        raise Unacceptable(str(error)) from None
