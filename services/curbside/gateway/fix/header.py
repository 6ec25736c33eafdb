"""Checks on an inbound header, which come before its place in the sequence matters."""

from typing import Final

from curbside.gateway.fix.codec import Fields, parse_timestamp
from curbside.gateway.fix.dictionary import Fault, Invalid
from curbside.gateway.fix.tags import MsgType, Tag
from curbside_schemas.times import SECOND

CLOCK_TOLERANCE_SECONDS: Final = 120

_ROUTES: Final = (
    (Tag.OnBehalfOfCompID, Tag.DeliverToCompID),
    (Tag.OnBehalfOfSubID, Tag.DeliverToSubID),
    (Tag.OnBehalfOfLocationID, Tag.DeliverToLocationID),
)


def fatal_fault(header: dict[int, str], sender: str, target: str, now: int) -> Invalid | None:
    """What ends a session. A tag that is missing or malformed is left to the dictionary."""
    if (header.get(Tag.SenderCompID) or sender) != sender:
        return Invalid(Fault.COMP_ID, None, "SenderCompID (49) must stay as it was at logon")
    if (header.get(Tag.TargetCompID) or target) != target:
        return Invalid(Fault.COMP_ID, None, f"TargetCompID (56) must be {target}")
    sent = parse_timestamp(header.get(Tag.SendingTime, ""))
    if sent is None:
        return None
    if abs(sent - now) > CLOCK_TOLERANCE_SECONDS * SECOND:
        text = f"SendingTime (52) must be within {CLOCK_TOLERANCE_SECONDS} seconds of UTC"
        return Invalid(Fault.SENDING_TIME, None, text)
    first_sent = parse_timestamp(header.get(Tag.OrigSendingTime, ""))
    if is_duplicate(header) and first_sent is not None and first_sent > sent:
        return Invalid(Fault.SENDING_TIME, None, "OrigSendingTime (122) is after SendingTime (52)")
    return None


def is_duplicate(header: dict[int, str]) -> bool:
    return header.get(Tag.PossDupFlag) == "Y"


def require_original_time(header: dict[int, str]) -> None:
    """A gap fill had no first sending, and engines differ on whether it names one."""
    is_gap_fill = header[Tag.MsgType] == MsgType.SequenceReset
    if is_duplicate(header) and not is_gap_fill and Tag.OrigSendingTime not in header:
        raise Invalid(Fault.REQUIRED_TAG_MISSING, Tag.OrigSendingTime, "is required with 43=Y")


def reject_of(header: dict[int, str], why: Invalid) -> Fields:
    """The fields of a session Reject, routed back the way that the message came."""
    for one, other in _ROUTES:
        yield one, header.get(other)
        yield other, header.get(one)
    yield Tag.RefSeqNum, int(header[Tag.MsgSeqNum])
    yield Tag.Text, why
    yield Tag.RefTagID, None if why.tag is None else int(why.tag)
    yield Tag.RefMsgType, header[Tag.MsgType][:8]
    yield Tag.SessionRejectReason, why.fault
