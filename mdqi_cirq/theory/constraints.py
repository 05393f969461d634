"""Constraints as the theory takes them: with positive weights, and grouped in blocks."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..compiler.codes.code import Code
from ..compiler.frozen import frozen_array
from ..compiler.program import Block, block_numbers
from ..problems.problem import Problem
from .blocks import Blocks


@dataclass(frozen=True, eq=False)
class Constraints:
    """The objective F = offset + Σ_i (weights[i] · f_i + remainders[i, v_i]), where v_i is row i times x.

    f_i is +1 if `accepts[i, v_i]`, and -1 otherwise. Only merged constraints (`merging.py`) have an
    offset and remainders. A remainder is uncorrelated with 1 and with f_i, so it leaves the paper's
    matrix as it is, and counts only through short codewords.
    """

    code: Code
    accepts: np.ndarray
    weights: np.ndarray
    offset: float = 0.0
    remainders: np.ndarray | None = None

    @classmethod
    def of(cls, problem: Problem) -> "Constraints":
        """A negative weight becomes a positive one on the rejected values, so over F_2, ±g share a block."""
        accepts = frozen_array(problem.accepts ^ (problem.weights < 0)[:, None], bool)
        return cls(problem.make_code(), accepts, abs(problem.weights))

    @cached_property
    def groups(self) -> tuple[Block, ...]:
        """The positions that share a weight and accept equally many values, as the compiler takes them."""
        members = defaultdict(list)
        kinds = zip(self.weights.tolist(), self.accepts.sum(axis=1).tolist(), strict=True)
        for position, kind in enumerate(kinds):
            members[kind].append(position)
        return tuple(Block(weight, tuple(positions), count) for (weight, count), positions in members.items())

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks.of(self.groups, self.code.p)

    @cached_property
    def block_of(self) -> np.ndarray:
        return block_numbers(self.groups)

    @cached_property
    def spectra(self) -> np.ndarray:
        """The paper's χ̃: for each constraint, the amplitude of each value that an error there may have."""
        return self.code.field.spectrum(self.accepts)

    @cached_property
    def guess(self) -> float:
        """The mean F of a uniformly random assignment."""
        # A constraint with no variable has the value 0 for every assignment.
        varies = np.bincount(self.code.checks.indices, minlength=self.code.length) > 0
        held = np.where(varies, self.accepts.mean(axis=1), self.accepts[:, 0])
        return self.offset + float(self.weights @ (2 * held - 1))

    @cached_property
    def rounding(self) -> float:
        """Scores that differ by less than this are equal."""
        return 1e-9 * float(self.weights.sum())
