"""The expected objective of a state, with no circuit and no list of assignments."""

from dataclasses import dataclass

from ..compiler.decoders.base import BaseDecoder
from ..compiler.program import Amplitudes, Program, Tilted
from .constraints import Constraints
from .figures import AVERAGE, Figure
from .interference import interference
from .postselection import Postselection, postselect
from .states import State, state_of


@dataclass(frozen=True, eq=False)
class Score:
    state: State
    expectation: Figure
    postselection: Postselection | None = None  # if the decoder may fail

    @property
    def acceptance(self) -> Figure:
        return self.postselection.acceptance if self.postselection else Figure(1.0)


def score(
    constraints: Constraints,
    degree: int,
    amplitudes: Amplitudes | Tilted,
    fallible: BaseDecoder | None = None,
    seed: int = 0,
) -> Score:
    """Under a decoder that never fails, or else under `fallible`, for which `seed` steers any sampling."""
    state = state_of(constraints.blocks, constraints.block_of, amplitudes)
    if fallible:
        found = postselect(constraints, degree, fallible, state, seed)
        return Score(state, found.expectation, found)
    formula = constraints.offset + state.formula
    if (term := interference(constraints, degree)) is None:
        return Score(state, without_codewords(formula))
    return Score(state, Figure(formula + term.score(state)))


def program_score(constraints: Constraints, program: Program, seed: int = 0) -> Score:
    return score(constraints, program.degree, program.amplitudes, program.fallible, seed)


def without_codewords(formula: float) -> Figure:
    return Figure(formula, AVERAGE, note="over random targets; it leaves out codewords of weight 2l + 1")


def tuned_to(decoder: BaseDecoder, constraints: Constraints, amplitudes: Amplitudes | Tilted) -> BaseDecoder:
    """The decoder, with the priors of these amplitudes."""
    state = state_of(constraints.blocks, constraints.block_of, amplitudes)
    chances = state.error_chances()[constraints.block_of]
    if not constraints.code.field.is_binary:
        chances = chances[:, None] * abs(constraints.spectra[:, 1:]) ** 2
    return decoder.tuned(chances)
