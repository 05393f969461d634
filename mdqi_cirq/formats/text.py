"""From a path to bytes, and from bytes to text. Every file that a user gives comes through here."""

import codecs
import io
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..compiler.errors import InputError
from ..phrases import printable

MOST_BYTES = 256 * 2**20

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What spreadsheets save in, commonest first. The wider choice of a detector misleads it on short files.
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5", "cp1253", "mac_roman"]
_GUESSED_FROM = 100_000  # bytes


@contextmanager
def open_bytes(path: Path) -> Iterator[BinaryIO]:
    """A stream within the limit of size, which can be read more than once even if it is a pipe."""
    try:
        with _opened(path) as file:
            stream = file if path.is_file() else io.BytesIO(file.read(MOST_BYTES + 1))
            if stream.seek(0, os.SEEK_END) > MOST_BYTES:
                cause = f"the file is larger than {MOST_BYTES >> 20} MiB"
                raise InputError(str(path), cause, "Give a smaller one")
            stream.seek(0)
            yield stream
    except OSError as error:
        raise _unreadable(path, error.strerror or str(error)) from None


def _opened(path: Path) -> BinaryIO:
    try:
        return path.open("rb")
    except ValueError as error:  # a zero byte in the path
        raise _unreadable(path, str(error)) from None


def _unreadable(path: Path, cause: str) -> InputError:
    return InputError(str(path), f"cannot be read: {cause.lower()}", "Check the path")


def read_text(path: Path) -> str:
    with open_bytes(path) as stream:
        return decode(stream.read(), path)


def read_typed_text(path: Path) -> str:
    """Of a file that a person wrote, perhaps in a legacy code page."""
    with open_bytes(path) as stream:
        data = stream.read()
    text = decode(data, path, guess := guess_code_page(data))
    if guess:
        warn(path, code_page_note(text, guess, "save it as UTF-8 if that is wrong"))
    return text


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """Without an `encoding`, the text must be in a form of Unicode."""
    encoding = encoding or _unicode_form(data)
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"the text is not valid {encoding.upper()}"
        raise InputError(f"{path}: line {line}", cause, "Save the file as UTF-8") from None
    except (LookupError, ValueError):
        raise InputError("encoding", f"there is no {encoding!r}", "Name one such as cp1252") from None


def text_pieces(stream: BinaryIO, encoding: str | None, size: int) -> Iterator[str]:
    """Whole lines, about `size` characters at a time, for counting. `decode` reports what is wrong."""
    stream.seek(0)
    encoding = encoding or _unicode_form(stream.read(4))
    stream.seek(0)
    with suppress(LookupError, ValueError):
        text = io.TextIOWrapper(stream, encoding, errors="replace")
        try:
            while piece := text.read(size):
                yield piece + text.readline(size)
        finally:
            text.detach()  # or it would close the stream


def _unicode_form(data: bytes) -> str:
    """By the byte-order mark, or else by the zero byte that UTF-16 gives a first ASCII character."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8")


def guess_code_page(data: bytes) -> str | None:
    """For text that is not Unicode, the commonest code page if it reads well in that, or the likeliest."""
    if _unicode_form(data) != "utf-8" or data.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(data):
        return None
    from charset_normalizer import from_bytes

    lines = (line for line in data[: 100 * _GUESSED_FROM].splitlines() if not line.isascii())
    sample = b"\n".join(lines)[:_GUESSED_FROM]
    usable = [page for page in _CODE_PAGES if _decodes(data, page)]  # never empty: mac_roman takes all bytes
    if from_bytes(sample, cp_isolation=usable[:1]).best():
        return usable[0]
    best = from_bytes(sample, cp_isolation=usable).best()
    return best.encoding if best and _decodes(data, best.encoding) else usable[0]


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte in UTF-8 is damage. Read in a code page, the other names would all change."""
    if data.isascii():
        return True
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken or _decodes(data, "utf-8")


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def first_foreign(text: str) -> tuple[int, str]:
    """The number of the first line that is not ASCII, and its words around that place."""
    place = found.start() if (found := re.search(r"[^\x00-\x7f]", text)) else 0
    start = max(text.rfind("\n", 0, place) + 1, place - 30)
    return text.count("\n", 0, place) + 1, text[start : start + 60].partition("\n")[0]


def code_page_note(text: str, encoding: str, remedy: str = "--encoding names another") -> str:
    line, shown = first_foreign(text)
    return f"The text is not Unicode. As {encoding}, line {line} reads {shown!r}; {remedy}."


def warn(path: Path | str, note: str) -> None:
    """For a file that has no place for notes. By default, this goes to standard error."""
    logging.getLogger("mdqi_cirq").warning("%s: %s", printable(str(path)), note)
