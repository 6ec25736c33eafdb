"""One principal's connection to the gateway."""

import re
import uuid
from collections.abc import AsyncIterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Final, Literal, Self, TypeVar
from urllib.parse import quote

import httpx
import msgspec

from curbside.client.decoding import decode
from curbside.client.retries import PASSING, Retries, as_error, combined
from curbside.client.subscription import Subscription
from curbside.core.order_fields import Contra, Instrument, Leg, legs_fields, pair_fields
from curbside.errors import InputError
from curbside.gateway.http import messages
from curbside.gateway.http.messages import Answer, Failure, Report
from curbside.gateway.refusals import Refused, Unanswered, Unavailable
from curbside_schemas.feed import AnyFeedMessage
from curbside_schemas.values import ErrorKind, PairedKind, Side
from curbside_schemas.views import BookView, OrderView

T = TypeVar("T")
Price = Decimal | str
Request = Mapping[str, Any]

_TIMEOUT: Final = httpx.Timeout(15, connect=3)  # the gateway itself gives up after 10 seconds
_PRICES: Final = ("price", "traded_price", "open", "high", "low", "close")
_NEVER_SENT: Final = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)


class Client:
    """Use it with `async with`. It tries again for `patience` seconds, always with the same key.

    A request that breaks a rule comes back as an answer with a `rejection`. One that the gateway
    does not take raises `Refused`.
    """

    def __init__(self, url: str, token: str, patience: float = 30.0) -> None:
        if not re.fullmatch(r"[!-~]+", token):
            raise InputError("a token has only visible ASCII characters; copy it again")
        self.url = _checked(url)
        self._token = token
        self._patience = patience
        self._http = httpx.AsyncClient(
            base_url=f"{self.url}/v1",
            headers={"Authorization": f"Bearer {token}", "Content-Type": "application/json"},
            timeout=_TIMEOUT,
            verify=self.url.startswith("https"),  # loading the certificates is slow
            trust_env=False,  # a proxy in the environment must not be shown the token
        )

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._http.aclose()

    async def send(self, request: Request, key: str | None = None) -> Answer:
        """Any input record, without `ts`. Give a `key` to make a retry safe across your runs."""
        headers = {"Idempotency-Key": key or uuid.uuid4().hex}
        content = msgspec.json.encode(dict(request))
        return await self._call(Answer, "POST", "/requests", content=content, headers=headers)

    async def send_batch(self, requests: Sequence[Request]) -> list[Answer | Failure]:
        """Up to 1,000, in order. Those that the gateway could not take at first are sent again.

        A cancel that has passed them is sent again too, since it may be meant for one of them.
        """
        keyed = [{"key": uuid.uuid4().hex, "request": dict(request)} for request in requests]
        outcomes: dict[int, Answer | Failure] = {}
        waiting, retries = list(range(len(keyed))), Retries(self._patience)
        while waiting:
            content = msgspec.json.encode({"requests": [keyed[at] for at in waiting]})
            batch = await self._call(messages.Answers, "POST", "/requests/batch", content=content)
            sent, waiting, errors = waiting, [], []
            for at, answer in zip(sent, batch.answers, strict=True):
                shape: Any = Failure if "error" in answer else Answer
                outcome = msgspec.convert(answer, shape)
                outcomes[at] = combined(outcomes.get(at), outcome)
                if isinstance(outcome, Failure) and isinstance(error := as_error(outcome), PASSING):
                    errors.append(error)
                    waiting.append(at)
                elif isinstance(outcome, Answer) and errors:
                    keyed[at]["key"] = uuid.uuid4().hex
                    waiting.append(at)
            if errors:
                await retries.wait_after(errors[0])
        return [outcomes[at] for at in range(len(keyed))]

    async def order(
        self, id: str, symbol: str, side: Side, qty: int, price: Price | None = None, **terms: Any
    ) -> Answer:
        fields = {"id": id, "symbol": symbol, "side": side, "qty": qty, "price": price}
        return await self.send({"type": "order"} | fields | terms)

    async def complex_order(
        self,
        id: str,
        legs: Sequence[Leg],
        side: Side,
        qty: int,
        price: Price | None = None,
        **terms: Any,
    ) -> Answer:
        fields = {"id": id, "legs": legs_fields(legs), "side": side, "qty": qty, "price": price}
        return await self.send({"type": "complex_order"} | fields | terms)

    async def flex_order(self, id: str, side: Side, qty: int, price: Price, **terms: Any) -> Answer:
        """`terms` give the series: `root`, `expiry`, `right`, and `strike` or `strike_percent`."""
        fields = {"id": id, "side": side, "qty": qty, "price": price}
        return await self.send({"type": "flex_order"} | fields | terms)

    async def paired_order(
        self,
        id: str,
        instrument: Instrument,
        side: Side,
        qty: int,
        price: Price,
        contras: Sequence[Contra | Mapping[str, Any]],
        kind: PairedKind = "aim",
        **terms: Any,
    ) -> Answer:
        """An agency order for a symbol, legs or FLEX terms, stopped at `price` by its contras."""
        fields = {"id": id, "kind": kind, "side": side, "qty": qty, "price": price}
        fields |= pair_fields(instrument, contras)
        return await self.send({"type": "paired_order"} | fields | terms)

    async def respond(
        self, id: str, auction_id: int, qty: int, price: Price, **terms: Any
    ) -> Answer:
        fields = {"id": id, "auction_id": auction_id, "qty": qty, "price": price}
        return await self.send({"type": "auction_response"} | fields | terms)

    async def claim(self, trade_id: int, kind: ErrorKind = "obvious", **terms: Any) -> Answer:
        return await self.send({"type": "error_claim", "trade_id": trade_id, "kind": kind} | terms)

    async def risk_reset(self, underlying: str | None = None, **terms: Any) -> Answer:
        """End a lockout, as after a risk trip. Without an underlying it ends all of the firm's."""
        return await self.send({"type": "risk_reset", "underlying": underlying} | terms)

    async def replace(self, id: str, **changes: Any) -> Answer:
        return await self.send({"type": "replace", "id": id} | changes)

    async def cancel(self, id: str) -> Answer:
        return await self.send({"type": "cancel", "id": id})

    async def quote(
        self,
        symbol: str,
        bid: Price | None,
        bid_qty: int,
        ask: Price | None,
        ask_qty: int,
        **terms: Any,
    ) -> Answer:
        sides = {"bid": bid, "bid_qty": bid_qty, "ask": ask, "ask_qty": ask_qty}
        return await self.send({"type": "quote", "symbol": symbol} | sides | terms)

    async def open_orders(self, firm: str | None = None) -> list[OrderView]:
        page = messages.OpenOrders([], 0)
        orders: list[OrderView] = []
        while page.next is not None:
            page = await self._get(messages.OpenOrders, "/orders", after=page.next, firm=firm)
            orders += page.orders
        return orders

    async def book(self, symbol: str, depth: int = 10) -> BookView:
        return await self._get(BookView, f"/books/{quote(symbol, safe='')}", depth=depth)

    async def chain(self, root: str) -> list[BookView]:
        return await self._get(list[BookView], f"/chains/{quote(root, safe='')}")

    async def status(self) -> messages.ExchangeStatus:
        return await self._get(messages.ExchangeStatus, "/status")

    async def calendar(
        self, first: date | None = None, last: date | None = None, root: str = "SPX"
    ) -> list[messages.TradeDate]:
        dates = {"from": first, "to": last}
        return await self._get(list[messages.TradeDate], "/calendar", root=root, **dates)

    async def snapshot(self) -> messages.Snapshot:
        return await self._get(messages.Snapshot, "/feed/snapshot")

    async def history(self, table: str, **filters: Any) -> AsyncIterator[dict[str, Any]]:
        """Every row of `orders`, `fills`, `trades`, `halts`, `sessions` or `summaries`."""
        while True:
            page = await self._get(dict[str, Any], f"/history/{quote(table, safe='')}", **filters)
            for row in page["items"]:
                yield row | {name: Decimal(row[name]) for name in _PRICES if row.get(name)}
            if page["next"] is None:
                return
            filters["after"] = page["next"]

    def reports(self, after: Sequence[int] | Literal["now"] | None = None) -> Subscription[Report]:
        """Your execution reports: all since the log began, unless `after` says otherwise."""
        return Subscription(self._socket("reports"), self._token, after, self._patience)

    def feed(
        self, after: Sequence[int] | Literal["now"] | None = None
    ) -> Subscription[AnyFeedMessage]:
        """The public feed. Without `after`, it begins with the messages of a snapshot."""
        return Subscription(self._socket("feed"), self._token, after, self._patience)

    def _socket(self, name: str) -> str:
        return f"ws{self.url.removeprefix('http')}/v1/ws/{name}"

    async def _get(self, returns: type[T], path: str, **parameters: object) -> T:
        given = {name: str(value) for name, value in parameters.items() if value is not None}
        return await self._call(returns, "GET", path, params=given)

    async def _call(self, returns: type[T], method: str, path: str, **options: Any) -> T:
        retries = Retries(self._patience)
        while True:
            try:
                return self._read(returns, await self._http.request(method, path, **options))
            except httpx.TransportError as error:
                in_doubt = method != "GET" and not isinstance(error, _NEVER_SENT)
                cause = f"no answer from {self.url}: {str(error) or type(error).__name__}"
                await retries.wait_after(Unanswered(cause) if in_doubt else Unavailable(cause))
            except Refused as error:
                await retries.wait_after(error)

    def _read(self, returns: type[T], response: httpx.Response) -> T:
        try:
            if response.is_success:
                return decode(response.content, returns)
            raise as_error(msgspec.json.decode(response.content, type=Failure))
        except msgspec.DecodeError:
            # A proxy's own error page leaves the outcome open, as does an unreadable success.
            is_taken = response.is_success and response.request.method != "GET"
            kind = Unanswered if response.is_server_error or is_taken else Refused
            raise kind(
                f"{self.url} answered {response.status_code}, and not as a Curbside gateway does"
            ) from None


def _checked(url: str) -> str:
    try:
        parts = httpx.URL(url)
        sound = parts.scheme in ("http", "https") and parts.host and (parts.port or 0) < 65_536
    except httpx.InvalidURL:
        sound = False
    if not sound or parts.userinfo or parts.query or parts.fragment:
        raise InputError("the gateway's address cannot be read; write it as http://127.0.0.1:8000")
    return str(parts).rstrip("/")
