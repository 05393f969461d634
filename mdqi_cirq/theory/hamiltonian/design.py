"""From a Hamiltonian to its abstract program: the degree, the polynomial, and the reference state."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.polynomial import Polynomial

from ...compiler.decoders.base import FallibleDecoder
from ...compiler.errors import InputError
from ...compiler.frozen import frozen_array
from ...compiler.program import Amplitudes, Program
from ...problems.hamiltonian import Hamiltonian
from ...problems.problem import BEST
from ..amplitudes import mix_lanczos
from ..candidates import Candidates
from ..layers import list_layers, objective_matrix
from .gibbs import ChebyshevFits, Fit, SpectrumFits, paper_degree
from .reference import reference_amplitudes
from .spectrum import spectrum_of

_LONGEST_SHOWN = 21  # coefficients; rounding would spoil more


@dataclass(frozen=True, eq=False)
class Gibbs:
    """How a Gibbs state was approached. What needs the spectrum is None without it."""

    fit: Fit
    polynomial: list[float] | None  # of H with its constant
    lowest_degree: int | None  # that meets delta, or None if none that was tried does
    paper_degree: float
    energy: float | None
    obstacle: str  # why the lowest degree is out of reach, if it is


def hamiltonian_program(problem: Hamiltonian, *, for_circuit: bool) -> tuple[int, Program, Gibbs | None]:
    """The polynomial's degree, which may be more than the number of terms and so than the program's."""
    candidates = Candidates(problem, for_circuit=for_circuit)
    _refuse_choices(problem, candidates)
    if problem.polynomial is None:
        degree, gibbs = _choose_gibbs(problem, candidates)
    else:
        degree, gibbs = len(problem.polynomial) - 1, None
        if problem.degree not in (None, BEST, degree):
            raise InputError(
                "degree", f"the polynomial has degree {degree}", "Leave it out, or change the polynomial"
            )
    errors = min(degree, problem.constraints)
    if obstacle := _obstacle(candidates, errors):
        place = "degree" if gibbs else "polynomial"
        raise InputError(
            place,
            f"degree {degree} is out of reach: {obstacle}",
            f"Use degree {candidates.safe_degree()} or lower",
        )
    layers, blocks = list_layers(candidates.sizes, errors), candidates.numbers
    if gibbs is None:
        values = reference_amplitudes(layers, blocks, problem.constant, problem.polynomial or ())
    elif gibbs.fit.series is None:
        values = reference_amplitudes(layers, blocks, 0.0, gibbs.fit.powers)
    else:
        values = mix_lanczos(objective_matrix(layers, blocks), gibbs.fit.series)
    amplitudes = Amplitudes(frozen_array(layers, np.int32), frozen_array(values, float))
    decoders, negated = candidates.exact_decoders(errors), frozen_array(problem.weights < 0, bool)
    return (
        degree,
        Program(
            candidates.code, candidates.accepts, candidates.blocks, errors, amplitudes, decoders, negated
        ),
        gibbs,
    )


def _refuse_choices(problem: Hamiltonian, candidates: Candidates) -> None:
    if problem.amplitudes != "auto":
        raise InputError("amplitudes", "a Hamiltonian's come from its polynomial", "Leave this out")
    if problem.allow_failures or isinstance(candidates.named[0], FallibleDecoder):
        place = "allow_failures" if problem.allow_failures else "decoder"
        raise InputError(place, "a failed decoding would change a Hamiltonian's state", "Leave this out")


def _obstacle(candidates: Candidates, errors: int) -> str:
    code, distance = candidates.code, candidates.code.distance
    if distance.exact and not distance.exceeds(2 * errors):
        return f"{distance.value} of the terms multiply to ±I, so the code's distance is {distance.value}"
    if not candidates.exact_decoders(errors):
        decoder = max(candidates.named, key=lambda one: (one.reach(code).radius, one.name == "lookup"))
        return f"the {decoder.name} decoder stops short, as {decoder.reach(code).limit}"
    return (
        ""
        if candidates.fits(errors)
        else f"{len(candidates.blocks)} distinct weights need too many amplitudes"
    )


def _choose_gibbs(problem: Hamiltonian, candidates: Candidates) -> tuple[int, Gibbs]:
    beta, delta, weights = problem.beta, problem.delta, abs(problem.weights)
    assert beta is not None and delta is not None
    spectrum = spectrum_of(candidates.code, weights, candidates.accepts[:, 1])
    fits = (
        SpectrumFits(spectrum, beta, delta) if spectrum else ChebyshevFits(float(weights.sum()), beta, delta)
    )
    lowest = next((degree for degree in range(fits.highest + 1) if fits.meets(degree)), None)
    needed = min(fits.highest if lowest is None else lowest, problem.constraints)
    obstacle = _obstacle(candidates, needed) or f"no degree above {fits.highest} is tried" * (lowest is None)
    if isinstance(degree := problem.degree, int):
        degree = min(degree, fits.highest)
    elif lowest is None or obstacle or degree == BEST:
        safe = candidates.safe_degree()
        degree = fits.highest if safe == problem.constraints else min(safe, fits.highest)
    else:
        degree = lowest
    fit = fits.at(degree)
    norm = float(abs(spectrum.energies).max() if spectrum else weights.sum())
    energy = problem.constant + float(fits.gibbs @ fits.energies) if isinstance(fits, SpectrumFits) else None
    powers = (
        fits.as_powers(fit.series)
        if isinstance(fits, SpectrumFits) and fit.series is not None
        else fit.powers
    )
    gibbs = Gibbs(
        fit, _shifted(powers, problem.constant), lowest, paper_degree(beta, norm, delta), energy, obstacle
    )
    if obstacle and problem.degree is None and candidates.for_circuit:
        raise InputError("delta", shortfall(gibbs, delta, degree), f"To compile that, give --degree {degree}")
    return degree, gibbs


def shortfall(gibbs: Gibbs, delta: float, degree: int) -> str:
    needs = "a higher degree" if gibbs.lowest_degree is None else f"degree {gibbs.lowest_degree}"
    bound = "at most " * (gibbs.fit.series is None)
    why = f", but {gibbs.obstacle}" * bool(gibbs.obstacle)
    reached = f"Degree {degree} reaches a delta of {bound}{gibbs.fit.distance:.3g}"
    return f"delta {delta:g} needs {needs}{why}. {reached}"


def _shifted(powers: np.ndarray | tuple[Fraction, ...], constant: float) -> list[float] | None:
    if len(powers) > _LONGEST_SHOWN:
        return None
    with np.errstate(all="ignore"):
        shifted = Polynomial(np.array(powers, float))(Polynomial([-constant, 1])).coef
    return shifted.real.tolist() if np.isfinite(shifted).all() else None
