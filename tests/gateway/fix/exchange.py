"""A real `curbside up` with its FIX port open."""

import httpx

from curbside.core.credentials import read_credentials
from tests.gateway.fix.wire import Client
from tests.support.live import Process, free_port, wait_for


class Exchange(Process):
    def __init__(self, folder, settings, start_at, log=None):
        (folder / "exchange.toml").write_text(settings)
        self.log, self.fix_port = log or str(folder / "log"), free_port()
        options = {
            "--log": self.log,
            "--config": "exchange.toml",
            "--credentials": "tokens.toml",
            "--start-at": start_at,
            "--port": 0,
            "--fix-port": self.fix_port,
            "--log-level": "debug" if log is None else "info",
        }
        super().__init__(folder, "up", ["up", *(x for pair in options.items() for x in pair)])

    def wait_until_open(self):
        self.port("http")
        self.tokens = read_credentials(self.folder / "tokens.toml")
        return self

    def restart(self):
        self.start()
        return self.wait_until_open()

    def client(self, firm):
        return Client(self.fix_port, firm, self.tokens.firms[firm])

    def post(self, token, **request):
        url = f"http://127.0.0.1:{self.port('http')}/v1/requests"
        headers = {"authorization": f"Bearer {token}"}
        answer = httpx.post(url, json=request, headers=headers, timeout=30, trust_env=False)
        assert answer.is_success, answer.text
        return answer.json()

    def wait_for_disconnect(self, firm, times=1):
        def ended():
            return sum(line["firm"] == firm for line in self.logs("connection ended")) >= times

        wait_for(ended, f"{firm}'s connection to end")
