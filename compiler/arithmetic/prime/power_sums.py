"""The syndrome of a Reed–Solomon code, S_j = Σ y_i a_i^j, computed on the error's own wires.

The points are grouped into cosets g·H of a subgroup H of order s. After a transform of size s on
each, S_j needs one symbol of each coset and not s of them. The first cosets then take the sums:

1. Each adds up all later cosets, weighted so that it holds a sum in Newton's basis of polynomials.
2. A triangular map turns Newton's basis into powers.

With s = 1 this is the plain method, which suits any set of points. The point 0 is in no coset: its symbol
is added to S_0 at the end, and stays.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...algebra.field import symbol_width
from ...algebra.prime_field import PrimeField, prime_factors
from ...codes.code import Code
from ...ir.builder import Builder
from ...ir.circuit import Circuit, Op
from ..syndrome import Syndrome
from . import modular
from .combinations import add_combination, batch_size, multiply_constant
from .transform import transform

_MOST_PADDING = 1.25  # symbols for each constraint, as a coset has wires for its missing points too
_SUMS_PER_SYMBOL = 10  # a stream holds a few cosets of ancillas, which this keeps to a small share


@dataclass(frozen=True, eq=False)
class Cosets:
    """The point leaders[c] · h^i has its symbol from wire symbols[c, i], and is a constraint if `used`."""

    leaders: np.ndarray
    symbols: np.ndarray
    used: np.ndarray
    width: int  # wires in a symbol
    zero: range  # the wires of the point 0, which are none if it is no constraint

    @property
    def wires(self) -> int:
        return max(self.zero.stop, int(self.symbols.max(initial=-1)) + self.width)

    @property
    def size(self) -> int:
        return self.symbols.shape[1]


@functools.lru_cache(maxsize=2)
def find_cosets(code: Code, *, plain: bool = False) -> Cosets:
    """Those of the subgroup that makes the syndrome cheapest, fullest first."""
    p, sums = code.p, code.rows.shape[1]
    elements = code.field.powers([PrimeField(p).primitive_root], p - 1)[0].astype(np.int64)
    positions = np.full(p, -1)
    positions[code.points] = np.arange(code.length)
    sizes = [size for size in range(1, max(1, sums // _SUMS_PER_SYMBOL) + 1) if (p - 1) % size == 0]
    tables = (positions[elements].reshape(size, -1).T for size in ([1] if plain else sizes))
    counted = [(table, int((table >= 0).any(axis=1).sum())) for table in tables]
    fitting = [
        (table, count) for table, count in counted if count * len(table.T) <= _MOST_PADDING * code.length
    ]
    table, count = min(fitting, key=lambda option: _terms(len(option[0].T), option[1], sums))
    order = np.lexsort((_by_subgroups(len(table)), (table < 0).sum(axis=1)))[:count]
    table, used = table[order], table[order] >= 0
    table[~used] = code.length + np.arange((~used).sum())
    k = symbol_width(p)
    zero = range(positions[0] * k, positions[0] * k + k) if positions[0] >= 0 else range(0)
    return Cosets(elements[order], table * k, used, k, zero)


def _terms(size: int, cosets: int, sums: int) -> float:
    """A guide to the cost, in terms of linear combinations. Each combination adds about one and a half."""
    one_transform = sum(size * (factor - 1) * (1 + 3 / factor) for factor in prime_factors(size))
    undone = cosets - sums // size
    return cosets * (one_transform + sums) + undone * one_transform


def _by_subgroups(cosets: int) -> np.ndarray:
    """A rank for each coset, which keeps those of one larger coset together. Root search gains by it."""
    rest, ranks = np.arange(cosets), np.zeros(cosets, int)
    for factor in prime_factors(cosets):
        rest, digits = np.divmod(rest, factor)
        ranks = ranks * factor + digits
    return ranks


def power_sums_in_place(code: Code) -> tuple[Circuit, Syndrome]:
    """Every symbol that does not take a sum is left as its coset's transform made it."""
    p, k, sums, cosets = code.p, symbol_width(code.p), code.rows.shape[1], find_cosets(code)
    spectrum, builder = transform(p, cosets.size), Builder("syndrome", cosets.wires)
    for symbols in cosets.symbols.tolist() if cosets.size > 1 else ():
        builder.apply(spectrum.circuit, *(range(start, start + k) for start in symbols))
    _gather_sums(builder, p, cosets.leaders, cosets.symbols, sums)
    symbols = cosets.symbols[:, spectrum.slots]
    if cosets.zero:
        builder.apply(modular.add(p), range(symbols[0, 0], symbols[0, 0] + k), cosets.zero)
    wires = (symbols.ravel()[:sums, None] + np.arange(k)).ravel()
    return builder.build(), Syndrome(tuple(wires.tolist()), code.rows.T)


def streaming_order(code: Code) -> list[int]:
    """The positions, in the order that `stream_power_sums` asks for them."""
    cosets = find_cosets(code)
    return [wire // cosets.width for wire in [*cosets.symbols[cosets.used].tolist(), *cosets.zero[:1]]]


def kept_positions(code: Code) -> list[int]:
    """Those of the first cosets, as many as the power sums have wires for."""
    return streaming_order(code)[: int(find_cosets(code).used[: _kept_cosets(code)].sum())]


def _kept_cosets(code: Code) -> int:
    cosets = find_cosets(code)
    return min(code.variables // cosets.size, len(cosets.leaders))


def stream_power_sums(
    builder: Builder, code: Code, sums: range, *, keeps: bool
) -> Iterator[tuple[int, range]]:
    """See `StreamingGates`. A few cosets are held at a time, so that their terms share one reduction."""
    k, cosets, kept = code.field.width, find_cosets(code), _kept_cosets(code) * keeps
    if kept:
        yield from _keep_cosets(builder, code, kept, sums)
    batch = max(1, min(batch_size(code.p), len(cosets.leaders) - kept))
    held, spectrum = builder.take(batch * cosets.size * k), transform(code.p, cosets.size).circuit
    for first in range(kept, len(cosets.leaders), batch):
        chosen = slice(first, first + batch)
        used = cosets.used[chosen]
        slots = np.reshape(held[::k], (batch, -1))[: len(used)]
        masks = cosets.symbols[chosen][used]
        yield from _symbols(masks, slots[used], k)
        builder.apply_each(spectrum, [slots[:, 0]], [cosets.size * k])
        _add_transforms(builder, code.p, cosets.leaders[chosen], slots, sums, 0)
        builder.apply_each(spectrum, [slots[:, 0]], [cosets.size * k], inverted=True)
        builder.add_each(
            Op.RECORD, *(np.add.outer(starts, range(k)).ravel() for starts in (slots[used], masks))
        )
    if cosets.zero:
        yield cosets.zero.start // k, held[:k]
        builder.apply(modular.add(code.p), sums[:k], held[:k])
        builder.add_each(Op.RECORD, held[:k], cosets.zero)


def _symbols(masks: np.ndarray, slots: np.ndarray, k: int) -> Iterator[tuple[int, range]]:
    for mask, slot in zip(masks.tolist(), slots.tolist(), strict=True):
        yield mask // k, range(slot, slot + k)


def _keep_cosets(builder: Builder, code: Code, count: int, sums: range) -> Iterator[tuple[int, range]]:
    """The first `count` cosets are made on the wires of the first power sums, and become those in place."""
    k, cosets = code.field.width, find_cosets(code)
    spectrum, leaders, used = transform(code.p, cosets.size), cosets.leaders[:count], cosets.used[:count]
    slots = np.reshape(sums[: used.size * k : k], used.shape)[:, np.argsort(spectrum.slots)]
    yield from _symbols(cosets.symbols[:count][used], slots[used], k)
    builder.apply_each(spectrum.circuit, list(slots.T), [k] * cosets.size)
    _add_transforms(builder, code.p, leaders, slots, sums, used.size)
    _gather_sums(builder, code.p, leaders, slots, used.size)


def _add_transforms(
    builder: Builder, p: int, leaders: np.ndarray, symbols: np.ndarray, sums: range, first: int
) -> None:
    """Adds these cosets' power sums, from the power `first` up. Each has its transform in a row."""
    field, size = PrimeField(p), symbols.shape[1]
    spectrum, targets = transform(p, size), sums[:: field.width]
    residues = np.arange(len(targets)) % size
    constants = field.divide(field.powers(leaders, len(targets)), spectrum.scales[residues])
    for power in range(first, len(targets)):
        add_combination(
            builder, p, targets[power], symbols[:, spectrum.slots[residues[power]]], constants[:, power]
        )


def _gather_sums(builder: Builder, p: int, leaders: np.ndarray, symbols: np.ndarray, sums: int) -> None:
    """Turns the transforms of the cosets, each in a row, into the first power sums of them all."""
    size = symbols.shape[1]
    spectrum, twists = transform(p, size), PrimeField(p).powers(leaders, size + 1).T.astype(np.int64)
    for residue, slot in enumerate(spectrum.slots):
        weights = twists[residue] * pow(int(spectrum.scales[residue]), -1, p) % p
        _sum_powers(builder, p, symbols[:, slot], weights, twists[-1], len(range(residue, sums, size)))


def _sum_powers(
    builder: Builder, p: int, symbols: np.ndarray, weights: np.ndarray, nodes: np.ndarray, count: int
) -> None:
    """Leaves Σ_c weights[c] · nodes[c]^j · symbol c on symbol j, for each j below `count`."""
    k = symbol_width(p)
    for row in range(count):
        later = slice(row + 1, None)
        add_combination(
            builder, p, symbols[row], symbols[later], PrimeField(p).divide(weights[later], weights[row])
        )
        builder.apply(multiply_constant(p, int(weights[row])), range(symbols[row], symbols[row] + k))
        weights = weights * (nodes - nodes[row]) % p
    basis = np.ones(1, np.int64)  # the coefficients of Π (x - node) over the earlier nodes
    for row in range(count):
        add_combination(builder, p, symbols[row], symbols[:row], -basis[:-1])
        basis = np.convolve(basis, [-nodes[row], 1]) % p
