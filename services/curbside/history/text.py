"""Users' text, as the database holds it."""

import re
from typing import Final

# PostgreSQL's text cannot hold a NUL or a lone surrogate. Each is stored as U+2400 and four hex
# digits, and so is U+2400 itself, so that two firms' names never become one.
_UNSTORABLE: Final = re.compile("[\x00\u2400\ud800-\udfff]")
_ESCAPE: Final = re.compile("\u2400([0-9a-f]{4})")


def escape(text: str) -> str:
    if text.isascii() and "\x00" not in text:
        return text
    return _UNSTORABLE.sub(lambda found: f"\u2400{ord(found[0]):04x}", text)


def unescape(stored: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), stored)
