"""Says what a file that no reader claims seems to hold, and what to do about it."""

import json
import re
from pathlib import PurePath
from typing import Final

from curbside.core.decoding.streams import EMPTY_ZIP, PARQUET, ZIP
from curbside.core.decoding.words import shown
from curbside.errors import InputError
from curbside.tools.files.source import Damaged
from curbside.tools.market.formats import Glimpse
from curbside.tools.replay.archive.layout import SIGNATURE

_FORMATS: Final = (
    "--market reads Cboe's chains, Lean's zips, Databento's OPRA files, OPRA captures, "
    "Curbside's own records, and tables of quotes or trades in CSV, Parquet or xlsx"
)
_MAP_THEM: Final = (
    "if it holds quotes or trades, name its columns with --market-column, as in bid=BidPx"
)
# How a file with this ending begins, once unpacked.
_PROMISED: Final = {
    ".zip": (ZIP, EMPTY_ZIP),
    ".xlsx": (ZIP, b"\xd0\xcf"),
    ".parquet": (PARQUET[:4],),
    ".dbn": (b"DBN",),
}
_PACKED: Final = (".gz", ".zst", ".bz2", ".xz")
_PACKETS: Final = (".pcap", ".pcapng")
_KEY: Final = re.compile(r'("(?:[^"\\]|\\["\\/])*")\s*:')
_MOST_NAMES: Final = 12
_FEWEST_COLUMNS: Final = 3


class Unrecognised(InputError):
    """A file is in none of the formats."""

    is_table = False  # among several such files, a table is the likeliest to be the one meant


def why_unread(glimpse: Glimpse) -> Unrecognised:
    """Raises if the file is damaged, since it may then be part of the recording."""
    rows = glimpse.rows
    if isinstance(glimpse.fault, Damaged):
        raise glimpse.fault
    _check_ending(glimpse)
    held = _known_content(glimpse)
    header = max(rows, key=len, default=[])
    header = next((row for row in rows if sum(map(bool, row)) * 2 > len(header)), header)
    is_table = held is None and len(header) >= _FEWEST_COLUMNS
    if is_table:
        held = f"it is a table with the columns {_some(header)}; {_MAP_THEM}"
    elif held is None:
        held = f"it is text that begins {shown(' '.join(rows[0]))}. {_FORMATS}"
    fault = Unrecognised(f"{glimpse.source.name} is in no format that --market reads: {held}")
    fault.is_table = is_table
    return fault


def _check_ending(glimpse: Glimpse) -> None:
    """A failed download leaves nothing, zeros or a web page under the recording's name."""
    path = PurePath(glimpse.source.name.lower())
    ending = PurePath(path.stem).suffix if path.suffix in _PACKED else path.suffix
    is_blank = not glimpse.head.strip(b"\0")
    if is_blank and (path.suffix in _PACKED or ending in (*_PROMISED, *_PACKETS)):
        raise glimpse.source.damaged("there is nothing in it")
    if ending in _PROMISED and not glimpse.head.startswith(_PROMISED[ending]):
        begins = shown(glimpse.head.decode(errors="replace"))
        raise glimpse.source.damaged(f"it is named as {ending}, but it begins {begins}")


def _known_content(glimpse: Glimpse) -> str | None:
    text = glimpse.text.lstrip()
    if glimpse.head.startswith(SIGNATURE):
        return "it is a Curbside archive; replay it with --feed feed.jsonl, and give that"
    if text.startswith(("{", "[")) and (keys := _KEY.findall(text)):
        names = [json.loads(key, strict=False) for key in dict.fromkeys(keys)]
        return f"it is JSON with the keys {_some(names)}; save quotes or trades as CSV or Parquet"
    if text[:15].lower().startswith(("<!doctype html", "<html")):
        return "it is a web page, which a download that fails may leave; download it again"
    if glimpse.rows:
        return None
    if glimpse.fault is None:
        return "it is empty"
    return str(glimpse.fault).removeprefix(glimpse.source.name).lstrip(":, ")


def _some(names: list[str]) -> str:
    names = [name[:40] for name in names if name]
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
