"""From a problem to the abstract program, with everything that the problem left open settled."""

from ..compiler.errors import InputError
from ..compiler.program import Program
from ..problems.amplitudes import AmplitudeTable
from ..problems.hamiltonian import Hamiltonian
from ..problems.problem import BEST, Problem, with_choices
from ..theory.constraints import Constraints
from . import advice
from .candidates import Candidate, Candidates
from .degrees import DegreeSearch, Misfit
from .hamiltonian import design_hamiltonian
from .merging import merge_proportional
from .result import Design


def design(
    problem: Problem, *, for_circuit: bool = True, misfit: Misfit | None = None, textbook: bool = False
) -> Design:
    """Chooses the degree, the decoders and the amplitudes, wherever the problem does not name them.

    A design that is not `for_circuit` only serves a prediction, so its tables may be too large to build.
    A search for the degree passes over those for which `misfit` gives a reason. With `textbook`, a
    Hamiltonian's polynomial takes a decoder wherever one reaches its degree.
    """
    if isinstance(problem, Hamiltonian):
        return design_hamiltonian(problem, for_circuit=for_circuit, textbook=textbook)
    candidates = Candidates(problem, for_circuit=for_circuit)
    search = DegreeSearch(candidates, misfit)
    chosen = _at_its_degree(candidates, search)
    return Design(
        with_choices(problem, degree=chosen.program.degree, amplitudes=chosen.amplitudes),
        chosen.program,
        candidates.given,
        candidates.constraints,
        candidates.merges,
        dict(sorted(search.trials.items())),
        warnings=(*chosen.warnings, *search.warnings, *_advice(candidates, chosen.program)),
    )


def _at_its_degree(candidates: Candidates, search: DegreeSearch) -> Candidate:
    problem = candidates.problem
    if isinstance(problem.degree, int):
        return candidates.at(problem.degree)
    if isinstance(problem.amplitudes, AmplitudeTable):
        if problem.degree == BEST:
            raise InputError("degree", "a table of amplitudes leaves no degree to search for", "Leave it out")
        return candidates.at(problem.amplitudes.degree)
    if problem.degree == BEST or problem.allow_failures or candidates.named[0].may_fail:
        return search.run()
    # At least 1, so that a code on which nothing can be decoded is an error and not a coin toss.
    return candidates.at(max(1, candidates.safe_degree()))


def _advice(candidates: Candidates, program: Program) -> list[str]:
    problem = candidates.problem
    found = list(advice.unbuilt_table(candidates, program))
    if isinstance(problem.degree, int) or isinstance(problem.amplitudes, AmplitudeTable):
        return found
    found += advice.degree_limits(candidates, program)
    if not problem.allow_failures and not program.fallible:
        found += advice.gain_from_failures(candidates, program)
    return found


def least_qubits(problem: Problem, *, by_reuse: bool = False) -> int:
    """How many any circuit for the problem takes, if it holds the whole error or else `by_reuse`.

    It is quick, and can rule a device out before a search.
    """
    if isinstance(problem, Hamiltonian):  # which need not have a wire for each term
        return problem.least_output_qubits
    code = merge_proportional(Constraints.of(problem))[0].code
    symbols = min(code.length, code.rank + 1) if by_reuse else code.length
    return max(symbols * code.field.width, problem.least_output_qubits)


def make_program(problem: Problem) -> Program:
    """The abstract program alone, as the compiler would get it."""
    return design(problem).program
