import pytest

from tests.gateway.fix.wire import Client
from tests.gateway.http.exchange import Live
from tests.support.live import free_port

FIRMS = ["ACME", "LOCKED", "MIXED", "ONFIX", "GONE", "TYPO", "KEPT"]
SLOW = ["SLOW", "BATCH", "SOCKET", "SLOWFIX", "CLIENT"]
CONFIG = "units = 2\n" + "".join(f"[firms.{firm}]\n" for firm in FIRMS)
CONFIG += "".join(f'[firms.{firm}]\nmax_rate = 2\nappointments = ["SPX"]\n' for firm in SLOW)


class Exchange(Live):
    """`curbside up` with every door open."""

    def __init__(self, folder):
        self.fix_port, self.ops_port = free_port(), free_port()
        self.log = folder / "curbside.log"
        ports = ("--fix-port", self.fix_port, "--ops-port", self.ops_port)
        super().__init__(folder, *ports, config=CONFIG)

    def log_on(self, firm):
        client = Client(self.fix_port, firm, self.token(firm))
        client.log_on()
        return client


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    with Exchange(tmp_path_factory.mktemp("controls")) as live:
        yield live
        assert "Traceback" not in live.text()
