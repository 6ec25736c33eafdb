"""Cboe's application messages, and what the values of their tags mean here."""

import re
from typing import Any, Final
from urllib.parse import quote, unquote

from curbside.gateway.fix.dictionary import (
    DECIMAL,
    FLAG,
    NUMBER,
    TEXT,
    TIMESTAMP,
    Dictionary,
    Format,
    Layout,
    one_of,
)
from curbside.gateway.fix.tags import MsgType, Tag

COMP_ID: Final = "CBOE"
MULTILEG: Final = "MLEG"

SIDES: Final = {"1": "buy", "2": "sell"}
TIMES_IN_FORCE: Final = {
    "0": "day",
    "1": "gtc",
    "2": "opg",
    "3": "ioc",
    "4": "fok",
    "6": "gtd",
    "7": "close",
}
SESSIONS: Final = {"R": "rth", "B": "rth_curb", "A": "all"}

# Order instructions. One line here is enough for an order to be read with it, echo it in its
# reports and keep it through a replace.

# The tags that give a number of contracts, and the field of an order that each fills.
SIZES: Final[dict[int, str]] = {
    Tag.MinQty: "min_qty",
    Tag.MaxFloor: "max_floor",
    Tag.DisplayRange: "replenish_range",
}
# From a tag's value, or a letter of it, to the fields of an order.
Meanings = dict[str, dict[str, Any]]
EXEC_INSTRUCTIONS: Final[Meanings] = {
    "f": {"iso": True},
    "G": {"aon": True},
    "1": {"not_held": True},
}
# R, S and X differ in when they route, and a second letter says whether to expose the order first.
# Nothing is routed or exposed here, so they all come to the same.
_ROUTABLE: Final[Meanings] = {
    routes + exposes: {"routable": True} for routes in "RSX" for exposes in ("", "S", "L")
}
INSTRUCTIONS: Final[dict[int, Meanings]] = {
    Tag.RoutingInst: {
        "B": {},
        "BL": {},
        "P": {"post_only": True},
        "PL": {"post_only": True},
        **_ROUTABLE,
    },
    Tag.DisplayIndicator: {
        "V": {},
        "P": {"price_adjust": "single"},
        "m": {"price_adjust": "multiple"},
        "R": {"cancel_back": True},
    },
    Tag.AttributedQuote: {"N": {}, "Y": {"attributable": True}},
}
MULTILEG_INSTRUCTIONS: Final[dict[int, Meanings]] = {
    Tag.RoutingInst: {
        "B": {},
        "BS": {"coa": True},
        "BL": {"coa": False},
        "P": {"post_only": True},
        "PL": {"post_only": True},
        "R": {"routable": True},
        "RS": {"routable": True, "coa": True},
        "RL": {"routable": True, "coa": False},
    }
}
DEFAULTS: Final[dict[int, str]] = {
    Tag.TimeInForce: "0",
    Tag.SessionEligibility: "R",
    Tag.Capacity: "B",
    Tag.RoutingInst: "B",
    Tag.DisplayIndicator: "V",
    Tag.AttributedQuote: "N",
}
MTP_MODIFIERS: Final = {"N": "mcn", "O": "mco", "B": "mcb", "S": "mcs", "D": "mdc"}
MTP_LEVELS: Final = {"F": "member", "M": "firm"}

SERIES: Final[dict[int, Format]] = {
    Tag.Symbol: TEXT,
    Tag.SecurityType: one_of("OPT"),
    Tag.MaturityMonthYear: Format(re.compile(r"20\d{4}", re.ASCII).fullmatch, "YYYYMM"),
    Tag.MaturityDay: NUMBER,
    Tag.PutOrCall: one_of("0", "1"),
    Tag.StrikePrice: DECIMAL,
}
# They mean nothing to the matcher, and come back on the order's reports.
LABELS: Final[dict[int, Format]] = {
    Tag.OpenClose: one_of("O", "C", "N"),
    **dict.fromkeys((Tag.Account, Tag.ClientID, Tag.CMTANumber, Tag.ClearingAccount), TEXT),
    **dict.fromkeys((Tag.ClearingOptionalData, Tag.CustomGroupID), TEXT),
}
TERMS: Final[dict[int, Format]] = {
    Tag.Side: one_of(*SIDES),
    Tag.OrdType: one_of("1", "2", "3", "4"),
    Tag.TimeInForce: one_of(*TIMES_IN_FORCE),
    Tag.SessionEligibility: one_of(*SESSIONS),
    Tag.Capacity: one_of(*"BCFJLMNU"),
    Tag.ExpireTime: TIMESTAMP,
    **dict.fromkeys((Tag.OrderQty, *SIZES), DECIMAL),
    **dict.fromkeys((Tag.Price, Tag.StopPx), DECIMAL),
    **dict.fromkeys((Tag.ExecInst, Tag.PreventMatch, Tag.TargetPartyID, *INSTRUCTIONS), TEXT),
}
# They say how to route an order. Every order is treated as Book Only, so they have no effect.
ROUTING: Final[dict[int, Format]] = {
    Tag.ExDestination: TEXT,
    Tag.RoutStrategy: one_of("ROUT", "DIRC", "SWPA"),
    Tag.RouteDeliveryMethod: one_of("RTI", "RTF"),
}
# Cboe has these and Curbside does not. A request with one is refused, since it would do less.
UNSUPPORTED: Final[dict[int, Format]] = dict.fromkeys(
    (Tag.RoutingFirmID, Tag.AuctionID, Tag.PriceType, Tag.DrillThruProtection), TEXT
)
_REQUEST: Final[dict[int, Format]] = {
    Tag.ClOrdID: TEXT,
    Tag.TransactTime: TIMESTAMP,
    Tag.HandlInst: one_of("1", "2"),  # 3 asks for a person
    Tag.Text: TEXT,
    **SERIES,
    **LABELS,
    **ROUTING,
}
_ORIGINAL: Final[dict[int, Format]] = {
    Tag.OrigClOrdID: TEXT,
    Tag.OrderID: TEXT,
    Tag.SecurityType: one_of("OPT", MULTILEG),
}
_LEG: Final = Layout(
    {
        **dict.fromkeys((Tag.LegRefID, Tag.LegSymbol), TEXT),
        Tag.LegCFICode: one_of("OC", "OP"),
        Tag.LegMaturityDate: Format(re.compile(r"20\d{6}", re.ASCII).fullmatch, "YYYYMMDD"),
        **dict.fromkeys((Tag.LegStrikePrice, Tag.LegRatioQty), DECIMAL),
        Tag.LegSide: one_of(*SIDES),
        Tag.LegPositionEffect: LABELS[Tag.OpenClose],
    },
    required=(Tag.LegSymbol, Tag.LegRatioQty, Tag.LegSide),
)
_SINGLE_ONLY: Final = {*SERIES, Tag.TargetPartyID, *(INSTRUCTIONS.keys() - MULTILEG_INSTRUCTIONS)}

DICTIONARY: Final = Dictionary(
    {
        MsgType.NewOrderSingle: Layout(
            {**_REQUEST, **TERMS, **UNSUPPORTED, Tag.RiskReset: TEXT},
            required=(Tag.ClOrdID, Tag.Symbol, Tag.Side, Tag.OrderQty, Tag.OrdType),
        ),
        MsgType.NewOrderMultileg: Layout(
            {
                **{
                    tag: kind for tag, kind in (_REQUEST | TERMS).items() if tag not in _SINGLE_ONLY
                },
                **UNSUPPORTED,
                **dict.fromkeys((Tag.Symbol, Tag.RiskReset), TEXT),
                Tag.SecurityType: one_of(MULTILEG),
                Tag.NoLegs: _LEG,
            },
            required=(Tag.ClOrdID, Tag.OrderQty, Tag.OrdType),
        ),
        MsgType.OrderCancelRequest: Layout(
            {
                **_REQUEST,
                **_ORIGINAL,
                **{tag: TERMS[tag] for tag in (Tag.Side, Tag.OrderQty)},
                **dict.fromkeys((Tag.MassCancelInst, Tag.MassCancelID), TEXT),
            },
            required=(Tag.ClOrdID,),
        ),
        MsgType.OrderCancelReplaceRequest: Layout(
            {**_REQUEST, **_ORIGINAL, **TERMS, **UNSUPPORTED, Tag.CancelOrigOnReject: FLAG},
            required=(Tag.ClOrdID, Tag.OrigClOrdID, Tag.OrderQty),
        ),
    }
)

_PLAIN_ID: Final = re.compile(r"[!-}][!-~]*")
_DIGITS: Final = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def to_wire(name: str) -> str:
    """An id from elsewhere may hold anything. No ClOrdID begins with ~, so that marks an escape."""
    return name if _PLAIN_ID.fullmatch(name) else "~" + quote(name, safe="")


def from_wire(text: str) -> str:
    return unquote(text[1:]) if text.startswith("~") else text


def base36(number: int, width: int = 1) -> str:
    digits = ""
    while number:
        number, digit = divmod(number, 36)
        digits = _DIGITS[digit] + digits
    return digits.rjust(width, "0")
