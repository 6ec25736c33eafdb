"""Writes history's rows in bulk, with the position that they bring it to."""

from collections.abc import Collection, Iterable
from operator import attrgetter
from typing import Final, NamedTuple, TypeVar

from msgspec import Struct
from msgspec.structs import astuple

from curbside.history.database import Connection
from curbside.history.follower import Position
from curbside.history.orders import OrderRow, bring_up_to_date
from curbside.history.rows import HaltRow, Ledger, RootRow, Rows, SessionRow
from curbside_schemas.events import Event

S = TypeVar("S", bound=Struct)

_TABLES: Final = (
    *("orders", "trades", "corrections", "traded_series"),
    *("halts", "sessions", "roots", "positions"),
)
_CHANGING_COLUMNS: Final = attrgetter(
    "order_id", "updated_ns", "id", "qty", "price", "filled", "leaves", "cancel_reason"
)
_UPDATE_ORDERS: Final = """
    UPDATE curbside.orders AS stored SET
        updated_ns = latest.updated_ns, id = latest.id, qty = latest.qty, price = latest.price,
        filled = latest.filled, leaves = latest.leaves, cancel_reason = latest.cancel_reason
    FROM unnest(
        $1::bigint[], $2::bigint[], $3::text[], $4::bigint[], $5::numeric[], $6::bigint[],
        $7::bigint[], $8::text[]
    ) AS latest (order_id, updated_ns, id, qty, price, filled, leaves, cancel_reason)
    WHERE stored.order_id = latest.order_id
"""
_ADD_SERIES: Final = """
    INSERT INTO curbside.traded_series SELECT * FROM unnest($1::date[], $2::text[], $3::text[])
    ON CONFLICT DO NOTHING
"""


class Turn(NamedTuple):
    """Which instance of the service may write, and how many times anyone has."""

    epoch: int
    commits: int


class Store:
    """Everything here happens between `begin` and `commit`, which one writer at a time can be."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def begin(self) -> Turn:
        # The tables grow too fast for a plan made while they were small to be kept.
        await self._connection.execute(
            "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL plan_cache_mode = force_custom_plan"
        )
        [row] = await self._connection.fetch(
            "SELECT epoch, commits FROM curbside.writer FOR UPDATE"
        )
        return Turn(*row)

    async def commit(self, turn: Turn) -> None:
        await self._connection.execute("UPDATE curbside.writer SET epoch = $1, commits = $2", *turn)
        await self._connection.execute("COMMIT")

    async def peek(self) -> Turn:
        """Outside a transaction: it takes no lock, and writes nothing."""
        [row] = await self._connection.fetch("SELECT epoch, commits FROM curbside.writer")
        return Turn(*row)

    async def clear(self) -> None:
        """Unlike TRUNCATE, this lets readers see the old rows until the commit."""
        for table in _TABLES:
            await self._connection.execute(f"DELETE FROM curbside.{table}")

    async def positions(self) -> list[Position]:
        return await self._select(Position, "positions")

    async def ledger(self) -> Ledger:
        return Ledger(
            await self._select(RootRow, "roots"),
            await self._select(HaltRow, "halts WHERE lifted_ns IS NULL"),
            await self._select(SessionRow, "sessions WHERE ended_ns IS NULL"),
        )

    async def write(self, rows: Rows, positions: Collection[Position]) -> None:
        await self._copy("orders", rows.orders.values())
        await self._change_orders(rows.changes)
        await self._copy("trades", rows.trades)
        await self._copy("corrections", rows.corrections)
        await self._by_columns(_ADD_SERIES, {(t.trade_date, t.symbol, t.root) for t in rows.trades})
        await self._upsert("halts", "root, seq", rows.halts.values())
        await self._upsert("sessions", "root, seq", rows.sessions.values())
        await self._upsert("roots", "root", rows.roots.values())
        await self._upsert("positions", "unit", positions)

    async def _change_orders(self, changes: dict[int, list[Event]]) -> None:
        if not changes:
            return
        stored = await self._select(OrderRow, "orders WHERE order_id = ANY($1)", list(changes))
        for row in stored:
            bring_up_to_date(row, changes[row.order_id])
        await self._by_columns(_UPDATE_ORDERS, map(_CHANGING_COLUMNS, stored))

    async def _select(self, row_type: type[S], source: str, *arguments: object) -> list[S]:
        query = f"SELECT {', '.join(row_type.__struct_fields__)} FROM curbside.{source}"
        return [row_type(*row) for row in await self._connection.fetch(query, *arguments)]

    async def _copy(self, table: str, rows: Collection[Struct]) -> None:
        if rows:
            await self._connection.copy_records_to_table(
                table, schema_name="curbside", columns=_columns(rows), records=map(astuple, rows)
            )

    async def _by_columns(self, statement: str, rows: Iterable[tuple[object, ...]]) -> None:
        if columns := list(zip(*rows, strict=True)):
            await self._connection.execute(statement, *columns)

    async def _upsert(self, table: str, key: str, rows: Collection[Struct]) -> None:
        if rows:
            columns = _columns(rows)
            values = ", ".join(f"${number}" for number in range(1, len(columns) + 1))
            updates = ", ".join(f"{column} = excluded.{column}" for column in columns)
            await self._connection.executemany(
                f"INSERT INTO curbside.{table} ({', '.join(columns)}) VALUES ({values}) "
                f"ON CONFLICT ({key}) DO UPDATE SET {updates}",
                map(astuple, rows),
            )


def _columns(rows: Collection[Struct]) -> tuple[str, ...]:
    return next(iter(rows)).__struct_fields__
