"""`curbside explain`."""

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Annotated, Final

import typer

from curbside.cli.options import LogUrl
from curbside.cli.reading import Format, parse_at, print_json, read_log, say, show
from curbside.errors import InputError

if TYPE_CHECKING:
    from curbside.tools.inspection.explain.story import Explanation, Story
    from curbside.tools.inspection.recording import Recording

_SUBJECTS: Final = "order FIRM ID | halt ROOT | trade ID"


def explain(
    subject: Annotated[list[str], typer.Argument(metavar=_SUBJECTS, help="What to explain.")],
    log: LogUrl,
    at: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="The halt in force then, or the last order to have taken the id by then.",
        ),
    ] = None,
    format: Format = "table",
) -> None:
    """Tell the life of an order, a halt or a trade.

    Each step comes with its rule. Put -- before a firm or an id that begins with a dash.
    """
    explanation = read_log(log, _question(subject, parse_at(at)))
    if format == "json":
        import json

        from curbside_schemas.text import to_json_lines

        stories = [json.loads(line) for line in to_json_lines(explanation.stories).splitlines()]
        print_json({"stories": stories, "earlier": explanation.earlier})
        return
    if len(explanation.stories) > 1:
        more = f", and {explanation.earlier:,} before these" if explanation.earlier else ""
        say(f"The id was used {len(explanation.stories)} times{more}; --at TIME picks one.")
    for story in explanation.stories:
        _print(story)


def _question(
    subject: list[str], at: int | None
) -> Callable[["Recording"], Awaitable["Explanation"]]:
    from curbside.tools.inspection.explain.halt import explain_halt
    from curbside.tools.inspection.explain.order import explain_order
    from curbside.tools.inspection.explain.trade import explain_trade

    match subject:
        case ["order", firm, id]:
            return lambda recording: explain_order(recording, firm, id, at)
        case ["halt", root]:
            return lambda recording: explain_halt(recording, root, at)
        case ["trade", id] if id.isascii() and id.isdigit() and len(id) < 20:
            return lambda recording: explain_trade(recording, int(id))
        case ["trade", id]:
            raise InputError(f"{id[:40]!r} is not a trade id; give a number, as in the trade event")
    raise InputError(f"say what to explain: {_SUBJECTS}")


def _print(story: "Story") -> None:
    from curbside.tools.inspection.words import time_of_day
    from curbside_schemas.times import to_eastern

    rows: list[tuple[str | None, ...]] = []
    last_day, last_ts = "", 0
    for step in story.steps:
        day = f"{to_eastern(step.ts):%a %Y-%m-%d}"
        time = None if step.ts == last_ts else time_of_day(step.ts)
        rows.append((None if day == last_day else day, time, step.rule, step.text))
        last_day, last_ts = day, step.ts
    show(story.title, ("Date", "Eastern", "Rule", "What happened"), rows)
    say("", story.outcome)
