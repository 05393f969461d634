"""MacKay's alist: the sizes, the largest weights, all weights, each column's rows and each row's columns.

It is read as one run of numbers, so lines may be wrapped, and lists padded with zeros or not.
"""

import itertools

import numpy as np
from scipy.sparse import coo_array

from ...compiler.errors import InputError
from ...problems.limits import check_counts
from .arrays import Matrix, check_shape
from .numbers import is_number, whole_number
from .source import quoted
from .table import Record, Table

_WHOLE_FILE = "Correct it, or check that the file is whole"


def _below_titles(records: list[Record]) -> list[Record]:
    return list(itertools.dropwhile(lambda record: not all(map(is_number, record.cells)), records))


def looks_like_alist(table: Table) -> bool:
    """Two lines of two numbers, then a line with a weight for each column, or a part of one."""
    records = _below_titles(table.sample)
    widths = [len(record.cells) for record in records[:4]]
    if widths[:2] != [2, 2] or len(widths) < 3:
        return False
    sizes = list(map(whole_number, records[0].cells))
    return widths[2] > 3 or (sizes == widths[2:] and max(widths) > 2)


def read_alist(table: Table) -> Matrix:
    source, body = table.source, _below_titles(table.sample)
    if not body or len(body[0].cells) < 2:
        raise InputError(
            "line 1", "the file does not start with two sizes", "Give the columns, then the rows"
        )
    columns, rows = _numbers(body[:1])[0][:2].tolist()
    check_shape(f"line {body[0].line}", rows, columns, dense=False)
    for title in table.sample[: -len(body)]:
        source.note_title(title.line, title.text)
    numbers, lines = _numbers(_below_titles(table.records()))
    start = 4 + columns + rows
    if len(numbers) < start or numbers[4:start].max() > max(rows, columns):
        cause = f"the weights of {columns:,} columns and {rows:,} rows do not follow"
        raise InputError(f"line {body[0].line}", cause, _WHOLE_FILE)
    column_weights, row_weights = np.split(numbers[4:start], [columns])
    check_counts(f"line {lines[4]}", entries=(count := int(column_weights.sum())))
    listed = start + np.flatnonzero(numbers[start:])
    if row_weights.sum() != count or len(listed) != 2 * count:
        cause = (
            f"the weights add up to {count:,} and {row_weights.sum():,}, but {len(listed):,} entries follow"
        )
        raise InputError(f"line {lines[4]}", cause, _WHOLE_FILE)
    by_column = numbers[listed[:count]] - 1, np.repeat(np.arange(columns), column_weights)
    by_row = np.repeat(np.arange(rows), row_weights), numbers[listed[count:]] - 1
    _check_halves(by_column, by_row, lines[listed])
    entries = coo_array((np.ones(count), by_column), shape=(rows, columns))
    # Some programs write the transpose, which has more rows than columns.
    return Matrix.counted_from(1, entries)._replace(constraints="columns" if columns >= rows else None)


def _numbers(records: list[Record]) -> tuple[np.ndarray, np.ndarray]:
    """With the line of each."""
    values: dict[str, int] = {}
    for record in records:
        for cell in set(record.cells).difference(values):
            if (value := whole_number(cell)) is None or value >= 2**62:
                raise record.refusal(f"{quoted(cell)} is not a whole number of 0 or more", "Correct it")
            values[cell] = value
    numbers = np.fromiter((values[cell] for record in records for cell in record.cells), np.int64)
    return numbers, np.repeat([record.line for record in records], [len(record.cells) for record in records])


def _check_halves(first: tuple[np.ndarray, ...], second: tuple[np.ndarray, ...], lines: np.ndarray) -> None:
    """Each entry is listed twice, which also shows that it lies inside the matrix."""
    one, other = (
        np.minimum(rows, 2**30) << 31 | np.minimum(columns, 2**30) for rows, columns in (first, second)
    )
    if len(lone := np.flatnonzero(np.append(~np.isin(one, other), ~np.isin(other, one)))):
        cause = "the lists of the columns and of the rows disagree on an entry here"
        raise InputError(f"line {lines[lone[0]]}", cause, "Correct one of them")
