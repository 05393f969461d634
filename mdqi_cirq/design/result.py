"""What designing a problem comes to."""

from dataclasses import dataclass, field

from ..compiler.program import Program
from ..problems.problem import Problem
from ..theory.constraints import Constraints
from ..theory.hamiltonian.matrix_product import ExpandedState
from ..theory.prediction import Scores, predict_program
from .degrees import Trial
from .gibbs import Gibbs
from .merging import Merge


@dataclass(frozen=True, eq=False)
class Design:
    problem: Problem  # with its degree and its choice of amplitudes filled in
    program: Program
    given: Constraints  # the problem's own
    constraints: Constraints  # the program's, which differ by the `merges`
    merges: tuple[Merge, ...] = ()
    tried: dict[int, Trial] = field(default_factory=dict)  # if the degree was searched for
    gibbs: Gibbs | None = None
    warnings: tuple[str, ...] = ()
    expanded: ExpandedState | None = None  # a Hamiltonian's reference state, if it takes no decoder

    def scores(self) -> Scores:
        """What the program's state scores, beside guessing and univariate DQI."""
        return predict_program(self.constraints, self.program)
