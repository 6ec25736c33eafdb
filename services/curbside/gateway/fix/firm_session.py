"""A firm's end of the gateway: its numbers, and its connection when it has one."""

from collections.abc import Callable
from typing import Protocol

from curbside.gateway.fix.codec import encode_fields
from curbside.gateway.fix.dictionary import FieldMap
from curbside.gateway.fix.execution_reports import Report
from curbside.gateway.fix.session import Session, State
from curbside.gateway.fix.store import Store
from curbside_schemas.fix_log import Began, Presence, Received, Sent


class Application(Protocol):
    def take(self, firm_session: "FirmSession", message: FieldMap) -> None: ...
    def disconnected(self, firm_session: "FirmSession") -> None: ...


class FirmSession:
    """The `Counterparty` of each of the firm's sessions."""

    def __init__(
        self, firm: str, store: Store, application: Application, clock: Callable[[], int]
    ) -> None:
        self.firm = firm
        self.session: Session | None = None
        self._store = store
        self._numbers = store.ledger.numbers
        self._application = application
        self._clock = clock

    @property
    def instance(self) -> int:
        return self._numbers[self.firm].instance

    @property
    def next_in(self) -> int:
        return self._numbers[self.firm].next_in

    @property
    def next_out(self) -> int:
        return self._numbers[self.firm].next_out

    def expect(self, next_in: int) -> None:
        self._store.note(Received(self.firm, next_in))

    def reset(self) -> None:
        """Instances follow the clock, so none is used again even if `sessions` is lost."""
        latest = self.instance if self.firm in self._numbers else 0
        self._store.note(Began(self.firm, max(latest + 1, self._clock() // 1_000_000)))

    def keep(self, msg_type: str, body: bytes) -> Sent:
        sent = Sent(self.firm, self.instance, self.next_out, str(msg_type), self._clock(), body)
        self._store.note(sent)
        return sent

    def arrive(self, session: Session) -> None:
        self.session = session
        self._store.note(Presence(self.firm, True))

    def deliver(self, message: FieldMap) -> None:
        self._application.take(self, message)

    def leave(self) -> None:
        self.session = None
        self._store.note(Presence(self.firm, False))
        self._application.disconnected(self)

    def tell(self, report: Report) -> None:
        """A firm that is away finds the gap at its next logon, and asks for what it missed."""
        if self.session is not None and self.session.state is State.ACTIVE:
            self.session.send(report.msg_type, report.values.items())
        else:
            self.keep(report.msg_type, encode_fields(report.values.items()))
