"""Input records in JSON Lines. The strict decoder goes first, and most lines need no more."""

from collections.abc import Iterator
from functools import cache
from typing import Final

import msgspec

from curbside.core.decoding.streams import mended
from curbside.core.decoding.words import trimmed
from curbside.tools.files.clean import Check, clean_check
from curbside.tools.files.fields import TYPES, BadRecord, Fields, parse_json
from curbside.tools.files.lenient import Lenient
from curbside.tools.files.lines import BLANK, TextLines
from curbside.tools.files.reading import Reading
from curbside.tools.files.strict import strict_reader
from curbside_schemas.values import Record

REMARKS: Final = ("# ", "//", "```")
_ONE_OBJECT: Final = "each line must be one JSON object, as must each item of an array"
_A_FRAME: Final = (
    'field type: this is a whole table and not one record; in pandas, give orient="records"'
)


@cache
def _checks() -> dict[type, Check]:
    return {kind: clean_check(kind) for kind in TYPES.values()}


def read_json_lines(lines: TextLines, reading: Reading) -> Iterator[Record]:
    decode, is_clean = strict_reader().from_json, _checks()
    lenient = Lenient(lines, reading, _fields)
    found = False
    for line in lines:
        try:
            record = decode(line)
        except (msgspec.DecodeError, ValueError, RecursionError):
            record = None
        if record is None or not is_clean[type(record)](record):
            record = _read_untidy(line, lines, lenient)
            if record is None:
                continue
        found, lines.waste = True, 0
        yield record
    if not found:
        lenient.found_nothing()


def _read_untidy(line: str, lines: TextLines, lenient: Lenient) -> Record | None:
    text = trimmed(line)
    if not text or text.startswith(REMARKS):
        lines.pass_over(BLANK + len(line))
        return None
    try:
        return lenient.read(_fields(line))
    except (BadRecord, RecursionError) as error:
        lenient.refuse(error, len(line))
        return None


def _fields(line: str) -> Fields:
    try:
        text = trimmed(mended(line))
    except ValueError as error:
        raise BadRecord(error) from None
    try:
        fields = parse_json(text)
    except ValueError as error:
        raise BadRecord(f"{error}; {_ONE_OBJECT}") from None
    if not isinstance(fields, dict):
        raise BadRecord(f"field type: it is missing; {_ONE_OBJECT}")
    if _is_a_frame(fields):
        raise BadRecord(_A_FRAME)
    return fields


def _is_a_frame(fields: Fields) -> bool:
    """Whether it is laid out by column, by row number, or as a schema and its data."""
    return any(isinstance(fields.get(key), dict | list) for key in ("type", "0")) or (
        "type" not in fields and isinstance(fields.get("data"), list)
    )
