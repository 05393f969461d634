"""An .xlsx workbook's sheet as a table of text, with a line for each row. openpyxl reads it."""

import contextlib
import dataclasses
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ...compiler.errors import InputError, placed_in
from ...problems.limits import MOST_CONSTRAINTS, MOST_ENTRIES
from ..text import MOST_BYTES
from .parts import choose_part
from .safe_xml import count_elements
from .source import Source, quoted, tidied

_PROSE = re.compile(r"(?![IXYZ_]+\b)(?!.*[\s,;|][-+]?[0-9.]+$)[^\W\d].*")
_NEEDS_QUOTES = re.compile(r'"|^#\w')  # a cell such as #python is a name, and no comment


def from_workbook(source: Source, archive: zipfile.ZipFile) -> Source:
    elements = _count_elements(archive)
    with _opened(source, data_only=True) as workbook:
        sheet = _chosen_sheet(source, workbook)
        rows = _texts(sheet)
    if elements["f"]:
        with _opened(source, data_only=False) as workbook:
            _refuse_uncomputed(workbook[sheet.title], rows)
    if all(len(row) <= 1 for row in rows):  # text that was pasted in, with its own delimiters
        return dataclasses.replace(source, data=b"", text=tidied("\n".join(map("".join, rows))))
    text = "\n".join("\t".join(_in_quotes(cell) if len(row) > 1 else cell for cell in row) for row in rows)
    return dataclasses.replace(source, data=b"", text=tidied(text), delimiter="\t")


def _count_elements(archive: zipfile.ZipFile) -> Counter[str]:
    """Over every member, whatever its name, as a workbook may keep a sheet anywhere."""
    elements = Counter[str]()
    for member in archive.infolist():
        with archive.open(member) as stream, placed_in(member.filename):
            elements += count_elements(stream, must_be_xml=member.filename.endswith((".xml", ".rels")))
    return elements


@contextlib.contextmanager
def _opened(source: Source, *, data_only: bool) -> Iterator[Any]:
    try:
        import openpyxl
    except ImportError:
        remedy = "Save the table as CSV, or run pip install openpyxl"
        raise InputError("workbook", "reading it needs openpyxl, which is not installed", remedy) from None
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it does not keep
        stream = io.BytesIO(source.data)
        workbook = openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)
        with contextlib.closing(workbook):
            yield workbook


def _chosen_sheet(source: Source, workbook: Any) -> Any:
    sheets = [sheet for sheet in workbook.worksheets if any(map(_without_blank_end, _rows(sheet)))]
    if not sheets:
        raise InputError(
            "workbook", "no sheet has a value", "Save it from a spreadsheet, which computes formulas"
        )
    tables = [sheet for sheet in sheets if not _is_prose(sheet)]
    if source.reading.part is None and len(tables) == 1 < len(sheets):
        source.notes.append(f"Only the sheet {quoted(tables[0].title)} has a table; --part reads another.")
        return tables[0]
    return sheets[choose_part(source, "sheet", len(sheets), [sheet.title for sheet in sheets])]


def _is_prose(sheet: Any) -> bool:
    """Whether each row has one cell at most, which starts with a word and does not end in a number."""
    rows = ([cell for cell in _without_blank_end(row) if cell] for row in _rows(sheet))
    return all(len(cells) == 1 and _PROSE.fullmatch(cells[0]) for cells in rows if cells)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    """Within the limits, which count the empty cells before and between the others."""
    sheet.reset_dimensions()  # some programs declare too few
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(row)
        if number > MOST_CONSTRAINTS or cells > MOST_ENTRIES:
            remedy = f"Give at most {MOST_CONSTRAINTS:,} rows and {MOST_ENTRIES:,} cells"
            raise InputError(f"sheet {quoted(sheet.title)}", "its rows or cells are too many", remedy)
        yield row


def _without_blank_end(row: tuple[Any, ...]) -> list[str]:
    cells = ["" if value is None else " ".join(str(value).split()) for value in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _texts(sheet: Any) -> list[list[str]]:
    """Many cells can share one long string, so the text has a limit of its own."""
    rows = []
    size = 0
    for row in _rows(sheet):
        size += sum(len(value) for value in row if isinstance(value, str))
        if size > MOST_BYTES:
            cause = f"its text is larger than {MOST_BYTES >> 20} MiB"
            raise InputError(f"sheet {quoted(sheet.title)}", cause, "Give a smaller one")
        rows.append(_without_blank_end(row))
    return rows


def _refuse_uncomputed(sheet: Any, rows: list[list[str]]) -> None:
    """A formula that a script wrote has no value yet, and would pass for an empty cell.

    One that gives empty text looks the same, so only a column in which none has a value is refused.
    """
    first_rows: dict[int, int] = {}
    computed = set()
    for number, (formulas, values) in enumerate(zip(_rows(sheet), rows, strict=False), 1):
        for column, formula in enumerate(formulas):
            if str(getattr(formula, "text", formula)).startswith("="):
                first_rows.setdefault(column, number)
                if any(values[column : column + 1]):
                    computed.add(column)
    for column, number in first_rows.items():
        if column not in computed:
            remedy = "Open the workbook in a spreadsheet and save it, or write the values"
            raise InputError(f"row {number}, column {column + 1}", "the formula has no stored value", remedy)


def _in_quotes(cell: str) -> str:
    if _NEEDS_QUOTES.search(cell):
        return '"' + cell.replace('"', '""') + '"'
    return cell
