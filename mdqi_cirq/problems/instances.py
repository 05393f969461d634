"""MaxCut, XOR clauses, and Ising and QUBO models as constraints over F_2, before they are normalised."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array

from ..compiler.errors import InputError
from .limits import CANCELLED, WEIGHT_RANGE, check_counts
from .origin import Origin


@dataclass(frozen=True, eq=False)
class Instance:
    """Rows may be empty or come twice, and weights may be 0. It has all of the origin's `columns`."""

    rows: csr_array
    targets: np.ndarray
    weights: np.ndarray
    origin: Origin
    noun: str = "constraint"  # what the input calls one

    def noted(self, notes: Sequence[str]) -> "Instance":
        """The same, with these notes before its own."""
        origin = dataclasses.replace(self.origin, notes=(*notes, *self.origin.notes))
        return dataclasses.replace(self, origin=origin)


@dataclass(frozen=True, eq=False)
class Pairs:
    """Numbers on pairs of variables: the edges of a graph, or the entries of a square matrix."""

    names: tuple[str, ...]
    ends: np.ndarray  # pairs x 2, as places in `names`
    values: np.ndarray
    constant: float = 0.0

    def __post_init__(self) -> None:
        check_counts("weights", constraints=len(self.values), variables=len(self.names))
        check_sizes("weights", self.values)
        check_sizes("constant", np.array([self.constant]))

    @property
    def on_diagonal(self) -> np.ndarray:
        return np.asarray(self.ends[:, 0] == self.ends[:, 1])


def check_sizes(place: str, weights: np.ndarray) -> None:
    """So that no sum of them overflows."""
    if len(wrong := weights[~(abs(weights) <= WEIGHT_RANGE[1])]):
        raise InputError(place, f"found {wrong[0]:g}", f"Give numbers of size {WEIGHT_RANGE[1]:g} at most")


def parity_rows(constraints: np.ndarray, variables: np.ndarray, shape: tuple[int, int]) -> csr_array:
    """From the row and the column of each entry. A variable that comes twice in a row cancels."""
    rows = coo_array((np.ones(len(variables), np.uint8), (constraints, variables)), shape=shape).tocsr()
    rows.data &= 1
    rows.eliminate_zeros()
    return rows


def net_sums(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """The sum of each group, or 0 where it cancels."""
    sums = np.bincount(groups, values, count)
    sizes = np.bincount(groups, abs(values), count)
    is_exact = (np.bincount(groups, values * 4 % 1, count) == 0) & (sizes < 2**50)
    return np.where(is_exact | (abs(sums) > CANCELLED * sizes), sums, 0.0)


def xorsat(
    rows: csr_array,
    targets: np.ndarray,
    weights: np.ndarray,
    names: tuple[str, ...],
    *,
    unit: str = "satisfied weight",
    noun: str = "constraint",
) -> Instance:
    check_sizes("weights", weights)
    return Instance(rows, targets, weights, Origin(unit, names, 0.5, math.fsum(weights) / 2), noun)


def maxcut(edges: Pairs) -> Instance:
    count = len(edges.values)
    rows = parity_rows(np.arange(count).repeat(2), edges.ends.ravel(), (count, len(edges.names)))
    return xorsat(rows, np.ones(count, np.uint8), edges.values, edges.names, unit="cut weight", noun="edge")


def ising(terms: Pairs, *, maximise: bool) -> Instance:
    """E = constant + Σ J s s' + Σ h s, with the fields h on the diagonal. A spin s is 1 - 2x."""
    count, kept = len(terms.values), np.column_stack([np.ones(len(terms.values), bool), ~terms.on_diagonal])
    rows = parity_rows(np.nonzero(kept)[0], terms.ends[kept], (count, len(terms.names)))
    # A constraint with the target 1 has f = -s s', so F = constant - E.
    origin = Origin(
        "energy", terms.names, 1.0 if maximise else -1.0, terms.constant, not maximise, spins=True
    )
    return Instance(rows, np.full(count, not maximise, np.uint8), terms.values, origin, "term")


def qubo(terms: Pairs, *, maximise: bool) -> Instance:
    """constant + Σ q x x', where q x x' = q (1 - s - s' + s s') / 4, and s s' is 1 on the diagonal."""
    quarters, coupled = terms.values / 4, ~terms.on_diagonal
    fields = net_sums(terms.ends.ravel(), -quarters.repeat(2), len(terms.names))
    held = np.flatnonzero(fields)
    spins = Pairs(
        terms.names,
        np.vstack([terms.ends[coupled], np.column_stack([held, held])]),
        np.append(quarters[coupled], fields[held]),
        terms.constant + math.fsum(np.append(quarters, quarters[~coupled])),
    )
    instance = ising(spins, maximise=maximise)
    origin = dataclasses.replace(instance.origin, unit="QUBO value", spins=False)
    return dataclasses.replace(instance, origin=origin)
