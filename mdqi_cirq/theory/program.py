"""From a problem to the abstract program, with everything that the problem left open settled."""

from dataclasses import dataclass

from ..compiler.decoders.base import FallibleDecoder
from ..compiler.program import Program
from ..problems.amplitudes import AmplitudeTable
from ..problems.hamiltonian import Hamiltonian
from ..problems.problem import BEST, Problem, with_choices
from .candidates import Candidates
from .degrees import best_degree
from .hamiltonian.design import Gibbs, hamiltonian_program
from .scores import Score


@dataclass(frozen=True, eq=False)
class Design:
    problem: Problem  # with its degree and its choice of amplitudes filled in
    program: Program
    tried: dict[int, Score]  # if the degree was searched for
    gibbs: Gibbs | None = None


def design(problem: Problem, *, for_circuit: bool = True) -> Design:
    if isinstance(problem, Hamiltonian):
        degree, program, gibbs = hamiltonian_program(problem, for_circuit=for_circuit)
        return Design(with_choices(problem, degree=degree), program, {}, gibbs)
    candidates, tried = Candidates(problem, for_circuit=for_circuit), dict[int, Score]()
    no_guarantee = problem.allow_failures or isinstance(candidates.named[0], FallibleDecoder)
    if isinstance(problem.degree, int):
        degree = problem.degree
    elif isinstance(problem.amplitudes, AmplitudeTable):
        degree = problem.amplitudes.degree
    elif problem.degree == BEST or no_guarantee:
        degree, tried = best_degree(candidates)
    else:  # at least 1, so that a code on which nothing can be decoded is an error and not a coin toss
        degree = max(1, candidates.safe_degree())
    program = candidates.at(degree)
    return Design(with_choices(problem, degree=degree, amplitudes=candidates.choice(degree)), program, tried)


def make_program(problem: Problem) -> Program:
    return design(problem).program
