"""Chooses the exponential or a polynomial for a Gibbs state, and says so if that misses its delta."""

import dataclasses
import math
import sys
from dataclasses import dataclass

import numpy as np

from ..compiler.errors import InputError
from ..compiler.program import Program
from ..problems.hamiltonian import Hamiltonian
from ..theory.hamiltonian.bounds import WORST, BoundedFits
from ..theory.hamiltonian.gibbs import Fit, SpectrumFits, paper_degree
from ..theory.hamiltonian.matrix_product import ExpandedState
from ..theory.hamiltonian.spectrum import spectrum_of
from .candidates import Candidates
from .decoded import obstacle
from .methods import Methods

Fits = SpectrumFits | BoundedFits
State = Program | ExpandedState

_EXPONENTIAL = Fit(0.0)
_LONGEST_SHOWN = 21  # coefficients; rounding would spoil more
_SEARCH_BUDGET = 50_000_000  # energies times the square of the degree
_USELESS = 1.9  # a trace norm at which two states have next to nothing in common


@dataclass(frozen=True, eq=False)
class Gibbs:
    """How a Gibbs state was approached."""

    degree: int
    fit: Fit
    polynomial: list[float] | None  # of H less its constant
    lowest_degree: int | None  # that is known to meet delta, or None if none that was tried is
    paper_degree: float
    energy: float | None
    obstacle: str  # why the lowest degree is out of reach, if it is

    @property
    def is_product(self) -> bool:
        """Whether P is the exponential itself, which has one factor for each term or component."""
        return self.fit.series is None and not self.fit.powers


@dataclass(frozen=True, eq=False)
class _Choice:
    degree: int
    fit: Fit
    state: State
    obstacle: str = ""


def choose_gibbs(methods: Methods) -> tuple[Gibbs, State]:
    """The exact state, unless a degree is given, or a polynomial meets delta with fewer gates."""
    problem, exact = methods.problem, methods.expansions.exponential()
    assert problem.beta is not None and problem.delta is not None
    fits = _fits(problem, methods.candidates)
    highest = fits.highest if isinstance(exact, str) else _worth_trying(fits)
    lowest = next((degree for degree in range(highest + 1) if fits.meets(degree)), None)
    choice = _choose(methods, fits, exact, lowest)
    energy = float(fits.gibbs @ fits.energies) if isinstance(fits, SpectrumFits) else None
    if not isinstance(exact, str):
        energy = float(exact.energies.sum())
    norm = abs(fits.energies).max() if isinstance(fits, SpectrumFits) else abs(problem.weights).sum()
    gibbs = Gibbs(
        choice.degree,
        choice.fit,
        _coefficients(fits, choice.fit),
        lowest,
        paper_degree(problem.beta, float(norm), problem.delta),
        None if energy is None else problem.constant + energy,
        choice.obstacle,
    )
    if gibbs.fit.distance > problem.delta and problem.degree is None and methods.candidates.for_circuit:
        is_near = gibbs.fit.distance < _USELESS
        remedy = "To compile that" if is_near else "Lower beta. To compile that all the same"
        raise InputError("delta", shortfall(gibbs, problem.delta), f"{remedy}, give --degree {gibbs.degree}")
    return gibbs, choice.state


def _fits(problem: Hamiltonian, candidates: Candidates) -> Fits:
    assert problem.beta is not None and problem.delta is not None
    code, weights = candidates.code, abs(problem.weights)
    if problem.commutes and (spectrum := spectrum_of(code, weights, candidates.constraints.accepts[:, 1])):
        return SpectrumFits(spectrum, problem.beta, problem.delta)
    return BoundedFits(weights, code.distance.value, problem.beta, problem.delta)


def _worth_trying(fits: Fits) -> int:
    """The highest degree to look at where the exact state is to be had, as higher ones would not be taken."""
    if isinstance(fits, BoundedFits):
        return fits.highest
    return min(fits.highest, math.isqrt(_SEARCH_BUDGET // len(fits.energies)))


def _choose(methods: Methods, fits: Fits, exact: ExpandedState | str, lowest: int | None) -> _Choice:
    asked, terms = methods.problem.degree, methods.problem.constraints
    if isinstance(asked, int) and (isinstance(exact, str) or asked < terms):
        return _at_degree(methods, fits, min(asked, fits.highest))
    if isinstance(exact, str):
        return _nearest(methods, fits, exact, lowest)
    if asked is None and lowest is not None and methods.may_win(lowest, exact):
        fit = fits.at(lowest)
        if (cheaper := methods.in_place_of(exact, fit.polynomial)) is not None:
            return _Choice(lowest, fit, cheaper)
    return _Choice(terms, _EXPONENTIAL, exact)


def _at_degree(methods: Methods, fits: Fits, degree: int) -> _Choice:
    if isinstance(state := methods.state((fit := fits.at(degree)).polynomial), str):
        best = methods.highest_degree(lambda lower: fits.at(lower).polynomial, degree)
        raise InputError("degree", f"{degree} is out of reach: {state}", f"Use degree {best} or lower")
    return _Choice(degree, fit, state)


def _nearest(methods: Methods, fits: Fits, not_exact: str, lowest: int | None) -> _Choice:
    """Where the exact state is out of reach: the lowest degree that meets delta, or else the highest."""
    problem, wanted = methods.problem, fits.highest if lowest is None else lowest
    cause = obstacle(problem, methods.candidates, wanted) if problem.commutes else ""
    if problem.degree is None and lowest is not None and not cause:
        fit = fits.at(lowest)
        if not isinstance(state := methods.state(fit.polynomial), str):
            return _Choice(lowest, fit, state)
    degree = methods.highest_degree(lambda lower: fits.at(lower).polynomial, fits.highest + 1)
    cause = f"{cause}. " if cause else f"no degree above {degree} is within reach. "
    reason = f"{cause}The exact state is out of reach too, as {not_exact}"
    return dataclasses.replace(_at_degree(methods, fits, degree), obstacle=reason)


def _coefficients(fits: Fits, fit: Fit) -> list[float] | None:
    """None if there are too many, or if floats cannot hold them."""
    if not 0 < (count := len(fit.powers if fit.series is None else fit.series)) <= _LONGEST_SHOWN:
        return None
    powers = list(fit.powers)
    if isinstance(fits, SpectrumFits) and fit.series is not None:
        with np.errstate(all="ignore"):
            powers = fits.as_powers(fit.series).tolist()
        if len(powers) < count and fit.series[-1]:  # the last have underflowed
            return None
    held = all(not power or sys.float_info.min < abs(power) < sys.float_info.max for power in powers)
    return list(map(float, powers)) if held else None


def shortfall(gibbs: Gibbs, delta: float) -> str:
    """A bound shows that a degree is enough, and never that it is needed."""
    lowest, bounded = gibbs.lowest_degree, bool(gibbs.fit.powers)
    if lowest is None:
        verb = "is not known to be met" if bounded else "is not met"
        needs = f"a trace norm of {delta:g} {verb} by any degree tried"
    else:
        verb = "is only known to be met from" if bounded else "needs"
        needs = f"a trace norm of {delta:g} {verb} degree {lowest}"
    why = f", {'and' if lowest is None else 'but'} {gibbs.obstacle}" if gibbs.obstacle else ""
    if bounded and gibbs.fit.distance >= WORST:
        return f"{needs}{why}. No bound is known on how near degree {gibbs.degree} comes"
    reached = f"{'at most ' if bounded else ''}{gibbs.fit.distance:.3g}"
    return f"{needs}{why}. Degree {gibbs.degree} reaches a delta of {reached}"
