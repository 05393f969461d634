"""Opens an input. One that is past a limit is refused from its start and a count, before it is in memory."""

import dataclasses
import itertools
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from ...compiler.errors import InputError, placed_in
from ...problems.limits import MOST_CONSTRAINTS, MOST_ENTRIES, MOST_NON_ZEROS, MOST_VARIABLES, check_counts
from ..text import open_bytes, text_pieces
from .archives import unpacked
from .arrays import MARKET_BANNER, market_header, npy_layout
from .graph_files import graph_file
from .grid import looks_like_grid, row_width
from .markup import EDGE_MARK
from .pauli_text import MOST_LISTED, is_from_qiskit
from .reading import Reading
from .recognise import is_program, recognise
from .source import COMMENT_MARK, NPY_MARK, ZIP_MARK, Source, refuse_packed, source_of
from .table import Table

_PIECE = 2**18  # bytes. A file that is no longer is past no limit, unless by what its header claims.
_HEADINGS = 32  # lines that may stand above the data
# Each matches a line without data, from the end of the line before.
_SKIPPED = re.compile(rf"\n[ \t,;|]*+(?:(?=\n)|(?:{COMMENT_MARK}).*)")
_DIMACS_SKIPPED = re.compile(rf"\n[ \t]*+(?:(?=\n)|(?:c|{COMMENT_MARK}).*)", re.IGNORECASE)
_REMARK = re.compile(r" [#c].*")

_Check = Callable[[Source, Iterator[str]], None]  # is given the start of the text, and all of it in pieces


def open_input(path: Path, reading: Reading) -> Source:
    return _open(path, reading, _check_input)


def open_numbers(path: Path, reading: Reading) -> Source:
    """A file with a number for each constraint."""
    return _open(path, reading, lambda start, pieces: _check_lines(pieces, _SKIPPED, MOST_CONSTRAINTS))


def _open(path: Path, reading: Reading, check: _Check) -> Source:
    with open_bytes(path) as stream:
        refuse_packed(path, start := stream.read(_PIECE))
        with placed_in(path):
            if start.startswith(NPY_MARK):
                npy_layout(start)
            elif len(start) == _PIECE and not start.startswith(ZIP_MARK):
                _check_text(path, stream, reading, check)
        stream.seek(0)
        data = stream.read()
    source = source_of(path, data, reading)
    with placed_in(path):
        return unpacked(source) if data.startswith(ZIP_MARK) else source


def _check_text(path: Path, stream: BinaryIO, reading: Reading, check: _Check) -> None:
    pieces = text_pieces(stream, reading.encoding, _PIECE)
    start = next(pieces, "")
    as_unicode = dataclasses.replace(reading, encoding="utf-8")
    check(source_of(path, start.encode(errors="replace"), as_unicode), itertools.chain([start], pieces))


def _check_input(start: Source, pieces: Iterator[str]) -> None:
    if next(start.dimacs_content(), None) is None:  # only comments so far, and no format has more lines
        _check_lines(pieces, _DIMACS_SKIPPED, MOST_ENTRIES)
    elif MARKET_BANNER.match(start.text):
        market_header(start)
    elif graph_file(start):
        check_counts("edges", constraints=sum(len(EDGE_MARK.findall(piece)) for piece in pieces))
    elif not is_program(start):
        _check_table(Table(start), pieces)


def _check_table(start: Table, pieces: Iterator[str]) -> None:
    name = start.source.reading.format or recognise(start)
    if name in ("xor", "cnf", "wcnf"):
        _check_lines(_with_few_literals(pieces), _DIMACS_SKIPPED, MOST_CONSTRAINTS)
    elif name in ("hubo", "lp", "opb"):
        _check_lines(pieces, _SKIPPED, MOST_CONSTRAINTS)
    elif name == "alist":
        _check_lines(pieces, _SKIPPED, MOST_CONSTRAINTS + MOST_VARIABLES)
    elif name in ("pauli", "qiskit"):  # Qiskit prints the strings and the coefficients apart
        _check_lines(pieces, _SKIPPED, MOST_LISTED * (1 + is_from_qiskit(start.source.text)))
    elif name != "metis" and looks_like_grid(start, quadratic=False):
        rows = min(MOST_ENTRIES // row_width(start), MOST_CONSTRAINTS)
        _check_lines(pieces, _SKIPPED, rows, "rows of this width")
    else:
        _check_lines(pieces, _DIMACS_SKIPPED if start.dimacs_kind else _SKIPPED, MOST_CONSTRAINTS)


def _check_lines(pieces: Iterator[str], skipped: re.Pattern[str], most: int, what: str = "lines") -> None:
    count = 0
    for piece in pieces:
        count += piece.count("\n") - len(skipped.findall("\n" + piece))
        if count > most + _HEADINGS:
            raise InputError(f"past line {most:,}", f"the {what} are too many", f"Give at most {most:,}")


def _with_few_literals(pieces: Iterator[str]) -> Iterator[str]:
    """Passes the clauses on. Besides its literals, each has an x, a 0, and a weight unless the x is first."""
    count = 0
    for piece in pieces:
        clauses = _REMARK.sub("", _DIMACS_SKIPPED.sub("", "\n" + piece.lower()))
        count += len(clauses.replace("x", " x ").split()) - 3 * clauses.count("x") + clauses.count("\nx")
        if count > MOST_NON_ZEROS:
            raise InputError("clauses", "their literals are too many", f"Give at most {MOST_NON_ZEROS:,}")
        yield piece
