"""The ports of a process. Each is secured before any claim, and opened when its service is ready.

A port that is free is bound at once, so nothing can take it in between. One that is in use must be
that of a process which this one replaces: it lets go when it is fenced.
"""

import asyncio
import errno
import socket
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Final

import structlog

from curbside.errors import InputError
from curbside.log.base import Holder
from curbside.log.tasks import sleep_unless

_RETRY_SECONDS: Final = 0.1
_REMINDER_SECONDS: Final = 10
_EVERY_ADDRESS: Final = ("0.0.0.0", "::")
_log: Final = structlog.get_logger()


class Port:
    def __init__(self, protocol: str, host: str, number: int) -> None:
        self.protocol = protocol
        self.host = host
        self.number = number
        self.is_open = False
        self._family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self._socket: socket.socket | None = None
        try:
            found = socket.getaddrinfo(host or None, 0, self._family, flags=socket.AI_PASSIVE)
        except (OSError, UnicodeError) as error:
            raise self._refusal(getattr(error, "strerror", "that is no host name")) from None
        self._interface = str(found[0][4][0])

    @property
    def address(self) -> tuple[str, int]:
        return self._interface, self.number

    def reserve(self) -> bool:
        """Returns False if it is in use. A reserved port refuses connections until it is opened."""
        if self._socket is not None:
            return True
        try:
            self._socket = _bound(self._family, self.address)
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                return False
            raise self._refusal(error.strerror) from None
        self.number = self._socket.getsockname()[1]
        return True

    def is_held_by(self, holder: Holder) -> bool:
        return holder.machine == socket.gethostname() and any(
            number == self.number and (host == self._interface or self._overlaps(host))
            for host, number in holder.addresses
        )

    def _overlaps(self, host: str) -> bool:
        return host in _EVERY_ADDRESS or self._interface in _EVERY_ADDRESS

    async def insist(self, seconds: float, stop: asyncio.Event) -> None:
        """Whoever has it may be about to exit, so it is refused only after a wait."""
        deadline = time.monotonic() + seconds
        while not (self.reserve() or stop.is_set()):
            if time.monotonic() > deadline:
                raise self._refusal("Address already in use; stop what has it, or choose another")
            await sleep_unless(stop, _RETRY_SECONDS)

    async def open(self, stop: asyncio.Event) -> socket.socket | None:
        """None if stopped first. It never gives up, since its last holder has been fenced."""
        while not (stop.is_set() or self.reserve()):
            with suppress(InputError):
                await self.insist(_REMINDER_SECONDS, stop)
                continue
            _log.warning("waiting for the port", protocol=self.protocol, port=self.number)
        if self._socket is None or stop.is_set():
            return None
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._socket.listen(1024)
        self.is_open = True
        return self._socket

    def close(self) -> None:
        if self._socket is not None:
            self._socket.close()

    def _refusal(self, why: str | None) -> InputError:
        doing = "serve health" if self.protocol == "ops" else "listen"
        return InputError(f"cannot {doing} on {self.host}:{self.number}: {why}")


def _bound(family: socket.AddressFamily, address: tuple[str, int]) -> socket.socket:
    """SO_REUSEADDR passes over closed connections, but left on it would let others bind too."""
    bound = socket.socket(family)
    try:
        if family == socket.AF_INET6:
            bound.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        bound.bind(address)
        bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
    except OSError:
        bound.close()
        raise
    return bound


def check_distinct(ports: Iterable[Port]) -> None:
    seen: dict[int, Port] = {}
    for port in ports:
        if port.number and (other := seen.setdefault(port.number, port)) is not port:
            raise InputError(
                f"port {port.number} is given for both {other.protocol} and {port.protocol}; "
                "give each its own"
            )


def not_inherited(ports: Iterable[Port], replaced: Sequence[Holder]) -> list[Port]:
    return [port for port in ports if not any(map(port.is_held_by, replaced))]
