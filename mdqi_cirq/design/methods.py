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
    """A decoder that the problem names is used wherever it reaches, and so is any for the `textbook`."""

    def __init__(self, problem: Hamiltonian, candidates: Candidates, *, textbook: bool) -> None:
        self.problem, self.candidates = problem, candidates
        self.expansions = Expansions(problem, candidates)
        self._is_named = len(candidates.named) == 1
        self._prefers_decoder = textbook or self._is_named

    def state(self, polynomial: Polynomial) -> Program | ExpandedState | str:
        """By the cheaper method. A phrase says why neither reaches it."""
        problem, candidates, degree = self.problem, self.candidates, polynomial.degree
        if not (cause := obstacle(problem, candidates, degree)):
            return self._cheaper(decoded_program(candidates, polynomial), polynomial)
        if not isinstance(expanded := self.expansions.polynomial(polynomial), str):
            return expanded
        if not obstacle(problem, candidates, degree, insist=True):
            return decoded_program(candidates, polynomial)
        return f"{cause}; and without a decoder, {expanded}" if problem.commutes else expanded

    def _cheaper(self, program: Program, polynomial: Polynomial) -> Program | ExpandedState:
        """Both give the same state, so a prediction need not compare them."""
        is_large = self.problem.constraints * polynomial.degree**2 > _WORTH_EXPANDING
        if self._prefers_decoder or is_large or not self.candidates.for_circuit:
            return program
        if isinstance(expanded := self.expansions.polynomial(polynomial), str):
            return program
        is_cheaper = self.may_win(polynomial.degree, expanded) and decoded_size(program) < expanded.size
        return program if is_cheaper else expanded

    def may_win(self, degree: int, rival: ExpandedState) -> bool:
        """Whether a polynomial could. A Dicke state alone takes about two gates a term for each degree."""
        return self._is_named or 2 * self.problem.constraints * degree < rival.size

    def in_place_of(self, exact: ExpandedState, polynomial: Polynomial) -> Program | ExpandedState | None:
        """The polynomial's state, if it is to be preferred to the exact one."""
        problem, degree = self.problem, polynomial.degree
        if not problem.commutes:
            found = self.expansions.polynomial(polynomial)
            return None if isinstance(found, str) or found.size >= exact.size else found
        # A prediction could list more than a circuit, but should be of the state that is compiled.
        strict = Candidates(problem, for_circuit=True, lists_layers=True)
        if degree >= problem.constraints or obstacle(problem, strict, degree):
            return None
        program = decoded_program(strict, polynomial)
        return program if self._is_named or not degree or decoded_size(program) < exact.size else None

    def highest_degree(self, polynomial_of: Callable[[int], Polynomial], beyond: int) -> int:
        """One below `beyond` that either method reaches, and past which the next that was tried fails."""
        degree = min(self.candidates.safe_degree(), beyond - 1) if self.problem.commutes else 0
        while (higher := degree + 1 if degree < _DOUBLINGS_FROM else 2 * degree) < beyond:
            if isinstance(self.expansions.polynomial(polynomial_of(higher)), str):
                break
            degree = higher
        return degree
