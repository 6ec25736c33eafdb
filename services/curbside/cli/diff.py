"""`curbside diff`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Final, cast

import typer

from curbside.cli.options import LogUrl, parse_date, parse_option
from curbside.cli.reading import Figure, Format, print_json, read_log, say, show

if TYPE_CHECKING:
    from collections.abc import Sequence

    from curbside.tools.inspection.difference import Difference, FirstDifference
    from curbside.tools.inspection.recording import Recording
    from curbside.tools.inspection.tally import Measure
    from curbside.tools.reports.profit_change import ProfitChange
    from curbside_schemas.values import Message, Session

_MEASURES: Final = {
    "accepted": "Orders accepted",
    "trades": "Trades",
    "contracts": "Contracts",
    "fills": "Fills",
    "rejects": "Rejects",
    "halted_ns": "Time halted",
    "risk_trips": "Risk trips",
}
_MOST_EVENTS: Final = 6
_UNSHOWN: Final = ("type", "unit", "seq", "ts", "cause", "text")


def diff(
    log: LogUrl,
    config: Annotated[
        Path | None, typer.Option(help="TOML settings, laid over the log's own.", metavar="FILE")
    ] = None,
    rules_as_of: Annotated[
        str | None, typer.Option(help="Use the rules of this date throughout.", metavar="DATE")
    ] = None,
    keep: Annotated[
        str | None, typer.Option(help="Write the changed run to this new log.", metavar="URL")
    ] = None,
    check: Annotated[bool, typer.Option("--check", help="Exit 1 if anything differs.")] = False,
    format: Format = "table",
) -> None:
    """Show what other settings would have changed in a log, and in each firm's profit."""
    from curbside.rulebook.config import load_rulebook
    from curbside.rulebook.editions import Rulebook
    from curbside.tools.inspection.other_settings import laid_over
    from curbside.tools.reports.profit_change import difference_in_profit

    given = None if config is None else load_rulebook(config)
    as_of = rules_as_of and parse_option("--rules-as-of", rules_as_of, parse_date).isoformat()

    async def rerun(recording: "Recording") -> "tuple[Difference, list[ProfitChange]]":
        other = laid_over(Rulebook(recording.start.layers), given, as_of)
        return await difference_in_profit(recording, other, keep)

    found, profits = read_log(log, rerun)
    if format == "json":
        first = found.first and _first_as_json(found.first)
        head = {"inputs": found.inputs, "first_difference": first, "measures": found.measures}
        print_json(head | {"profits": profits})
    else:
        _print(found, changed=bool(given or as_of))
        _print_profits(profits)
        if keep is not None:
            say("", f"The changed run is kept in {keep}.")
    if check and (found.first is not None or any(profit.change for profit in profits)):
        raise typer.Exit(1)


def _as_text(messages: "Sequence[Message]") -> list[dict[str, Any]]:
    import json

    from curbside_schemas.text import to_json_lines

    return [json.loads(line) for line in to_json_lines(messages).splitlines()]


def _first_as_json(first: "FirstDifference") -> dict[str, object]:
    from curbside_schemas.times import format_time

    return {
        "ts": format_time(first.ts),
        "input": first.input and _as_text([first.input])[0],
        "logged": _as_text(first.logged),
        "changed": _as_text(first.changed),
    }


def _print(found: "Difference", changed: bool) -> None:
    from curbside.tools.inspection.words import count, describe, moment

    first, inputs = found.first, count(found.inputs, "input")
    if first is None:
        say(f"No difference: {inputs} give the same events.")
        if not changed:
            say("Give --config or --rules-as-of to try other settings.")
    else:
        cause = "the clock" if first.input is None else describe(first.input)
        say(f"Reran {inputs}. The runs part at {moment(first.ts)} Eastern, on {cause}.")
        rows = _event_rows("As logged", first.logged) + _event_rows("Changed", first.changed)
        show("First difference", ("Only in", "Event", "Fields"), rows)
    show("Totals", ("Measure", "As logged", "Changed", "Change"), map(_row, found.measures))


def _print_profits(profits: "list[ProfitChange]") -> None:
    rows = [
        (
            each.firm,
            each.logged,
            each.changed,
            Figure(f"{each.change:+,f}" if each.change else "none"),
        )
        for each in profits
    ]
    if rows:
        show("Profit in dollars", ("Firm", "As logged", "Changed", "Change"), rows)


def _event_rows(run: str, events: "Sequence[Message]") -> list[tuple[str, str, str]]:
    from curbside.tools.inspection.words import compact

    rows = []
    for event in _as_text(events[:_MOST_EVENTS]):
        shown = {k: v for k, v in event.items() if k not in _UNSHOWN and not k.endswith("order_id")}
        fields = [f"{k}={compact(v) if k == 'symbol' else v}" for k, v in shown.items() if v]
        rows.append((event["type"], " ".join(fields)))
    if len(events) > _MOST_EVENTS:
        rows.append(("", f"and {len(events) - _MOST_EVENTS:,} more"))
    return [("" if i else run, *row) for i, row in enumerate(rows or [("nothing", "")])]


def _row(measure: "Measure") -> tuple[str, Figure, Figure, Figure]:
    from curbside.tools.inspection.words import SESSIONS, duration

    spell = duration if measure.name == "halted_ns" else "{:,}".format
    part, change = measure.of, measure.changed - measure.logged
    if measure.name in ("trades", "contracts") and part is not None:
        part = SESSIONS[cast("Session", part)]
    return (
        _MEASURES[measure.name] if part is None else f"  {part}",
        Figure(spell(measure.logged)),
        Figure(spell(measure.changed)),
        Figure("+" * (change > 0) + spell(change) if change else "none"),
    )
