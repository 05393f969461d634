"""Which function of H the circuit should apply, from the program and its report."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ...problems.hamiltonian import Hamiltonian
from ...report_schema import GibbsSection
from ..checker import Undecided
from ..reading import CircuitFault

EXHAUSTED = 1e-9  # of the total weight: a shorter step of Lanczos's method is rounding
_HIGHEST_EXACT = 120


@dataclass(frozen=True)
class Polynomial:
    """P(constant + H) by its `powers`, or else P(H) as a `series` in H's orthonormal polynomials."""

    powers: Sequence[float] = ()
    constant: float = 0.0
    series: Sequence[float] | None = None

    @property
    def degree(self) -> int:
        return len(self.powers if self.series is None else self.series) - 1

    def on_lanczos_vectors(self, levels: Sequence[float], steps: Sequence[float]) -> np.ndarray:
        """Its coefficients, up to a factor, where H has these entries on and beside the diagonal."""
        if self.series is not None:
            return np.array(self.series[: len(levels)])
        if self.degree > _HIGHEST_EXACT:
            raise Undecided(f"the polynomial's degree is over {_HIGHEST_EXACT}")
        diagonal = np.array([Fraction(level) + Fraction(self.constant) for level in levels])
        beside, values = np.array(list(map(Fraction, steps)), object), 0 * diagonal
        for power in reversed(self.powers):
            previous, values = values, diagonal * values
            values[1:] += beside * previous[:-1]
            values[:-1] += beside * previous[1:]
            values[0] += Fraction(power)
        return np.asarray((values / (abs(values).max() or 1)).astype(float))


def stated_polynomial(problem: Hamiltonian, gibbs: GibbsSection | None) -> Polynomial | None:
    """None stands for the exponential itself."""
    if gibbs is None:
        if problem.polynomial is not None:
            return Polynomial(problem.polynomial, problem.constant)
    elif gibbs["product"]:
        return None
    elif gibbs["series"] is not None:
        return Polynomial(series=gibbs["series"])
    elif gibbs["polynomial"] is not None:
        return Polynomial(gibbs["polynomial"])
    else:
        raise Undecided("the report does not list its polynomial")
    raise CircuitFault("the report does not say which polynomial was used")
