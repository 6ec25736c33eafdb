"""What the commands that play a recording live share."""

import sys
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from curbside.cli.market import Market
from curbside.cli.untidy import Untidy

if TYPE_CHECKING:
    from curbside.cli.live.recording import Playing
    from curbside.rulebook.editions import Rulebook
    from curbside.tools.market.recorded_market import RecordedMarket


@dataclass
class LiveMarket(Untidy, Market):
    def playing(self) -> "Playing | None":
        self.check()
        if not self.market:
            return None
        from curbside.cli.live.recording import Playing

        return Playing(self._open, say, _show_files)

    def _open(self, rulebook: "Rulebook") -> "RecordedMarket":
        market = self.open(rulebook, self.reading())
        assert market is not None
        return market


def say(text: str) -> None:
    from curbside.cli.tables import printable

    _write(f"\n{printable(text)}\n")


def _show_files(market: "RecordedMarket") -> None:
    from io import StringIO

    from curbside.cli.accounts import print_accounts

    print_accounts(out := StringIO(), market.sources, market)
    _write(out.getvalue())


def _write(text: str) -> None:
    """The exchange must not stop because no one is reading."""
    with suppress(BrokenPipeError):
        sys.stdout.write(text)
        sys.stdout.flush()
