"""Converts between a message and its text form, which `text.py` derives from the message."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import astuple

Convert = Callable[[Any], Any]


class FieldError(ValueError):
    """A field cannot be read. The message is its name, a colon and the cause."""


class TextForm:
    def __init__(
        self,
        message_type: Any,
        text_type: Any,
        parsers: list[tuple[int, Convert]],
        formatters: list[tuple[int, Convert]],
        left_out: list[int],
    ) -> None:
        """Parsers and formatters have positions in the text form, `left_out` in the message."""
        self.message_type = message_type
        self.text_type = text_type
        self._left_out = sorted(left_out, reverse=True)
        self._parsers = parsers
        self._formatters = formatters

    def parse(self, text: Any) -> Any:
        values: list[Any] = list(astuple(text))
        for index, parse in self._parsers:
            if values[index] is not None:
                try:
                    values[index] = parse(values[index])
                except ValueError as error:
                    raise FieldError(f"{text.__struct_fields__[index]}: {error}") from None
        return self.message_type(*values)

    def format(self, message: Any) -> Any:
        values: list[Any] = list(astuple(message))
        for index in self._left_out:
            del values[index]
        for index, format_value in self._formatters:
            if values[index] is not None:
                values[index] = format_value(values[index])
        return self.text_type(*values)
