"""The numbers of an option such as `--weights`: a list with commas between, or a file that holds them."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from ...compiler.errors import InputError, placed_in
from .arrays import read_npy
from .numbers import is_number, read_numbers
from .opening import open_numbers
from .reading import Reading
from .source import Source
from .table import Record, Table

_LIST = re.compile(r"[-+.0-9][-+.0-9eE,\s]*")


def inline_numbers(option: str, given: Any) -> Any:
    """From text such as 1,-0.5. Anything else is left as it is."""
    if not isinstance(given, str):
        return given
    words = _split_bits(option, given.replace(",", " ").split())
    try:
        return np.array([float(word) for word in words])
    except ValueError:
        raise InputError(option, f"cannot read {given!r}", "Give numbers with commas between") from None


def option_numbers(option: str, reading: Reading, count: int) -> Any:
    """A file has one number for each of `count` constraints."""
    given = getattr(reading, option)
    if not isinstance(given, str | os.PathLike):
        return given
    if isinstance(given, str) and _LIST.fullmatch(given.strip()):
        return inline_numbers(option, given)
    source = open_numbers(Path(given), Reading(encoding=reading.encoding, decimal=reading.decimal))
    with placed_in(given):
        values = read_npy(source, vector=True) if source.is_array else _file_numbers(option, source)
    if len(values) != count:
        cause = f"it has {len(values):,} numbers, for {count:,} constraints"
        raise InputError(f"{option}: {given}", cause, "Give one for each")
    return values


def _split_bits(option: str, words: list[str]) -> list[str]:
    """Targets may be written as one string of bits."""
    return list(words[0]) if option == "targets" and len(words) == 1 and words[0].isdigit() else words


def _file_numbers(option: str, source: Source) -> np.ndarray:
    for number, line in source.content():
        if line.lstrip().startswith("("):  # which a table would take for a tuple
            raise InputError(f"line {number}", "brackets could mean a minus", "Write one such as -1.5")
    table = Table(source)
    records = table.records()
    headings = [one for one in records[:3] if not is_number(one.cells[-1]) or one.cells == ["", "0"]]
    header, body = headings[-1] if headings else None, records[len(headings) :]
    if header and len(header.cells) > 1 and all(len(one.cells) == len(header.cells) for one in body):
        found = [(record.line, record.cells[_column(option, header)]) for record in body]
    elif len(body) > 1 and table.delimiter == ",":
        found = _decimal_commas(body)
    else:
        found = [(record.line, cell) for record in body for cell in _split_bits(option, record.cells)]
    cells = [cell for _, cell in found]
    return read_numbers(source, cells, lambda index: found[index][0], semicolons=table.semicolons)


def _column(option: str, header: Record) -> int:
    if len(header.cells) == 2 and not header.cells[0]:  # a pandas Series, beside its index
        return 1
    names = [cell.lower().removesuffix("s") for cell in header.cells]
    if (wanted := option.removesuffix("s")) not in names:
        raise header.refusal(f"no column is called {wanted}", "Name one so, or give a single column")
    return names.index(wanted)


def _decimal_commas(body: list[Record]) -> list[tuple[int, str]]:
    """One column of numbers such as 0,5 looks like two."""
    firsts = [record.cells[0] for record in body]
    if any(firsts == [str(first + place) for place in range(len(body))] for first in (0, 1)):
        cause = "the lines could be numbered, or have decimal commas"
        raise body[0].refusal(cause, "Give a header, or one number with a decimal point on each line")
    return [(record.line, ",".join(record.cells)) for record in body]
