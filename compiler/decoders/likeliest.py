"""`lookup` past the unique radius: each syndrome is given its likeliest error.

Each wire is cleared as a function of those after it, so just one error with each syndrome leaves them
all in 0. The plan is made for the likeliest ones, and every other error is then flagged for free.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ..algebra import gf2
from ..arithmetic.syndrome import Syndrome
from ..codes.code import Code
from ..ir.circuit import Circuit
from .base import DecodingTask
from .field_lookup import clear_by_lookup
from .guessing import GuessingDecoder
from .lookup import LookupDecoder, plan_lookup
from .steps import emit_plan

_MOST_BITS = 500_000_000  # in the list of errors


@dataclass(frozen=True)
class LikeliestErrorDecoder(GuessingDecoder):
    """Takes the lightest error. Ties go to the least sum of priors, and then to the earliest positions.

    Over a larger field than F_2 some values have no amplitude at all, and errors with them come last.
    """

    name = LookupDecoder.name
    needs_bits = False
    max_errors: int = LookupDecoder.max_errors

    def obstacle(self, code: Code, degree: int) -> str | None:
        errors = code.error_count(min(degree, self.max_errors.bit_length()))  # which is already too many
        most = min(self.max_errors // LookupDecoder.table_size(code, 0), _MOST_BITS // code.length)
        if errors > most:
            return f"there are more errors to list than the {most:,} that its max_errors and memory allow"
        return None

    def guesses(self, code: Code, degree: int, syndromes: np.ndarray) -> np.ndarray:
        keys, errors = _table(self, code, degree)
        wanted = _keys(code, syndromes)
        places = np.searchsorted(keys, wanted) % len(keys)
        return errors[:, places] * (keys[places] == wanted)

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        errors = _table(self, task.code, task.degree)[1]
        if not task.code.field.is_binary:
            return clear_by_lookup(task, errors), task.syndrome
        return emit_plan(task, plan_lookup(task, errors), errors)


@functools.lru_cache(maxsize=1)  # one compilation asks many times
def _table(decoder: LikeliestErrorDecoder, code: Code, degree: int) -> tuple[np.ndarray, np.ndarray]:
    """The syndromes' keys in order, and a column with the error of each."""
    errors, priors = code.errors(degree), decoder.priors_or_even(code, degree).reshape(code.length, -1)
    costs, never = np.zeros(errors.shape[1], np.int64), np.zeros(errors.shape[1], bool)
    for values, own in zip(errors, np.pad(priors, ((0, 0), (1, 0))), strict=True):
        costs += own[values]
        if not code.field.is_binary:
            never |= own[values] == decoder.prior_of_never
    order = np.lexsort((costs, np.count_nonzero(errors, axis=0), never))
    keys, firsts = np.unique(_keys(code, code.syndromes(errors))[order], return_index=True)
    return keys, errors[:, order[firsts]]


def _keys(code: Code, syndromes: np.ndarray) -> np.ndarray:
    words = gf2.as_words((syndromes if code.field.is_binary else code.field.to_wires(syndromes)).T)
    return words.view(f"V{8 * words.shape[1]}").ravel()
