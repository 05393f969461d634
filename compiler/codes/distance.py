"""The minimum distance of a code: exact where that is quick, else a proven lower bound."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ..algebra import gf2
from ..algebra.field import Field
from . import words

# The most words that either search holds at once. It keeps the analysis under a second.
_BUDGET = 4_000_000
_FIELD_BUDGET = 100_000_000  # products, in the syndromes of the errors of one weight


@dataclass(frozen=True)
class Distance:
    """The least number of rows of B that are linearly dependent.

    `value` is None if the rows are independent, and only a lower bound unless `exact`.
    `witness` names such rows, where the search found them.
    """

    value: int | None
    exact: bool = True
    witness: tuple[int, ...] = ()

    def exceeds(self, weight: int) -> bool:
        """Whether it is proven that no codeword has this weight or less."""
        return self.value is None or self.value > weight


def can_list_codewords(dimension: int, length: int, field: Field) -> bool:
    size = -(-length // 64) if field.is_binary else length
    return dimension < 64 and field.order**dimension * size <= _BUDGET


def can_search_past(length: int, bound: Distance) -> bool:
    """Over F_2, whether `search_distance` would meet this lower bound or raise it."""
    return math.comb(length, min((bound.value or 0) + 1, length) // 2) <= _BUDGET


def codewords(generator: np.ndarray, field: Field) -> tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
    """The weight of every codeword, with 0 first, and a function from their indices to the words."""
    length = generator.shape[1]
    if field.is_binary:  # packed, 64 positions to a word
        basis = gf2.as_words(generator)
        packed = np.zeros((1, basis.shape[1]), np.uint64)
        for word in basis:
            packed = np.concatenate([packed, packed ^ word])
        return np.bitwise_count(packed).sum(axis=1), lambda indices: gf2.from_words(packed[indices], length)
    span = np.zeros((1, length), np.int64)
    for word in generator:
        span = field.multiply_add(np.arange(field.order)[:, None, None], word, span).reshape(-1, length)
    return np.count_nonzero(span, axis=1), span.__getitem__


def lightest_codeword(generator: np.ndarray, field: Field) -> Distance:
    weights, words_at = codewords(generator, field)
    support = np.flatnonzero(words_at(np.array([1 + weights[1:].argmin()])))
    return Distance(len(support), witness=tuple(support.tolist()))


def search_distance(rows: np.ndarray | csr_array, field: Field) -> Distance:
    """For dependent rows, with too many codewords to list. They may be sparse over F_2."""
    return _meet_in_the_middle(rows) if field.is_binary else _meet_over_a_field(rows, field)


def _meet_over_a_field(rows: np.ndarray, field: Field) -> Distance:
    hashed, size, p = words.hashed_rows(rows, field), 1, field.order
    previous = *words.errors_of_weight(len(rows), 0, p), np.zeros(1, np.int64)
    most = min(_BUDGET, _FIELD_BUDGET // hashed.shape[1])
    while size == 1 or words.count_of_weight(len(rows), size, p) * size <= most:
        if size == 1:  # multiples of a row are known by the one that starts with 1, so that p does not count
            leaders = hashed[np.arange(len(rows)), (hashed != 0).argmax(axis=1)]
            errors = np.arange(len(rows))[:, None], np.maximum(1, field.inverse(leaders))[:, None]
        else:
            errors = words.errors_of_weight(len(rows), size, p)
        current = *errors, words.Syndromes.of(hashed, field, *errors).keys()
        for other in (previous, current):
            if (match := _first_match(current[2], other[2])) is not None:
                first, second = np.zeros((2, len(rows)), np.int64)
                first[current[0][match[0]]] = current[1][match[0]]
                second[other[0][match[1]]] = other[1][match[1]]
                word = field.subtract(first, second)
                witness = tuple(np.flatnonzero(word).tolist())
                if field.matmul(word, rows).any():
                    return Distance(size + other[0].shape[1], exact=False)
                return Distance(len(witness), witness=witness)
        previous, size = current, size + 1
    return Distance(2 * size - 1, exact=False)


def _meet_in_the_middle(rows: np.ndarray | csr_array) -> Distance:
    """A codeword of weight 2t - 1 or 2t is two sets of at most t rows with the same sum.

    Sums are compared through a random linear hash. Equal sums always have equal hashes, so the
    bound is proven, and a match is confirmed on the rows themselves.
    """
    hashes = gf2.linear_hashes(rows)
    previous, size = np.zeros(1, np.uint64), 1
    while math.comb(len(hashes), size) <= _BUDGET:
        # In colexicographic order, the sets whose last row is i extend a prefix of the smaller sets.
        parts = (previous[: math.comb(i, size - 1)] ^ hashes[i] for i in range(len(hashes)))
        current = hashes if size == 1 else np.concatenate(list(parts))
        for other, other_size in ((previous, size - 1), (current, size)):
            match = _first_match(current, other)
            if match is not None:
                witness = sorted(_unrank(match[0], size) ^ _unrank(match[1], other_size))
                if (rows[witness].sum(axis=0) % 2).any():
                    return Distance(size + other_size, exact=False)
                return Distance(len(witness), witness=tuple(witness))
        previous, size = current, size + 1
    return Distance(2 * size - 1, exact=False)


def _first_match(left: np.ndarray, right: np.ndarray) -> tuple[int, int] | None:
    """Indices of two equal values: one in each array, or two in the same array."""
    merged = np.sort(left if left is right else np.concatenate([left, right]))
    for value in np.unique(merged[1:][merged[1:] == merged[:-1]]):
        in_left, in_right = np.flatnonzero(left == value), np.flatnonzero(right == value)
        if len(in_left) and len(in_right):
            return int(in_left[0]), int(in_right[-1])
    return None


def _unrank(index: int, size: int) -> set[int]:
    """The set of `size` numbers at `index` in colexicographic order."""
    members = set()
    for left in range(size, 0, -1):
        member = left - 1
        while math.comb(member + 1, left) <= index:
            member += 1
        members.add(member)
        index -= math.comb(member, left)
    return members
