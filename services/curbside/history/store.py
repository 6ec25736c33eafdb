"""Writes history's rows in bulk, with the position that they bring it to."""

from collections.abc import Collection, Iterable
from typing import Final, NamedTuple, TypeVar

from msgspec import Struct
from msgspec.structs import astuple

from curbside.history.database import Connection
from curbside.history.follower import Position
from curbside.history.rows import HaltRow, Ledger, RootRow, Rows, SessionRow

S = TypeVar("S", bound=Struct)

_TABLES: Final = (
    *("orders", "trades", "corrections", "traded_series"),
    *("halts", "sessions", "roots", "positions"),
)
_CHANGE_ORDERS: Final = """
    UPDATE curbside.orders AS old SET
        updated_ns = change.updated_ns,
        leaves = coalesce(change.leaves, old.leaves),
        filled = old.filled + change.filled
            + CASE WHEN starts_with(old.symbol, '+') THEN 0 ELSE change.legs_filled END,
        qty = change.qty + CASE WHEN change.id IS NULL THEN old.qty ELSE 0 END,
        id = coalesce(change.id, old.id),
        price = CASE WHEN change.id IS NULL THEN coalesce(change.price, old.price)
            ELSE change.price END,
        cancel_reason = change.cancel_reason
    FROM unnest(
        $1::bigint[], $2::bigint[], $3::bigint[], $4::bigint[], $5::bigint[], $6::bigint[],
        $7::text[], $8::numeric[], $9::text[]
    ) AS change (order_id, updated_ns, leaves, filled, legs_filled, qty, id, price, cancel_reason)
    WHERE old.order_id = change.order_id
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
        await self._by_columns(_CHANGE_ORDERS, map(astuple, rows.changes.values()))
        await self._copy("trades", rows.trades)
        await self._copy("corrections", rows.corrections)
        await self._by_columns(_ADD_SERIES, {(t.trade_date, t.symbol, t.root) for t in rows.trades})
        await self._upsert("halts", "root, seq", rows.halts.values())
        await self._upsert("sessions", "root, seq", rows.sessions.values())
        await self._upsert("roots", "root", rows.roots.values())
        await self._upsert("positions", "unit", positions)

    async def _select(self, row_type: type[S], source: str) -> list[S]:
        query = f"SELECT {', '.join(row_type.__struct_fields__)} FROM curbside.{source}"
        return [row_type(*row) for row in await self._connection.fetch(query)]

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
