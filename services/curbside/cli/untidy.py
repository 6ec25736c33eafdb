"""The options that say how to read files that are not clean."""

import sys
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from curbside.core.decoding.style import DateOrder, DecimalMark

if TYPE_CHECKING:
    from curbside.tools.files.reading import Reading


@dataclass
class Untidy:
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Report records that cannot be read, and go on.")
    ] = False
    dates: Annotated[
        DateOrder | None, typer.Option(help="Whether 03/04/2023 has the month or the day first.")
    ] = None
    decimal: Annotated[
        DecimalMark | None, typer.Option(help="The decimal mark, for numbers such as 1,250.")
    ] = None

    def reading(self) -> "Reading":
        from curbside.tools.files.reading import Reading, Skipped

        skipped = Skipped(partial(print, "curbside:", file=sys.stderr)) if self.skip_bad else None
        return Reading(self.dates, self.decimal, skipped=skipped)
