"""From a path to bytes, and from bytes to text. Every file that a user gives comes through here."""

import codecs
import os
from pathlib import Path

from ..compiler.errors import InputError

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


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # which is 0 for a pipe
            data = b"" if size > MOST_BYTES else file.read(size or MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        raise InputError(str(path), f"cannot be read: {cause}", "Check the path") from None
    if max(size, len(data)) > MOST_BYTES:
        raise InputError(str(path), f"the file is larger than {MOST_BYTES >> 20} MiB", "Give a smaller one")
    return data


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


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
