"""A program's expected objective, beside guessing and the two kinds of univariate DQI."""

from dataclasses import dataclass

import numpy as np

from ..compiler.program import Program
from .amplitudes import MOST_KEPT, weight_aware
from .figures import Figure, unknown
from .layers import can_list, layer_count
from .quadrature import weight_aware_formula
from .scores import Score, codewords_of, score, without_codewords
from .states import State, program_state, state_of
from .tilted import univariate


@dataclass(frozen=True, eq=False)
class Scores:
    state: State
    own: Score
    random: float
    univariate: Figure
    weight_aware: Figure
    offset: float = 0.0  # a constant in the objective, which the state's formula leaves out


def predict_program(program: Program) -> Scores:
    state = program_state(program)
    blind = state_of(state.blocks, state.block_of, univariate(state.blocks, program.degree))
    # A constraint with no variable has the value 0 for every assignment.
    varies = np.bincount(program.code.checks.indices, minlength=program.code.length) > 0
    held = np.where(varies, program.accepts.mean(axis=1), program.accepts[:, 0])
    random = float(state.blocks.weights[state.block_of] @ (2 * held - 1))
    return Scores(
        state, score(program, state), random, score(program, blind).expectation, _aware(program, state)
    )


def _aware(program: Program, state: State) -> Figure:
    """The formula needs no layers, but codewords and failures act on the state itself."""
    blocks, degree, sizes = state.blocks, program.degree, state.blocks.sizes.tolist()
    short = None if program.fallible else codewords_of(program)
    if program.fallible or (short is not None and len(short.supports)):
        if can_list(sizes, degree) and (degree + 1) * layer_count(sizes, degree) <= MOST_KEPT:
            return score(program, state_of(blocks, state.block_of, weight_aware(blocks, degree))).expectation
        if program.fallible:
            return unknown("it has too many layers to sample")
    if (formula := weight_aware_formula(blocks, degree)) is None:
        return unknown("the blocks are too many for this degree")
    return without_codewords(formula) if short is None or len(short.supports) else Figure(formula)
