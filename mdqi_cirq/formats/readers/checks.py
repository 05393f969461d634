"""Takes a matrix from any file as the parity checks of a code."""

import math
from typing import Any

import numpy as np

from ...compiler.errors import InputError
from ...problems.arguments import sparse_numbers
from ...problems.matrices import parity_checks, targets_and_weights
from ...problems.origin import Origin
from ...problems.problem import Problem, from_instance
from .alist import read_alist
from .arrays import Matrix
from .matrix_files import read_matrix
from .quasi_cyclic import ASK_FOR_SIZE, looks_like_base, read_quasi_cyclic
from .source import Source
from .table import Table
from .vectors import option_numbers

_OTHER_KINDS = (
    "if it is an adjacency matrix or a model, give --format maxcut, qubo or ising. "
    "Terms of higher order need --format hubo"
)


def read_checks(table: Table, name: str) -> Problem:
    """`name` is the format: alist or matrix."""
    source = table.source
    reading = source.reading
    matrix = _matrix(table, name)
    source.notes.insert(0, f"Read as a parity-check matrix over F_{matrix.p}.")
    entries = sparse_numbers("matrix", matrix.entries)
    if matrix.p == 2:
        _require_bits(matrix, entries)
    by_rows = _constraints_are_rows(source, matrix)
    checks, names = (entries.T, matrix.column_names) if by_rows else (entries, matrix.row_names)
    targets, weights = (
        getattr(matrix, option)
        if getattr(reading, option) is None
        else option_numbers(option, reading, checks.shape[1])
        for option in ("targets", "weights")
    )
    if matrix.p == 2:
        instance = parity_checks(checks, targets, weights, reading.seed, names)
        return from_instance(instance.noted(source.notes), name=source.path.stem)
    targets, weights, notes = targets_and_weights(targets, weights, reading.seed, checks.shape[1], matrix.p)
    origin = Origin("satisfied weight", names, 0.5, math.fsum(weights) / 2, notes=(*source.notes, *notes))
    return Problem(checks.T, targets, weights, p=matrix.p, name=source.path.stem, origin=origin)


def _matrix(table: Table, name: str) -> Matrix:
    is_lifted = table.source.reading.circulant is not None
    if name != "alist":
        return read_quasi_cyclic(table) if is_lifted or looks_like_base(table) else read_matrix(table)
    if is_lifted:
        raise InputError("circulant", "an alist file is no base matrix", "Leave it out")
    return read_alist(table)


def _require_bits(matrix: Matrix, entries: Any) -> None:
    if not len(wrong := np.flatnonzero(entries.data != 1)):
        return
    row, column, value = (part[wrong[0]] for part in (entries.row, entries.col, entries.data))
    place = f"row {matrix.row_names[row]}, column {matrix.column_names[column]}"
    remedy = f"Give a parity-check matrix or a header source,target,weight, or {_OTHER_KINDS}"
    if (entries.data >= -1).all() and not (entries.data % 1).any():
        remedy += f". {ASK_FOR_SIZE}"
    raise InputError(place, f"{value:g} is not 0 or 1", remedy)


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
