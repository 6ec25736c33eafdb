"""The routes that send the exchange something."""

from functools import partial
from typing import Final

from curbside.gateway.http.calls import Call, Route, Takes
from curbside.gateway.http.messages import Answer, Answers, Batch
from curbside.gateway.http.reading import (
    DESK_ACTIONS,
    ORDERS,
    QUOTES,
    REQUESTS,
    SIGNALS,
    Kinds,
    read_as,
)
from curbside.gateway.refusals import Forbidden, Refused


async def _send(takes: Takes, call: Call) -> Answer:
    fields = call.body
    if takes.usually is not None:
        fields.setdefault("type", takes.usually)
    kind = fields.get("type")
    if isinstance(kind, str) and kind in REQUESTS and kind not in takes.kinds:
        raise Refused(f"field type: this route takes {', '.join(takes.kinds)}; use /v1/requests")
    if call.subject and fields.setdefault("id", call.subject) != call.subject:
        raise Refused("field id: the path names the order; to rename it, give new_id")
    return await call.api.order_entry.submit(call.principal, fields, call.key, call.is_within_rate)


async def _send_for_desk(takes: Takes, call: Call) -> Answer:
    if call.principal.role != "desk":
        raise Forbidden(f"{call.principal} may not act for the desk")
    return await _send(takes, call)


async def _send_batch(call: Call) -> Answers:
    if call.key is not None:
        raise Refused('a batch has no Idempotency-Key; write each as {"key": ..., "request": ...}')
    requests = read_as(Batch, call.body).requests
    return Answers(
        await call.api.order_entry.submit_batch(call.principal, requests, call.is_within_rate)
    )


def _post(path: str, name: str, summary: str, kinds: Kinds, usually: str | None = None) -> Route:
    takes = Takes(kinds, usually)
    return Route("POST", path, name, summary, partial(_send, takes), Answer, body=takes)


def _only(tag: str) -> Takes:
    return Takes({tag: REQUESTS[tag]}, tag)


def _desk(tag: str) -> Route:
    takes, summary = _only(tag), str(REQUESTS[tag].__doc__).partition("\n")[0]
    handle = partial(_send_for_desk, takes)
    return Route("POST", f"/v1/desk/{tag}", f"desk_{tag}", summary, handle, Answer, body=takes)


COMMANDS: Final = [
    _post("/v1/requests", "send", "Send any one request.", REQUESTS),
    Route(
        "POST",
        "/v1/requests/batch",
        "send_batch",
        "Send up to 1,000 requests, in order.",
        handle=_send_batch,
        returns=Answers,
        body=Batch,
    ),
    _post("/v1/orders", "send_order", "Enter an order of any kind.", ORDERS, "order"),
    Route(
        "PATCH",
        "/v1/orders/{id}",
        "replace_order",
        "Change an order.",
        handle=partial(_send, _only("replace")),
        returns=Answer,
        body=_only("replace"),
    ),
    Route(
        "DELETE",
        "/v1/orders/{id}",
        "cancel_order",
        "Cancel what is left of an order.",
        handle=partial(_send, _only("cancel")),
        returns=Answer,
    ),
    _post("/v1/quotes", "send_quote", "Quote one series, or many.", QUOTES, "quote"),
    _post("/v1/claims", "send_claim", "Claim that a trade was erroneous.", *_only("error_claim")),
    _post("/v1/signals", "send_signal", "Pass on news from another market.", SIGNALS),
    *map(_desk, DESK_ACTIONS),
]
