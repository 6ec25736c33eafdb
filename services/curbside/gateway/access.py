"""Who may send what, and how fast. Every way into the exchange goes through here."""

import hashlib
from collections import defaultdict
from pathlib import Path
from typing import Any, Final, Literal, get_args

from curbside.gateway.rates import Allowance, Reserves
from curbside.gateway.refusals import Forbidden, NotAuthenticated, TooFast
from curbside.gateway.service import GatewayService
from curbside.gateway.submission import Submission
from curbside.gateway.token_file import Owner, TokenFile
from curbside.rulebook.firm_settings import FirmRules
from curbside_schemas import control, inputs
from curbside_schemas.values import Record

Role = Literal["firm", "desk", "signals"]

_INPUTS_OF: Final[dict[Role, Any]] = {
    "firm": inputs.MemberRequest,
    "signals": inputs.Signal,
    # The desk can also stop a firm that has run away, and let it back in.
    "desk": inputs.DeskAction | control.ExchangeClock | inputs.KillSwitch | inputs.RiskReset,
}
_MAY_SEND: Final = {role: frozenset(get_args(union)) for role, union in _INPUTS_OF.items()}
_DESK_RATE: Final = 100
_SIGNALS_RATE: Final = 50_000
_QUERY_RATE: Final = 100
_GIVE_A_TOKEN: Final = "give a token from the gateway's credentials file"


class Principal:
    def __init__(self, role: Role, firm: str | None = None) -> None:
        self.role = role
        self.firm = firm
        self.name: str = role if firm is None else f"firm {firm}"
        self.is_revoked = False  # the token that it signed in with has been withdrawn

    def __str__(self) -> str:
        return self.name


class Access:
    def __init__(self, gateway: GatewayService, credentials: Path) -> None:
        self.gateway = gateway
        self._file = TokenFile(credentials, self._complain)
        self._principals: dict[bytes, Principal] = {}
        self._is_loaded = False
        self._messages: defaultdict[str, Allowance] = defaultdict(Allowance)
        self._queries: defaultdict[str, Allowance] = defaultdict(Allowance)
        self._reserves = Reserves()

    def load(self) -> None:
        """Follow the file of tokens, and give one to whoever has none. Call it again and again."""
        has_changed = self._file.refresh(self.gateway.rulebook.latest.firms)
        self._is_loaded = True
        if not has_changed:
            return
        former, self._principals = self._principals, {}
        for owner, token in self._file.tokens.items():
            digest, principal = _digest(token), _principal(owner)
            if digest in former and former[digest].name == principal.name:
                principal = former.pop(digest)
            self._principals[digest] = principal
        for principal in former.values():
            principal.is_revoked = True
            self.gateway.probe.log.info("token withdrawn", owner=principal.name)

    def _complain(self, problem: str) -> None:
        self.gateway.probe.log.warning("credentials need mending", error=problem)

    def authenticate(self, token: str | None) -> Principal:
        """Only a firm that the rulebook names gets in."""
        if not self._is_loaded:
            self.load()
        principal = self._principals.get(_digest(token or ""))
        if principal is None:
            raise NotAuthenticated(_GIVE_A_TOKEN)
        return principal

    def firm_rules(self, firm: str) -> FirmRules:
        return self.gateway.rulebook.latest.firms[firm]

    def check(self, principal: Principal, record: Record) -> None:
        if type(record) not in _MAY_SEND[principal.role]:
            raise Forbidden(f"{principal} may not send {record.__struct_config__.tag}")
        if principal.firm is None:
            return
        if isinstance(record, inputs.KillSwitch | inputs.RiskReset) and record.by_desk:
            raise Forbidden(f"field by_desk: {principal} may not act for the desk; leave it out")
        contras = getattr(record, "contras", ())
        strangers = [each for each in contras if not self._acts_for(principal.firm, each.firm)]
        if strangers or getattr(record, "firm", None) != principal.firm:
            raise Forbidden(f"{principal} may act only for itself and its own member's firms")

    def _acts_for(self, firm: str, other: str) -> bool:
        firms = self.gateway.rulebook.latest.firms
        member = firms[firm].member
        return other == firm or (bool(member) and other in firms and firms[other].member == member)

    def draw(self, principal: Principal) -> bool:
        """Count a message against the sender's rate. Returns whether it is within that."""
        return self._messages[principal.name].draw(self._rate(principal))

    def _rate(self, principal: Principal) -> int:
        if principal.firm is not None:
            return self.firm_rules(principal.firm).max_rate
        return _DESK_RATE if principal.role == "desk" else _SIGNALS_RATE

    def let_in(self, principal: Principal, record: Record, is_within_rate: bool) -> None:
        if principal.is_revoked:  # a socket, or a slow request, signed in some time ago
            raise NotAuthenticated(_GIVE_A_TOKEN)
        if not is_within_rate:
            self._reserves.spend(principal.name, self._rate(principal), record)
        if principal.role == "desk" and isinstance(record, inputs.KillSwitch | inputs.RiskReset):
            record.by_desk = True

    def spend_query(self, principal: Principal) -> None:
        """Queries have an allowance of their own, so that a busy screen never delays a cancel."""
        if not self._queries[principal.name].draw(_QUERY_RATE):
            raise TooFast(f"{principal} may send {_QUERY_RATE:,} queries a second; slow down")

    def send(self, principal: Principal, record: Record, key: str | None = None) -> Submission:
        self.check(principal, record)
        self.let_in(principal, record, self.draw(principal))
        return self.gateway.send(record, principal.name, key)


def _principal(owner: Owner) -> Principal:
    if owner.is_firm:
        return Principal("firm", owner.name)
    return Principal("desk" if owner.name == "desk" else "signals")


def _digest(token: str) -> bytes:
    """Looking up a digest takes no longer for a near miss than for a wild one."""
    return hashlib.sha256(token.encode(errors="replace")).digest()
