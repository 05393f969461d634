"""From a problem to the abstract program, with everything that the problem left open settled."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..compiler.decoders.base import FallibleDecoder
from ..compiler.errors import InputError
from ..compiler.program import Amplitudes, Program
from ..problems.amplitudes import AmplitudeTable
from ..problems.hamiltonian import Hamiltonian
from ..problems.problem import BEST, Problem, with_choices
from .candidates import Candidates
from .degrees import best_degree
from .hamiltonian.choice import Gibbs
from .hamiltonian.design import hamiltonian_program
from .scores import Score


@dataclass(frozen=True, eq=False)
class Design:
    problem: Problem  # with its degree and its choice of amplitudes filled in
    program: Program
    tried: dict[int, Score]  # if the degree was searched for
    gibbs: Gibbs | None = None
    warnings: tuple[str, ...] = ()


def design(problem: Problem, *, for_circuit: bool = True) -> Design:
    if isinstance(problem, Hamiltonian):
        degree, program, gibbs = hamiltonian_program(problem, for_circuit=for_circuit)
        return Design(with_choices(problem, degree=degree), program, {}, gibbs)
    candidates, tried = Candidates(problem, for_circuit=for_circuit), dict[int, Score]()
    no_guarantee = problem.allow_failures or isinstance(candidates.named[0], FallibleDecoder)
    if isinstance(problem.degree, int):
        degree = problem.degree
    elif isinstance(problem.amplitudes, AmplitudeTable):
        if problem.degree == BEST:
            raise InputError("degree", "a table of amplitudes leaves no degree to search for", "Leave it out")
        degree = problem.amplitudes.degree
    elif problem.degree == BEST or no_guarantee:
        degree, tried = best_degree(candidates)
    else:  # at least 1, so that a code on which nothing can be decoded is an error and not a coin toss
        degree = max(1, candidates.safe_degree())
    program = candidates.at(degree)
    settled = with_choices(problem, degree=degree, amplitudes=candidates.choice(degree))
    return Design(settled, program, tried, warnings=tuple(_limits_met(candidates, program)))


def _limits_met(candidates: Candidates, program: Program) -> Iterator[str]:
    degree, amplitudes = program.degree, program.amplitudes
    chosen = not isinstance(candidates.problem.degree, int) and degree < program.code.length
    if chosen and not candidates.fits(degree + 1) and (program.fallible or degree < candidates.radius):
        yield f"These amplitudes would be too many past degree {degree}. Tilted ones can go higher."
    if isinstance(amplitudes, Amplitudes) and not candidates.can_prepare(len(amplitudes.layers), degree):
        yield "These amplitudes are too many for a circuit. Tilted ones can be compiled at this degree."


def make_program(problem: Problem) -> Program:
    return design(problem).program
