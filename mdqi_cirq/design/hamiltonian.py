"""From a Hamiltonian to its abstract program: the degree, the polynomial, and the reference state."""

import dataclasses

from ..compiler.errors import InputError
from ..compiler.program import Program, block_numbers
from ..problems.hamiltonian import Hamiltonian
from ..problems.problem import BEST, with_choices
from ..theory.blocks import Blocks
from ..theory.figures import AVERAGE, Figure, unknown
from ..theory.hamiltonian.gibbs import Polynomial
from ..theory.hamiltonian.matrix_product import ExpandedState
from ..theory.prediction import Scores
from ..theory.scores import Score, program_score
from ..theory.states import state_of
from . import advice
from .candidates import Candidates
from .expansion import expanded_program
from .gibbs import choose_gibbs
from .methods import Methods
from .result import Design


class HamiltonianDesign(Design):
    def scores(self) -> Scores:
        """The energy stands where the objective would, and the maximally mixed state where guessing would."""
        constant, no_rival = self.problem.constant, unknown("it does not apply to a Hamiltonian")
        if self.expanded is not None:
            total = constant + float(self.expanded.energies.sum())
            blocks = Blocks.of(self.program.blocks, 2)
            state = state_of(blocks, block_numbers(self.program.blocks), self.program.amplitudes)
            return Scores(Score(state, Figure(total)), total, constant, no_rival, no_rival)
        own = program_score(self.constraints, self.program)
        assert own.expectation.value is not None
        energy = dataclasses.replace(own.expectation, value=own.expectation.value + constant)
        if energy.kind == AVERAGE:
            note = "over the terms' signs; it leaves out products of 2l + 1 terms"
            energy = dataclasses.replace(energy, note=note)
        return Scores(Score(own.state, energy), own.state.formula + constant, constant, no_rival, no_rival)


def design_hamiltonian(problem: Hamiltonian, *, for_circuit: bool, textbook: bool) -> Design:
    """The problem keeps the polynomial's degree, which may be more than the number of terms."""
    candidates = Candidates(problem, for_circuit=for_circuit, lists_layers=True)
    _refuse_choices(problem, candidates)
    methods = Methods(problem, candidates, textbook=textbook)
    if problem.polynomial is None:
        gibbs, state = choose_gibbs(methods)
        degree = gibbs.degree
    else:
        degree, gibbs = len(problem.polynomial) - 1, None
        state = _given_polynomial(methods, problem.polynomial)
    settled, constraints = with_choices(problem, degree=degree), candidates.constraints
    if isinstance(state, ExpandedState):
        program = expanded_program(state, problem.qubits)
        return HamiltonianDesign(settled, program, constraints, constraints, gibbs=gibbs, expanded=state)
    warnings = tuple(advice.unbuilt_table(candidates, state))
    return HamiltonianDesign(settled, state, constraints, constraints, gibbs=gibbs, warnings=warnings)


def _refuse_choices(problem: Hamiltonian, candidates: Candidates) -> None:
    if problem.amplitudes != "auto":
        raise InputError("amplitudes", "a Hamiltonian's come from its polynomial", "Leave this out")
    if problem.allow_failures or candidates.named[0].may_fail:
        place = "allow_failures" if problem.allow_failures else "decoder"
        raise InputError(place, "a failed decoding would change a Hamiltonian's state", "Leave this out")


def _given_polynomial(methods: Methods, powers: tuple[float, ...]) -> Program | ExpandedState:
    problem, degree = methods.problem, len(powers) - 1
    if problem.degree not in (None, BEST, degree):
        raise InputError(
            "degree", f"the polynomial has degree {degree}", "Leave it out, or change the polynomial"
        )
    if isinstance(state := methods.state(Polynomial(powers, problem.constant)), str):
        best = methods.highest_degree(
            lambda lower: Polynomial((*powers[:lower], 1.0), problem.constant), degree
        )
        raise InputError(
            "polynomial", f"degree {degree} is out of reach: {state}", f"Use degree {best} or lower"
        )
    return state
