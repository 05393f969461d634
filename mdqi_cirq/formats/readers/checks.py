"""Takes a matrix from any file as the parity checks of a code."""

import numpy as np

from ...compiler.errors import InputError
from ...problems.arguments import sparse_numbers
from ...problems.instances import Instance
from ...problems.matrices import parity_checks
from .arrays import Matrix
from .source import Source
from .vectors import option_numbers

_OTHER_KINDS = "if it is an adjacency matrix or a model, give --format maxcut, qubo or ising"


def read_checks(source: Source, matrix: Matrix) -> Instance:
    entries, reading = sparse_numbers("matrix", matrix.entries), source.reading
    if len(wrong := np.flatnonzero(entries.data != 1)):
        row, column, value = (part[wrong[0]] for part in (entries.row, entries.col, entries.data))
        place = f"row {matrix.row_names[row]}, column {matrix.column_names[column]}"
        raise InputError(
            place,
            f"{value:g} is not 0 or 1",
            f"Give a parity-check matrix or a header source,target,weight, or {_OTHER_KINDS}",
        )
    by_rows = _constraints_are_rows(source, matrix)
    checks, names = (entries.T, matrix.column_names) if by_rows else (entries, matrix.row_names)
    targets, weights = (
        getattr(matrix, option)
        if getattr(reading, option) is None
        else option_numbers(option, reading, checks.shape[1])
        for option in ("targets", "weights")
    )
    return parity_checks(checks, targets, weights, reading.seed, names)


def _constraints_are_rows(source: Source, matrix: Matrix) -> bool:
    """A code has more positions than checks, so the longer side holds the constraints."""
    if side := source.reading.constraints or matrix.constraints:
        return side == "rows"
    rows, columns = matrix.entries.shape
    if rows == columns:
        remedy = f"Give --constraints rows or --constraints columns, or {_OTHER_KINDS}"
        raise InputError(
            "matrix", "it is square, so its rows or its columns could be the constraints", remedy
        )
    side, other = ("rows", "columns") if rows > columns else ("columns", "rows")
    source.notes.append(
        f"The {max(rows, columns):,} {side} were taken for the constraints, as they outnumber the {other}; "
        f"--constraints {other} turns the matrix."
    )
    return rows > columns
