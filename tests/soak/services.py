"""Every service as a process of its own, and a watch on which of them exit."""

import time
from collections import Counter
from contextlib import ExitStack

import httpx

from curbside.core.credentials import read_credentials
from tests.support.live import Process, free_port

NAMES = ("gateway", "scheduler", "halts", "matcher-0", "matcher-1", "publisher", "history")
_CONFIG = "units = 2\n[firms.QUICK]\n[firms.LOYAL]\n[firms.WIRE]\n"
# So slow that regular hours outlast a run of three weeks.
_CLOCK = ("--start-at", "2023-09-12T10:00", "--speed", "0.01")
_EXIT_SECONDS = 120
_MOST_CRASHES = 3  # each fails the run, which goes on so that it may find more


class Instance(Process):
    """It keeps its ports when it is started again. A replacement has others."""

    def __init__(self, folder, name, label, url, dsn):
        service, _, unit = name.partition("-")
        self.ops_port = free_port()
        args = ["serve", service, "--log", url, "--ops-port", self.ops_port]
        if unit:
            args += ["--unit", unit]
        if service == "history":
            args += ["--database", dsn]
        if service == "gateway":
            self.http_port, self.fix_port = free_port(), free_port()
            args += ["--config", "exchange.toml", "--credentials", "tokens.toml", *_CLOCK]
            args += ["--port", self.http_port, "--fix-port", self.fix_port]
        super().__init__(folder, label, args)

    def last_words(self):
        last_line = self.text().strip().rpartition("\n")[2]
        return f"{self.name} exited with status {self.process.returncode}: {last_line[:300]}"


class Services(ExitStack):
    def __init__(self, folder, url, dsn, complain):
        super().__init__()
        self._folder, self._url, self._dsn, self._complain = folder, url, dsn, complain
        self._http = self.enter_context(httpx.Client(timeout=5, trust_env=False))
        self._launched, self._crashes = Counter(), 0
        self.replaced = {}  # those that have yet to exit, each with its deadline
        (folder / "exchange.toml").write_text(_CONFIG)
        self.current = {name: self._launch(name) for name in NAMES}
        self.gateway = self.current["gateway"]  # the one that clients have been told of

    def _launch(self, name):
        self._launched[name] += 1
        label = f"{name}.{self._launched[name]}"
        return self.enter_context(Instance(self._folder, name, label, self._url, self._dsn))

    def replace(self, name):
        self.replaced[self.current[name]] = time.monotonic() + _EXIT_SECONDS
        self.current[name] = self._launch(name)
        return self.current[name]

    def tokens(self):
        return read_credentials(self._folder / "tokens.toml")

    def is_ready(self, instance):
        try:
            return self._http.get(f"http://127.0.0.1:{instance.ops_port}/readyz").is_success
        except httpx.TransportError:
            return False

    def are_ready(self):
        return all(map(self.is_ready, self.current.values()))

    def watch(self):
        """An instance must exit, saying why, if it has been replaced, and must not otherwise."""
        for instance in self.current.values():
            if instance.process.poll() is not None:
                self._crashes += 1
                assert self._crashes <= _MOST_CRASHES, f"yet again, {instance.last_words()}"
                self._complain(instance.last_words())
                instance.start()
        for instance, deadline in list(self.replaced.items()):
            if (status := instance.process.poll()) is not None:
                del self.replaced[instance]
                if status != 1 or "has taken over" not in instance.text():
                    self._complain(f"once replaced, {instance.last_words()}")
            elif time.monotonic() > deadline:
                del self.replaced[instance]
                self._complain(f"{instance.name} still ran {_EXIT_SECONDS} s after its replacement")
                instance.kill()

    def stop(self):
        self.watch()
        for instance in self.current.values():
            instance.process.terminate()
        for instance in self.current.values():
            if instance.process.wait(_EXIT_SECONDS):
                self._complain(f"told to stop, {instance.last_words()}")
