"""One service's health and metrics."""

import time
from collections.abc import Callable
from typing import Final

import structlog
from prometheus_client import Counter, Gauge, Histogram

_RECORDS: Final = Counter("curbside_records", "Records that a service has taken in", ["service"])
_RESTARTS: Final = Counter("curbside_restarts", "Recoveries from a lost connection", ["service"])
_LAG: Final = Gauge("curbside_lag_offsets", "How far a service is behind its input", ["service"])
_READY: Final = Gauge("curbside_ready", "1 once a service has caught up with the log", ["service"])
_LATENCY: Final = Histogram(
    "curbside_latency_seconds",
    "From a record's append to the commit of its effects; for the gateway, to its answer",
    ["service"],
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30),
)


class Probe:
    def __init__(self, service: str) -> None:
        self.service = service
        self.log = structlog.get_logger(service=service)
        self.ready = False
        self.is_cut_off: Callable[[], bool] = lambda: False
        self.records = _RECORDS.labels(service)
        self.restarts = _RESTARTS.labels(service)
        self.lag = _LAG.labels(service)
        self.latency = _LATENCY.labels(service)
        _READY.labels(service).set_function(lambda: self.is_serving)

    @property
    def is_serving(self) -> bool:
        """A service that is waiting out a failover keeps its state, but can do nothing."""
        return self.ready and not self.is_cut_off()

    def become_ready(self, **facts: object) -> None:
        if not self.ready:
            self.ready = True
            self.log.info("ready", **facts)

    def handled(self, records: int, appended_ns: int) -> None:
        """Count a batch whose oldest record was appended at `appended_ns`."""
        self.records.inc(records)
        if self.ready:  # the age of what is read in recovery says nothing of latency
            self.latency.observe(max(time.time_ns() - appended_ns, 0) / 1e9)
