"""Sends datagrams to the one address that the operator has named."""

import asyncio
import re
import socket
from collections.abc import Iterable
from typing import Any, Final, NamedTuple

from curbside.core.monitoring.probe import Probe
from curbside.errors import InputError

_ADDRESS: Final = re.compile(r"(?:\[([^\[\]\s]+)\]|([^:\[\]\s]+))(?::(\d{1,5}))?", re.ASCII)
# UDP has no flow control, so a backlog goes out in bursts that a receiver's buffer can take.
_BURST_BYTES: Final = 32_768
_OVERHEAD_BYTES: Final = 512  # about what a kernel charges that buffer for each datagram
_PAUSE_SECONDS: Final = 0.002


class Destination(NamedTuple):
    family: socket.AddressFamily
    address: tuple[Any, ...]

    @property
    def port(self) -> int:
        return int(self.address[1])


def destination(
    option: str, text: str, default_port: int = 0, highest: int = 65_535
) -> Destination:
    match = _ADDRESS.fullmatch(text)
    if match is None or not (match[3] or default_port):
        raise InputError(
            f"{option} {text}: write HOST:PORT, such as 127.0.0.1:30001 or [::1]:30001"
        )
    host, port = match[1] or match[2], int(match[3] or default_port)
    if not 0 < port <= highest:
        raise InputError(f"{option} {text}: the port must be from 1 to {highest}")
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError) as error:
        raise InputError(f"{option} {text}: cannot find that host: {error}") from None
    family, _, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    return Destination(family, address)


class Sender:
    def __init__(self, to: Destination, probe: Probe) -> None:
        self._to = to
        self._probe = probe
        self._socket = socket.socket(to.family, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self._burst = 0
        self._failing = False

    async def send(self, payloads: Iterable[tuple[int, bytes]]) -> None:
        """Each goes with how far its port is above the destination's."""
        host, port, *scope = self._to.address
        for above, payload in payloads:
            self._burst += len(payload) + _OVERHEAD_BYTES
            while self._burst > _BURST_BYTES or not self._try(
                payload, (host, port + above, *scope)
            ):
                self._burst = 0
                await asyncio.sleep(_PAUSE_SECONDS)

    def _try(self, payload: bytes, address: tuple[Any, ...]) -> bool:
        try:
            self._socket.sendto(payload, address)
        except BlockingIOError:
            return False
        except OSError as error:  # to receivers this is a gap like any other
            if not self._failing:
                self._probe.log.warning("datagrams are being lost", error=error.strerror)
            self._failing = True
        else:
            self._failing = False
        return True

    def close(self) -> None:
        self._socket.close()
