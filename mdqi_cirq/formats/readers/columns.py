"""Finds where a list of pairs starts, below any title, and which columns hold its two ends and its weight."""

import itertools
import re
from typing import NamedTuple

from .numbers import is_number
from .source import Source, quoted
from .table import Record, Table

_NODE = "(?:node|vertex|var|variable|spin|qubit)"
_FIRST = re.compile(rf"(?:source|src|from|start|origin|tail){_NODE}?(?:id|name)?|[ui]|row|{_NODE}[1aiu]")
_SECOND = re.compile(
    rf"(?:target|dst|dest|destination|to|end|head){_NODE}?(?:id|name)?|[vj]|col|column|{_NODE}[2bjv]"
)
_WEIGHT = re.compile(r"(?:edge)?weight.*|w|wt")
_MOST_HEADINGS = 30


class Columns(NamedTuple):
    first: int
    second: int
    weight: int | None
    width: int


def _key(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def _places(record: Record, pattern: re.Pattern[str]) -> list[int]:
    return [place for place, cell in enumerate(record.cells) if pattern.fullmatch(_key(cell))]


def header_place(records: list[Record]) -> int | None:
    """The index of the record that names the columns of both ends, if one does."""
    for place, record in enumerate(records[:_MOST_HEADINGS]):
        if _places(record, _FIRST) and _places(record, _SECOND) and not any(map(is_number, record.cells)):
            later = {
                cell for other in records[place + 1 :] if other.cells != record.cells for cell in other.cells
            }
            if later.isdisjoint(filter(None, record.cells[:2])):  # else these are nodes called u and v
                return place
    return None


def split_headings(table: Table, records: list[Record]) -> tuple[Columns | None, list[Record]]:
    """The columns, if a header names them, and the records after all titles and headers."""
    source, width, records = table.source, table.width, _commented_header(table) + records
    if (place := header_place(records[: 10 * _MOST_HEADINGS])) is not None:
        header = records[place]
        for title in records[:place]:
            source.note_title(title.line, title.text)
        body = [record for record in records[place + 1 :] if record.cells != header.cells]
        return _named_columns(source, header, body), body
    count = 0
    while count < min(len(records) - 1, _MOST_HEADINGS) and _is_heading(records, count, width):
        source.note_title(records[count].line, records[count].text)
        count += 1
    if count and width == 2 == len(records[count - 1].cells) and _places(records[count - 1], _WEIGHT):
        raise records[count - 1].refusal("a column of names is missing", "Give source, target and weight")
    if width == 2 and len(records) > count + 1 and _stands_alone(records, count):
        source.notes.append(f"Line {records[count].line}, {quoted(records[count].text)}, was taken for data.")
    return None, records[count:]


def _commented_header(table: Table) -> list[Record]:
    """NumPy and SNAP write the header as the last comment above the data."""
    if not table.sample or header_place(table.sample) is not None:
        return []
    above = itertools.takewhile(lambda numbered: numbered[0] < table.sample[0].line, table.source.lines())
    number, line = max(above, default=(0, ""))
    cells = line.strip("#% ").split(None if table.delimiter == " " else table.delimiter)
    header = Record(number, [cell.strip() for cell in cells])
    return [header] * (len(cells) == table.width and header_place([header]) == 0)


def _stands_alone(records: list[Record], place: int) -> bool:
    """Whether its first two cells have words that name no node below."""
    names = {cell for cell in records[place].cells[:2] if cell and not is_number(cell)}
    return bool(names) and all(names.isdisjoint(record.cells[:2]) for record in records[place + 1 :])


def _is_heading(records: list[Record], place: int, width: int) -> bool:
    """It has words that are no node's name, and does not look like the last record."""
    cells, last = records[place].cells, records[-1].cells
    if is_number(cells[0]) and all(map(is_number, cells[1:2])):
        return False
    if len(cells) == 3 and _WEIGHT.fullmatch(_key(cells[2])):
        return True
    words_for_numbers = any(
        is_number(model) and not is_number(cell) for cell, model in zip(cells, last, strict=False)
    )
    if len(cells) == width and not words_for_numbers:
        return False
    return len(cells) > 3 or not cells[0] or _stands_alone(records, place)


def _named_columns(source: Source, header: Record, body: list[Record]) -> Columns:
    ends = _places(header, _FIRST)[0], _places(header, _SECOND)[0]
    others = [place for place, cell in enumerate(header.cells) if cell and place not in ends]
    numeric = [
        place
        for place in others
        if _key(header.cells[place]) not in ("id", "index", "edge", "edgeid", "no", "label", "")
        and any(is_number(cell.strip("$€£% ")) for record in body for cell in record.cells[place : place + 1])
    ]
    named = _places(header, _WEIGHT)
    if len(candidates := named or numeric) > 1:
        shown = " or ".join(quoted(header.cells[place]) for place in candidates[:4])
        raise header.refusal(f"the weights could be {shown}", "Name one column 'weight'")
    weight = candidates[0] if candidates else None
    if weight is not None and not named:
        source.notes.append(f"The column {quoted(header.cells[weight])} was taken for the weights.")
    if ignored := [quoted(header.cells[place]) for place in others if place != weight]:
        source.notes.append(f"These columns were ignored: {', '.join(ignored[:10])}.")
    return Columns(*ends, weight, len(header.cells))
