"""`curbside verify`."""

import sys
from typing import TYPE_CHECKING

from curbside.cli.options import LogUrl

if TYPE_CHECKING:
    from curbside.tools.replay.ignored import Ignored


def verify(log: LogUrl) -> None:
    """Check that a log follows from its inputs.

    Everything is recomputed, and the first record that is damaged or differs is named.
    Frames that readers ignore are listed.
    """
    import asyncio

    asyncio.run(_verify(log))


async def _verify(url: str) -> None:
    from curbside.cli.tables import print_table
    from curbside.log.urls import open_log
    from curbside.tools.replay.archive.mark import check_whole
    from curbside.tools.replay.verify import ignored_in, verify

    async with await open_log(url) as log:
        checked = await verify(log)
        await check_whole(log)
    rows = [(each.service, str(each.stream), each.records, each.pending) for each in checked]
    print_table(sys.stdout, "", ("Service", "Stream", "Verified", "Not yet written"), rows)
    if ignored := ignored_in(checked):
        _show_ignored(ignored)
    print(f"\nThe log is sound: all {sum(each.records for each in checked):,} records recompute.")


def _show_ignored(ignored: list["Ignored"]) -> None:
    from curbside.cli.tables import print_table

    whys = {"repeat": "sent twice", "replaced": "sent after it was replaced"}
    columns = ("Stream", "First offset", "From", "Epoch", "Frames", "Records", "Inputs", "Why")
    rows = [
        (
            *(str(each.stream), str(each.first_offset), each.source, str(each.epoch)),
            *(each.frames, each.records, _span(each.inputs), whys[each.why]),
        )
        for each in ignored
    ]
    print_table(sys.stdout, "Frames that readers ignore", columns, rows)
    if any(each.why == "replaced" and each.inputs for each in ignored):
        print(
            "\nWhat a gateway sent after it was replaced did nothing, and its successor may have "
            "used the same input numbers.\nA gateway of release 0.1.0 may have acknowledged such "
            "a request; later ones leave it unanswered."
        )


def _span(inputs: tuple[int, int] | None) -> str:
    return " to ".join(map(str, sorted(set(inputs or ()))))
