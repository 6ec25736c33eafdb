"""`curbside verify`."""

import sys

from curbside.cli.options import LogUrl


def verify(log: LogUrl) -> None:
    """Check that a log follows from its inputs.

    Everything is recomputed, and the first record that is damaged or differs is named.
    """
    import asyncio

    asyncio.run(_verify(log))


async def _verify(url: str) -> None:
    from curbside.cli.tables import print_table
    from curbside.log.urls import open_log
    from curbside.replay.archive.mark import check_whole
    from curbside.replay.verify import verify

    async with await open_log(url) as log:
        checked = await verify(log)
        await check_whole(log)
    rows = [(each.service, str(each.stream), each.records, each.pending) for each in checked]
    print_table(sys.stdout, "", ("Service", "Stream", "Verified", "Not yet written"), rows)
    print(f"\nThe log is sound: all {sum(each.records for each in checked):,} records recompute.")
