from datetime import date
from decimal import Decimal

import pytest

from curbside.client import Answer, Client, Failure, NotAuthenticated, NotFound, Refused
from curbside.errors import InputError
from tests.gateway.http.exchange import new_series, order


async def test_prices_are_decimals_both_ways(live):
    symbol = new_series()
    async with live.client("ACME") as client:
        await client.quote(symbol, Decimal("0.90"), 5, Decimal("1.30"), 5)
        await client.order("typed", symbol, "buy", 2, Decimal("1.1"), tif="gtc")
        answer = await client.replace("typed", price=Decimal("1.15"))
        assert (answer.rejection, answer.events[0].price) == (None, Decimal("1.15"))
        [mine] = [o for o in await client.open_orders() if o.symbol == symbol]
        assert (mine.limit, mine.tif) == (Decimal("1.15"), "gtc")
        book = await client.book(symbol, depth=1)
        assert [level.price for level in book.bids] == [Decimal("1.15")]
        assert book in await client.chain("SPXW")
        assert (await client.cancel("typed")).rejection is None
        assert (await client.cancel("typed")).rejection.reason == "unknown_order"
        [day] = await client.calendar(date(2023, 11, 24))
        assert day.sessions[-1].closes.startswith("2023-11-24T13:15")


async def test_a_batch_beyond_the_rate_is_finished_in_order(live):
    symbol = new_series()
    requests = [order(symbol) for _ in range(7)]
    async with live.client("SLOW") as client:
        *answers, last = await client.send_batch([*requests, {"type": "nonsense"}])
        resting = [o.id for o in await client.open_orders() if o.symbol == symbol]
    assert all(isinstance(answer, Answer) for answer in answers)
    assert isinstance(last, Failure)
    assert resting == [request["id"] for request in requests]


async def test_a_lasting_refusal_is_raised_at_once(live):
    async with live.client("ACME", patience=1000) as client:
        with pytest.raises(NotFound):
            await client.book("SPXW231220P00001000")
        with pytest.raises(Refused, match="another log"):
            await anext(client.reports([10**9, 0]))
    async with Client(live.url, "wrong", patience=1000) as client:
        with pytest.raises(NotAuthenticated):
            await anext(client.feed())


@pytest.mark.parametrize(
    ("url", "token"),
    [
        ("127.0.0.1:8000", "t"),
        ("http://me:secret@127.0.0.1", "t"),
        ("http://127.0.0.1", "secret\n"),
    ],
)
def test_a_bad_address_or_token_is_refused_and_not_repeated(url, token):
    with pytest.raises(InputError) as error:
        Client(url, token)
    assert "secret" not in str(error.value)
