"""The routes of the API."""

from typing import Any

import msgspec
from litestar import Litestar, Request, Response, post

from curbside.gateway.access import Access
from curbside.gateway.books import Books
from curbside.gateway.refusals import Refused
from curbside_schemas.inputs import Input
from curbside_schemas.text import TextReader, to_json_lines


def make_app(access: Access, books: Books, database: str | None) -> Litestar:
    reader = TextReader(Input)

    @post("/v1/requests", status_code=200)
    async def requests(request: Request[Any, Any, Any]) -> Response[dict[str, Any]]:
        try:
            token = request.headers.get("authorization", "").removeprefix("Bearer ")
            principal = access.authenticate(token)
            record = reader.from_fields(await request.json() | {"ts": access.gateway.now})
            record.ts = 0
            ticket = access.send(principal, record, request.headers.get("idempotency-key"))
            answer = await access.gateway.answer(ticket)
        except Refused as refusal:
            return Response(
                {"error": refusal.code, "text": str(refusal)}, status_code=refusal.status
            )
        events = [msgspec.Raw(line) for line in to_json_lines(answer.events).splitlines()]
        return Response({"number": answer.number, "repeated": answer.repeated, "events": events})

    return Litestar([requests], logging_config=None)
