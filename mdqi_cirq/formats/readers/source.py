"""An input as the readers see it: tidy text in numbered lines, its options, and the notes so far."""

import itertools
import re
import reprlib
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ...compiler.errors import InputError
from ..text import code_page_note, decode, guess_code_page
from .reading import Reading

# A spreadsheet's error, such as #N/A, is a cell and no comment.
COMMENT_MARK = r"#(?!N/A|(?:DIV/0|REF|VALUE|NUM|NULL)!|NAME\?)|%|//|```"
_COMMENT = re.compile(rf"\s*(?:{COMMENT_MARK})")
_DIMACS_COMMENT = re.compile(r"\s*c(?:\s|$)", re.IGNORECASE)
_LONGEST_LINE = 16_000_000
_HEAD_LINES = 200
NPY_MARK = b"\x93NUMPY"
_PACKED = {
    b"PK\x03\x04": ("a zip archive, such as .xlsx or .npz", "Save the table as CSV, or the array as .npy"),
    b"\xd0\xcf\x11\xe0": ("an Excel workbook", "Save the table as CSV"),
    b"\x1f\x8b": ("compressed with gzip", "Unpack it"),
    b"\xfd7zXZ": ("compressed with xz", "Unpack it"),
    b"BZh91AY": ("compressed with bzip2", "Unpack it"),
    b"\x80\x04\x95": ("a pickle, which is never opened", "Save the data as text or .npy"),
    b"\x80\x05\x95": ("a pickle, which is never opened", "Save the data as text or .npy"),
}
_LOOK_ALIKES = str.maketrans(
    {"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\ufeff": None, "\u200b": None}
)


@dataclass(frozen=True, eq=False)
class Source:
    """`notes` gathers what the readers assume. `text` is empty for a .npy file."""

    path: Path
    data: bytes
    text: str
    reading: Reading
    guessed: str | None = None  # the code page
    notes: list[str] = field(default_factory=list)

    @property
    def is_npy(self) -> bool:
        return self.data.startswith(NPY_MARK)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Those that are not blank, with their numbers."""
        for number, match in enumerate(re.finditer(r".*\n?", self.text), 1):
            if match.end() - match.start() > _LONGEST_LINE:
                raise InputError(f"line {number}", f"it has over {_LONGEST_LINE:,} characters", "Break it up")
            if line := match[0].rstrip():
                yield number, line

    def content(self) -> Iterator[tuple[int, str]]:
        """The lines that are not comments either."""
        return ((number, line) for number, line in self.lines() if not is_comment(line))

    def dimacs_content(self) -> Iterator[str]:
        """Nor comments in DIMACS's way, which start with the word c."""
        return (line for _, line in self.content() if not _DIMACS_COMMENT.match(line))

    @cached_property
    def head(self) -> list[str]:
        """The start of the first lines of content, which is enough to tell a format by."""
        return [line[:2000] for _, line in itertools.islice(self.content(), _HEAD_LINES)]

    def note_title(self, line: int, text: str) -> None:
        self.notes.append(f"Line {line}, {quoted(text)}, was skipped as a heading.")


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def quoted(text: str) -> str:
    """Short enough for a message."""
    return reprlib.repr(text)


def refuse_packed(path: Path, start: bytes) -> None:
    for mark, (kind, remedy) in _PACKED.items():
        if start.startswith(mark):
            raise InputError(str(path), f"the file is {kind}", remedy)


def source_of(path: Path, data: bytes, reading: Reading) -> Source:
    if data.startswith(NPY_MARK):
        return Source(path, data, "", reading)
    guess = None if reading.encoding else guess_code_page(data)
    text = decode(data, path, reading.encoding or guess).replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_LOOK_ALIKES))
    return Source(path, data, text, reading, guess, [code_page_note(text, guess)] if guess else [])
