"""A typed, asynchronous client of the gateway's API. Prices are decimals."""

from curbside.client.client import Client
from curbside.client.subscription import Subscription
from curbside.gateway.http.messages import Answer, Failure, Report, Snapshot
from curbside.gateway.refusals import (
    Forbidden,
    KeyReused,
    NotAuthenticated,
    NotFound,
    Refused,
    TooFast,
    TooLarge,
    Unanswered,
    Unavailable,
)

__all__ = [
    "Answer",
    "Client",
    "Failure",
    "Forbidden",
    "KeyReused",
    "NotAuthenticated",
    "NotFound",
    "Refused",
    "Report",
    "Snapshot",
    "Subscription",
    "TooFast",
    "TooLarge",
    "Unanswered",
    "Unavailable",
]
