"""Chooses between the two ways to a polynomial of a Hamiltonian: a decoder, or a matrix product state."""

from collections.abc import Callable

from ..compiler.program import Program
from ..problems.hamiltonian import Hamiltonian
from ..theory.hamiltonian.gibbs import Polynomial
from ..theory.hamiltonian.matrix_product import ExpandedState
from .candidates import Candidates
from .decoded import decoded_program, decoded_size, obstacle
from .expansion import Expansions

_WORTH_EXPANDING = 20_000  # terms times the degree's square: past it, a decoder that reaches the degree wins
_DOUBLINGS_FROM = 4  # the degree from which a search takes longer steps


class Methods:
    def __init__(self, problem: Hamiltonian, candidates: Candidates, *, textbook: bool = False) -> None:
        self.problem, self.candidates, self.textbook = problem, candidates, textbook
        self.expansions = Expansions(problem, candidates)

    def state(self, polynomial: Polynomial) -> Program | ExpandedState | str:
        """By the cheaper method, or for the textbook by a decoder. A phrase says why neither reaches it."""
        problem, candidates, degree = self.problem, self.candidates, polynomial.degree
        if not (cause := obstacle(problem, candidates, degree)):
            program = decoded_program(candidates, polynomial)
            if (
                self.textbook
                or not candidates.for_circuit
                or problem.constraints * degree**2 > _WORTH_EXPANDING
            ):
                return program
            expanded = self.expansions.polynomial(polynomial)
            if isinstance(expanded, str):
                return program
            is_cheaper = self.may_be_cheaper(degree, expanded) and decoded_size(program) < expanded.size
            return program if is_cheaper else expanded
        if not isinstance(expanded := self.expansions.polynomial(polynomial), str):
            return expanded
        if not obstacle(problem, candidates, degree, insist=True):
            return decoded_program(candidates, polynomial)
        return f"{cause}; and without a decoder, {expanded}" if problem.commutes else expanded

    def may_be_cheaper(self, degree: int, exact: ExpandedState) -> bool:
        """A Dicke state alone takes about two gates for each term and each degree."""
        return 2 * self.problem.constraints * degree < exact.size

    def if_cheaper(self, polynomial: Polynomial, exact: ExpandedState) -> Program | ExpandedState | None:
        """The polynomial's state, if it takes fewer gates than the exact one."""
        problem, degree = self.problem, polynomial.degree
        if not problem.commutes:
            found = self.expansions.polynomial(polynomial)
            return None if isinstance(found, str) or found.size >= exact.size else found
        # A prediction could list more than a circuit, but should be of the state that is compiled.
        strict = Candidates(problem, for_circuit=True, lists_layers=True)
        if obstacle(problem, strict, degree):
            return None
        program = decoded_program(strict, polynomial)
        return program if not degree or decoded_size(program) < exact.size else None

    def highest_degree(self, polynomial_of: Callable[[int], Polynomial], beyond: int) -> int:
        """One below `beyond` that either method reaches, and past which the next that was tried fails."""
        degree = min(self.candidates.safe_degree(), beyond - 1) if self.problem.commutes else 0
        while (higher := degree + 1 if degree < _DOUBLINGS_FROM else 2 * degree) < beyond:
            if isinstance(self.expansions.polynomial(polynomial_of(higher)), str):
                break
            degree = higher
        return degree
