"""The headers that the API reads."""

from litestar.types import Scope

from curbside.gateway.http.messages import MAX_KEY
from curbside.gateway.refusals import Refused


def bearer_token(scope: Scope) -> str | None:
    scheme, _, token = (header(scope, b"authorization") or "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


def idempotency_key(scope: Scope) -> str | None:
    key = header(scope, b"idempotency-key")
    if key is not None and not 0 < len(key) <= MAX_KEY:
        raise Refused(f"header Idempotency-Key: give 1 to {MAX_KEY} characters")
    return key


def header(scope: Scope, wanted: bytes) -> str | None:
    for name, value in scope["headers"]:
        if name == wanted:
            return value.decode("latin-1")
    return None
