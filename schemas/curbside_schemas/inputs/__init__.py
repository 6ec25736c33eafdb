"""What members, market-data sources and the trade desk send to the exchange."""

from curbside_schemas.inputs.auctions import AuctionResponse, FlexTerms, PairedOrder
from curbside_schemas.inputs.cme import (
    CmeCircuitBreaker,
    CmeLeadMonth,
    CmeLimits,
    CmeLimitState,
    CmeQuote,
    CmeSignal,
    Contract,
)
from curbside_schemas.inputs.desk import (
    CalendarChange,
    CloseDay,
    DelayCurb,
    DelayOpening,
    DeskAction,
    DeskDecision,
    DeskHalt,
    DeskResume,
    ErrorRuling,
    ForceOpen,
    ListRoots,
    ListSeries,
    OpeningWidths,
    RuleChange,
    ShortenSession,
)
from curbside_schemas.inputs.flex import FlexLeg, FlexOrder
from curbside_schemas.inputs.market_data import (
    AwayQuote,
    AwayTrade,
    IndexClose,
    IndexValue,
    MarketDecline,
    MarketQuote,
    MarketTrade,
    SettlementValue,
    UnderlyingLimitState,
    UnderlyingTrade,
)
from curbside_schemas.inputs.orders import (
    Cancel,
    ComplexOrder,
    Contra,
    Cross,
    CrossLeg,
    Leg,
    NewOrder,
    Replace,
)
from curbside_schemas.inputs.quotes import BulkQuote, Quote, QuoteEntry
from curbside_schemas.inputs.risk import ErrorClaim, KillSwitch, MassCancel, RiskReset

MemberRequest = (
    NewOrder
    | Cancel
    | Replace
    | Quote
    | BulkQuote
    | Cross
    | ComplexOrder
    | FlexOrder
    | PairedOrder
    | AuctionResponse
    | ErrorClaim
    | MassCancel
    | KillSwitch
    | RiskReset
)
Signal = (
    AwayQuote
    | AwayTrade
    | MarketQuote
    | MarketTrade
    | UnderlyingTrade
    | UnderlyingLimitState
    | IndexValue
    | IndexClose
    | SettlementValue
    | MarketDecline
    | CmeSignal
)
Input = MemberRequest | Signal | DeskAction

__all__ = [
    "AuctionResponse",
    "AwayQuote",
    "AwayTrade",
    "BulkQuote",
    "CalendarChange",
    "Cancel",
    "CloseDay",
    "CmeCircuitBreaker",
    "CmeLeadMonth",
    "CmeLimitState",
    "CmeLimits",
    "CmeQuote",
    "CmeSignal",
    "ComplexOrder",
    "Contra",
    "Contract",
    "Cross",
    "CrossLeg",
    "DelayCurb",
    "DelayOpening",
    "DeskAction",
    "DeskDecision",
    "DeskHalt",
    "DeskResume",
    "ErrorClaim",
    "ErrorRuling",
    "FlexLeg",
    "FlexOrder",
    "FlexTerms",
    "ForceOpen",
    "IndexClose",
    "IndexValue",
    "Input",
    "KillSwitch",
    "Leg",
    "ListRoots",
    "ListSeries",
    "MarketDecline",
    "MarketQuote",
    "MarketTrade",
    "MassCancel",
    "MemberRequest",
    "NewOrder",
    "OpeningWidths",
    "PairedOrder",
    "Quote",
    "QuoteEntry",
    "Replace",
    "RiskReset",
    "RuleChange",
    "SettlementValue",
    "ShortenSession",
    "Signal",
    "UnderlyingLimitState",
    "UnderlyingTrade",
]
