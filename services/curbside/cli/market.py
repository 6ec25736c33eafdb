"""The options that name a recorded market and say how to read it."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated

import typer

from curbside.errors import InputError

if TYPE_CHECKING:
    from curbside.rulebook.editions import Rulebook
    from curbside.tools.files.reading import Reading
    from curbside.tools.market.recorded_market import RecordedMarket


def _option(help: str, metavar: str) -> object:
    return typer.Option(help=help, metavar=metavar)


@dataclass
class Market:
    market: Annotated[
        list[str] | None,
        _option("Trade against a vendor's file, or a folder of them; repeat it.", "PATH"),
    ] = None
    market_at: Annotated[
        str | None, _option("The time of a snapshot, in place of the file's own.", "TIME")
    ] = None
    market_size: Annotated[
        int | None, _option("The size of a recorded quote that has none; by default 10.", "N")
    ] = None
    market_root: Annotated[list[str] | None, _option("Read only these roots.", "ROOT")] = None
    market_expiry: Annotated[list[str] | None, _option("Read only these expiries.", "DATE")] = None
    market_series: Annotated[list[str] | None, _option("Read only these series.", "SYMBOL")] = None
    market_column: Annotated[
        list[str] | None, _option("Name a table's column, as in bid=BidPx.", "FIELD=HEADING")
    ] = None
    market_value: Annotated[
        list[str] | None, _option("Fill a field that a table lacks, as in root=SPY.", "FIELD=VALUE")
    ] = None
    market_zone: Annotated[
        str | None, _option("The time zone of a table's times; by default Eastern.", "ZONE")
    ] = None
    market_scale: Annotated[
        str | None, _option("What a table writes for one dollar, such as 100.", "N")
    ] = None
    market_strike_scale: Annotated[
        str | None, _option("The same for a table's strikes, such as 1000.", "N")
    ] = None
    market_bar: Annotated[
        str | None, _option("A table's rows are bars this long, timed by their start.", "LENGTH")
    ] = None

    def check(self) -> None:
        given = [each.name for each in fields(Market) if getattr(self, each.name) not in (None, [])]
        if given and not self.market:
            raise InputError(f"--{given[0].replace('_', '-')} needs --market")

    def open(
        self, rulebook: "Rulebook", reading: "Reading | None" = None
    ) -> "RecordedMarket | None":
        self.check()
        if not self.market:
            return None
        from curbside.tools.market.options import DEFAULT_SIZE, market_options
        from curbside.tools.market.recorded_market import RecordedMarket

        options = market_options(
            at=self.market_at,
            size=DEFAULT_SIZE if self.market_size is None else self.market_size,
            roots=self.market_root or (),
            expiries=self.market_expiry or (),
            series=self.market_series or (),
            columns=_pairs("column", self.market_column or [], "bid=BidPx"),
            values=_pairs("value", self.market_value or [], "root=SPY"),
            zone=self.market_zone,
            scale=self.market_scale,
            strike_scale=self.market_strike_scale,
            bar=self.market_bar,
            reading=reading,
        )
        return RecordedMarket(self.market, options, rulebook)


def _pairs(option: str, given: list[str], example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in given:
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"--market-{option}: {pair!r} has no =; write it as {example}")
        if pairs.setdefault(name, text) != text:
            raise InputError(f"--market-{option}: {name} is given twice; keep one")
    return pairs
