"""Makes a log from the input lines of a story (see tests/scenarios/README.md)."""

from contextlib import asynccontextmanager
from textwrap import dedent

from curbside.log.urls import open_log
from curbside.rulebook.config import make_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside.tools.inspection.recording import Recording
from curbside.tools.replay.driver import Replay
from curbside_schemas.text import to_json_lines
from curbside_schemas.times import parse_time
from tests.scenarios.runner import _record
from tests.scenarios.story import parse_stories

CALL, HIGH_CALL = "SPXW231215C04500000", "SPXW231215C04600000"
SPREAD = f"+1*{CALL},-1*{HIGH_CALL}"

# A complex order legs in and rests, FLEX trades are fixed at the close, and trades are corrected.
BUSY_DAY = f"""
    | units = 2
    | roots.SPXW.protections = false
    let FLEX = root=SPX expiry=2024-03-13 right=call
    2023-09-12 10:00 quote MM 10@5.00 10@5.20
    quote MM 10@2.00 10@2.10 symbol={HIGH_CALL}
    order S/s1 sell 3@5.10
    10:01 complex_order X/x1 sell 4@-6.20 legs=+2*{HIGH_CALL},-2*{CALL}
    10:02 order B/=b1 buy 2@5.20
    10:03 error_claim B 3
    error_ruling 3 official=Desk action=adjust price=5.15
    10:04 order B/b2 buy 1@5.20
    error_ruling 4 official=Desk action=bust
    error_claim B 4
    10:05 flex_order F/f1 buy 5@50.00 $FLEX strike=4512.34 dac_delta=0.40 dac_reference=4500
    auction_response R/r1 2 5@50.00
    10:06 flex_order F/f2 buy 1@2.00 $FLEX strike_percent=100
    auction_response R/r2 3 1@2.00
    10:07 complex_order Y/y1 buy 1@-0.50 legs=+1*{CALL},-3*{HIGH_CALL} coa=false tif=gtc
    10:08 order A/v1 buy 7@1.00 symbol=VIX231220C00020000 sessions=rth_curb
    order A/bad buy 1@1.01
    16:05 index_close SPX 4510
    16:20 order B/v2 sell 7@1.00 symbol=VIX231220C00020000 sessions=rth_curb
    17:30
"""


def contras(qty):
    return f'contras=[{{"firm":"CNTR","id":"c1","qty":{qty}}}]'


# The agency order gets 2 from a better response, 3 from a customer and 5 from its contra.
_AGENCY = "paired_order firm=AGNT id=a1 kind=aim side=buy qty=10 price=1.10 capacity=C"
AIM = f"""
    2023-09-12 10:00 quote MM 10@1.00 10@1.20
    {_AGENCY} symbol={CALL} {contras(10)}
    10:00:00.01 auction_response RESP/r1 1 2@1.05
    order CUST/s1 sell 3@1.10 capacity=C
    10:00:01
"""
_FLEX_LEGS = '[{"side":"buy","price":50,"strike":4500},{"side":"sell","price":30,"strike":4600}]'
FLEX_SPREAD = f"flex_order F/f1 buy 2@20.00 root=SPX expiry=2024-03-13 right=call legs={_FLEX_LEGS}"


def read_story(text):
    lines = f"series {CALL}\n== Inputs\n{dedent(text)}\n  no notice action=none"
    return parse_stories(lines, "inputs")[0]


async def record(folder, story, url=None, **outputs):
    """Returns the URL of the log."""
    story = read_story(story) if isinstance(story, str) else story
    (source := folder / "inputs.jsonl").write_bytes(
        to_json_lines([_record(step) for step in story.steps if step.type])
    )
    rulebook, url = make_rulebook(story.config), url or str(folder / "log")
    async with await open_log(url, rulebook.latest.units) as log:
        until = parse_time(story.steps[-1].time)
        await Replay(Merged([Source(str(source))]), rulebook, log, until, **outputs).run()
    return url


@asynccontextmanager
async def reading(url):
    async with await open_log(url) as log:
        yield await Recording.of(log)


@asynccontextmanager
async def recorded(folder, story):
    async with reading(await record(folder, story)) as recording:
        yield recording


def at(time, day="2023-09-12"):
    return parse_time(f"{day}T{time}")
