"""Tells the user, and the process log, how the playing of a recording is going."""

import time
from typing import Final

from curbside.cli.live.recording import Recording
from curbside.core.monitoring.probe import Probe
from curbside.errors import InputError
from curbside.rulebook.editions import Rulebook
from curbside.tools.inspection.words import count, moment
from curbside_schemas.times import SECOND

_COMPLAINT_SECONDS: Final = 30


class Commentary:
    def __init__(self, recording: Recording, probe: Probe) -> None:
        self._recording = recording
        self._survey = recording.survey
        self._say = recording.playing.say
        self._log = probe.log
        self._quiet_until = 0.0

    def ready(self, now: int, rulebook: Rulebook) -> None:
        begins, ends = self._survey.begins, self._survey.ends
        if now >= self._survey.stands_until:
            return
        if now < begins:
            news = f"The recorded market begins at {_time(begins)}."
        else:
            news = "The recorded market is ready to trade."
        if ends > now:
            news += f" It plays until {_time(ends)}."
        self._say(f"It is {_time(now)} Eastern. {news}")
        if not rulebook.latest.firms:
            self._say(
                "No firm is configured, so no one can trade. Begin a new log with a --config "
                "that has a [firms.NAME] table, or use `curbside demo`."
            )

    def behind(self, now: int, lost: int) -> None:
        if time.monotonic() >= self._quiet_until:
            self._quiet_until = time.monotonic() + _COMPLAINT_SECONDS
            self._log.warning("behind the clock", skipped=lost)
            self._say(
                f"The recording fell behind the clock, and skipped {count(lost, 'record')} to "
                f"what stands at {_time(now)}. If this goes on, lower the speed, or pick fewer "
                "series with --market-root or --market-expiry."
            )

    def ended(self, now: int) -> None:
        market = self._recording.playhead.market
        self._recording.playing.show_files(market)
        if now < self._survey.stands_until:
            rest = f"Its last quotes stand until {_time(self._survey.stands_until)} at the latest"
        else:
            rest = f"It is {_time(now)}, so no quote stands; a new log would play it again"
            if market.has_snapshot:
                rest += ", and --market-at gives a snapshot another time"
        self._say(f"The recording has ended. {rest}. The exchange keeps running.")
        self._log.info("recording ended")

    def broken(self, error: InputError) -> None:
        self._log.error("recording stopped", error=str(error))
        self._say(f"The recording has stopped, and the exchange keeps running: {error}")

    def not_listed(self, refusal: str) -> None:
        roots = ", ".join(self._survey.roots)
        self._log.error("roots not listed", error=refusal)
        self._say(f"The exchange would not list {roots}, which cannot be traded: {refusal}")


def _time(ts: int) -> str:
    return moment(ts - ts % SECOND)
