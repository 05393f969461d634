"""Matrices in the standard formats: Matrix Market, and NumPy's .npy. Each header is checked first."""

import io
import math
import re
import warnings
from typing import Any, NamedTuple

import numpy as np

from ...compiler.errors import InputError
from ...problems.limits import MOST_ENTRIES, check_counts
from ...problems.matrices import numbered
from .numbers import whole_number
from .source import Source, quoted

MARKET_BANNER = re.compile(r"\s*%%?MatrixMarket\b(.*)", re.IGNORECASE)

_KINDS = re.compile(r"matrix (coordinate|array) (real|double|integer|pattern) (general|(?:skew-)?symmetric)")
_INDEX = r"0*[1-9][0-9]{0,8}"
_REAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"


class Matrix(NamedTuple):
    entries: Any  # dense or sparse
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]
    constraints: str | None = None  # "rows" or "columns", if the format says so
    weights: np.ndarray | None = None
    targets: np.ndarray | None = None

    @classmethod
    def counted_from(cls, first: int, entries: Any) -> "Matrix":
        return cls(entries, numbered(entries.shape[0], first), numbered(entries.shape[1], first))


def check_shape(place: str, rows: int, columns: int, *, dense: bool) -> None:
    if not rows or not columns:
        raise InputError(place, "the matrix is empty", "Give one with rows and columns")
    check_counts(place, constraints=max(rows, columns))
    if dense and rows * columns > MOST_ENTRIES:
        cause = f"{rows:,} × {columns:,} is over {MOST_ENTRIES:,} entries"
        raise InputError(place, cause, "Give it as a sparse Matrix Market or alist file")


def read_npy(source: Source, dimensions: int) -> np.ndarray:
    stream = io.BytesIO(source.data)
    try:
        with warnings.catch_warnings(action="ignore"):
            is_old = np.lib.format.read_magic(stream) == (1, 0)
            read_header = (
                np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
            )
            shape, _, kind = read_header(stream)
    except Exception:  # NumPy parses the header as Python, which fails in many ways
        raise InputError("header", "it is not that of a .npy file", "Save the array again") from None
    if kind.kind not in "buif":
        raise InputError("header", f"the entries are of the type {kind}", "Save an array of real numbers")
    if len(shape) != dimensions or min(shape) < 0:
        raise InputError(
            "header", f"the shape is {shape}", f"Save {'a matrix' if dimensions > 1 else 'a vector'}"
        )
    check_shape("header", *(*shape, 1)[:2], dense=True)
    if (wanted := math.prod(shape) * kind.itemsize) > (held := len(source.data) - stream.tell()):
        raise InputError(
            "header", f"it declares {wanted:,} bytes, and {held:,} follow", "Save the array again"
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.load(io.BytesIO(source.data), allow_pickle=False)
    except (ValueError, TypeError) as error:
        raise InputError("header", f"NumPy cannot read it ({error})", "Save the array again") from None


def read_market(source: Source) -> Matrix:
    """SciPy passes over what it cannot parse at the end of a line, so each line is checked first."""
    from scipy.io import mmread

    number, banner = next(source.lines())
    if not (kinds := _KINDS.fullmatch(" ".join(banner.lower().split()[1:]))) or kinds.group(1, 2) == (
        "array",
        "pattern",
    ):
        cause = f"{quoted(banner)} is not a real, integer or pattern matrix"
        raise InputError(f"line {number}", cause, "Start as in %%MatrixMarket matrix coordinate real general")
    layout, field, symmetry = kinds.groups()
    lines = source.content()
    number, line = next(lines, (number, ""))
    shape, count = _market_sizes(f"line {number}", line, layout, symmetry)
    parts = [_INDEX] * 2 * (layout == "coordinate") + [_REAL] * (field != "pattern")
    entry, clean = re.compile(" ".join(parts)), io.BytesIO()
    field = "pattern" if field == "pattern" else "real"
    sizes = f"{shape[0]} {shape[1]}" + f" {count}" * (layout == "coordinate")
    clean.write(f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{sizes}\n".encode())
    found = 0
    for found, (place, line) in enumerate(lines, 1):  # noqa: B007
        words = line.split()
        if not entry.fullmatch(" ".join(words)) or (len(words) > 1 and _outside(words, shape)):
            cause = f"{quoted(line)} is not an entry of this {shape[0]} × {shape[1]} matrix"
            raise InputError(f"line {place}", cause, "Count from 1, and write numbers with a decimal point")
        clean.write(" ".join(word.lstrip("+") for word in words).encode() + b"\n")
    if found != count:
        cause = f"it declares {count:,} entries, and {found:,} follow"
        raise InputError(f"line {number}", cause, "Correct the count, or check that the file is whole")
    try:
        return Matrix.counted_from(1, mmread(io.BytesIO(clean.getvalue())))
    except (ValueError, OverflowError) as error:
        raise InputError("entries", f"SciPy cannot read them ({error})", "Correct them") from None


def _outside(words: list[str], shape: tuple[int, int]) -> bool:
    return int(words[0][-9:]) > shape[0] or int(words[1][-9:]) > shape[1]


def _market_sizes(place: str, line: str, layout: str, symmetry: str) -> tuple[tuple[int, int], int]:
    """The shape, and the number of entries that are listed."""
    words = [whole_number(word) for word in line.split()]
    if None in words or len(words) != (3 if layout == "coordinate" else 2):
        raise InputError(
            place, "cannot read the sizes", "Give the rows, the columns and, if sparse, the entries"
        )
    rows, columns, *count = (word or 0 for word in words)
    check_shape(place, rows, columns, dense=not count)
    check_counts(place, entries=sum(count))
    if symmetry != "general" and rows != columns:
        raise InputError(place, f"a {symmetry} matrix must be square", "Correct the sizes, or write general")
    triangle = rows * (rows + (1 if symmetry == "symmetric" else -1)) // 2
    return (rows, columns), count[0] if count else rows * columns if symmetry == "general" else triangle
