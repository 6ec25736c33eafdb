"""What the `sessions` topic holds: all that a FIX session needs to outlive its gateway.

`ts` is the exchange's time when the record was logged. Records logged together are all or nothing.
"""

from typing import Literal

from curbside_schemas.values import Message, Timestamp

RequestKind = Literal["order", "cancel", "replace", "mass_cancel", "risk_reset", "disconnect"]


class FixRecord(Message, kw_only=True):
    ts: Timestamp = 0


class Began(FixRecord, tag="began"):
    """A firm's numbers start from 1. `instance` tells this run of them from earlier ones."""

    firm: str
    instance: int


class Presence(FixRecord, tag="presence"):
    """A firm has logged on, or its connection has ended."""

    firm: str
    connected: bool


class Received(FixRecord, tag="received"):
    """Every inbound message before `next_in` has been dealt with."""

    firm: str
    next_in: int


class Sent(FixRecord, tag="sent"):
    """An outbound message, logged before it is sent. `sent_ns` is by the wall clock."""

    firm: str
    instance: int
    seq: int
    msg_type: str
    sent_ns: int
    body: bytes


class Entered(FixRecord, tag="entered"):
    """A request is about to go to the journal under `key`. Its answer will need these tags."""

    firm: str
    key: str
    kind: RequestKind
    tags: dict[int, str]


class Answered(FixRecord, tag="answered"):
    """A unit has answered a request, or the gateway has refused it."""

    key: str
    last: bool
    cancelled: int = 0


class Tagged(FixRecord, tag="tagged"):
    """The tags that an order's reports echo, which the matcher's events do not carry."""

    order_id: int
    tags: dict[int, str]


class Reported(FixRecord, tag="reported"):
    """Ends each batch. By unit, the last event whose reports are in the log."""

    seqs: list[int]


AnyFixRecord = Began | Presence | Received | Sent | Entered | Answered | Tagged | Reported
