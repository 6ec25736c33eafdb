"""Makes a recording ready to play, before anything is claimed or written."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

import structlog

from curbside.cli.live.background import in_background
from curbside.cli.live.recall import recall_at
from curbside.errors import LogUnavailable
from curbside.gateway.state import GatewayState
from curbside.rulebook.config import load_rulebook
from curbside.rulebook.editions import Rulebook
from curbside.tools.files.account import BEFORE_THE_START
from curbside.tools.market.playhead import Playhead
from curbside.tools.market.recorded_market import RecordedMarket
from curbside.tools.market.survey import Survey, survey

_RETRY_SECONDS: Final = 2
_log: Final = structlog.get_logger(service="market")


@dataclass
class Playing:
    """How to open a recording, and to tell the user how it is getting on."""

    open: Callable[[Rulebook], RecordedMarket]
    say: Callable[[str], object]
    show_files: Callable[[RecordedMarket], object]


@dataclass
class Recording:
    playing: Playing
    playhead: Playhead
    survey: Survey
    is_new_log: bool


async def prepare(
    playing: Playing, log_url: str, rulebook: Rulebook | None = None, start_at: int | None = None
) -> Recording:
    """The long reads are done here, while the clock of a new log has yet to start."""
    while True:
        try:
            state = await recall_at(log_url)
            break
        except LogUnavailable as error:
            _log.info("waiting for the log", why=str(error))
            await asyncio.sleep(_RETRY_SECONDS)
    _log.info("reading the recording")
    return await in_background(lambda: _prepare(playing, state, rulebook, start_at))


def _prepare(
    playing: Playing, state: GatewayState, rulebook: Rulebook | None, start_at: int | None
) -> Recording:
    market = playing.open(state.router.rulebook or rulebook or load_rulebook())
    found = survey(market)
    if state.signals.has_clock:  # it keeps its own, whatever --start-at says
        start_at = state.signals.clock.at(time.time_ns())
    else:
        start_at = start_at or found.begins
        found.check_start(start_at)
    if found.ends > start_at:  # or else the closing account is about to follow
        playing.show_files(market)
    playhead = Playhead(market)
    playhead.pass_to(start_at, BEFORE_THE_START)
    return Recording(playing, playhead, found, is_new_log=state.start is None)
