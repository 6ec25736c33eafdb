"""The whole exchange in your own program: no server, and a clock that you set."""

from curbside.testing.chain import ChainRow
from curbside.testing.exchange import Exchange
from curbside.tools.reports.fills import Fill
from curbside.tools.reports.positions import Position

__all__ = ["ChainRow", "Exchange", "Fill", "Position"]
