"""Order entry: takes each request, sends it once it is logged, and reports what comes of it.

A request is logged in `sessions` before it goes to the journal. So whenever one of its events is
read, even by a later gateway, the tags that the report needs are at hand.
"""

from collections import deque
from collections.abc import Callable
from typing import Final

from curbside.errors import LogUnavailable
from curbside.gateway.access import Access, Principal
from curbside.gateway.fix import answers, cboe, corrections, execution_reports, multileg, requests
from curbside.gateway.fix.answers import Refusal
from curbside.gateway.fix.dictionary import HEADER, FieldMap
from curbside.gateway.fix.firm_session import FirmSession
from curbside.gateway.fix.ledger import Pending
from curbside.gateway.fix.requests import Tags, Unacceptable
from curbside.gateway.fix.store import Store
from curbside.gateway.fix.tags import MsgType, Tag
from curbside.gateway.refusals import Refused, Unanswered
from curbside.gateway.submission import Submission
from curbside.rulebook import reasons
from curbside_schemas import events, inputs
from curbside_schemas.fix_log import Answered, Entered, RequestKind, Tagged
from curbside_schemas.values import Record

Request = tuple[Entered, Record]

_KINDS: Final[dict[str, RequestKind]] = {
    MsgType.NewOrderSingle: "order",
    MsgType.NewOrderMultileg: "order",
    MsgType.OrderCancelRequest: "cancel",
    MsgType.OrderCancelReplaceRequest: "replace",
}
# Besides a refusal, the event that completes a unit's answer to each kind of request.
_ANSWERS: Final[dict[RequestKind, type]] = {
    "order": events.Accepted,
    "cancel": events.Cancelled,
    "replace": events.Replaced,
    "mass_cancel": events.MassCancelled,
    "disconnect": events.MassCancelled,
    "risk_reset": events.Lockout,
}
_NOT_KEPT: Final = {*HEADER.tags, Tag.Text} - {Tag.MsgType, Tag.MsgSeqNum, Tag.OnBehalfOfCompID}


class OrderEntry:
    def __init__(self, access: Access, store: Store, clock: Callable[[], int]) -> None:
        self.firm_sessions = {
            firm: FirmSession(firm, store, self, clock) for firm in store.ledger.numbers
        }
        self.unsent: deque[Request] = deque()
        self.unnumbered: deque[tuple[Entered, Submission]] = deque()
        self._access = access
        self._gateway = access.gateway
        self._store = store
        self._ledger = store.ledger
        self._clock = clock
        # By the input's number: its key, and how many units will answer.
        self._causes: dict[int, tuple[str, int]] = {}

    def firm_session(self, firm: str) -> FirmSession:
        """Reports are kept for a firm from its first logon on."""
        if firm not in self.firm_sessions:
            self.firm_sessions[firm] = FirmSession(firm, self._store, self, self._clock)
            self.firm_sessions[firm].reset()
        return self.firm_sessions[firm]

    def resume(self) -> None:
        """Finish what an earlier gateway left: its requests, and the connections that it had."""
        for request in [pending.request for pending in self._ledger.pending.values()]:
            if self._expect_answer(request):
                continue
            if request.kind == "disconnect":
                self.unsent.append((request, _on_disconnect(request.firm)))
            else:  # its price may be stale by now, so the firm decides
                self._give_up(request, "not_entered", "The gateway restarted first; send it again.")
        for firm, is_connected in list(self._ledger.connected.items()):
            if is_connected:
                self.firm_sessions[firm].leave()

    # From the firm

    def take(self, firm_session: FirmSession, message: FieldMap) -> None:
        kind = _KINDS.get(message[Tag.MsgType])
        tags = {tag: value for tag, value in message.items() if tag not in _NOT_KEPT}
        if kind is None:
            why = self._refusal("unsupported_message", f"Send one of {', '.join(_KINDS)}.")
            return firm_session.tell(answers.business_reject(tags, why))
        is_known = self._ledger.key_of(firm_session.firm, tags[Tag.ClOrdID]) is not None
        if is_known and message.get(Tag.PossResend) == "Y":
            why = self._refusal("already_received", "The first copy stands; this one does nothing.")
            return firm_session.tell(answers.business_reject(tags, why))
        if tags[Tag.MsgType] == MsgType.NewOrderMultileg:
            tags = multileg.with_legs(tags, message.groups.get(Tag.NoLegs, []))
        if Tag.MassCancelInst in tags:
            kind = "mass_cancel"
        request = Entered(
            firm_session.firm, _key(firm_session, str(int(tags[Tag.MsgSeqNum]))), kind, tags
        )
        try:
            for each in self._translate(request):
                self._enter(*each)
        except Unacceptable as error:
            self._refuse(request, self._refusal(error.reason, str(error)))
        return None

    def disconnected(self, firm_session: FirmSession) -> None:
        if self._access.firm_rules(firm_session.firm).cancel_on_disconnect:
            key = _key(firm_session, f"disconnect-{self._ledger.count}")
            self._enter(
                Entered(firm_session.firm, key, "disconnect", {}), _on_disconnect(firm_session.firm)
            )

    def _translate(self, request: Entered) -> list[Request]:
        firm, tags = request.firm, request.tags
        requests.check_request(firm, tags)
        match request.kind:
            case "cancel":
                return [(request, requests.cancel(firm, tags, self._original(request)))]
            case "replace":
                original = self._original(request)
                change = requests.replace(firm, tags, original)
                request.tags = requests.carried_over(original or {}, tags)
                return [(request, change)]
            case "mass_cancel":
                return [(request, requests.mass_cancel(firm, tags))]
        translate = multileg.new_order if Tag.NoLegs in tags else requests.new_order
        order = translate(firm, tags)
        if Tag.RiskReset not in tags:
            return [(request, order)]
        roots = self._gateway.rulebook.latest.roots
        underlyings = {name: root.underlying for name, root in roots.items()}
        reset = requests.risk_reset(order, tags[Tag.RiskReset], underlyings)
        return [
            (Entered(firm, f"reset-{request.key}", "risk_reset", tags), reset),
            (request, order),
        ]

    def _original(self, request: Entered) -> Tags | None:
        """The order that a request names. It may be on its way still, as may its replacements."""
        ledger, firm, id = self._ledger, request.firm, request.tags.get(Tag.OrigClOrdID, "")
        if (order := ledger.blotter.find(firm, cboe.from_wire(id))) is not None:
            return execution_reports.describe(order, ledger.echoes.get(order.order_id, {}))
        pending = ledger.pending.get(ledger.key_of(firm, id) or "")
        if pending is None or pending.request.kind not in ("order", "replace"):
            return None
        return pending.request.tags if Tag.Side in pending.request.tags else None

    def _enter(self, request: Entered, record: Record) -> None:
        self._store.note(request)
        self.unsent.append((request, record))

    # To the journal

    def send(self, count: int) -> None:
        """Pass on that many requests, which are now durable in `sessions`."""
        for _ in range(count):
            request, record = self.unsent[0]
            principal = Principal("firm", request.firm)
            try:
                if request.kind == "disconnect":  # not held to the firm's rate
                    submission = self._gateway.send(record, str(principal), request.key)
                else:
                    submission = self._access.send(principal, record, request.key)
                self.unnumbered.append((request, submission))
            except Refused as refusal:
                if request.kind == "disconnect":
                    return  # it must go, and ahead of the firm's next orders
                self._give_up(request, refusal.code, str(refusal))
            self.unsent.popleft()

    def learn_numbers(self) -> None:
        """A number is a request's own only once it is durable. Until then a successor's may be."""
        while self.unnumbered and is_resolved(self.unnumbered[0][1]):
            request, submission = self.unnumbered.popleft()
            if not submission.durable and isinstance(submission.outcome, Unanswered):
                raise LogUnavailable("only the log can tell whether a request was entered")
            if not (submission.durable and self._expect_answer(request)):
                why = "The gateway had this MsgSeqNum before, or is stopping; it was not entered."
                self._give_up(request, "not_entered", why)

    def _expect_answer(self, request: Entered) -> bool:
        logged = self._gateway.state.keys.find(Principal("firm", request.firm).name, request.key)
        if logged is not None:
            self._causes[logged.number] = (request.key, len(logged.units))
        return logged is not None

    def _give_up(self, request: Entered, reason: str, text: str) -> None:
        self._store.note(Answered(request.key, last=True))
        self._refuse(request, self._refusal(reason, text))

    # From the matcher

    def hear(self, event: events.Event) -> None:
        key, units = self._causes.get(event.cause, ("", 0))
        pending = self._ledger.pending.get(key)
        request = None if pending is None else pending.request
        if request is not None:
            self._keep_echo(event, request)
        for order, echo in self._ledger.hear(event):
            own = request if request is not None and request.firm == order.firm else None
            if order.firm in self.firm_sessions and execution_reports.is_wanted(event, own):
                self.firm_sessions[order.firm].tell(
                    execution_reports.report_of(event, order, echo, own)
                )
        if isinstance(event, events.TradeCorrected):
            for firm, report in corrections.reports_of(event):
                if firm in self.firm_sessions:
                    self.firm_sessions[firm].tell(report)
        if pending is not None and _completes(event, pending.request):
            self._answer(event, pending, is_last=pending.units_heard + 1 >= units)

    def _keep_echo(self, event: events.Event, request: Entered) -> None:
        if isinstance(event, events.Accepted | events.Replaced):
            earlier = self._ledger.echoes.get(event.order_id, {})
            tags = earlier | execution_reports.echoed(request.tags)
            self._store.note(Tagged(event.order_id, tags))

    def _answer(self, event: events.Event, pending: Pending, is_last: bool) -> None:
        request = pending.request
        count = event.count if isinstance(event, events.MassCancelled) else 0
        total = pending.cancelled + count
        self._store.note(Answered(request.key, is_last, count))
        if not is_last:
            return
        del self._causes[event.cause]
        if isinstance(event, events.Rejected):
            self._refuse(request, Refusal(event.reason, event.text, event.ts))
        elif request.kind == "mass_cancel" and requests.mass_cancel_terms(request.tags).summary:
            self.firm_sessions[request.firm].tell(
                answers.mass_cancel_summary(request, total, event)
            )

    def _refuse(self, request: Entered, why: Refusal) -> None:
        firm_session = self.firm_sessions[request.firm]
        if request.kind == "order":
            exec_id = f"R{cboe.base36(firm_session.instance)}.{firm_session.next_out}"
            firm_session.tell(answers.order_reject(request, why, exec_id))
        elif request.kind == "risk_reset":
            firm_session.tell(answers.business_reject(request.tags, why))
        elif request.kind != "disconnect":
            id = cboe.from_wire(request.tags.get(Tag.OrigClOrdID, ""))
            order = self._ledger.blotter.find(request.firm, id)
            firm_session.tell(answers.cancel_reject(request, why, order))

    def _refusal(self, reason: str, text: str) -> Refusal:
        return Refusal(reason, text, self._gateway.now)


def is_resolved(submission: Submission) -> bool:
    """Whether the gateway has logged the request, or has given up on it."""
    return submission.durable or submission.outcome is not None


def _key(firm_session: FirmSession, request: str) -> str:
    return f"fix:{firm_session.instance}:{request}:{firm_session.firm}"


def _on_disconnect(firm: str) -> Record:
    return inputs.MassCancel(0, firm, keep_gtc=True)


def _completes(event: events.Event, request: Entered) -> bool:
    if isinstance(event, events.Cancelled) and event.reason == reasons.REPLACED_AWAY.code:
        return True
    return isinstance(event, (events.Rejected, _ANSWERS[request.kind]))
