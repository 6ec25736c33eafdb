"""A real `curbside demo`, and a browser tab on its console."""

import re
import signal
from urllib.parse import parse_qsl, urlsplit

import httpx

from tests.support.live import Process, wait_for

TUESDAY = "2027-03-02"


class Demo(Process):
    def __init__(self, folder, *args, env=None):
        super().__init__(folder, "demo", ["demo", *args], env)

    @property
    def address(self):
        def printed():
            assert self.process.poll() is None, self.text()
            return re.search(r"(http://\S+)\n", self.text())

        return wait_for(printed, "the console's address")[1]

    @property
    def url(self):
        return self.address.partition("#")[0]

    @property
    def tokens(self):
        return dict(parse_qsl(urlsplit(self.address).fragment))

    def call(self, role, path, body=None):
        response = httpx.request(
            "GET" if body is None else "POST",
            f"{self.url}v1/{path}",
            json=body,
            headers={"Authorization": f"Bearer {self.tokens[role]}"},
            timeout=30,
            trust_env=False,
        )
        assert response.status_code == 200, response.text
        return response.json()

    def send(self, role, **record):
        events = self.call(role, "requests", record)["events"]
        assert "rejected" not in [event["type"] for event in events], events
        return events

    def volume(self):
        return sum(each["volume"] for each in self.call("desk", "feed/snapshot")["sales"])

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(30)


class Console:
    def __init__(self, page, address):
        self.page = page
        self.origin = urlsplit(address).netloc
        self.errors, self.urls = [], []
        self.expected_errors = []
        page.on("console", lambda m: m.type in ("error", "warning") and self.errors.append(m.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda request: self.urls.append(request.url))
        page.on("websocket", lambda socket: self.urls.append(socket.url))

    def __call__(self, selector, **options):
        return self.page.locator(selector, **options)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def order(self, **fields):
        for name, value in fields.items():
            control = self(f"#ticket [name={name.replace('_', '-')}]")
            is_choice = name in ("side", "tif", "sessions", "capacity")
            (control.select_option if is_choice else control.fill)(str(value))
        self("#send").click()

    def check(self):
        assert [e for e in self.errors if not any(x in e for x in self.expected_errors)] == []
        assert {urlsplit(url).netloc for url in self.urls} == {self.origin}
        assert not [url for url in self.urls if re.search("[0-9a-f]{40}", url)], "a token"
