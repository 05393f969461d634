"""Tells an input's format from its content. The file's name only settles what the content leaves open."""

import itertools
import re

from ...compiler.errors import InputError
from ..documents import syntax_named, syntax_shown
from .alist import looks_like_alist
from .arrays import MARKET_BANNER
from .columns import header_place
from .grid import looks_like_grid
from .numbers import is_number
from .pauli_text import is_from_qiskit, line_terms, qubit_names, term_columns, with_numbered_qubits
from .source import Source, is_comment
from .table import Table
from .xor import HEADER

_XOR_CLAUSE = re.compile(
    r"\s*(?:[-+.,0-9e]+\s+)?x\s*-?[0-9]+(?:\s+-?[0-9]+)*\s+0(?:\s+[c#].*)?", re.IGNORECASE
)
_OR_CLAUSE = re.compile(r"\s*(?:-?[1-9][0-9]*\s+)+0")
_TWO_NAMES = re.compile(r'\s*(?!"?Z[0-9])"?[a-z]\w*"?[\s,;|]+"?[a-z]\w*"?(?:[\s,;|]+\S+)?', re.IGNORECASE)
_VARTYPE = re.compile(r"vartype\s*[:=]\s*(spin|binary)", re.IGNORECASE)
_WORDS = {"maxcut": r"max(?:imum)?[- ]?cut", "qubo": r"\bqubo\b", "ising": r"\bising\b"}
_MODEL_COLUMN = re.compile(r"(?:bias|coupling|coeff\w*|[qj]_?(?:ij)?)")
_SUFFIXES = {".qubo": "qubo", ".ising": "ising", ".alist": "alist", ".cnf": "xor", ".wcnf": "xor"}
_OTHER_GRAPHS = {
    "an adjacency list of networkx": re.compile(r"#.*\n# GMT .*\n#"),
    "XML, such as GraphML": re.compile(r"\s*<(?:\?xml|graphml|gexf)\b"),
    "GML": re.compile(r"\s*(?:Creator .*\s+)?graph\s*\["),
    "in Pajek's format": re.compile(r"\s*\*(?:vertices|network)\b", re.IGNORECASE),
}
_NESTED = re.compile(r"\s*\[\s*[\[(][-+.,0-9 ]+[\])],? *[\[(]")
_WHICH = "Say which with --format maxcut, qubo or ising"


def refuse_other_formats(source: Source) -> None:
    """Their lines can pass for edges."""
    for kind, sign in _OTHER_GRAPHS.items():
        if sign.match(source.text[:2000]):
            remedy = "Read it with networkx, and save it with write_weighted_edgelist"
            raise InputError("line 1", f"the file is {kind}, which is not read", remedy)
    if _NESTED.match(source.text[:2000]):
        raise InputError("line 1", "it holds a list of several rows", "Put each row on its own line")


def is_program(source: Source) -> bool:
    if source.reading.format or source.is_npy:
        return source.reading.format == "program"
    if syntax_shown(source.text) or not source.text.strip():
        return True
    has_keys = re.search(r"[:={\[]", source.text) and not is_from_qiskit(source.text)
    return bool(syntax_named(source.path) and has_keys)


def recognise(table: Table) -> str:
    """One of `FORMATS`, for an input that is no program."""
    source, reading = table.source, table.source.reading
    if source.is_npy or MARKET_BANNER.match(source.text):
        return "matrix"
    if reading.beta is not None or reading.polynomial is not None or is_from_qiskit(source.text):
        return "pauli"
    start = [line[:2000] for line in itertools.islice(source.dimacs_content(), 20)]
    if any(map(HEADER.match, start)) or _are_clauses(start):
        return "xor"
    if table.dimacs_kind:
        return "qubo" if table.dimacs_kind == "qubo" else "maxcut"
    if 2 * sum(map(_is_pauli_term, source.head)) >= len(source.head) > 0 or term_columns(table):
        return "pauli"
    if looks_like_alist(table):
        return "alist"
    if named := _named_kind(table) or _SUFFIXES.get(source.path.suffix.lower()):
        return named
    if sum(map(bool, map(_XOR_CLAUSE.fullmatch, start))) * 2 >= len(start) > 0:
        return "xor"
    return "matrix" if looks_like_grid(table, quadratic=False) else _unnamed_pairs(table)


def _are_clauses(lines: list[str]) -> bool:
    """OR clauses count too, so that they are refused as such. A minus tells them from a matrix."""
    if any("-" in line for line in lines) and all(map(_OR_CLAUSE.fullmatch, lines)):
        return True
    return bool(lines) and all(map(_XOR_CLAUSE.fullmatch, lines))


def _is_pauli_term(line: str) -> bool:
    """Nodes called x and y are not taken for one."""
    line = with_numbered_qubits(line, qubit_names([line]))
    try:
        return not _TWO_NAMES.fullmatch(line) and any(term.has_operator for term in line_terms(0, line))
    except InputError:
        return False


def _named_kind(table: Table) -> str | None:
    """By dimod's line `# vartype=SPIN`, or by a word in the comments and titles above the data."""
    full = (one for one in table.sample if len(one.cells) == table.width)
    data = next((one.line for one in full if is_number(one.cells[-1])), 0)
    lines = itertools.takewhile(
        lambda numbered: numbered[0] < data or is_comment(numbered[1]), table.source.lines()
    )
    above = "\n".join(line[:2000] for _, line in itertools.islice(lines, 200))
    if vartype := _VARTYPE.search(above):
        return "ising" if vartype[1].lower() == "spin" else "qubo-terms"
    named = [kind for kind, word in _WORDS.items() if re.search(word, above, re.IGNORECASE)]
    if len(named) > 1:
        raise InputError("line 1", f"the top of the file speaks of both {' and '.join(named[:2])}", _WHICH)
    return named[0] if named else None


def _unnamed_pairs(table: Table) -> str:
    """A graph, unless the list has the marks of a model, which could be QUBO or Ising."""
    records = table.sample
    if (place := header_place(records)) is not None:
        header = records[place]
        if len(header.cells) > 2 and _MODEL_COLUMN.fullmatch(header.cells[-1].lower()):
            raise header.refusal(f"a column called {header.cells[-1]} suggests a model, and no graph", _WHICH)
    return "maxcut"
