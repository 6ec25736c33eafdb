"""The files within a zip file and the sheets of a workbook, each as a source of its own."""

import copy
import io
import zipfile
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Final, cast

from curbside.core.decoding.streams import CHUNK, DAMAGED, EMPTY_ZIP, ZIP
from curbside.errors import InputError
from curbside.tools.files.source import Damaged, Source
from curbside.tools.files.workbook import is_document, is_workbook, sheet_names

_MOST_NESTED: Final = 3
_ENCRYPTED: Final = 0x1
_LITTER: Final = frozenset([".DS_Store", "__MACOSX", "Thumbs.db", "desktop.ini"])


class ZippedFile(Source):
    """A file in a zip file. It has no path, unless it has been copied out."""

    def __init__(self, whole: Source, entry: zipfile.ZipInfo) -> None:
        super().__init__(f"{whole.name}/{entry.filename}")
        self.path = None
        self.depth = whole.depth + 1
        self._whole, self._entry = whole, entry

    @property
    def identity(self) -> tuple[Path, str]:
        path, within = self._whole.identity
        return path, f"{within}/{self._entry.filename}/{self.sheet or ''}"

    @property
    def size(self) -> int:
        return self._entry.file_size

    def _open_raw(self) -> io.BufferedReader:
        if self.path is not None:
            return super()._open_raw()
        if self._entry.flag_bits & _ENCRYPTED:
            raise Damaged(f"{self.name} needs a password; unzip it first")
        try:
            file = _archive(self._whole).open(self._entry)
        except NotImplementedError as error:
            raise Damaged(f"{self.name} cannot be unpacked ({error}); unzip it first") from None
        except DAMAGED as error:
            raise self.damaged(error) from None
        return io.BufferedReader(cast(io.RawIOBase, file), CHUNK)


def is_litter(path: str) -> bool:
    """Whether a file manager or an open spreadsheet left this beside the user's files."""
    parts = PurePosixPath(path.replace("\\", "/")).parts
    return any(part in _LITTER or part.startswith(("._", "~$")) for part in parts)


def names_in(source: Source) -> list[str] | None:
    """None unless it is a zip file, as a workbook is too."""
    if not source.begins_with((ZIP, EMPTY_ZIP)):
        return None
    if source.path is None or source.size is None:
        source.copy_out()
    return _archive(source).namelist()


def parts_of(source: Source) -> list[Source]:
    """One level down, in order of name or of sheet. Empty if the source is all of one piece."""
    names = None if source.sheet else names_in(source)
    if names is None or is_document(names):
        sheets = sheet_names(source) if names and is_workbook(names) else []
        return [_sheet(source, name) for name in sheets] if len(sheets) > 1 else []
    if source.depth >= _MOST_NESTED:
        raise InputError(f"{source.name} lies within too many zip files; unzip them first")
    entries = sorted(_archive(source).infolist(), key=lambda entry: entry.filename)
    files = [entry for entry in entries if not entry.is_dir() and not is_litter(entry.filename)]
    if not files:
        raise InputError(f"{source.name} is a zip file with nothing in it")
    return [ZippedFile(source, entry) for entry in files]


def unbundled(source: Source) -> list[Source]:
    """The source itself, or all its parts however deep."""
    found = [each for part in parts_of(source) for each in unbundled(part)]
    candidates = set(found)
    for each in found:
        each.candidates = candidates
    return found or [source]


def _sheet(book: Source, name: str) -> Source:
    sheet = copy.copy(book)
    sheet.name, sheet.sheet, sheet.account = (
        f"{book.name}[{name}]",
        name,
        copy.deepcopy(book.account),
    )
    return sheet


# A zip file's index is read once for all its members, and a folder of them uses few descriptors.
@lru_cache(maxsize=2 * _MOST_NESTED)
def _archive(source: Source) -> zipfile.ZipFile:
    assert source.path is not None
    try:
        return zipfile.ZipFile(source.path)
    except (*DAMAGED, ValueError, NotImplementedError):
        raise source.damaged("it begins as a zip file, but its index cannot be read") from None
