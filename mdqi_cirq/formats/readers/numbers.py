"""Numbers as people write them: with a decimal point or comma, and perhaps with their digits in groups."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ...compiler.errors import InputError
from ...problems.limits import WEIGHT_RANGE
from .source import Source, quoted


def _pattern(mark: str, groupers: str) -> re.Pattern[str]:
    whole = rf"[1-9][0-9]{{0,2}}(?:[{groupers} '’][0-9]{{3}})+|[0-9]+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_PLAIN = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_WHOLE = re.compile(r"\+?([0-9]{1,18})(?:[.,]0*)?")
_SCIENTIFIC = re.compile(r"[0-9](?:\.[0-9]{1,30})?[eE]\+[0-9]{1,2}")


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def whole_number(cell: str) -> int | None:
    """Of 0 or more, also as 7.0 or 7.000e+00, which is how NumPy saves it."""
    if match := _WHOLE.fullmatch(cell):
        return int(match[1])
    return int(float(cell)) if _SCIENTIFIC.fullmatch(cell) and float(cell).is_integer() else None


def counts_up(cells: Sequence[str], least: int = 3) -> bool:
    """0, 1, 2 and so on, or the same from 1, as pandas and R number rows and columns."""
    if len(cells) < least or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(number) for number, cell in enumerate(cells, int(cells[0])))


def read_numbers(
    source: Source, cells: Sequence[str], line_of: Callable[[int], int], *, semicolons: bool = False
) -> np.ndarray:
    """All cells share one decimal mark. `line_of` gives the line of the cell at an index."""

    def refusal(cell: str, cause: str, remedy: str) -> InputError:
        return InputError(f"line {line_of(cells.index(cell))}", cause, remedy)

    distinct = list(dict.fromkeys(cells))
    mark = source.reading.decimal or _decimal_mark(source, distinct, refusal, semicolons=semicolons)
    values = {}
    for cell in distinct:
        if not _PATTERNS[mark].fullmatch(cell):
            if is_number(cell):
                cause = f"{quoted(cell)} does not fit the decimal {mark} of this file"
                raise refusal(cell, cause, "Write all numbers in one way")
            cause = f"{quoted(cell)} is not a number" if cell else "a number is missing"
            raise refusal(cell, cause, "Write one such as 0, 3 or -2.5")
        values[cell] = float(cell.translate(_PLAIN[mark]))
        if abs(values[cell]) > WEIGHT_RANGE[1]:
            raise refusal(cell, f"{quoted(cell)} is too large", f"Give a size of {WEIGHT_RANGE[1]:g} at most")
    return np.fromiter(map(values.__getitem__, cells), float, len(cells))


def _decimal_mark(
    source: Source, cells: list[str], refusal: Callable[[str, str, str], InputError], *, semicolons: bool
) -> str:
    """The first number that fits only one mark decides. Numbers such as 1,234 fit both."""
    marked = [cell for cell in cells if ("," in cell or "." in cell) and is_number(cell)]
    for cell in marked:
        if len(fitting := [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]) == 1:
            return fitting[0]
    usual, sign = ("comma", ",") if semicolons else ("point", ".")
    for cell in marked:
        if sign not in cell:
            cause = f"{quoted(cell)} could be {cell.replace(',', '.')} or {re.sub('[.,]', '', cell)}"
            raise refusal(cell, cause, "Say which with --decimal point or --decimal comma")
    if marked and semicolons:
        source.notes.append(f"The comma in {quoted(marked[0])} was taken as decimal; see --decimal.")
    return usual
