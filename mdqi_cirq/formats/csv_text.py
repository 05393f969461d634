"""Writes CSV in which a user's text stays text when a spreadsheet opens it."""

import csv
import io
from collections.abc import Iterable

from ..phrases import printable

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """None becomes an empty cell."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def _as_text(cell: str) -> str:
    """Control characters are shown, and an apostrophe goes before whatever could be read as a formula.

    That includes what follows a semicolon, as some locales start a new cell there.
    """
    parts = printable(cell).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(_FORMULA_STARTS) else part for part in parts)
