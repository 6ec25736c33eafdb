"""What a firm sends when something has gone wrong: error claims and risk controls."""

from curbside_schemas.values import (
    ErrorKind,
    Id,
    Name,
    Record,
)


class ErrorClaim(Record, tag="error_claim"):
    """A party's notice that a trade was erroneous. `routed`: its order came from elsewhere."""

    firm: Name
    trade_id: Id
    kind: ErrorKind = "obvious"
    routed: bool = False


class MassCancel(Record, tag="mass_cancel"):
    """Cancel a firm's orders and quotes, in one underlying or in all."""

    firm: Name
    underlying: Name | None = None
    keep_gtc: bool = False


class KillSwitch(Record, tag="kill_switch"):
    """Cancel a firm's orders and quotes, and refuse new ones until a `risk_reset`.

    It is the firm's own unless it is `by_desk`, which a live gateway sets from the sender's token.
    """

    firm: Name
    underlying: Name | None = None
    by_desk: bool = False


class RiskReset(Record, tag="risk_reset"):
    """End a lockout and zero the risk counters, in one underlying or, without one, everywhere.

    Only one that is `by_desk` ends a lockout that the desk set. With `keep_counters` it ends only
    a kill switch's lockout, and is refused if a risk limit has tripped.
    """

    firm: Name
    underlying: Name | None = None
    by_desk: bool = False
    keep_counters: bool = False
