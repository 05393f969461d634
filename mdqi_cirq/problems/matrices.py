"""Instances from networkx graphs and from matrices, whether a script gives them or a file."""

import dataclasses
import numbers
from collections.abc import Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np
from scipy.sparse import coo_array, triu

from ..compiler.errors import InputError
from ..phrases import counted
from . import arguments
from .instances import Instance, Pairs, check_sizes, xorsat
from .limits import CANCELLED, check_counts


@runtime_checkable
class Graph(Protocol):
    """A networkx graph, told without importing networkx."""

    @property
    def edges(self) -> Any: ...

    def is_multigraph(self) -> bool: ...


def numbered(count: int, first: int = 0) -> tuple[str, ...]:
    return tuple(map(str, range(first, first + count)))


def graph_edges(graph: Any, weight: str | None) -> Pairs:
    """Of a networkx graph of any class. An edge without the attribute `weight` weighs 1."""
    places = {node: place for place, node in enumerate(graph)}
    edges = [(u, v, data.get(weight, 1)) for u, v, data in graph.edges(data=True)]
    for u, v, value in edges:
        if not isinstance(value, numbers.Real):
            raise InputError(f"graph: edge {(u, v)!r}", f"its {weight} is {value!r}", "Give a real number")
    names = distinct_names(list(places))
    ends = np.array([(places[u], places[v]) for u, v, _ in edges], np.int64).reshape(-1, 2)
    return Pairs(names, ends, np.array([float(value) for _, _, value in edges]))


def distinct_names(nodes: list[Any]) -> tuple[str, ...]:
    """The nodes 1 and "1" print alike, and then need their reprs."""
    spellings = (tuple(map(spell, nodes)) for spell in (str, repr))
    return next((names for names in spellings if len(set(names)) == len(nodes)), numbered(len(nodes)))


def adjacency_edges(place: str, matrix: Any, names: Sequence[str] | None = None) -> Pairs:
    """Of a symmetric matrix, or one triangle of it."""
    entries = _square(place, matrix)
    upper, lower = triu(entries, 1).tocsr(), triu(entries.T, 1).tocsr()
    if upper.nnz and lower.nnz:
        if (uneven := (abs(upper - lower) > CANCELLED * abs(upper)).tocoo()).nnz:
            cause = f"it differs from the entry [{uneven.col[0]}][{uneven.row[0]}], counting from 0"
            remedy = "Give a symmetric matrix, or one triangle of it"
            raise InputError(f"{place}[{uneven.row[0]}][{uneven.col[0]}]", cause, remedy)
        entries = triu(entries)
    return _pairs(entries, names)


def quadratic_terms(place: str, matrix: Any, names: Sequence[str] | None = None) -> Pairs:
    """Of xᵀMx, in which the entries on both sides of the diagonal count."""
    entries = _square(place, matrix)
    return _pairs((triu(entries) + triu(entries.T, 1)).tocoo(), names)


def ising_terms(couplings: Any, fields: Any, constant: float) -> Pairs:
    terms = quadratic_terms("couplings", couplings)
    if terms.on_diagonal.any():
        raise InputError("couplings", "the diagonal is not 0", "Give the fields as `fields`")
    values = _one_or_each("fields", arguments.numbers("fields", fields), len(terms.names), "spins")
    held = np.flatnonzero(values)
    ends = np.vstack([terms.ends, np.column_stack([held, held])])
    return with_constant(Pairs(terms.names, ends, np.append(terms.values, values[held])), constant)


def with_constant(terms: Pairs, constant: float) -> Pairs:
    if (given := arguments.numbers("constant", constant)).ndim:
        raise InputError("constant", f"the shape is {given.shape}", "Give one number")
    return dataclasses.replace(terms, constant=float(given))


def _square(place: str, matrix: Any) -> coo_array:
    entries = arguments.sparse_numbers(place, matrix)
    if entries.shape[0] != entries.shape[1]:
        raise InputError(place, f"the shape is {entries.shape}", "Give a square matrix")
    check_counts(place, variables=entries.shape[0])
    check_sizes(place, entries.data)
    return entries


def _pairs(entries: coo_array, names: Sequence[str] | None) -> Pairs:
    ends = np.column_stack([entries.row, entries.col]).astype(np.int64)
    return Pairs(tuple(names or numbered(entries.shape[0])), ends, entries.data)


def parity_checks(
    checks: Any, targets: Any, weights: Any, seed: int, names: Sequence[str] | None = None
) -> Instance:
    """Each column of a parity-check matrix is a constraint, on the variables that are its rows."""
    entries = arguments.sparse_numbers("checks", checks)
    variables, count = entries.shape
    check_counts("checks", constraints=count, variables=variables)
    rows = arguments.sparse_bits("checks", entries).T.tocsr()
    bits, values, notes = targets_and_weights(targets, weights, seed, count, 2)
    return xorsat(rows, bits, values, tuple(names or numbered(variables))).noted(notes)


def targets_and_weights(
    targets: Any, weights: Any, seed: int, count: int, p: int
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """One of each for `count` constraints over F_p, and notes on what was assumed for those not given."""
    notes = []
    if targets is None:
        targets = np.random.default_rng(arguments.checked_count("seed", seed, 0)).integers(p, size=count)
        notes.append(f"No targets were given, so they are random, from the seed {seed}.")
    symbols = _one_or_each("targets", arguments.symbols("targets", targets, p), count, "constraints")
    values = arguments.numbers("weights", 1 if weights is None else weights).astype(float)
    if values.ndim == 1 and 1 < len(values) < count:
        notes.append(
            f"The {len(values):,} weights share the {counted(count, 'constraint')} evenly, in order."
        )
        values = values[np.arange(count) * len(values) // count]
    values = _one_or_each("weights", values, count, "constraints")
    check_sizes("weights", values)
    return symbols, values, notes


def _one_or_each(place: str, values: np.ndarray, count: int, what: str) -> np.ndarray:
    if values.shape not in ((), (1,), (count,)):
        found = f"there are {len(values):,}" if values.ndim == 1 else f"the shape is {values.shape}"
        raise InputError(place, f"{found}, for {count:,} {what}", "Give one for each, or one for all")
    return np.broadcast_to(values, count)
