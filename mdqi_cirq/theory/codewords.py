"""Lists the codewords of weight 2l + 1, in a code that has no lighter ones."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ..compiler.algebra import gf2
from ..compiler.algebra.field import Field
from ..compiler.codes import words
from ..compiler.codes.code import Code
from ..compiler.codes.distance import can_list_codewords, codewords
from .layers import find_keys

_MOST_LOOKUPS = 200_000_000  # errors of weight l, times single errors
_MOST_ERRORS = 2_000_000
_MOST_POSITIONS = 10_000_000  # in all the codewords of a Reed–Solomon code together
_MOST_STEPS = 3_000_000
_QUICK_LOOKUPS = 5_000_000
_DENSEST_CHECKS = 0.25  # share of ones, past which a search along them branches too widely to end
_MOST_PAIRS, _PAIRS_AT_ONCE = 40_000_000, 2_000_000  # of rows that share a variable


class Words(NamedTuple):
    """The positions of each codeword in a row, and its values there."""

    supports: np.ndarray
    values: np.ndarray


def short_codewords(code: Code, degree: int) -> Words | None:
    """None if none of the searches is quick enough."""
    weight = 2 * degree + 1
    if code.distance.exceeds(weight):
        return _stacked([], weight)
    if code.points is not None and (found := _of_reed_solomon(code.points, code.field, weight)) is not None:
        return found
    if graph := code.large_graph:
        return None if graph.odd_cycles is None else Words(graph.odd_cycles, np.ones_like(graph.odd_cycles))
    if code.field.is_binary and degree == 1 and (found := _triples(code)) is not None:
        return found
    if code.is_sparse:
        return None
    if can_list_codewords(code.length - code.rank, code.length, code.field):
        return _among_all(code, weight)
    errors = words.count_of_weight(code.length, degree, code.p)
    lookups = max(errors, code.p) * code.length * (code.p - 1)
    has_light_checks = code.checks.nnz <= _DENSEST_CHECKS * code.length * code.variables
    if (
        code.field.is_binary
        and has_light_checks
        and lookups > _QUICK_LOOKUPS
        and (found := _along_checks(code, weight)) is not None
    ):
        return found
    return _from_halves(code, degree) if errors <= _MOST_ERRORS and lookups <= _MOST_LOOKUPS else None


def _of_reed_solomon(points: np.ndarray, field: Field, weight: int) -> Words | None:
    """Any d points carry the multiples of one codeword, whose value at a is 1 / Π (a - b) over the others."""
    if math.comb(len(points), weight) * (field.order - 1) * weight > _MOST_POSITIONS:
        return None
    supports = words.errors_of_weight(len(points), weight, 2)[0]
    products = np.ones(supports.shape, np.int64)
    for shift in range(1, weight):
        gaps = field.subtract(points[supports], points[np.roll(supports, shift, axis=1)])
        products = field.multiply(products, gaps)
    values = field.divide(np.arange(1, field.order)[:, None, None], products).astype(field.dtype)
    return Words(np.tile(supports, (field.order - 1, 1)), values.reshape(-1, weight))


def _triples(code: Code) -> Words | None:
    """Over F_2, of weight 3. Just one of the two other rows shares the first row's rarest variable."""
    checks, rows = code.checks, code.checks.T.tocsr()
    holders = np.diff(checks.indptr).astype(np.int64)
    ranks = holders[rows.indices] * code.variables + rows.indices
    rarest = np.minimum.reduceat(ranks, rows.indptr[:-1]) % code.variables
    if (pairs := int(holders[rarest].sum())) > _MOST_PAIRS:
        return None
    hashes, found = gf2.linear_hashes(rows), []
    for part in np.array_split(np.arange(code.length), 1 + pairs // _PAIRS_AT_ONCE):
        places, seconds = checks[rarest[part]].nonzero()
        firsts = part[places]
        firsts, seconds = firsts[firsts < seconds], seconds[firsts < seconds]
        thirds = find_keys(hashes, hashes[firsts] ^ hashes[seconds])
        found.append(np.column_stack([firsts, seconds, thirds])[firsts < thirds])
    supports = np.vstack(found)
    return Words(supports, np.ones_like(supports))


def _stacked(parts: list[tuple[np.ndarray, np.ndarray]], weight: int) -> Words:
    empty = np.zeros((0, weight), np.int32)
    return Words(*(np.vstack([empty, *(part[side] for part in parts)]) for side in (0, 1)))


def _among_all(code: Code, weight: int) -> Words:
    weights, words_at = codewords(code.generator, code.field)
    short = words_at(np.flatnonzero(weights == weight))
    return Words(np.nonzero(short)[1].reshape(-1, weight), short[short > 0].reshape(-1, weight))


def _from_halves(code: Code, degree: int) -> Words:
    """A codeword is its middle position, the l before it, and the l after it, whose syndromes cancel."""
    field, p, found = code.field, code.p, []
    supports, values = words.errors_of_weight(code.length, degree, p)
    hashed = words.hashed_rows(code.rows, field)
    order = np.argsort(keys := words.Syndromes.of(hashed, field, supports, values).keys())
    supports, values, keys = supports[order], values[order], keys[order]
    firsts, lasts = supports.min(axis=1, initial=code.length), supports.max(axis=1, initial=-1)
    for middle in range(code.length):
        before = np.flatnonzero(lasts < middle)
        syndromes = words.Syndromes.of(hashed, field, supports[before], values[before])
        for value in range(1, p):
            places = np.searchsorted(keys, shifted := syndromes.keys(middle, value)) % len(keys)
            linked = (keys[places] == shifted) & (firsts[places] > middle)
            left, right, column = before[linked], places[linked], np.ones((linked.sum(), 1), np.int32)
            found.append(
                (
                    np.hstack([supports[left], middle * column, supports[right]]),
                    np.hstack([values[left], value * column, field.negate(values[right])]),
                )
            )
    return _stacked(found, 2 * degree + 1)


def _along_checks(code: Code, weight: int) -> Words | None:
    """Over F_2, for sparse rows. A check that the positions so far fail must hold another of them."""
    members = gf2.supports(code.checks)
    rows, widest = gf2.as_integers(code.rows), int(np.bincount(code.checks.indices).max())
    by_row = {row: position for position, row in enumerate(rows)}
    found, steps = set(), itertools.count()
    pending: list[tuple[tuple[int, ...], int]] = [((first,), row) for first, row in enumerate(rows)]
    while pending:
        chosen, failed = pending.pop()
        left = weight - len(chosen)
        if left == 1 and by_row.get(failed, -1) > chosen[0]:
            found.add(tuple(sorted((*chosen, by_row[failed]))))
        elif not (left or failed):
            found.add(chosen)
        elif left > 1:
            for position in members[failed.bit_length() - 1]:
                if next(steps) > _MOST_STEPS:
                    return None
                rest = failed ^ rows[position]
                if (
                    position > chosen[0]
                    and position not in chosen
                    and rest.bit_count() <= widest * (left - 1)
                ):
                    pending.append(((*chosen, position), rest))
    supports = np.array(sorted(found), np.int32).reshape(-1, weight)
    return Words(supports, np.ones_like(supports))
