"""Reads a story's positions in both ways that there are, and checks that they agree."""

from curbside.rulebook.config import make_rulebook
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.reports.logged_positions import positions_report
from curbside.tools.reports.positions import Positions
from curbside_schemas.control import Start, Tick
from curbside_schemas.text import to_fields
from curbside_schemas.times import parse_time
from tests.scenarios.runner import _record
from tests.tools.inspection.support import read_story, recorded


def folded(text, **options):
    """As a program that drives the exchange would feed them."""
    story = read_story(text)
    rulebook, positions = make_rulebook(story.config), Positions(**options)
    exchange = Lockstep(rulebook.latest.units, publishes=False)

    def pass_on_events():
        for event in exchange.events:
            positions.apply(event)
        exchange.events.clear()

    start = Start(parse_time(story.steps[0].time), rulebook.layers)
    for record in [start, *(_record(step) for step in story.steps if step.type)]:
        exchange.fire_timers(record.ts)
        pass_on_events()
        positions.apply(record)
        exchange.submit(record)
    exchange.run_until(parse_time(story.steps[-1].time))
    pass_on_events()
    positions.apply(Tick(exchange.now))
    return positions


async def positions_of(folder, text, columns="qty mark pnl", firm="A"):
    """Each of the firm's rows, as those columns joined by spaces."""
    async with recorded(folder, text) as log:
        rows = (await positions_report(log)).rows
    assert rows == folded(text).report_rows()
    wanted = [to_fields(row) for row in rows if firm in (None, row.firm)]
    return [" ".join(str(row[column]) for column in columns.split()) for row in wanted]
