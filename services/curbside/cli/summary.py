"""Prints the summary of a replay."""

from typing import Final, TextIO

from curbside.cli.tables import clock, print_table
from curbside.tools.inspection import words
from curbside.tools.replay.summary import Summary
from curbside_schemas.values import SESSIONS, HaltReason

HALT_NAMES: Final[dict[HaltReason, str]] = {**words.HALTS, "desk": "Desk"}
_MOST_ROWS: Final = 30


def print_summary(out: TextIO, summary: Summary) -> None:
    if not summary.starts:
        print("There was nothing to replay.", file=out)
        return
    print(f"Replayed {clock(summary.starts)} to {clock(summary.ends)} Eastern", file=out)
    logged = f" ({summary.already_logged:,} already in the log)" if summary.already_logged else ""
    print(
        f"{summary.inputs:,} inputs{logged}: {summary.orders:,} orders and "
        f"{summary.quotes:,} quotes accepted, {summary.rejects.total():,} rejected",
        file=out,
    )
    _table(out, "Sessions", ("Trade date", "Session", "Trades", "Contracts"), _sessions(summary))
    _table(out, "Halts", ("Reason", "From", "To", "Roots"), _halts(summary))
    if summary.auctions:
        _table(out, "Auctions", ("Kind", "Ended", "With a trade"), _auctions(summary))
    if summary.trips:
        _table(out, "Risk trips", ("Firm", "Underlying", "Counter", "Trips"), _trips(summary))
    rejects = [(reason, rule, count) for (reason, rule), count in summary.rejects.most_common()]
    _table(out, "Rejects", ("Reason", "Rule", "Count"), list(rejects))


def _table(
    out: TextIO, title: str, columns: tuple[str, ...], rows: list[tuple[object, ...]]
) -> None:
    if not rows:
        print(f"\n{title}: none", file=out)
        return
    print_table(out, title, columns, rows[:_MOST_ROWS])
    if len(rows) > _MOST_ROWS:
        print(f"and {len(rows) - _MOST_ROWS:,} more", file=out)


def _sessions(summary: Summary) -> list[tuple[object, ...]]:
    in_order = sorted(summary.sessions.items(), key=lambda s: (s[0][0], SESSIONS.index(s[0][1])))
    rows: list[tuple[object, ...]] = [
        (day, words.SESSIONS[session], totals.trades, totals.contracts)
        for (day, session), totals in in_order
        if totals.trades or len(in_order) <= _MOST_ROWS
    ]
    if len(rows) == len(in_order) <= 1:
        return rows
    trades = sum(totals.trades for _, totals in in_order)
    contracts = sum(totals.contracts for _, totals in in_order)
    total: tuple[object, ...] = (f"All {len(in_order):,}", "", trades, contracts)
    return [*rows, total] if len(rows) < _MOST_ROWS else [total, *rows]


def _auctions(summary: Summary) -> list[tuple[object, ...]]:
    return [
        (kind.upper(), totals.ended, totals.traded)
        for kind, totals in sorted(summary.auctions.items())
    ]


def _trips(summary: Summary) -> list[tuple[object, ...]]:
    return [
        (firm, underlying or "all", counter, count)
        for (firm, underlying, counter), count in summary.trips.most_common()
    ]


def _halts(summary: Summary) -> list[tuple[object, ...]]:
    roots: dict[tuple[HaltReason, int, int | None], list[str]] = {}
    for root, span in summary.halts:
        roots.setdefault((span.reason, span.starts, span.ends), []).append(root)
    return [
        (HALT_NAMES[reason], clock(starts), _end(starts, ends), " ".join(names))
        for (reason, starts, ends), names in roots.items()
    ]


def _end(starts: int, ends: int | None) -> str:
    if ends is None:
        return "in force"
    return clock(ends).removeprefix(clock(starts)[:-8])
