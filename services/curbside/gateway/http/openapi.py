"""The OpenAPI document, derived from the routes and the message definitions."""

from typing import Any, Final, get_args

import msgspec

from curbside.gateway.http.calls import Route, Takes
from curbside.gateway.http.messages import MAX_BATCH, MAX_KEY, Answer, Failure, Keyed
from curbside.gateway.http.reading import REQUESTS
from curbside.gateway.http.visibility import FOR_THE_DESK, PRIVATE, PUBLIC
from curbside_schemas.events import AnyEvent
from curbside_schemas.text import text_type

Schema = dict[str, Any]

_AT: Final = "#/components/schemas/"
_ABOUT: Final = (
    "Orders, quotes, reports, books, history and the trade desk. An order that breaks a rule is "
    "answered with status 200 and a `rejected` event. The WebSockets /v1/ws/requests, "
    "/v1/ws/reports and /v1/ws/feed carry the same schemas."
)
_KEY: Final = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "A request that comes again with the same key gets its first answer.",
    "schema": {"type": "string", "minLength": 1, "maxLength": MAX_KEY},
}


def openapi_document(routes: list[Route]) -> Schema:
    bodies = [route.body for route in routes if isinstance(route.body, type)]
    types = [*(route.returns for route in routes), *bodies, Failure, Keyed]
    returned, schemas = msgspec.json.schema_components(types, ref_template=_AT + "{name}")
    schemas |= _requests() | _events()
    _fill_in_unions(schemas)
    paths: dict[str, Schema] = {}
    for route, returns in zip(routes, returned, strict=False):
        paths.setdefault(route.path, {})[route.method.lower()] = _operation(route, returns, schemas)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Curbside", "version": "1", "description": _ABOUT},
        "security": [{"token": []}],
        "paths": paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": dict(sorted(schemas.items())),
        },
    }


def _text_forms(kinds: list[Any], suffix: str) -> dict[str, Schema]:
    """The suffix keeps a request, an event and a feed message of one name apart."""
    types = [text_type(kind) for kind in kinds]
    _, schemas = msgspec.json.schema_components(types, ref_template=f"{_AT}{{name}}{suffix}")
    return {name + suffix: schema | {"title": name + suffix} for name, schema in schemas.items()}


def _requests() -> dict[str, Schema]:
    schemas = _text_forms(list(REQUESTS.values()), "Request")
    for kind in REQUESTS.values():
        name = f"{kind.__name__}Request"
        schemas[name] = _loosen(schemas[name], without=("ts",), optional=("firm",))
    return schemas | {"Request": _one_of([f"{k.__name__}Request" for k in REQUESTS.values()])}


def _events() -> dict[str, Schema]:
    kinds = [kind for kind in get_args(AnyEvent) if kind in PUBLIC | PRIVATE]
    schemas = _text_forms(kinds, "Event")
    for kind in kinds:
        name = f"{kind.__name__}Event"
        del schemas[name]["additionalProperties"]  # a later release may add fields
        sides = [field for field in kind.__struct_fields__ if field.startswith(("buy_", "sell_"))]
        hidden = [FOR_THE_DESK.get(kind, ""), *(sides if kind in PRIVATE else ())]
        schemas[name] = _loosen(schemas[name], optional=tuple(hidden))
    return schemas | {"Report": _one_of([f"{kind.__name__}Event" for kind in kinds])}


def _fill_in_unions(schemas: dict[str, Schema]) -> None:
    """These are read one at a time, so their Python types do not say what they hold."""
    schemas["Keyed"]["properties"]["request"] = _ref("Request")
    requests = schemas["Batch"]["properties"]["requests"]
    requests |= {"items": _one_of(["Request", "Keyed"]), "maxItems": MAX_BATCH}
    schemas["Answers"]["properties"]["answers"]["items"] = _one_of(["Answer", "Failure"])


def _loosen(
    schema: Schema, without: tuple[str, ...] = (), optional: tuple[str, ...] = ()
) -> Schema:
    return schema | {
        "properties": {name: p for name, p in schema["properties"].items() if name not in without},
        "required": [name for name in schema["required"] if name not in without + optional],
    }


def _ref(name: str) -> Schema:
    return {"$ref": _AT + name}


def _one_of(names: list[str]) -> Schema:
    return {"oneOf": [_ref(name) for name in names]}


def _operation(route: Route, returns: Schema, schemas: dict[str, Schema]) -> Schema:
    operation = {
        "operationId": route.name,
        "summary": route.summary,
        "tags": [route.path.split("/")[2].removesuffix(".json")],
        "parameters": _parameters(route),
        "responses": {
            "200": {"description": "Done.", "content": _json(returns)},
            "default": {"description": "Refused.", "content": _json(_ref("Failure"))},
        },
    }
    if route.body is not None:
        body = route.body
        shape = _body(route, body, schemas) if isinstance(body, Takes) else _ref(body.__name__)
        operation["requestBody"] = {"required": True, "content": _json(shape)}
    return operation


def _parameters(route: Route) -> list[Schema]:
    (query,) = msgspec.json.schema(route.query)["$defs"].values()
    parameters = [
        {"name": name, "in": "query", "schema": schema.get("anyOf", [schema])[0]}  # never null
        for name, schema in query["properties"].items()
    ]
    if route.parameter:
        in_path = {"in": "path", "required": True, "schema": {"type": "string"}}
        parameters.insert(0, {"name": route.parameter} | in_path)
    return parameters + [_KEY] * (route.returns is Answer)


def _body(route: Route, takes: Takes, schemas: dict[str, Schema]) -> Schema:
    choices = [
        _loosen(schemas[f"{kind.__name__}Request"], (route.parameter,), ("type",))
        if tag == takes.usually
        else _ref(f"{kind.__name__}Request")
        for tag, kind in takes.kinds.items()
    ]
    return choices[0] if len(choices) == 1 else {"oneOf": choices}


def _json(schema: Schema) -> Schema:
    return {"application/json": {"schema": schema}}
