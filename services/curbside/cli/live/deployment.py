"""Where a live process finds the log, and where it listens."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from curbside.cli.live.ports import Port
from curbside.rulebook.editions import Rulebook

if TYPE_CHECKING:
    from curbside.cli.live.recording import Playing, Recording


@dataclass
class Deployment:
    log_url: str
    credentials: Path
    rulebook: Rulebook | None = None
    start_at: int | None = None
    speed: float = 1.0
    units: list[int] | None = None  # those that this process serves; None for all
    host: str = "127.0.0.1"
    port: int = 8000
    fix_port: int | None = None
    ops_port: int | None = None
    database: str | None = field(default=None, repr=False)  # it may hold a password
    opra: str | None = None
    resend_port: int | None = None  # for OPRA retransmission; by default its base port
    pitch: str | None = None
    market: "Playing | None" = None
    recording: "Recording | None" = None  # the market, once it has been read
    ports: dict[str, Port] = field(default_factory=dict)  # by protocol, once they are secured
    # Told the protocol and the port as each listener comes up.
    on_listening: Callable[[str, int], object] = lambda protocol, port: None
