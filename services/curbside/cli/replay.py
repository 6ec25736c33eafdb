"""`curbside replay`."""

import sys
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from curbside.cli.groups import grouped
from curbside.cli.market import Market
from curbside.cli.options import Config, OptionalLogUrl, parse_moment, parse_option
from curbside.cli.reading import open_to_read
from curbside.cli.untidy import Untidy
from curbside.errors import InputError

if TYPE_CHECKING:
    from curbside.tools.files.reading import Reading
    from curbside.tools.files.source import Source
    from curbside.tools.replay.archive.log import ArchiveLog
    from curbside.tools.replay.driver import Replay
    from curbside.tools.replay.summary import Summary


_Files = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[FILE]...",
        help="JSON, CSV, xlsx, Parquet, DBN or an archive; - is standard input.",
    ),
]
_Until = Annotated[
    str | None, typer.Option(help="Stop at this time, or run on to it.", metavar="TIME")
]
_Speed = Annotated[str | None, typer.Option(help="Keep pace with N times real time.", metavar="N")]
_Sample = Annotated[bool, typer.Option("--sample", help="Add the sample trading day to the input.")]


@dataclass
class _Outputs:
    events: Annotated[
        str | None, typer.Option(help="Write every event as JSON Lines.", metavar="FILE")
    ] = None
    feed: Annotated[
        str | None,
        typer.Option(help="Write the feed: .jsonl, .pcap (OPRA), .dbn, .dbn.zst.", metavar="FILE"),
    ] = None
    depth: Annotated[
        str | None, typer.Option(help="Write depth by order: .pcap (PITCH).", metavar="FILE")
    ] = None

    def by_option(self) -> dict[str, str | None]:
        return {"--events": self.events, "--feed": self.feed, "--depth": self.depth}

    def attach(self, run: "Replay", stack: ExitStack) -> None:
        from curbside.tools.replay.feed_files import depth_sink, feed_sink
        from curbside.tools.replay.outputs import events_sink

        paced = run.pacer is not None
        if self.events is not None:
            run.events = stack.enter_context(events_sink(self.events, paced))
        if self.feed is not None:
            run.feed = stack.enter_context(feed_sink(self.feed, paced))
        if self.depth is not None:
            run.depth = stack.enter_context(depth_sink(self.depth, paced))


@dataclass
class _Untidy(Untidy):
    """These two are for files of inputs alone."""

    sort: Annotated[bool, typer.Option("--sort", help="Put the records in time order.")] = False
    ignore: Annotated[
        list[str] | None, typer.Option(help="Pass over a column of your own.", metavar="COLUMN")
    ] = None

    def reading(self) -> "Reading":
        return replace(super().reading(), ignored=tuple(self.ignore or ()), sort=self.sort)


@grouped
def replay(
    *,
    files: _Files = None,
    config: Config = None,
    until: _Until = None,
    log: OptionalLogUrl = None,
    outputs: _Outputs,
    speed: _Speed = None,
    sample: _Sample = False,
    market: Market,
    untidy: _Untidy,
) -> None:
    """Run recorded input through the exchange, and print a summary.

    With no file, replay the whole log at --log. The same files run again on the same log carry
    on where they stopped. An archive from `curbside export` is loaded into --log.
    """
    from curbside.cli.accounts import print_accounts
    from curbside.cli.summary import print_summary
    from curbside.rulebook.config import load_rulebook
    from curbside.tools.replay.driver import Replay
    from curbside.tools.replay.pacing import Pacer, parse_speed
    from curbside.tools.sample import SAMPLE_DAY

    names = [*(files or ()), *([str(SAMPLE_DAY)] if sample else ())]
    market.check()
    _check_names([*names, *(market.market or ())], config, log, outputs.by_option())
    reading, parse_time = untidy.reading(), partial(parse_moment, dates=untidy.dates)
    run = Replay(
        rulebook=None if config is None else load_rulebook(config),
        until=None if until is None else parse_option("--until", until, parse_time),
        pacer=None if speed is None else Pacer(parse_option("--speed", speed, parse_speed)),
    )
    summary = _connect_and_run(run, names, market, reading, log, outputs)
    out = sys.stderr if "-" in outputs.by_option().values() else sys.stdout
    print_summary(out, summary)
    if run.files is not None:
        print_accounts(out, run.files.sources, run.files.market)
    if reading.skipped is not None:
        print(f"\nRecords skipped as unreadable: {reading.skipped.count:,}", file=out)
    if summary.loaded is not None:
        print(f"\nLoaded {summary.loaded:,} records that the log did not have.", file=out)
    if run.files is not None:
        run.files.check_used()


def _connect_and_run(
    run: "Replay",
    names: list[str],
    market: Market,
    reading: "Reading",
    log: str | None,
    outputs: _Outputs,
) -> "Summary":
    import asyncio

    from curbside.cli.progress import progress_bar
    from curbside.core.garbage_collection import limit_garbage_collection
    from curbside.rulebook.config import load_rulebook
    from curbside.tools.files.merge import Merged
    from curbside.tools.files.source import Source

    sources = [Source(name) for name in names]
    with ExitStack() as stack:
        archive = _archive_among(sources, bool(market.market), stack)
        if market.market:
            recorded = market.open(run.rulebook or load_rulebook(), reading)
            run.files = Merged(sources, reading, recorded)
        elif sources and archive is None:
            run.files = Merged(sources, reading)
        if run.files is not None and log is not None:
            run.files.check(stack)
        outputs.attach(run, stack)
        run.on_progress = stack.enter_context(progress_bar(run.files))
        limit_garbage_collection()
        return asyncio.run(_run(run, archive, log))


def _archive_among(
    sources: list["Source"], has_market: bool, stack: ExitStack
) -> "ArchiveLog | None":
    from curbside.tools.replay.archive.layout import SIGNATURE
    from curbside.tools.replay.archive.log import ArchiveLog

    source = next((each for each in sources if each.begins_with(SIGNATURE)), None)
    if source is None:
        return None
    if len(sources) > 1 or has_market:
        raise InputError(
            f"{source.name} is an archive, so it must be the only input; "
            "load it with --log, then replay the other files onto that log"
        )
    source.spool(stack)
    assert source.path is not None
    return ArchiveLog(source.path, source.name)


async def _run(run: "Replay", archive: "ArchiveLog | None", url: str | None) -> "Summary":
    from curbside.log.urls import open_log
    from curbside.tools.replay.archive.mark import check_whole
    from curbside.tools.replay.archive.replay import replay_archive

    if url is None:
        return await (run.run() if archive is None else replay_archive(run, archive, None))
    if archive is not None:
        async with await open_log(url, archive.units) as log:
            return await replay_archive(run, archive, log)
    if run.files is None:
        async with open_to_read(url) as run.log:
            return await run.run()
    units = 1 if run.rulebook is None else run.rulebook.latest.units
    async with await open_log(url, units) as run.log:
        await check_whole(run.log)  # the rest of the archive could not follow these files
        return await run.run()


def _check_names(
    files: list[str], config: Path | None, log: str | None, outputs: dict[str, str | None]
) -> None:
    if not files and log is None:
        raise InputError(
            "give a file to replay, or --market, or --log, or --sample for the sample day"
        )
    if files.count("-") > 1 or list(outputs.values()).count("-") > 1:
        raise InputError("- can stand for only one input and one output")
    taken = {Path(name).resolve() for name in (*files, config) if name and name != "-"}
    for option, name in (("--log", log), *outputs.items()):
        if name is not None and name != "-":
            if Path(name).resolve() in taken:
                raise InputError(f"{option} {name} would overwrite another file of this run")
            taken.add(Path(name).resolve())
