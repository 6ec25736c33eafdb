"""Who may send what, and how fast. Every way into the exchange goes through here."""

import hashlib
import time
from collections import defaultdict
from pathlib import Path
from typing import Any, Final, Literal, get_args

from curbside.credentials import ensure_credentials
from curbside.errors import ConfigError
from curbside.gateway.refusals import Forbidden, NotAuthenticated, TooFast
from curbside.gateway.service import GatewayService
from curbside.gateway.ticket import Ticket
from curbside.rulebook.settings import FirmRules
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
_RELOAD_SECONDS: Final = 1.0


class Principal:
    def __init__(self, role: Role, firm: str | None = None) -> None:
        self.role = role
        self.firm = firm
        self.name: str = role if firm is None else f"firm {firm}"

    def __str__(self) -> str:
        return self.name


class _Allowance:
    """A token bucket that holds one second's worth."""

    def __init__(self) -> None:
        self._left = 0.0
        self._filled_at = -1.0

    def draw(self, rate: int) -> bool:
        now = time.monotonic()
        self._left = min(self._left + (now - self._filled_at) * rate, float(rate))
        self._filled_at = now
        if self._left < 1.0:
            return False
        self._left -= 1.0
        return True


class Access:
    def __init__(self, gateway: GatewayService, credentials: Path) -> None:
        self.gateway = gateway
        self._path = credentials
        self._principals: dict[bytes, Principal] = {}
        self._loaded_at = 0.0
        self._messages: defaultdict[str, _Allowance] = defaultdict(_Allowance)
        self._queries: defaultdict[str, _Allowance] = defaultdict(_Allowance)

    def load(self) -> None:
        """Read the tokens, and make one for any configured firm that has none."""
        self._loaded_at = time.monotonic()
        firms = self.gateway.rulebook.latest.firms
        tokens = ensure_credentials(self._path, firms)
        principals = {
            tokens.desk: Principal("desk"),
            tokens.signals: Principal("signals"),
            **{tokens.firms[firm]: Principal("firm", firm) for firm in firms},
        }
        self._principals = {_digest(token): who for token, who in principals.items()}

    def authenticate(self, token: str | None) -> Principal:
        """Only a firm that the rulebook names gets in. A changed token counts within a second."""
        if time.monotonic() - self._loaded_at > _RELOAD_SECONDS or not self._principals:
            try:
                self.load()
            except ConfigError as error:  # a file caught mid-edit must not lock everyone out
                self.gateway.probe.log.warning("credentials not reloaded", error=str(error))
        principal = self._principals.get(_digest(token or ""))
        if principal is None:
            raise NotAuthenticated("give a token from the gateway's credentials file")
        return principal

    def firm_rules(self, firm: str) -> FirmRules:
        return self.gateway.rulebook.latest.firms[firm]

    def check(self, principal: Principal, record: Record) -> None:
        if type(record) not in _MAY_SEND[principal.role]:
            raise Forbidden(f"{principal} may not send {record.__struct_config__.tag}")
        if principal.firm is None:
            return
        contras = getattr(record, "contras", ())
        strangers = [each for each in contras if not self._acts_for(principal.firm, each.firm)]
        if strangers or getattr(record, "firm", None) != principal.firm:
            raise Forbidden(f"{principal} may act only for itself and its own member's firms")

    def _acts_for(self, firm: str, other: str) -> bool:
        firms = self.gateway.rulebook.latest.firms
        member = firms[firm].member
        return other == firm or (bool(member) and other in firms and firms[other].member == member)

    def spend(self, principal: Principal) -> None:
        if principal.firm is not None:
            rate = self.firm_rules(principal.firm).max_rate
        else:
            rate = _DESK_RATE if principal.role == "desk" else _SIGNALS_RATE
        if not self._messages[principal.name].draw(rate):
            raise TooFast(f"{principal} may send {rate:,} messages a second; slow down")

    def spend_query(self, principal: Principal) -> None:
        """Queries have an allowance of their own, so that a busy screen never delays a cancel."""
        if not self._queries[principal.name].draw(_QUERY_RATE):
            raise TooFast(f"{principal} may send {_QUERY_RATE:,} queries a second; slow down")

    def send(self, principal: Principal, record: Record, key: str | None = None) -> Ticket:
        self.check(principal, record)
        self.spend(principal)
        return self.gateway.send(record, principal.name, key)


def _digest(token: str) -> bytes:
    """Looking up a digest takes no longer for a near miss than for a wild one."""
    return hashlib.sha256(token.encode(errors="replace")).digest()
