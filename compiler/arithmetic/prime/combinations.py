"""Linear maps over F_p with constant coefficients, as tables of calls.

Only one small circuit depends on each constant: the lookups that give its multiples of a symbol's
windows. A shared circuit sums those for several terms and reduces them once.
"""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from ...algebra.field import symbol_width
from ...ir.builder import Builder, Computation
from ...ir.circuit import Circuit, Op
from ..integers import Heap
from ..logic import Logic, bits
from ..lookup import lookup
from . import modular

NARROW = 5  # wires, up to which a multiple is one lookup, and needs no reduction
_MOST_TERMS = 8  # summed at once; more would save few Toffolis, and take more ancillas


def add_combination(
    builder: Builder, p: int, target: int, sources: ArrayLike, constants: ArrayLike, batch: int = 0
) -> None:
    """target += Σ constants[i] · sources[i], where each symbol is given by its first wire.

    A `batch` of terms is summed at once, by default `batch_size(p)`. Cost: about k² / 3 Toffolis for each
    non-zero constant, and 6k for each batch.
    """
    k, factors = symbol_width(p), np.asarray(constants) % p
    terms = np.asarray(sources)[factors != 0]
    if not len(terms):
        return
    used, kinds = np.unique(factors[factors != 0], return_inverse=True)
    batch, slot = batch or batch_size(p), _windows_times(p, 1).kept - k
    batches, places = np.divmod(np.arange(len(terms)), batch)
    sizes = np.bincount(batches)
    sums = [_add_windows(p, size) for size in (batch, int(sizes[-1]))]
    lookups = np.column_stack([kinds + 2, terms, builder.scratch + places * slot])
    totals = np.column_stack([sizes < batch, np.full((len(sizes), 2), [target, builder.scratch])])
    # Within each batch: the lookups, their sum, and the lookups undone.
    times = np.concatenate([3 * batches, 3 * np.arange(len(sizes)) + 1, 3 * batches + 2])
    order = np.argsort(times, kind="stable")
    uses = np.vstack([lookups, totals, lookups])[order]
    circuits = [*sums, *(_windows_times(p, factor).circuit for factor in used.tolist())]
    builder.call_each(circuits, uses[:, 0], times[order] % 3 == 2, uses[:, 1:], [k])


def batch_size(p: int, room: float = math.inf) -> int:
    """The terms that are best summed at once, or as many of them as `room` ancillas hold."""
    k = symbol_width(p)
    terms = 1 if k <= NARROW else min(_MOST_TERMS, k - 2)
    while terms > 1 and _add_windows(p, terms).width - k > room:
        terms -= 1
    return terms


@functools.lru_cache(maxsize=2**16)
def multiply_constant(p: int, factor: int) -> Circuit:
    """|a⟩ → |factor · a⟩ in place, for a factor that is not 0. Cost: about k² + 7k Toffolis."""
    k = symbol_width(p)
    builder = Builder("multiply by a constant", k)
    if factor % p != 1:
        other = builder.take(k)
        add_combination(builder, p, other.start, [0], [factor])
        add_combination(builder, p, 0, [other.start], [-pow(factor, -1, p)])
        builder.add_each(Op.CX, other, range(k))
        builder.add_each(Op.CX, range(k), other)
    return builder.build()


@functools.lru_cache(maxsize=2**16)
def _windows_times(p: int, factor: int) -> Computation:
    """|a⟩ → a symbol for each window of a, which sum to factor · a. The wires are the same for any factor."""
    k = symbol_width(p)
    return lookup(np.arange(p) * factor % p, k) if k <= NARROW else modular.residues(p, p - 1, factor)


@functools.cache
def _add_windows(p: int, terms: int) -> Circuit:
    """Adds to a symbol the outputs of `_windows_times`, whose ancillas follow it for each term in turn."""
    k, layout = symbol_width(p), _windows_times(p, 1)
    slot = layout.kept - k
    logic = Logic("sum of windows", terms * slot)
    rows = (np.array(layout.outputs) - k + slot * np.arange(terms)[:, None]).reshape(-1, k).tolist()
    heap = Heap(logic)
    for row in rows:
        heap.add(bits(row), spare=True)
    bound = terms * (p - 1) + (len(rows) - terms) * (2**k - 1)
    value = logic.result(modular.reduce(logic, heap.total(bound), p))
    return modular.accumulate("add windows", p, value, terms * slot)
