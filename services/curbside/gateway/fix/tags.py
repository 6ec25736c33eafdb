"""The tags and message types in use, under the names that FIX and Cboe give them."""

from enum import IntEnum, StrEnum


class MsgType(StrEnum):
    Heartbeat = "0"
    TestRequest = "1"
    ResendRequest = "2"
    Reject = "3"
    SequenceReset = "4"
    Logout = "5"
    ExecutionReport = "8"
    OrderCancelReject = "9"
    Logon = "A"
    NewOrderSingle = "D"
    OrderCancelRequest = "F"
    OrderCancelReplaceRequest = "G"
    BusinessMessageReject = "j"
    NewOrderMultileg = "AB"
    TradeCancelCorrect = "UCC"


class Tag(IntEnum):
    Account = 1
    AvgPx = 6
    BeginSeqNo = 7
    ClOrdID = 11
    CumQty = 14
    EndSeqNo = 16
    ExecID = 17
    ExecInst = 18
    ExecRefID = 19
    ExecTransType = 20
    HandlInst = 21
    LastPx = 31
    LastShares = 32
    MsgSeqNum = 34
    MsgType = 35
    NewSeqNo = 36
    OrderID = 37
    OrderQty = 38
    OrdStatus = 39
    OrdType = 40
    OrigClOrdID = 41
    OrigTime = 42
    PossDupFlag = 43
    Price = 44
    RefSeqNum = 45
    Capacity = 47
    SenderCompID = 49
    SenderSubID = 50
    SendingTime = 52
    Side = 54
    Symbol = 55
    TargetCompID = 56
    TargetSubID = 57
    Text = 58
    TimeInForce = 59
    TransactTime = 60
    TradeDate = 75
    OpenClose = 77
    RawDataLength = 95
    RawData = 96
    PossResend = 97
    EncryptMethod = 98
    StopPx = 99
    ExDestination = 100
    CxlRejReason = 102
    OrdRejReason = 103
    HeartBtInt = 108
    ClientID = 109
    MinQty = 110
    MaxFloor = 111
    TestReqID = 112
    OnBehalfOfCompID = 115
    OnBehalfOfSubID = 116
    OrigSendingTime = 122
    GapFillFlag = 123
    ExpireTime = 126
    DeliverToCompID = 128
    DeliverToSubID = 129
    ResetSeqNumFlag = 141
    SenderLocationID = 142
    TargetLocationID = 143
    OnBehalfOfLocationID = 144
    DeliverToLocationID = 145
    ExecType = 150
    LeavesQty = 151
    SecurityType = 167
    MaturityMonthYear = 200
    PutOrCall = 201
    StrikePrice = 202
    MaturityDay = 205
    LastMsgSeqNumProcessed = 369
    RefTagID = 371
    RefMsgType = 372
    SessionRejectReason = 373
    ExecRestatementReason = 378
    BusinessRejectRefID = 379
    BusinessRejectReason = 380
    MaxMessageSize = 383
    NoMsgTypes = 384
    MsgDirection = 385
    PriceType = 423
    CxlRejResponseTo = 434
    CMTANumber = 439
    ClearingAccount = 440
    MultilegReportingType = 442
    SecondaryExecID = 527
    Username = 553
    Password = 554
    NoLegs = 555
    LegPositionEffect = 564
    LegSymbol = 600
    LegCFICode = 608
    LegMaturityDate = 611
    LegStrikePrice = 612
    LegRatioQty = 623
    LegSide = 624
    LegRefID = 654
    # Cboe's own
    TargetPartyID = 1462
    DrillThruProtection = 6253
    CorrectedSize = 6655
    RiskReset = 7692
    MassCancelID = 7695
    CancelledOrderCount = 7696
    CustomGroupID = 7699
    MassCancelInst = 7700
    PreventMatch = 7928
    RoutingFirmID = 7933
    DisplayRange = 8020
    RoutingInst = 9303
    ClearingOptionalData = 9324
    RouteDeliveryMethod = 9350
    AuctionID = 9370
    RoutStrategy = 9400
    DisplayIndicator = 9479
    CancelOrigOnReject = 9619
    CorrectedPrice = 9620
    WorkingPrice = 9690
    TradeLiquidityIndicator = 9730
    AttributedQuote = 9732
    SessionEligibility = 22017
    Subreason = 22058


def named(tag: int) -> str:
    """As a text for users writes it: OrderQty (38)."""
    try:
        return f"{Tag(tag).name} ({tag:d})"
    except ValueError:
        return f"Tag {tag}"
