"""What a data frame does to a table: it adds row numbers, marks gaps, and turns ids into floats."""

import re
from collections.abc import Callable, Iterable
from typing import Final

from curbside.core.decoding.words import MISSING
from curbside.tools.files.account import Account
from curbside.tools.files.fields import Fields, optional_names

_ID_COLUMNS: Final = ("firm", "id", "new_id", "mtp_group", "preferred")
_TWINS: Final = {"id": "new_id", "new_id": "id"}
_AS_FLOAT: Final = re.compile(r"(?:0|[1-9]\d{0,15})\.0", re.ASCII)
_NOISY: Final = re.compile(r"-?\d+[.,]\d{10,}", re.ASCII)


class FloatIds:
    """pandas writes a column of whole numbers that has a gap as floats, so that 101 is `101.0`.

    Yet as text, `7` and `7.0` are two ids. So a column loses its `.0` only if all the values
    ahead have one, and the file gives another sign: it has row numbers, a mark such as NaN or a
    noisy price, or its `id` and `new_id` would otherwise never agree.
    """

    def __init__(self, account: Account, has_row_numbers: bool) -> None:
        self._account = account
        self._has_row_numbers = has_row_numbers
        self._is_float: dict[str, bool] = {}
        self._whole: set[str] = set()  # the columns that have held a plain whole number

    def mend(self, fields: Fields, ahead: Callable[[], Iterable[Fields]]) -> None:
        for name in _ID_COLUMNS:
            text = fields.get(name, "")
            if text.isdigit():
                self._whole.add(name)
            elif text.endswith(".0") and _as_float(text):
                if name not in self._is_float:
                    self._is_float[name] = self._judge(name, text, [fields, *ahead()])
                if self._is_float[name]:
                    fields[name] = text[:-2]

    def _judge(self, name: str, text: str, rows: list[Fields]) -> bool:
        values = {row[name] for row in rows if name in row} - MISSING
        if name in self._whole or not all(map(_as_float, values)):
            return False
        text_form = _TWINS.get(name, "")
        disagrees = text_form in self._whole or any(
            row.get(text_form, "").isdigit() for row in rows
        )
        if self._has_row_numbers or disagrees or any(map(_has_a_sign, rows)):
            self._account.note(f"The {name} column holds floats, so {text} is read as {text[:-2]}.")
            return True
        self._account.note(f"The {name} {text} is kept as it is, and differs from {text[:-2]}.")
        return False


def drop_marks(fields: Fields, has_empty_cell: bool) -> None:
    """An optional name that is `NaN` is absent, unless the row leaves its other gaps empty.

    A name that the record needs is always kept, and in other fields a mark is always a gap.
    """
    marked = {name for name, cell in fields.items() if cell in MISSING}
    optional = optional_names(fields.get("type", ""))
    if not has_empty_cell or any(name not in (*_ID_COLUMNS, *optional) for name in marked):
        for name in marked & optional:
            del fields[name]


def _as_float(text: str) -> bool:
    return _AS_FLOAT.fullmatch(text) is not None


def _has_a_sign(row: Fields) -> bool:
    cells = [cell for name, cell in row.items() if name not in _ID_COLUMNS]
    return not MISSING.isdisjoint(cells) or any(map(_NOISY.fullmatch, cells))
