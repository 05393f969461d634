"""A polynomial's terms, each as its variables and a coefficient: in a table, or in a printed dict."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...compiler.errors import InputError
from .expressions import NUMBER
from .numbers import is_number, whole_number
from .source import Source, is_comment, quoted
from .table import Record, Table

_DICT = re.compile(r"""\s*(?:\w+\s*=\s*)?\{\s*["']?(?:\(|frozenset\()""")
_ENTRY = re.compile(
    r"""\s*["']?(?:frozenset)?\(\{?(?P<names>[^(){}]*)\}?\)["']?\s*:\s*"""
    rf"""["']?(?:np\.\w+\()?(?P<value>[-+]?{NUMBER})\)?["']?\s*(?:,|(?=\}}))"""
)
_COEFFICIENT = re.compile(r"coeff?\w*|weight|value|bias|coupling")
_VARIABLE = re.compile(r"[a-z][0-9]*|(?:var|variable|spin|qubit|bit|index|indice|term|monomial)s?[0-9a-z]?")
_MOST_HEADINGS = 10


class Listed(NamedTuple):
    line: int
    names: list[str]
    coefficient: str


def is_printed_dict(source: Source) -> bool:
    return bool(_DICT.match("\n".join(source.head[:3])))


def dict_entries(source: Source) -> Iterator[Listed]:
    text = "\n".join("" if is_comment(line) else line for line in source.text.split("\n"))
    at = text.index("{") + 1
    line = text.count("\n", 0, at) + 1
    while entry := _ENTRY.match(text, at):
        names = [name.strip().strip("'\"") for name in entry["names"].split(",") if name.strip()]
        yield Listed(line + text.count("\n", at, entry.start("names")), names, entry["value"])
        line += text.count("\n", at, entry.end())
        at = entry.end()
    if text[at:].strip() != "}":
        line += text.count("\n", at, len(text) - len(text[at:].lstrip()))
        cause = "cannot read this entry, or the dict's end"
        raise InputError(f"line {line}", cause, "Write it as in (0, 1, 2): -1.5")


def is_term_table(table: Table) -> bool:
    """Whether it has a header, or lines that end in a coefficient."""
    records = table.sample
    return _header_place(records) is not None or any(is_number(record.cells[-1]) for record in records)


def table_rows(table: Table) -> list[Listed]:
    source, records = table.source, table.records()
    place = _header_place(records)
    start = _title_count(records) if place is None else place
    for title in records[:start]:
        if len(title.places(_VARIABLE)) == len(title.cells) > 1 and table.delimiter != " ":
            raise title.refusal("no column is called coefficient", "Add it, or give it that name")
        source.note_title(title.line, title.text)
    _refuse_formulas(records[start:], is_spaced=table.delimiter == " ")
    if place is None:
        return _without_header(source, records[start:])
    header, *rows = records[place:]
    column = header.places(_COEFFICIENT)[0]
    if table.delimiter == " ":  # which keeps no empty cell, so only the ends of a line are fixed
        return [_row(row, 0 if column == 0 else len(row.cells) - 1) for row in rows]
    named = header.places(_VARIABLE) or [place for place, cell in enumerate(header.cells) if cell]
    ignored = [place for place in range(len(header.cells)) if place not in (column, *named)]
    if titles := [quoted(header.cells[place]) for place in ignored if header.cells[place]]:
        source.notes.append(f"These columns were ignored: {', '.join(titles)}.")
    if column and (longer := [row for row in rows if len(row.cells) > len(header.cells)]):
        raise longer[0].refusal(
            "it has more cells than the header", "Name each column, and quote decimal commas"
        )
    return [_row(row, column, ignored) for row in rows]


def _refuse_formulas(records: list[Record], *, is_spaced: bool) -> None:
    """In `2*x*y -3` the last number is no coefficient. Only in its own cell is `x*y` a term's variables."""
    operator = re.compile(r"[*+^]|^-$" if is_spaced else r"[+^]")
    for record in records:
        if cells := [cell for cell in record.cells if operator.search(cell) and not is_number(cell)]:
            remedy = "In a formula, put spaces round each sign. In a list, give only names and a number"
            raise record.refusal(
                f"{quoted(cells[0])} could belong to a formula or to a list of terms", remedy
            )


def _header_place(records: list[Record]) -> int | None:
    """Of the last line above the numbers, if that names the coefficients."""
    headings = itertools.takewhile(
        lambda record: not any(map(is_number, record.cells)), records[:_MOST_HEADINGS]
    )
    places = [place for place, one in enumerate(headings) if one.places(_COEFFICIENT) and len(one.cells) > 1]
    return places[-1] if places else None


def _title_count(records: list[Record]) -> int:
    """A title starts with a word. It ends in a number only where all the variables are numbers."""
    names = {cell for record in records[len(records) // 2 :] for cell in record.cells[:-1] if cell}
    are_numbered = bool(names) and all(map(is_number, names))

    def is_title(record: Record) -> bool:
        starts_with_word = record.cells[0][:1].isalpha() and record.cells[0] not in names
        return starts_with_word and (are_numbered or not is_number(record.cells[-1]))

    return len(list(itertools.takewhile(is_title, records[:-1])))


def _without_header(source: Source, records: list[Record]) -> list[Listed]:
    sizes = [whole_number(cell) for cell in records[0].cells]
    names = {name for record in records[1:] for name in record.cells[:-1] if name}
    if len(sizes) == 2 and sizes[1] == len(records) - 1 and (sizes[0] or 0) >= len(names) > 0:
        source.notes.append(f"Line {records[0].line} was taken for the numbers of variables and terms.")
        records = records[1:]
    source.notes.append("Each line is a term, with its coefficient last.")
    return [_row(record, len(record.cells) - 1) for record in records]


def _row(record: Record, column: int, ignored: Sequence[int] = ()) -> Listed:
    names: list[str] = []
    for place, cell in enumerate(record.cells):
        if place == column or place in ignored:
            continue
        if is_number(cell) and whole_number(cell) is None:
            remedy = "Put the coefficient last, or call its column coefficient"
            raise record.refusal(f"{quoted(cell)} cannot be a variable", remedy)
        names += [str(whole_number(cell))] if is_number(cell) else re.findall(r"[^\s,*()']+", cell)
    return Listed(record.line, names, record.cells[column] if column < len(record.cells) else "")
