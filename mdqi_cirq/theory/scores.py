"""The expected objective of a program's state, with no circuit and no list of assignments."""

import functools
from dataclasses import dataclass

import numpy as np

from ..compiler.program import Program
from ..compiler.symbols.values import spectrum
from .codewords import Words, short_codewords
from .figures import AVERAGE, Figure
from .postselection import Postselection, postselect
from .states import State

_CHUNK = 1 << 18  # positions of codewords at once


@dataclass(frozen=True, eq=False)
class Score:
    expectation: Figure
    postselection: Postselection | None = None  # if the decoder may fail

    @property
    def acceptance(self) -> Figure:
        return self.postselection.acceptance if self.postselection else Figure(1.0)


def score(program: Program, state: State, seed: int = 0) -> Score:
    """Of `state`, which need not be the program's own, under the program's decoder."""
    if program.fallible:
        found = postselect(program, state, seed)
        return Score(found.expectation, found)
    if (short := codewords_of(program)) is None:
        return Score(without_codewords(state.formula))
    return Score(Figure(state.formula + _codeword_terms(program, state, short)))


def without_codewords(formula: float) -> Figure:
    return Figure(formula, AVERAGE, note="over random targets; it leaves out codewords of weight 2l + 1")


def codewords_of(program: Program) -> Words | None:
    return _remembered(program.code, program.degree)


_remembered = functools.lru_cache(maxsize=1)(short_codewords)  # one report scores several states


def _codeword_terms(program: Program, state: State, short: Words) -> float:
    """What the formula misses.

    Constraint i links errors y and y' whose syndromes differ by a times row i. The formula counts only
    y' = y + a e_i. Otherwise y + a e_i - y' is a codeword of weight 2l + 1, of which i is one position
    and y and y' are the halves of the rest. Its phase is the same however it is split.
    """
    if not len(short.supports):
        return 0.0
    total, weight, spectra = 0.0, short.supports.shape[1], spectrum(program.accepts)
    phases = spectra[short.supports, short.values].prod(axis=1).real
    # Codewords that meet the blocks alike share all but their phase.
    profiles, profile_of = np.unique(
        np.sort(state.block_of[short.supports], axis=1), axis=0, return_inverse=True
    )
    sums = np.bincount(profile_of.ravel(), phases)
    for start in range(0, len(profiles), step := max(1, _CHUNK // weight)):
        part = profiles[start : start + step]
        for place in range(weight):
            if not place or (part[:, place] != part[:, place - 1]).any():  # else the rest is the same
                halves = state.halves(np.delete(part, place, axis=1))
            total += float(sums[start : start + step] * state.blocks.spreads[part[:, place]] @ halves)
    return total
