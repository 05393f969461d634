"""Tells a model's terms from a graph's edges. Both are lines of two names and a number."""

import itertools
import re

import numpy as np

from ...compiler.errors import InputError
from ...problems.instances import Pairs
from .columns import WEIGHT, commented_header, header_place
from .counted import has_count_line, has_size_line
from .model_lines import has_term_letters
from .numbers import is_number, whole_number
from .printed import has_attributes
from .settings import find_settings
from .source import is_comment
from .table import Record, Table, below_titles

WHICH = (
    "Say what this is with --format maxcut for a graph, --format ising for spins, or for bits "
    "--format qubo-terms (each line counts once) or --format qubo (a matrix, or its triangle below two sizes)"
    ". Terms of higher order need --format hubo"
)

_VARTYPE = re.compile(r"vartype\s*[:=]\s*(spin|binary)", re.IGNORECASE)
_WORDS = {"maxcut": r"max(?:imum)?[- ]?cut", "qubo": r"\bqubo\b", "ising": r"\bising\b"}
_HIGHER_ORDER = re.compile(r"\b(?:hubo|pubo|hobo)\b", re.IGNORECASE)
_MODEL_COLUMN = re.compile(r"(?:bias|coupling|coeff\w*|[qj]_?(?:ij)?)")
_INDEX_COLUMN = re.compile(r"[ij]|row|col|column|(?:var|variable|spin|qubit)[12abijuv]")
# These say that the file is a model, but not whether on bits or on spins, nor how a pair counts.
_MODEL_SUFFIXES = {".coo", ".sparse", ".bqm", ".bqp", ".bq", ".qs", ".qubo", ".ising", ".qh"}


def named_kind(table: Table) -> str | None:
    """The format that the comments and titles above the data speak of."""
    above = _above_data(table)
    if vartype := _VARTYPE.search(above):
        return "ising" if vartype[1].lower() == "spin" else "qubo-terms"
    named = [kind for kind, word in _WORDS.items() if re.search(word, above, re.IGNORECASE)]
    if len(named) > 1:
        raise InputError("line 1", f"the top of the file speaks of both {' and '.join(named[:2])}", WHICH)
    return named[0] if named else None


def names_higher_order(table: Table) -> bool:
    """Whether they speak of a polynomial, and not of a QUBO that may have been made from one."""
    above = _above_data(table)
    return bool(_HIGHER_ORDER.search(above)) and not re.search(_WORDS["qubo"], above, re.IGNORECASE)


def _above_data(table: Table) -> str:
    full = (one for one in table.sample if len(one.cells) == table.width)
    data = next((one.line for one in full if is_number(one.cells[-1])), 0)
    lines = itertools.takewhile(
        lambda numbered: numbered[0] < data or is_comment(numbered[1]), table.source.lines()
    )
    return "\n".join(line[:2000] for _, line in itertools.islice(lines, 200))


def refuse_unnamed_model(table: Table) -> None:
    """Asks for the format if the start of the file has a mark of a model."""
    if sign := _model_sign(table):
        raise InputError("format", f"{sign} suggests a model, and no graph", WHICH)


def _model_sign(table: Table) -> str | None:
    if has_count_line(table):
        return "a count of problems above the sizes"
    header = _header(table)
    if header and len(header.cells) > 2 and _MODEL_COLUMN.fullmatch(header.cells[-1].lower()):
        return f"a column called {header.cells[-1]} on line {header.line}"
    if not header and table.width in (3, 4) and has_term_letters(table.sample):
        return "h or J before numbers"
    if not _is_bare(table):
        return None
    if suffixes := _MODEL_SUFFIXES.intersection(map(str.lower, table.source.path.suffixes)):
        return f"the suffix {min(suffixes)}"
    settings = find_settings(table.source) if table.width == 3 else []
    return f"the {settings[0].key} on line {settings[0].line}" if settings else None


def check_edges(table: Table, edges: Pairs) -> None:
    """For a list read as a graph without `--format`. Its self-loops could be a model's linear terms."""
    looped = np.unique(edges.ends[edges.on_diagonal])
    could_be_model = (
        table.width == 3 and _is_bare(table) and all(map(str.isdigit, edges.names)) and not named_kind(table)
    )
    are_many = len(looped) > 1 and 2 * len(looped) >= len(edges.names)
    if are_many or (could_be_model and len(looped)):
        paired = "is paired with itself" if len(looped) == 1 else "are paired with themselves"
        raise InputError(
            "format", f"{len(looped):,} of {len(edges.names):,} names {paired}, as in a model", WHICH
        )
    if len(looped):
        table.source.notes.append(
            "If the self-loops are a model's linear terms, give --format qubo or ising."
        )
    elif could_be_model:
        table.source.notes.append(
            "Each line was taken for an edge. For a model's terms, give --format ising or qubo-terms."
        )


def _is_bare(table: Table) -> bool:
    """Whether it is a list of numbers, with no header or attributes that make it a graph."""
    if table.dimacs_kind or table.width > 3 or has_size_line(table) or has_attributes(table.source):
        return False
    header = _header(table)
    if header and (header.places(WEIGHT) or len(header.places(_INDEX_COLUMN)) < 2):
        return False
    rows = [one.cells for one in below_titles(table.sample) if len(one.cells) == table.width]
    return bool(rows) and all(whole_number(cell) is not None for cells in rows for cell in cells[:2])


def _header(table: Table) -> Record | None:
    """Between spaces, words that name neither the ends nor the weight may be a title, and do not count."""
    records = commented_header(table) + table.sample
    if (place := header_place(records)) is not None:
        return records[place]
    titles = records[: len(records) - len(below_titles(records))]
    if len(titles) in (0, len(records)) or len(titles[-1].cells) != table.width:
        return None
    last = titles[-1]
    is_header = not is_number(last.cells[-1]) and (table.delimiter != " " or last.places(WEIGHT))
    return last if is_header else None
