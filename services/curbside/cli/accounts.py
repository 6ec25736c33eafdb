"""Prints what became of the records of each file."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Final, TextIO

from curbside.cli.tables import print_table, printable
from curbside.tools.files.source import Source
from curbside.tools.inspection.words import count

if TYPE_CHECKING:
    from curbside.tools.market.recorded_market import RecordedMarket

_MOST_FILES: Final = 20
_MOST_NAMES: Final = 20
_WIDEST_NAME: Final = 100
_COLUMNS: Final = ("File", "Records", "Used", "Passed over")


def print_accounts(out: TextIO, sources: Sequence[Source], market: "RecordedMarket | None") -> None:
    """Many files are summed by format. Those of which nothing was used are still named."""
    groups: dict[str, list[Source]] = {}
    for source in sources:
        name = source.name if len(sources) <= _MOST_FILES else source.account.format
        groups.setdefault(name or "input", []).append(source)
    print_table(out, "Files", _COLUMNS, [_totals(name, each) for name, each in groups.items()])
    for name, group in groups.items():
        if lines := _details(group):
            print(f"\n{printable(_title(name, group))}", file=out)
            print(*[f"  {printable(line)}" for line in lines], sep="\n", file=out)
    for line in remarks(sources, market):
        print(f"\n{printable(line)}", file=out)


def _title(name: str, group: list[Source]) -> str:
    if len(group) > 1:
        return f"{len(group):,} files, each {name}"
    source = group[0]
    return f"{source.name} is {source.account.format}" if source.account.format else source.name


def _totals(name: str, group: list[Source]) -> tuple[object, ...]:
    records = sum(source.account.records for source in group)
    used = sum(source.account.used for source in group)
    label = group[0].name if len(group) == 1 else _title(name, group)
    if len(label) > _WIDEST_NAME:
        label = f"...{label[3 - _WIDEST_NAME :]}"
    return label, records, used, records - used


def _details(group: list[Source]) -> list[str]:
    counts: Counter[str] = Counter()
    firsts: dict[str, str] = {}
    for source in group:
        for why, passed in source.account.passed_over.items():
            counts[why] += passed.count
            firsts.setdefault(why, f"{source.name}, " * (len(group) > 1) + passed.first)
    lines = [
        f"{n:,} passed over: {why} (first at {firsts[why]})" for why, n in counts.most_common()
    ]
    notes = list(dict.fromkeys(note for source in group for note in source.account.notes))
    lines += notes[:_MOST_NAMES]
    if len(notes) > _MOST_NAMES:
        lines.append(f"There are {count(len(notes) - _MOST_NAMES, 'more note')} like these.")
    if unfinished := sum(not source.account.is_whole for source in group):
        which = "The file goes" if len(group) == 1 else f"{unfinished:,} of the files go"
        lines.append(f"{which} on after the run's end, and those records are not counted.")
    return lines


def remarks(sources: Sequence[Source], market: "RecordedMarket | None") -> list[str]:
    lines = []
    if useless := [source.name for source in sources if source.account.has_nothing_usable]:
        lines.append(f"Nothing was usable in {_named(useless)}.")
    if market is not None and market.not_recordings:
        names = [source.name for source in market.not_recordings]
        lines.append(f"Passed over, as in no format that --market reads: {_named(names)}.")
    if market is not None and market.listed:
        lines.append(
            f"Listed with default settings, since the rulebook lacks them: {_named(market.listed)}."
            " A [roots] table in --config gives others."
        )
    return lines


def _named(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
