"""What becomes of a record that a reader cannot read."""

from curbside.errors import InputError
from curbside.tools.files.account import UNREADABLE
from curbside.tools.files.reading import Reading
from curbside.tools.files.source import Source


def refuse(error: InputError, source: Source, reading: Reading) -> None:
    """Stop the run, or under --skip-bad pass over the record."""
    if reading.skipped is None:
        raise error from None
    reading.skipped.add(error)
    source.pass_over(UNREADABLE)
