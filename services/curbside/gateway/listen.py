"""Binds the gateway's ports."""

import asyncio
import errno
import socket
from typing import Final

from curbside.errors import InputError

_HANDOVER_SECONDS: Final = 10


async def listen(host: str, port: int) -> socket.socket:
    """A gateway that this one has just fenced may hold the port for a moment longer."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    deadline = asyncio.get_running_loop().time() + _HANDOVER_SECONDS
    while True:
        try:
            return socket.create_server((host, port), family=family, backlog=1024)
        except OSError as error:
            if error.errno != errno.EADDRINUSE or asyncio.get_running_loop().time() > deadline:
                raise InputError(f"cannot listen on {host}:{port}: {error.strerror}") from None
        await asyncio.sleep(0.1)
