"""Matrices that are written out as a table, perhaps with a title, a header and a column of labels."""

import re

import numpy as np

from ...compiler.errors import InputError
from ...problems.limits import MOST_ENTRIES
from ...problems.matrices import numbered
from .arrays import Matrix, check_shape
from .columns import header_place
from .numbers import is_number, read_numbers, whole_number
from .table import Record, Table

_TRUTHS = {"true": "1", "false": "0"}
_BITS = re.compile("[01]{2,}")
_EXTRAS = {"weight": "weights", "weights": "weights", "target": "targets", "targets": "targets"}


def _is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _TRUTHS


def _is_row(record: Record) -> bool:
    """Its first cell may be a label."""
    cells = record.cells[len(record.cells) > 1 :]
    return 2 * sum(map(_is_entry, cells[:100])) > len(cells[:100])


def looks_like_grid(table: Table, *, quadratic: bool) -> bool:
    """Up to three columns could be a list of pairs too, so their values decide."""
    if not table.sample or header_place(table.sample) is not None or not _is_row(last := table.sample[-1]):
        return False
    if table.width > 3 or table.width == 1:
        return table.width > 3 or bool(_BITS.fullmatch(last.cells[0]))
    rows = [record.cells for record in table.sample if all(map(_is_entry, record.cells))]
    if last.cells not in rows:
        return False
    if not quadratic:
        return all(whole_number(_TRUTHS.get(cell.lower(), cell)) in (0, 1) for row in rows for cell in row)
    if len(rows) != table.width or any(len(row) != table.width for row in rows):
        return False
    return table.width == 2 or any(whole_number(cell) is None for row in rows for cell in row[:2])


def read_grid(table: Table) -> Matrix:
    source = table.source
    source.check_lines(MOST_ENTRIES // max(table.width, 25), "rows of this width")
    header, body = _split_header(table, table.records())
    if all(len(record.cells) == 1 and _BITS.fullmatch(record.cells[0]) for record in body):
        check_shape(f"line {body[0].line}", len(body), max(len(one.cells[0]) for one in body), dense=True)
        header, body = None, [Record(record.line, list(record.cells[0])) for record in body]
    width = len(body[0].cells)
    for record in body:
        if len(record.cells) != width:
            cause = f"it has {len(record.cells)} cells, and line {body[0].line} has {width}"
            raise record.refusal(cause, "Give every row the same number, with 0 for an empty cell")
    labelled = int(_has_labels(header, body))
    check_shape(f"line {body[0].line}", len(body), width - labelled, dense=True)
    cells = [cell for record in body for cell in record.cells[labelled:]]
    cells = (
        [_TRUTHS.get(cell.lower(), cell) for cell in cells] if re.search("(?i)true", source.text) else cells
    )
    values = read_numbers(
        source, cells, lambda index: body[index // (width - labelled)].line, semicolons=table.semicolons
    )
    row_names = _names([record.cells[0] for record in body] * labelled, len(body))
    return _with_extras(
        values.reshape(len(body), -1), row_names, header.cells[labelled - width :] if header else []
    )


def _split_header(table: Table, records: list[Record]) -> tuple[Record | None, list[Record]]:
    def is_data(record: Record) -> bool:
        return _is_row(record) and (_is_entry(record.cells[0]) or len(record.cells) == table.width)

    start = next((place for place, record in enumerate(records) if is_data(record)), None)
    if start is None:
        raise InputError("line 1", "the file has no row of numbers", "Give a matrix, or another --format")
    if start + 1 < len(records) and _counts_columns(records[start].cells):
        start += 1
    width = len(records[start].cells)
    has_header = start > 0 and len(records[start - 1].cells) in (width, width - 1) and width > 1
    for title in records[: start - has_header]:
        table.source.note_title(title.line, title.text)
    if has_header:
        table.source.notes.append(f"Line {records[start - 1].line} was taken for the columns' names.")
    return records[start - 1] if has_header else None, records[start:]


def _counts_columns(cells: list[str]) -> bool:
    """As pandas writes a header: 0, 1, 2 and so on, perhaps after an empty corner."""
    return not cells[0] or _counts_up(cells)


def _counts_up(cells: list[str]) -> bool:
    return len(cells) > 2 and tuple(cells) in (numbered(len(cells)), numbered(len(cells), 1))


def _has_labels(header: Record | None, body: list[Record]) -> bool:
    firsts = [record.cells[0] for record in body]
    if header and (not header.cells[0] or (len(header.cells) < len(body[0].cells) and _counts_up(firsts))):
        return True
    return not any(map(_is_entry, firsts)) or (header is not None and _counts_up(firsts))


def _names(labels: list[str], count: int) -> tuple[str, ...]:
    return tuple(labels) if len(set(filter(None, labels))) == count else numbered(count)


def _with_extras(values: np.ndarray, row_names: tuple[str, ...], headings: list[str]) -> Matrix:
    """Columns called weight and target are no variables, and show that the constraints are the rows."""
    headings = headings if len(headings) == values.shape[1] else []
    places = {_EXTRAS[name.lower()]: place for place, name in enumerate(headings) if name.lower() in _EXTRAS}
    kept = [place for place in range(values.shape[1]) if place not in places.values()]
    names = _names([headings[place] for place in kept if headings], len(kept))
    extras = {key: values[:, place] for key, place in places.items()}
    constraints = "rows" if places else None
    return Matrix(
        values[:, kept], row_names, names, constraints, extras.get("weights"), extras.get("targets")
    )
