"""Lists with two variables and a number on each line: edge lists, edge tables, and the terms of a model."""

import re
from typing import NamedTuple

import numpy as np

from ...compiler.errors import InputError
from ...problems.instances import Pairs
from ...problems.limits import check_counts
from ...problems.matrices import numbered
from .columns import Columns, split_headings
from .counted import chosen_problem
from .model_lines import full_terms, without_letters
from .numbers import read_numbers, whole_number
from .printed import note_ignored_attributes
from .source import Source, quoted
from .table import SAMPLED, Record, Table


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
    source, records, constants = table.source, chosen_problem(table, table.records()), list[Record]()
    if quadratic:
        records = without_letters(source, records)
    columns, sizes, records = _body(table, records, quadratic=quadratic)
    if quadratic:
        records = full_terms(table, records, columns, constants)
    labels, cells = _cells(records, columns)
    cells, lines = cells + [one.text for one in constants], [one.line for one in (*records, *constants)]
    values = read_numbers(source, cells, lines.__getitem__, semicolons=table.semicolons)
    values, constant = values[: len(records)], float(values[len(records) :].sum())
    source.notes.extend(f"Line {one.line} gives the constant {one.text}." for one in constants[:3])
    names, ends = _numbered_ends(labels, sizes, records) if sizes else _named_ends(source, labels)
    _note_hidden_data(table)
    note_ignored_attributes(source, {record.line for record in records[:SAMPLED]})
    return Listing(Pairs(names, ends.reshape(-1, 2), values, constant), bool(sizes and sizes.first is None))


def _body(
    table: Table, records: list[Record], *, quadratic: bool
) -> tuple[Columns, Sizes | None, list[Record]]:
    """The lines of data, with what the lines above them say."""
    columns = None
    if sizes := _declared_sizes(table):
        records = _dimacs_body(records, sizes.line)
    else:
        columns, records = split_headings(table, records, quadratic=quadratic)
        if sizes := None if columns else _bare_sizes(table.source, records, quadratic=quadratic):
            records = records[1:]
    if sizes and sizes.pairs != len(records):
        cause = f"it declares {sizes.pairs:,} lines of data, and {len(records):,} follow"
        raise InputError(f"line {sizes.line}", cause, "Correct the count, or check that the file is whole")
    if not records:
        raise InputError("line 1", "no line of data follows", "Give lines of two names and a weight")
    weighted = quadratic or any(len(record.cells) > 2 for record in records)
    return columns or Columns(0, 1, 2 if weighted else None, 3), sizes, records


def _declared_sizes(table: Table) -> Sizes | None:
    """From `p edge VERTICES EDGES`, or qbsolv's `p qubo TOPOLOGY VARIABLES DIAGONALS COUPLERS`."""
    if not table.dimacs_kind:
        return None
    record, is_qubo = (
        next(one for one in table.split() if one.cells[0].lower() != "c"),
        table.dimacs_kind == "qubo",
    )
    counts = list(map(whole_number, record.cells[3 if is_qubo else 2 :]))
    if None in counts or len(counts) != (3 if is_qubo else 2):
        remedy = "Write p edge VERTICES EDGES, or p qubo 0 VARIABLES DIAGONALS COUPLERS"
        raise record.refusal("cannot read the sizes", remedy)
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


def _cells(records: list[Record], columns: Columns) -> tuple[list[str], list[str]]:
    """The two ends of each record in turn, and each one's weight."""
    labels, weights = list[str](), list[str]()
    for record in records:
        if len(record.cells) > columns.width:
            remedy = (
                "Name the columns source, target and weight in a header, and quote any decimal commas. "
                "For terms of higher order, give --format hubo"
            )
            raise record.refusal(
                f"it has {len(record.cells)} cells, and {columns.width} are expected", remedy
            )
        cells = record.cells + [""] * (columns.width - len(record.cells))
        first, second = cells[columns.first], cells[columns.second]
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
    return numbered(sizes.variables, first), np.array([numbers[label] for label in labels], np.int64) - first


def _named_ends(source: Source, labels: list[str]) -> tuple[tuple[str, ...], np.ndarray]:
    """Names come in the order that they first appear, or in their own if all are numbers."""
    spelling = {label: label for label in labels}
    names = list(spelling)
    numbers = {label: whole_number(label) for label in names}
    if None not in numbers.values():
        # 7.0 is the node 7, but 007 and 7.10 may be names in their own right.
        spelling = {label: label if label.isdigit() else str(numbers[label]) for label in names}
        names = sorted(set(spelling.values()), key=lambda name: (int(name), name))
    else:  # pandas writes 7.0 in a column of floats, and 7 in one that also has words
        spelling |= {f"{name}.0": name for name in names if name.isdigit() and f"{name}.0" in numbers}
        names = list(dict.fromkeys(spelling.values()))
    _note_look_alikes(source, names)
    places = {name: place for place, name in enumerate(names)}
    return tuple(names), np.array([places[spelling[label]] for label in labels], np.int64)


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
