"""Lists with two variables and a number on each line: edge lists, edge tables, and the terms of a model."""

import re
from typing import NamedTuple

import numpy as np

from ...compiler.errors import InputError
from ...problems.instances import Pairs
from ...problems.limits import MOST_CONSTRAINTS, check_counts
from ...problems.matrices import numbered
from .columns import Columns, split_headings
from .numbers import is_number, read_numbers, whole_number
from .source import Source, is_comment, quoted
from .table import Record, Table

_CONSTANT = re.compile(r"(?:[#%c/]+ *)?(?:energy )?(?:offset|constant)[ :=]+([-+.0-9]\S*)", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum):?", re.IGNORECASE)


class Sizes(NamedTuple):
    """What a first line such as `800 19176` or `p edge 800 19176` declares."""

    line: int
    variables: int
    pairs: int
    first: int | None = None  # the number of the first variable, if the format fixes it


class Listing(NamedTuple):
    pairs: Pairs
    has_bare_sizes: bool  # as Gset, MQLib and the OR-Library write them


def read_pairs(table: Table, *, quadratic: bool) -> Listing:
    """A `quadratic` list may also have a constant, and fields with one variable."""
    source = table.source
    _declared_sizes(table.sample)  # a false claim is refused before the rest is read
    source.check_lines(MOST_CONSTRAINTS, "lines")
    records, constant = _without_constants(table, table.records()) if quadratic else (table.records(), 0.0)
    columns, sizes = None, _declared_sizes(records)
    if sizes:
        records = _dimacs_body(records, sizes.line)
    else:
        columns, records = split_headings(source, records, table.width)
        if sizes := None if columns else _bare_sizes(source, records, quadratic=quadratic):
            records = records[1:]
    if sizes and sizes.pairs != len(records):
        cause = f"it declares {sizes.pairs:,} lines of data, and {len(records):,} follow"
        raise InputError(f"line {sizes.line}", cause, "Correct the count, or check that the file is whole")
    if not records:
        raise InputError("line 1", "no line of data follows", "Give lines of two names and a weight")
    weighted = quadratic or any(len(record.cells) > 2 for record in records)
    columns = columns or Columns(0, 1, 2 if weighted else None, 3)
    labels, cells = _cells(records, columns, quadratic=quadratic)
    values = read_numbers(source, cells, lambda index: records[index].line, semicolons=table.semicolons)
    names, ends = _numbered_ends(labels, sizes, records) if sizes else _named_ends(source, labels)
    _note_hidden_data(table)
    return Listing(Pairs(names, ends.reshape(-1, 2), values, constant), bool(sizes and sizes.first is None))


def _declared_sizes(records: list[Record]) -> Sizes | None:
    """From `p edge VERTICES EDGES`, or qbsolv's `p qubo TOPOLOGY VARIABLES DIAGONALS COUPLERS`."""
    record = next((one for one in records if one.cells[0].lower() != "c"), None)
    words = record.text.lower().split() if record else []
    if record is None or len(words) < 4 or words[0] != "p":
        return None
    counts, is_qubo = list(map(whole_number, words[3 if words[1] == "qubo" else 2 :])), words[1] == "qubo"
    if None in counts or len(counts) != (3 if is_qubo else 2):
        raise record.refusal(
            "cannot read the sizes", "Write p edge VERTICES EDGES, or p qubo 0 N FIELDS PAIRS"
        )
    variables, *pairs = (count or 0 for count in counts)
    check_counts(f"line {record.line}", variables=variables, constraints=sum(pairs))
    return Sizes(record.line, variables, sum(pairs), 0 if is_qubo else 1)


def _dimacs_body(records: list[Record], start: int) -> list[Record]:
    body = (record for record in records if record.line > start and record.cells[0].lower() != "c")
    return [Record(line, cells[cells[0].lower() == "e" :] or cells) for line, cells in body]


def _bare_sizes(source: Source, records: list[Record], *, quadratic: bool) -> Sizes | None:
    """Where other lines have two cells too, the first gives the sizes only if they fit the rest."""
    counts = list(map(whole_number, records[0].cells)) if records else []
    if len(counts) != 2 or counts[0] is None or counts[1] is None:
        return None
    sizes, rest = Sizes(records[0].line, counts[0], counts[1]), records[1:]
    if not rest or len(rest[0].cells) < 3 or (quadratic and any(len(one.cells) < 3 for one in rest)):
        labels = {cell for one in rest for cell in one.cells[: len(one.cells) - quadratic]}
        within = all(
            (number := whole_number(label)) is not None and number <= sizes.variables for label in labels
        )
        fits = within and sizes.pairs == len(rest)
        if rest and within:
            source.notes.append(
                f"Line {sizes.line} was taken for {'the sizes' if fits else 'data, not sizes'}."
            )
        if not fits:
            return None
    check_counts(f"line {sizes.line}", variables=sizes.variables, constraints=sizes.pairs)
    return sizes


def _without_constants(table: Table, records: list[Record]) -> tuple[list[Record], float]:
    """A constant is a line or a comment such as `offset 2.5`, or a weight with both names left empty."""
    source, kept = table.source, []
    comments = ((number, line.strip(" ,;\t")) for number, line in source.lines() if is_comment(line))
    found = [(number, match[1]) for number, line in comments if (match := _CONSTANT.fullmatch(line))]
    for record in records:
        if match := _CONSTANT.fullmatch(record.text):
            found.append((record.line, match[1]))
        elif record.cells[:-1] == ["", ""] and is_number(record.cells[-1]):
            found.append((record.line, record.cells[-1]))
        else:
            kept.append(record)
    cells = [cell for _, cell in found]
    values = read_numbers(source, cells, lambda index: found[index][0], semicolons=table.semicolons)
    source.notes.extend(f"Line {line} gives the constant {cell}." for line, cell in found[:3])
    return kept, float(values.sum())


def _cells(records: list[Record], columns: Columns, *, quadratic: bool) -> tuple[list[str], list[str]]:
    """The two ends of each record in turn, and each one's weight."""
    labels, weights = list[str](), list[str]()
    for record in records:
        cells = record.cells
        if len(cells) > columns.width:
            remedy = "Name the columns source, target and weight in a header, and quote any decimal commas"
            raise record.refusal(f"it has {len(cells)} cells, and {columns.width} are expected", remedy)
        if quadratic and len(cells) == 2 and columns == (0, 1, 2, 3):
            cells = [cells[0], "", cells[1]]
        cells = cells + [""] * (columns.width - len(cells))
        first, second = cells[columns.first], cells[columns.second]
        if quadratic and not _TOTAL.fullmatch(first):
            second = second or first
        if not first or not second or "\n" in first + second:
            cause = f"{quoted(record.text)} does not have two names"
            raise record.refusal(cause, "Give two names and a weight, remove the line, or give --format")
        labels += first, second
        weights.append("1" if columns.weight is None else cells[columns.weight])
    return labels, weights


def _numbered_ends(
    labels: list[str], sizes: Sizes, records: list[Record]
) -> tuple[tuple[str, ...], np.ndarray]:
    numbers = {label: whole_number(label) for label in dict.fromkeys(labels)}
    first = 0 if 0 in numbers.values() or sizes.first == 0 else 1
    for label, number in numbers.items():
        if number is None or number >= first + sizes.variables:
            cause = f"{quoted(label)} is not a number from {first} to {first + sizes.variables - 1}"
            raise records[labels.index(label) // 2].refusal(
                cause, f"Correct it, or the size on line {sizes.line}"
            )
    return numbered(sizes.variables, first), np.array([numbers[label] for label in labels]) - first


def _named_ends(source: Source, labels: list[str]) -> tuple[tuple[str, ...], np.ndarray]:
    """Names come in the order that they first appear, or in their own if all are numbers."""
    spelling = {label: label for label in labels}
    names = list(spelling)
    numbers = {label: whole_number(label) for label in names}
    if None not in numbers.values():
        # 7.0 is the node 7, but 007 and 7.10 may be names in their own right.
        spelling = {label: label if label.isdigit() else str(numbers[label]) for label in names}
        names = sorted(set(spelling.values()), key=lambda name: (int(name), name))
    _note_look_alikes(source, names)
    places = {name: place for place, name in enumerate(names)}
    return tuple(names), np.array([places[spelling[label]] for label in labels])


def _note_look_alikes(source: Source, names: list[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault(name.casefold().lstrip("0"), name)) != name:
            source.notes.append(f"{quoted(other)} and {quoted(name)} were taken for different names.")
            return


def _note_hidden_data(table: Table) -> None:
    """A name such as #python starts a comment."""
    if table.delimiter == " " or "#" not in table.source.text:
        return
    for number, line in table.source.lines():
        if re.match(r"#\w", line) and line.count(table.delimiter) == table.width - 1:
            table.source.notes.append(
                f"Line {number} was skipped as a comment. Quote a name that starts with #."
            )
            return
