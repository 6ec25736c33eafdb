"""Which tags a message may have, and in what form. It holds the session's own messages."""

import re
from collections.abc import Callable, Iterator, Mapping
from enum import IntEnum
from typing import Final, NamedTuple

from curbside.gateway.fix.codec import Field, parse_number, parse_timestamp
from curbside.gateway.fix.tags import MsgType, Tag, named


class Fault(IntEnum):
    """SessionRejectReason (373)."""

    INVALID_TAG = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_FOR_MESSAGE = 2
    NO_VALUE = 4
    OUT_OF_RANGE = 5
    BAD_FORMAT = 6
    COMP_ID = 9
    SENDING_TIME = 10
    INVALID_MSG_TYPE = 11


class Invalid(Exception):
    """Earns a session Reject. The text never quotes a value, which might be a credential."""

    def __init__(self, fault: Fault | None, tag: int | None, text: str) -> None:
        super().__init__(text if tag is None else f"{named(tag)} {text}")
        self.fault = fault  # FIX 4.2 has no code for a repeated or misplaced tag
        self.tag = tag


class Format(NamedTuple):
    fits: Callable[[str], object]
    description: str
    fault: Fault = Fault.BAD_FORMAT


def one_of(*values: str) -> Format:
    return Format(frozenset(values).__contains__, f"one of {', '.join(values)}", Fault.OUT_OF_RANGE)


TEXT: Final = Format(bool, "text")
NUMBER: Final = Format(lambda text: parse_number(text) is not None, "a whole number")
DECIMAL: Final = Format(re.compile(r"-?(\d+\.?\d*|\.\d+)", re.ASCII).fullmatch, "a decimal")
TIMESTAMP: Final = Format(lambda text: parse_timestamp(text) is not None, "YYYYMMDD-HH:MM:SS")
FLAG: Final = one_of("Y", "N")


class Layout(NamedTuple):
    """A layout among the tags is a repeating group, and its first tag opens each entry."""

    tags: "Mapping[int, Format | Layout]"
    required: tuple[int, ...] = ()


class FieldMap(dict[int, str]):
    """Values by tag, and the entries of each repeating group under the tag of its count."""

    def __init__(self) -> None:
        self.groups: dict[int, list[FieldMap]] = {}


HEADER: Final = Layout(
    {
        **dict.fromkeys((Tag.MsgType, Tag.SenderCompID, Tag.TargetCompID), TEXT),
        **dict.fromkeys((Tag.SenderSubID, Tag.SenderLocationID), TEXT),
        **dict.fromkeys((Tag.TargetSubID, Tag.TargetLocationID), TEXT),
        **dict.fromkeys((Tag.OnBehalfOfCompID, Tag.OnBehalfOfSubID), TEXT),
        **dict.fromkeys((Tag.DeliverToCompID, Tag.DeliverToSubID), TEXT),
        **dict.fromkeys((Tag.OnBehalfOfLocationID, Tag.DeliverToLocationID), TEXT),
        **dict.fromkeys((Tag.MsgSeqNum, Tag.LastMsgSeqNumProcessed), NUMBER),
        **dict.fromkeys((Tag.SendingTime, Tag.OrigSendingTime), TIMESTAMP),
        **dict.fromkeys((Tag.PossDupFlag, Tag.PossResend), FLAG),
    },
    required=(Tag.SenderCompID, Tag.TargetCompID, Tag.MsgSeqNum, Tag.SendingTime),
)

SESSION_MESSAGES: Final[Mapping[str, Layout]] = {
    MsgType.Heartbeat: Layout({Tag.TestReqID: TEXT}),
    MsgType.TestRequest: Layout({Tag.TestReqID: TEXT}, (Tag.TestReqID,)),
    MsgType.ResendRequest: Layout(
        {Tag.BeginSeqNo: NUMBER, Tag.EndSeqNo: NUMBER}, (Tag.BeginSeqNo, Tag.EndSeqNo)
    ),
    MsgType.Reject: Layout(
        {
            Tag.RefSeqNum: NUMBER,
            **dict.fromkeys((Tag.RefTagID, Tag.RefMsgType), TEXT),
            **dict.fromkeys((Tag.SessionRejectReason, Tag.Text), TEXT),
        },
        (Tag.RefSeqNum,),
    ),
    MsgType.SequenceReset: Layout({Tag.NewSeqNo: NUMBER, Tag.GapFillFlag: FLAG}, (Tag.NewSeqNo,)),
    MsgType.Logout: Layout({Tag.Text: TEXT}),
    MsgType.Logon: Layout(
        {
            Tag.EncryptMethod: one_of("0"),
            Tag.ResetSeqNumFlag: FLAG,
            **dict.fromkeys((Tag.HeartBtInt, Tag.RawDataLength, Tag.MaxMessageSize), NUMBER),
            **dict.fromkeys((Tag.RawData, Tag.Username, Tag.Password), TEXT),
            Tag.NoMsgTypes: Layout({Tag.RefMsgType: TEXT, Tag.MsgDirection: one_of("S", "R")}),
        },
        (Tag.HeartBtInt,),
    ),
}
_MSG_TYPE: Final = re.compile(r"[0-9A-Za-z]{1,3}")


class Dictionary:
    def __init__(self, application: Mapping[str, Layout]) -> None:
        self._layouts = {**application, **SESSION_MESSAGES}
        self._known = {*Tag, *(tag for each in self._layouts.values() for tag in _tags_in(each))}

    def parse(self, fields: list[Field]) -> FieldMap:
        """Of a type with no layout only the header is read. The application can refuse it."""
        msg_type = fields[0][1]
        if not _MSG_TYPE.fullmatch(msg_type):
            raise Invalid(Fault.INVALID_MSG_TYPE, None, "MsgType (35) is not a message type")
        message, layout = FieldMap(), self._layouts.get(msg_type)
        at = _read(fields, 0, HEADER, message)
        if layout is not None:
            at = _read(fields, at, layout, message)
            if at < len(fields):
                raise self._misplaced(fields[at][0], message)
        _require(HEADER, message)
        if layout is not None:
            _require(layout, message)
        return message

    def _misplaced(self, tag: int, message: FieldMap) -> Invalid:
        if tag in message:
            return Invalid(None, tag, "appears more than once")
        if tag in HEADER.tags:
            return Invalid(None, tag, "belongs in the header, ahead of the body")
        if tag in self._known:
            return Invalid(Fault.TAG_NOT_FOR_MESSAGE, tag, "is not taken in this type of message")
        return Invalid(Fault.INVALID_TAG, tag, "is not known here; leave it out")


def _read(fields: list[Field], at: int, layout: Layout, entry: FieldMap) -> int:
    """Fill `entry` until a tag comes that is not the layout's, or comes again. Returns where."""
    while at < len(fields):
        tag, value = fields[at]
        kind = layout.tags.get(tag)
        if kind is None or tag in entry:
            break
        _check(tag, value, NUMBER if isinstance(kind, Layout) else kind)
        entry[tag] = value
        at += 1
        if isinstance(kind, Layout):
            at = _read_group(fields, at, kind, entry.groups.setdefault(tag, []))
            if (count := len(entry.groups[tag])) != int(value):
                raise Invalid(None, tag, f"does not match the {count} entries that follow")
    return at


def _read_group(fields: list[Field], at: int, layout: Layout, entries: list[FieldMap]) -> int:
    opener = next(iter(layout.tags))
    while at < len(fields) and fields[at][0] == opener:
        entries.append(FieldMap())
        at = _read(fields, at, layout, entries[-1])
        _require(layout, entries[-1])
    return at


def _check(tag: int, value: str, kind: Format) -> None:
    if not value:
        raise Invalid(Fault.NO_VALUE, tag, "has no value")
    if not kind.fits(value):
        raise Invalid(kind.fault, tag, f"must be {kind.description}")


def _require(layout: Layout, entry: FieldMap) -> None:
    for tag in layout.required:
        if tag not in entry:
            raise Invalid(Fault.REQUIRED_TAG_MISSING, tag, "is required")


def _tags_in(layout: Layout) -> Iterator[int]:
    for tag, kind in layout.tags.items():
        yield tag
        if isinstance(kind, Layout):
            yield from _tags_in(kind)
