"""Tells an input's format from its content. The file's name only settles what the content leaves open."""

import itertools
import re
from collections.abc import Mapping

from ...compiler.errors import InputError
from ..documents import syntax_named, syntax_shown
from .alist import looks_like_alist
from .arrays import is_market_graph
from .clauses import HEADER
from .graph_files import graph_file
from .grid import looks_like_grid
from .hubo import is_formula
from .lp import is_lp
from .matrix_files import is_standard_matrix
from .metis import is_metis
from .model_signs import named_kind, names_higher_order, refuse_unnamed_model
from .pauli_text import is_from_qiskit, line_terms, qubit_names, term_columns, with_numbered_qubits
from .quasi_cyclic import looks_like_base
from .settings import declared_domain
from .source import Source
from .statements import statement_format
from .table import Table
from .term_lists import is_printed_dict

_XOR_CLAUSE = re.compile(
    r"\s*(?:[-+.,0-9e]+\s+|h\s+)?x\s*(?:h\s+)?-?[0-9]+(?:\s+-?[0-9]+)*\s+0(?:\s+[c#].*)?", re.IGNORECASE
)
_OR_CLAUSE = re.compile(r"\s*(?:h\s+|[0-9]+\.[0-9]+\s+)?(?:-?[1-9][0-9]*\s+)+0(?:\s+[c#].*)?", re.IGNORECASE)
_MPS = re.compile(r"^ROWS\s*\n\s*[NLGE]\s", re.MULTILINE)
_TWO_NAMES = re.compile(r'\s*(?!"?Z[0-9])"?[a-z]\w*"?[\s,;|]+"?[a-z]\w*"?(?:[\s,;|]+\S+)?', re.IGNORECASE)
_SUFFIXES = {
    ".qubo": "qubo",
    **dict.fromkeys([".ising", ".qh", ".qubist"], "ising"),
    ".alist": "alist",
    **dict.fromkeys([".cnf", ".wcnf"], "xor"),
    **dict.fromkeys([".hubo", ".pubo"], "hubo"),
}
_OTHER_GRAPHS = {
    "an adjacency list of networkx": re.compile(r"#.*\n# GMT .*\n#"),
    "XML other than GraphML, such as GEXF": re.compile(r"\s*<(?:\?xml|gexf)\b"),
    "in Pajek's format": re.compile(r"\s*\*(?:vertices|network)\b", re.IGNORECASE),
}
_OTHER_DOCUMENTS = {
    "variable_domain": ("bqpjson", "Convert it with bqp2qubo or bqp2qh"),
    "linear_biases": (
        "dimod's JSON",
        "Save the model with dimod.serialization.coo.dump and vartype_header=True",
    ),
    "nodes": ("a graph in JSON", "Save it as GraphML, or as an edge list"),
}
_NESTED = re.compile(r"\s*\[\s*[\[(][-+.,0-9 ]+[\])],? *[\[(]")


def refuse_other_formats(source: Source) -> None:
    """Their lines can pass for edges."""
    if graph_file(source):
        return
    for kind, sign in _OTHER_GRAPHS.items():
        if sign.match(source.text[:2000]):
            remedy = "Read it with networkx, and save it with write_weighted_edgelist"
            raise InputError("line 1", f"the file is {kind}, which is not read", remedy)
    if rows := _MPS.search(source.text[:20000]):
        line = source.text.count("\n", 0, rows.start()) + 1
        raise InputError(f"line {line}", "the file is MPS, which is not read", "Save the model as an LP file")
    if _NESTED.match(source.text[:2000]):
        raise InputError("line 1", "it holds a list of several rows", "Put each row on its own line")


def refuse_other_documents(document: Mapping[str, object]) -> None:
    """Names another tool's JSON, which would otherwise be told only that it lacks the key `format`."""
    for key, (kind, remedy) in _OTHER_DOCUMENTS.items():
        if key in document and "blocks" not in document:
            raise InputError(key, f"this key is one of {kind}, which is not read", remedy)


def is_program(source: Source) -> bool:
    if source.reading.format or source.is_array:
        return source.reading.format == "program"
    if source.delimiter or graph_file(source) or is_lp(source) or is_printed_dict(source):
        return False
    if syntax_shown(source.text) or not source.text.strip():
        return True
    has_keys = re.search(r"[:={\[]", source.text) and not is_from_qiskit(source.text)
    return bool(syntax_named(source.path) and has_keys)


def recognise(table: Table) -> str:
    """One of `FORMATS`, for an input that is no program."""
    return _by_syntax(table) or _by_shape(table)


def _by_syntax(table: Table) -> str | None:
    """The format that an option, a header or a syntax of its own shows."""
    source = table.source
    reading = source.reading
    if is_standard_matrix(source):
        options = (reading.constraints, reading.weights, reading.targets, reading.circulant)
        return "maxcut" if all(one is None for one in options) and is_market_graph(source) else "matrix"
    if graph_file(source):
        return "maxcut"
    if reading.beta is not None or reading.polynomial is not None or is_from_qiskit(source.text):
        return "pauli"
    start = _dimacs_start(source)
    if any(map(HEADER.match, start)) or (reading.circulant is None and _are_clauses(source, start)):
        return "xor"
    if algebraic := _algebraic_format(table):
        return algebraic
    if table.dimacs_kind == "qubo":
        return "ising" if declared_domain(source) == "spin" else "qubo"
    return "maxcut" if table.dimacs_kind else None


def _algebraic_format(table: Table) -> str | None:
    source = table.source
    if table.dimacs_kind:
        return None
    if is_lp(source):
        return "lp"
    if name := statement_format(source):
        return name
    if source.path.suffix.lower() == ".lp":
        return "lp"
    if names_higher_order(table) or _SUFFIXES.get(source.path.suffix.lower()) == "hubo":
        return "hubo"
    if is_printed_dict(source):
        return "hubo"
    return "hubo" if is_formula(source) and not _could_be_paulis(source) else None


def _could_be_paulis(source: Source) -> bool:
    """A Pauli sum is a formula too. One with a small x, and no capital or i, counts as a polynomial."""
    terms = "\n".join(line.partition("#")[0] for line in source.head if _is_pauli_term(line))
    return bool(terms) and (bool(re.search(r"[XYZI]|\bi\b", terms)) or "x" not in terms)


def _by_shape(table: Table) -> str:
    """For a table of words and numbers, whose top and suffix may say what it is."""
    source = table.source
    if 2 * sum(map(_is_pauli_term, source.head)) >= len(source.head) > 0 or term_columns(table):
        return "pauli"
    if is_metis(source):
        return "metis"
    if looks_like_alist(table):
        return "alist"
    if domain := declared_domain(source):
        return "ising" if domain == "spin" else "qubo-terms"
    if named := named_kind(table) or _SUFFIXES.get(source.path.suffix.lower()):
        return named
    start = _dimacs_start(source)
    if sum(map(bool, map(_XOR_CLAUSE.fullmatch, start))) * 2 >= len(start) > 0:
        return "xor"
    if source.reading.circulant is not None or looks_like_base(table):
        return "matrix"
    refuse_unnamed_model(table)
    return "matrix" if looks_like_grid(table, quadratic=False) else "maxcut"


def _dimacs_start(source: Source) -> list[str]:
    return [line[:2000] for line in itertools.islice(source.dimacs_content(), 20)]


def _are_clauses(source: Source, lines: list[str]) -> bool:
    """A minus, an x, an h or the suffix tells them from a matrix."""
    if _SUFFIXES.get(source.path.suffix.lower()) == "xor" and any(map(_OR_CLAUSE.fullmatch, lines)):
        return True
    others = [line for line in lines if not _XOR_CLAUSE.fullmatch(line)]
    is_marked = len(others) < len(lines) or any(re.match(r"\s*[hH]|.*-", line) for line in lines)
    return is_marked and all(map(_OR_CLAUSE.fullmatch, others))


def _is_pauli_term(line: str) -> bool:
    """Nodes called x and y are not taken for one."""
    line = with_numbered_qubits(line, qubit_names([line]))
    try:
        return not _TWO_NAMES.fullmatch(line) and any(term.has_operator for term in line_terms(0, line))
    except InputError:
        return False
