"""From an input that is no program file to its normalised problem, through the reader of its format."""

import dataclasses
from collections.abc import Callable

import numpy as np

from ...compiler.errors import InputError
from ...problems import instances
from ...problems.instances import Instance, Pairs
from ...problems.matrices import adjacency_edges, quadratic_terms
from ...problems.problem import Problem, from_instance
from .alist import read_alist
from .arrays import MARKET_BANNER, Matrix, read_market, read_npy
from .checks import read_checks
from .grid import could_be_either, is_three_by_three, looks_like_grid, read_grid
from .pairs import read_pairs
from .paulis import read_paulis
from .reading import MATRIX, MODEL, PAULIS
from .recognise import recognise, refuse_other_formats
from .source import Source
from .table import Table
from .xor import read_xor


def translate(source: Source) -> Problem:
    table = Table(source)
    if "\0" in source.text:
        raise InputError(
            "line 1", "the file is not text, nor a .npy array", "Give a format of docs/inputs.md"
        )
    refuse_other_formats(source)
    name = source.reading.format or recognise(table)
    if source.is_npy and name not in ("matrix", "maxcut", "qubo", "qubo-terms", "ising"):
        raise InputError("format", f"a .npy array cannot be {name}", "Give matrix, maxcut, qubo or ising")
    if name in ("pauli", "qiskit"):
        source.reading.allow(PAULIS)
        return read_paulis(source)
    kind, reader = _READERS[name]
    source.reading.allow(kind)
    instance = reader(table, name)
    return from_instance(instance.noted(source.notes), name=source.path.stem)


def _matrix(table: Table) -> Matrix:
    source = table.source
    if source.is_npy:
        return Matrix.counted_from(0, read_npy(source))
    return read_market(source) if MARKET_BANNER.match(source.text) else read_grid(table)


def _is_matrix(table: Table, *, quadratic: bool) -> bool:
    is_standard = table.source.is_npy or MARKET_BANNER.match(table.source.text)
    return bool(is_standard) or looks_like_grid(table, quadratic=quadratic)


def _square(table: Table, to_pairs: Callable[..., Pairs]) -> Pairs:
    """Rows and columns that have the same labels in another order are matched by them."""
    matrix = _matrix(table)
    entries, rows, columns = matrix.entries, matrix.row_names, matrix.column_names
    if rows != columns and set(rows) == set(columns):
        entries = entries[np.argsort(rows)[np.argsort(np.argsort(columns))]]
    return to_pairs(
        "matrix", entries, rows if columns[:1] == ("0",) and set(rows) != set(columns) else columns
    )


def _checks(table: Table, name: str) -> Instance:
    table.source.notes.insert(0, "Read as a parity-check matrix over F_2.")
    return read_checks(table.source, read_alist(table) if name == "alist" else _matrix(table))


def _clauses(table: Table, name: str) -> Instance:
    table.source.notes.insert(0, "Read as XOR clauses, in which 1 is true.")
    return read_xor(table.source)


def _graph(table: Table, name: str) -> Instance:
    source = table.source
    source.notes.insert(0, "Read as a graph, for MaxCut.")
    if _is_matrix(table, quadratic=False):
        return instances.maxcut(_square(table, adjacency_edges))
    edges = read_pairs(table, quadratic=False).pairs
    if source.reading.format is None and (looped := len(np.unique(edges.ends[edges.on_diagonal]))):
        if looped > 1 and 2 * looped >= len(edges.names):
            cause = f"{looped:,} of {len(edges.names):,} names are paired with themselves, as in a model"
            raise InputError("format", cause, "Say what this is with --format maxcut, qubo or ising")
        source.notes.append("If the self-loops are a model's linear terms, give --format qubo or ising.")
    return instances.maxcut(edges)


def _model(table: Table, name: str) -> Instance:
    source = table.source
    if _is_matrix(table, quadratic=True):
        terms, is_mqlib = _square(table, quadratic_terms), False
        source.notes.insert(0, "Every entry of the matrix counts, on both sides of its diagonal.")
    else:
        terms, is_mqlib = _listed_terms(table, name)
    maximise = source.reading.goal == "max" if source.reading.goal else is_mqlib
    kind = "an Ising model, E = sum of J s s' and h s" if name == "ising" else "a QUBO"
    goal = "maximised; --goal min minimises it" if maximise else "minimised; --goal max maximises it"
    source.notes.insert(0, f"Read as {kind}, to be {goal}.")
    return (instances.ising if name == "ising" else instances.qubo)(terms, maximise=maximise)


def _listed_terms(table: Table, name: str) -> tuple[Pairs, bool]:
    """With whether the file has MQLib's form."""
    if name != "qubo-terms" and could_be_either(table):
        remedy = "Above terms, write i,j,weight. Label a matrix's rows and columns, or save it as .npy"
        raise InputError("line 1", "three lines of three numbers could be terms or a matrix", remedy)
    if name != "qubo-terms" and is_three_by_three(table):
        table.source.notes.append("The lines were taken for terms. A 3 × 3 matrix needs labels on its rows.")
    terms, has_sizes = read_pairs(table, quadratic=True)
    is_mqlib, note = name == "qubo" and has_sizes, "Each line is a term, and counts once."
    if is_mqlib and _is_triangle(terms):
        terms = dataclasses.replace(terms, values=terms.values * np.where(terms.on_diagonal, 1, 2))
        note = (
            "As in MQLib, the lines are one triangle of a symmetric matrix, so each pair counts twice; "
            "--format qubo-terms counts it once."
        )
    table.source.notes.insert(0, note)
    return terms, is_mqlib


def _is_triangle(terms: Pairs) -> bool:
    """Whether no pair is listed in both orders."""
    first, second = terms.ends[~terms.on_diagonal].T
    return not np.isin(first * len(terms.names) + second, second * len(terms.names) + first).any()


_READERS: dict[str, tuple[str, Callable[[Table, str], Instance]]] = {
    "maxcut": ("a graph", _graph),
    "xor": ("XOR clauses", _clauses),
    **dict.fromkeys(["alist", "matrix"], (MATRIX, _checks)),
    **dict.fromkeys(["qubo", "qubo-terms", "ising"], (MODEL, _model)),
}
