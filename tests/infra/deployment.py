"""Starts the compose file's services as local processes, with its own commands and variables.

Only what names a container's host, port or path is changed.
"""

import re
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import yaml

from curbside.core.credentials import read_credentials
from tests.support.live import Process, free_port

INFRA = Path(__file__).parents[2] / "infra"
COMPOSE = yaml.safe_load((INFRA / "compose.yaml").read_text())
OURS = {name: service for name, service in COMPOSE["services"].items() if "build" in service}


class Deployment(ExitStack):
    def __init__(self, folder, log_url, dsn, **variables):
        super().__init__()
        self.folder, self.log_url, self.dsn, self.port = folder, log_url, dsn, free_port()
        self.gateway_url = f"http://127.0.0.1:{self.port}"
        self.variables = {"POSTGRES_PASSWORD": urlsplit(dsn).password or "unused"} | variables
        self.processes = {}

    def start_all(self):
        for name, service in OURS.items():
            if "profiles" not in service:
                self.processes[name] = self.start(name)
        self.wait_until_ready()
        self.tokens = read_credentials(self.folder / "credentials.toml")

    def start(self, name, label=None):
        service = OURS[name]
        env = {key: self._local(key, value) for key, value in service["environment"].items()}
        return self.enter_context(Process(self.folder, label or name, service["command"], env))

    def wait_until_ready(self):
        for process in self.processes.values():
            process.wait_until_ready()
        self.processes["gateway"].port("http")

    def _local(self, key, value):
        value = re.sub(
            r"\$\{(\w+):([-?])([^}]*)\}",
            lambda m: self.variables[m[1]] if m[2] == "?" else self.variables.get(m[1], m[3]),
            value,
        )
        if key.endswith("_PORT"):
            return str(self.port) if key == "CURBSIDE_PORT" else "0"
        local = {
            "kafka://kafka:19092/curbside": self.log_url,
            "postgresql://curbside@postgres:5432/curbside": self.dsn,
            "http://gateway:8000": self.gateway_url,
            "0.0.0.0": "127.0.0.1",
            "/etc/curbside/exchange.toml": str(INFRA / "exchange.toml"),
            "/var/lib/curbside/credentials.toml": str(self.folder / "credentials.toml"),
        }
        return local.get(value, value)
