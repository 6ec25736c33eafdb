"""Cuts a JSON array into its items as it is read, however it is spread over lines."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Final

from curbside.core.decoding.streams import CHUNK
from curbside.errors import InputError
from curbside.tools.files.lines import MAX_LINE

_NOT_SPACE: Final = re.compile(r"[^\s\ufeff]")
# This only finds where an item ends, so its numbers can stay as text.
_SCAN: Final = json.JSONDecoder(parse_float=str, parse_int=str, strict=False).raw_decode


class ArrayItems:
    """`text` is the array's beginning, and `read` gives more. Arrays may follow each other."""

    def __init__(self, name: str, text: str, read: Callable[[int], str]) -> None:
        self._name = name
        self._text, self._at = text, 0
        self._read = read
        self._count = 0

    def __iter__(self) -> Iterator[str]:
        while sign := self._next_sign():
            self._at += 1
            if sign == "[":
                yield from self._items()
                self._at += 1
            elif sign != "`":  # the end of a Markdown block
                raise self._error("there is more text after the array's end; remove it")

    def _items(self) -> Iterator[str]:
        while (sign := self._next_sign()) != "]":
            if not sign:
                raise self._error("the array has no closing ], so the file may be cut short")
            yield self._item()
            if (sign := self._next_sign()) == ",":
                self._at += 1
            elif sign not in ("]", ""):
                raise self._error("this is not JSON; put a comma between records")

    def _item(self) -> str:
        while True:
            try:
                end = _SCAN(self._text, self._at)[1]
            except RecursionError:
                raise self._error("the record is nested too deeply") from None
            except json.JSONDecodeError as error:
                if len(self._text) - self._at < MAX_LINE and self._read_more():
                    continue
                cause = f"this is not JSON, or is cut short ({error.msg.removesuffix(' at')})"
                raise self._error(cause) from None
            if end < len(self._text) or not self._read_more():
                item, self._at = self._text[self._at : end], end
                self._count += 1
                return item

    def _next_sign(self) -> str:
        """Go to the next character that is not a space. It is empty at the end of the file."""
        passed = 0
        while (found := _NOT_SPACE.search(self._text, self._at)) is None:
            passed, self._at = passed + len(self._text) - self._at, len(self._text)
            if passed > MAX_LINE:
                raise self._error(f"over {MAX_LINE:,} characters in a row are blank")
            if not self._read_more():
                return ""
        self._at = found.start()
        return found[0]

    def _read_more(self) -> bool:
        if more := self._read(CHUNK):
            self._text, self._at = self._text[self._at :] + more, 0
        return bool(more)

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._name}, record {self._count + 1}: {cause}")
