"""The errors that a decoder which may fail gets right, where all can be listed, and how F links them."""

import functools
import itertools
from dataclasses import dataclass
from typing import cast

import numpy as np
from scipy.sparse import coo_array

from ..compiler.algebra import gf2
from ..compiler.codes import words
from ..compiler.codes.code import Code
from ..compiler.decoders.base import BaseDecoder
from ..compiler.decoders.registry import stored_spec
from ..report_schema import DecoderEntry, DecoderRecord
from .constraints import Constraints
from .states import counts_of

_MOST_ERRORS, _MOST_BITS = 300_000, 30_000_000
_ROUNDING = 1e-12  # of an amplitude that is 0
_SIEVE_BITS = 4  # more than the keys need, so that the sieve stops most of those that are absent


def can_enumerate(code: Code, degree: int) -> bool:
    count = code.error_count(min(degree, _MOST_ERRORS.bit_length()))  # which is already too many
    return count <= _MOST_ERRORS and count * code.length <= _MOST_BITS


@functools.lru_cache(maxsize=1)
def all_errors(code: Code, degree: int) -> np.ndarray:
    """One in each row."""
    return code.errors(degree).T


@dataclass(frozen=True, eq=False)
class Accepted:
    """`found` says which of `all_errors` the decoder returns. The other members are about those alone.

    Let ψ have the amplitude of each error's positions. Then the objective is ψᵀ `objective` ψ over
    Σ `shares` ψ², as the syndromes all differ. The factor for an error's values is in those two.
    """

    constraints: Constraints
    degree: int
    found: np.ndarray

    @functools.cached_property
    def counts(self) -> np.ndarray:
        """Of each error's positions in each block."""
        return counts_of(self._errors() > 0, self.constraints.block_of)

    @functools.cached_property
    def shares(self) -> np.ndarray:
        return value_shares(self.constraints, self._errors())

    @functools.cached_property
    def objective(self) -> coo_array:
        """A constraint links two errors whose syndromes differ by its row, or by a multiple of that."""
        if not self.constraints.code.field.is_binary:
            return _linked(self.constraints, self._errors(), self.constraints.code.rows)
        errors, targets = self._errors(), self.constraints.accepts[:, 1]
        first, second, positions = _pairs(errors, gf2.linear_hashes(self.constraints.code.matrix))
        odd = errors[:, targets].sum(axis=1) % 2 == 1
        signs = np.where(odd[first] ^ odd[second] ^ targets[positions], -1, 1)
        return coo_array((signs * self.constraints.weights[positions], (first, second)), (len(errors),) * 2)

    @functools.cached_property
    def average_objective(self) -> coo_array:
        """Over random targets, which cancel every pair but those that differ in the one position.

        Over a larger field than F_2, a random value is added to all of each constraint's set.
        """
        errors = self._errors()
        if not self.constraints.code.field.is_binary:
            return _linked(self.constraints, errors, np.eye(errors.shape[1], dtype=np.uint8))
        marks = np.random.default_rng(0).integers(2**64, size=(errors.shape[1],), dtype=np.uint64)
        first, second, positions = _pairs(errors, marks)
        return coo_array((self.constraints.weights[positions], (first, second)), (len(errors),) * 2)

    def _errors(self) -> np.ndarray:
        return all_errors(self.constraints.code, self.degree).T[:, self.found].T


@functools.lru_cache(maxsize=4)  # one report tunes the decoder to several states
def accepted_by(decoder: BaseDecoder, constraints: Constraints, degree: int) -> Accepted:
    code = constraints.code
    return Accepted(constraints, degree, decoder.corrects(code, degree, all_errors(code, degree).T))


def decoder_record(constraints: Constraints, degree: int, decoder: BaseDecoder) -> DecoderRecord:
    """What a report keeps of a decoder that may fail, so that a saved circuit can be validated.

    One that no program file can name cannot be made again. So `found` has a bit for each error in turn,
    by weight and then by positions, packed and in hexadecimal. It is empty if the errors are too many.
    """
    priors = list(decoder.priors)
    if isinstance(spec := stored_spec(decoder), dict):
        return {"decoder": cast(DecoderEntry, spec | {"priors": priors})}
    found = ""
    if can_enumerate(constraints.code, degree):
        found = np.packbits(accepted_by(decoder, constraints, degree).found).tobytes().hex()
    return {"decoder": {"name": decoder.name, "priors": priors}, "found": found}


def value_shares(constraints: Constraints, errors: np.ndarray) -> np.ndarray:
    """For the error in each row, the probability of its values given its positions."""
    if constraints.code.field.is_binary:
        return np.ones(len(errors))
    return np.asarray(abs(_value_factors(constraints, errors)) ** 2)


def _value_factors(constraints: Constraints, errors: np.ndarray) -> np.ndarray:
    factors = np.ones(len(errors), complex)
    for values, spectrum in zip(errors.T, constraints.spectra, strict=True):
        factors *= np.append(1, np.where(abs(spectrum) > _ROUNDING, spectrum, 0)[1:])[values]
    return factors


def _linked(constraints: Constraints, errors: np.ndarray, rows: np.ndarray) -> coo_array:
    """Over any field. A term of F moves a sum of `rows` by a times its own, with its coefficient at a.

    The form is real, so a move and the move back give the same entry, and one of them stands for both.
    """
    field, factors = constraints.code.field, _value_factors(constraints, errors)
    terms = constraints.weights[:, None] * np.where(constraints.accepts, 1.0, -1.0)
    if constraints.remainders is not None:
        terms += constraints.remainders
    coefficients = field.fourier(terms) / np.sqrt(field.order)
    hashed = words.hashed_rows(rows, field)
    sums = words.Syndromes(field, hashed, field.matmul(errors, hashed).T)
    order = np.argsort(keys := sums.keys())
    keys, every = keys[order], np.arange(len(errors))
    constant = constraints.offset + coefficients[:, 0].real.sum()
    parts = [(constant / 2 * abs(factors) ** 2, every, every)]
    for position, value in itertools.product(range(len(rows)), range(1, field.order)):
        if value <= (opposite := int(field.negate(value))):
            places = np.searchsorted(keys, moved := sums.keys(position, value)) % len(keys)
            firsts = np.flatnonzero(keys[places] == moved)
            seconds = order[places[firsts]]
            entries = coefficients[position, value] * factors[firsts] * factors[seconds].conj()
            parts.append((entries.real / (1 + (value == opposite)), firsts, seconds))
    entries, firsts, seconds = map(np.concatenate, zip(*parts, strict=True))
    half = coo_array((entries, (firsts, seconds)), (len(errors),) * 2)
    return coo_array(half + half.T)


def _pairs(errors: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """Three rows: two errors whose keys differ by a mark, and its position. A key is the XOR of marks."""
    keys = np.zeros(len(errors), np.uint64)
    for column, mark in zip(errors.T, marks, strict=True):
        keys[column > 0] ^= mark
    order = np.argsort(keys)
    keys = keys[order]
    bits = len(keys).bit_length() + _SIEVE_BITS
    slots = (keys >> np.uint64(64 - bits)).astype(np.int64)
    sieve = np.zeros(1 << bits, bool)
    sieve[slots] = True
    found = []
    for position, mark in enumerate(marks):
        firsts = np.flatnonzero(sieve[slots ^ int(mark) >> 64 - bits])
        seconds = np.searchsorted(keys, keys[firsts] ^ mark) % max(1, len(keys))
        linked = keys[seconds] == keys[firsts] ^ mark
        pair = order[firsts[linked]], order[seconds[linked]]
        found.append(np.array([*pair, np.full(linked.sum(), position)], np.int32))
    return np.hstack(found)
