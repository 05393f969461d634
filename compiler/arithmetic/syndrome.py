"""Computes the syndrome Bᵀy of the error on wires 0 .. m - 1."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..algebra import gf2
from ..codes.code import Code
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op

_WORTH_OF_LOCALITY = 1.25
_MOST_TRIES, _TRY_BUDGET = 16, 1e7  # choices of the kept rows, and multiplications to spend on them
_EXCHANGE_STEPS = 4  # for each constraint
_EXCHANGE_BUDGET = 2e9  # multiplications
_LARGE = 200_000  # entries of B

# What a decoder wants its in-place syndrome to be: in whichever basis is cheapest; over F_2, some of B's
# own columns, so that a local problem stays local; or on a Reed–Solomon code, the sums Σ y_i a_i^j in order.
SyndromeForm = Literal["any", "columns", "power-sums"]


@dataclass(frozen=True, eq=False)
class Syndrome:
    """Where the syndrome is, and in which basis: symbol i of `wires` holds checks[i] · y.

    Over F_2 a symbol is one wire. Otherwise it is ⌈log2 p⌉ of them, least significant first.
    """

    wires: tuple[int, ...]
    checks: np.ndarray  # symbols x m; the rows span the columns of B

    @property
    def measured_wires(self) -> tuple[int, ...]:
        """The wires in the order that they are measured: each symbol's most significant first."""
        symbols = np.reshape(self.wires, (len(self.checks), -1))
        return tuple(symbols[:, ::-1].ravel().tolist())


def systematic_checks(code: Code, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Sparse checks that each hold one kept position with the coefficient 1, and those positions."""
    if code.rank == code.length:
        return np.eye(code.length, dtype=np.int64), np.arange(code.length)
    options = []
    for _ in range(int(np.clip(_TRY_BUDGET / (code.rows.size * code.rank), 1, _MOST_TRIES))):
        order = rng.permutation(code.length)
        checks, pivots = code.field.row_reduce(code.rows[order].T)
        options.append((checks[:, np.argsort(order)], order[pivots]))
    return min(options, key=lambda option: np.count_nonzero(option[0]))


def syndrome_in_register(code: Code, first_wire: int) -> tuple[Circuit, Syndrome]:
    """|y⟩|0⟩ → |y⟩|Bᵀy⟩, with a CNOT for each entry of B."""
    wires = range(first_wire, first_wire + code.rows.shape[1])
    builder = Builder("syndrome", wires.stop)
    for position, variable in np.argwhere(code.rows).tolist():
        builder.add(Op.CX, position, wires[variable])
    return builder.build(), Syndrome(tuple(wires), frozen_array(code.rows.T, np.uint8))


def syndromes_in_place(code: Code, rng: np.random.Generator) -> list[tuple[Circuit, Syndrome]]:
    """Two ways to leave the syndrome on the wires of rank(B) rows, the more promising first.

    The other error bits stay for the decoder to clear. Any basis will do for the syndrome, because
    the readout undoes it for free. A large code whose columns did not grow gets only that way, since the
    search for the other is slow, and ends with denser checks.
    """
    local = syndrome_by_columns(code, rng)
    if code.rows.size > _LARGE and len(local[0].ops) <= np.count_nonzero(code.rows):
        return [local]
    short = _by_rows(code, rng)
    return [local, short] if len(local[0].ops) <= _WORTH_OF_LOCALITY * len(short[0].ops) else [short, local]


def _by_rows(code: Code, rng: np.random.Generator) -> tuple[Circuit, Syndrome]:
    """Every other row is a sum of the kept ones, so its error bit is added onto them."""
    additions, kept, added = _sparse_choice_of_rows(code, rng)
    builder = Builder("syndrome", code.length)
    forms = np.eye(code.length, dtype=np.uint8)
    # Where two kept wires need nearly the same bits, one is added onto the other first. The sum of
    # their checks then needs only the bits in which they differ, at the price of that one CNOT.
    needed, shared = gf2.shorten(additions.T, least_saving=2)
    gates = [(kept[a], kept[b]) for a, b in shared]
    gates += [(added[row], kept[column]) for row, column in np.argwhere(needed.T).tolist()]
    for control, target in gates:
        builder.add(Op.CX, control, target)
        forms[target] ^= forms[control]
    wires = sorted(kept)
    return builder.build(), Syndrome(tuple(wires), frozen_array(forms[wires], np.uint8))


def syndrome_by_columns(code: Code, rng: np.random.Generator) -> tuple[Circuit, Syndrome]:
    """In the basis of B's own columns, so that a local problem has a local circuit.

    Each column is summed onto one of its own wires, chosen so that the other columns grow least
    (Markowitz's rule). On a graph this follows a spanning tree from the root, and none grows.
    """
    builder, forms = Builder("syndrome", code.length), np.eye(code.length, dtype=np.uint8)
    masks = code.rows.T[rng.permutation(code.rows.shape[1])]
    independent = gf2.row_reduce(masks.T)[1]
    masks, free = masks[independent].astype(bool), np.ones(code.length, bool)  # each column as a sum of wires
    # Ties go to the wire that a finished column touched first, which makes the tree breadth-first.
    touched = np.where(masks.sum(axis=0) == 1, 0, code.length + 1)
    columns, wires = np.nonzero(masks)  # of the unfinished columns, kept in step so that none is scanned
    while len(columns):
        growth = (np.bincount(columns)[columns] - 1) * (np.bincount(wires)[wires] - 1)
        tied = np.flatnonzero(free[wires] & (growth == growth[free[wires]].min()))
        pick = tied[np.argmin(touched[wires[tied]] + rng.random(len(tied)))]
        mask, host = masks[columns[pick]].copy(), int(wires[pick])
        touched[mask] = np.minimum(touched[mask], code.length - free.sum() + 1)
        mask[host] = free[host] = False
        for source in np.flatnonzero(mask).tolist():
            builder.add(Op.CX, source, host)
            forms[host] ^= forms[source]
        changed = columns[wires == host]
        others, stays = changed[changed != columns[pick]], ~np.isin(columns, changed)
        masks[others] ^= mask
        places, grown = np.nonzero(masks[others])
        columns, wires = np.append(columns[stays], others[places]), np.append(wires[stays], grown)
    hosts = np.flatnonzero(~free).tolist()
    return builder.build(), Syndrome(tuple(hosts), frozen_array(forms[hosts], np.uint8))


def _sparse_choice_of_rows(code: Code, rng: np.random.Generator) -> tuple[np.ndarray, list[int], list[int]]:
    """Which kept rows sum to each added row, made sparse by exchanging one pair of rows at a time."""
    generator, added = gf2.row_reduce(code.generator)
    kept = sorted(set(range(code.length)) - set(added))
    additions = generator[:, kept]
    best = additions.copy(), kept.copy(), added.copy()
    if not additions.any():
        return best
    for _ in range(min(_EXCHANGE_STEPS * code.length, int(_EXCHANGE_BUDGET / (additions.size * len(added))))):
        ones = additions.astype(np.float32)
        # Exchanging at (r, c) adds row r to every other row that has column c.
        change = ones.sum(axis=1)[:, None] + 1 - 2 * ones @ ones.T
        np.fill_diagonal(change, 0)
        noisy = np.where(additions, change @ ones - rng.gumbel(size=ones.shape), np.inf)
        row, column = np.unravel_index(noisy.argmin(), noisy.shape)
        others = additions[:, column].astype(bool)
        others[row] = False
        additions[others] ^= additions[row]
        additions[others, column] = 1
        kept[column], added[row] = added[row], kept[column]
        if additions.sum() < best[0].sum():
            best = additions.copy(), kept.copy(), added.copy()
    return best
