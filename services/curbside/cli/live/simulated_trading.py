"""Simulated members, trading on a live exchange through its API as anyone else would."""

import asyncio
import secrets
from collections.abc import Iterable
from contextlib import AsyncExitStack
from datetime import date
from math import exp, log, sqrt
from pathlib import Path
from random import Random
from typing import Final

import structlog

from curbside.cli.live.background import unless_stopped
from curbside.client import Client, TooFast, Unanswered, Unavailable
from curbside.core.credentials import Credentials, read_credentials
from curbside.errors import ConfigError
from curbside.gateway.http.messages import ExchangeStatus
from curbside.rulebook.business_days import BusinessDays
from curbside.rulebook.config import load_rulebook
from curbside.tools.sample.chain import chain_for
from curbside.tools.sample.pricing import Market
from curbside.tools.sample.simulated_members import BROKERS, MARKET_MAKERS, SimulatedMembers
from curbside_schemas import feed, inputs
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.text import to_fields
from curbside_schemas.times import MINUTE, SECOND, parse_time
from curbside_schemas.values import Record

_FIRMS: Final = (*MARKET_MAKERS, *BROKERS)
_TURN_SECONDS: Final = 0.5
_SERIES_PER_TURN: Final = 8
_STALE_MOVE: Final = 0.0005  # of the index; past it, the whole chain is quoted again
_FIRST_LEVEL: Final = 5800.0
_STRIKE_STEP: Final = 25
_STRIKES_EACH_WAY: Final = 10
_FUTURES_BASIS: Final = 1.004
_log: Final = structlog.get_logger(service="members")


async def run_members(url: str, credentials: Credentials | Path, stop: asyncio.Event) -> None:
    """Trade until told to stop. A gateway that is not there, or goes away, is waited for."""
    tokens = read_credentials(credentials) if isinstance(credentials, Path) else credentials
    if missing := [firm for firm in _FIRMS if firm not in tokens.firms]:
        raise ConfigError(
            f"the credentials have no token for {', '.join(missing)}; start the exchange with "
            "these firms, as --config infra/exchange.toml does"
        )
    senders = [(None, tokens.signals), *((firm, tokens.firms[firm]) for firm in _FIRMS)]
    async with AsyncExitStack() as stack:
        clients = {
            firm: await stack.enter_async_context(Client(url, token, patience=0))
            for firm, token in senders
        }
        await unless_stopped(_Floor(clients, Random()).run(), stop)


class _Index:
    """A random walk on a leash, so that no speed of the clock trips a circuit breaker."""

    _VOLATILITY: Final = 0.16 / sqrt(252 * 390 * MINUTE)
    _LEASH: Final = 600 * MINUTE
    _LONGEST_STEP: Final = 10 * MINUTE

    def __init__(self, level: float, random: Random) -> None:
        self.level = self._anchor = level
        self._random = random

    def move(self, elapsed: int) -> None:
        step = max(min(elapsed, self._LONGEST_STEP), 0)
        pull = log(self._anchor / self.level) * step / self._LEASH
        self.level *= exp(pull + self._random.gauss(0, self._VOLATILITY * sqrt(step)))

    @property
    def market(self) -> Market:
        return Market.after_move(self._anchor, self.level)


class _Floor:
    """The clients are by firm; the one under None sends the signals."""

    def __init__(self, clients: dict[str | None, Client], random: Random) -> None:
        self._clients = clients
        self._random = random
        self._rulebook = load_rulebook()
        self._index = _Index(_FIRST_LEVEL, random)
        self._members: SimulatedMembers | None = None
        self._trade_date: date | None = None
        self._now = 0
        self._quoted_level = 0.0
        self._next_series = 0

    async def run(self) -> None:
        connected = None
        while True:
            try:
                await self._turn(await self._clients[None].status())
                if not connected:
                    _log.info("trading", index=round(self._index.level, 2))
                connected = True
            except (Unavailable, Unanswered, TooFast) as error:
                if connected is not False:
                    _log.warning("waiting for the gateway", why=str(error))
                connected, self._members = False, None  # what landed is unknown, so start afresh
            await asyncio.sleep(_TURN_SECONDS)

    async def _turn(self, status: ExchangeStatus) -> None:
        roots = {root.root: root for root in status.roots}
        if "SPX" not in roots:  # its matcher has yet to start
            return
        spx, now = roots["SPX"], parse_time(status.time)
        if self._members is None or spx.trade_date != self._trade_date:
            self._members, self._now = await self._begin(spx.trade_date), now
        members, market_wide = self._members, any(h.reason.startswith("level") for h in spx.halts)
        if spx.state != "closed" and not market_wide:
            self._index.move(now - self._now)
            await self._send(self._signals(spx.session == "rth"))
        self._now = now
        before, members.status = members.status, {n: (r.state, r.session) for n, r in roots.items()}
        await self._quote(members, everything=members.status != before)
        await self._send(self._orders(members, status.speed, spx.state == "open"))

    async def _begin(self, trade_date: date) -> SimulatedMembers:
        """Each trade date has its own chain, about the index and clear of every expiry."""
        if self._trade_date is None:
            for message in (await self._clients[None].snapshot()).messages:
                if isinstance(message, feed.IndexValue) and message.underlying == "SPX":
                    self._index = _Index(max(float(message.value), 1000), self._random)
        level = self._index.level
        await self._send([inputs.MassCancel(0, firm) for firm in MARKET_MAKERS])
        if trade_date != self._trade_date:
            await self._send([inputs.IndexClose(0, "SPX", round(level * 100) * CENT)])
        self._trade_date = trade_date
        middle = round(level / (2 * _STRIKE_STEP)) * 2 * _STRIKE_STEP
        reach = _STRIKES_EACH_WAY * _STRIKE_STEP
        strikes = range(middle - reach, middle + reach + 1, _STRIKE_STEP)
        rules = self._rulebook.on(trade_date)
        chain = chain_for(trade_date, BusinessDays(rules), strikes)
        return SimulatedMembers(chain, rules, self._random, id_prefix=f"{secrets.token_hex(3)}-")

    def _signals(self, rth: bool) -> list[Record]:
        """The index is computed in RTH alone. At other hours the future leads."""
        market = self._index.market
        bid = round(market.spx * _FUTURES_BASIS * 4) * DOLLAR // 4
        return [
            inputs.CmeQuote(0, "ES", bid, bid + DOLLAR // 4),
            inputs.IndexValue(0, "VIX", round(market.vix * 100) * CENT),
            *[inputs.IndexValue(0, "SPX", round(market.spx * 100) * CENT)] * rth,
        ]

    async def _quote(self, members: SimulatedMembers, everything: bool) -> None:
        series, level = members.tradable(), self._index.level
        if everything or abs(self._quoted_level / level - 1) > _STALE_MOVE:
            self._quoted_level = level
        elif series:
            first = self._next_series = (self._next_series + _SERIES_PER_TURN) % len(series)
            series = (series * 2)[first : first + min(_SERIES_PER_TURN, len(series))]
        await self._send(members.quotes(self._now, self._index.market, series))

    def _orders(self, members: SimulatedMembers, speed: float, busy: bool) -> list[Record]:
        market, good_for = self._index.market, int(20 * SECOND * max(speed, 1))
        count = self._random.randint(1, 3) if busy else self._random.random() < 0.3
        picks = filter(None, (members.pick(market) for _ in range(count)))
        return [o for osi in picks if (o := members.order(self._now, market, osi, good_for))]

    async def _send(self, records: Iterable[Record]) -> None:
        for record in records:
            fields = to_fields(record)
            del fields["ts"]
            await self._clients[fields.get("firm")].send(fields)
