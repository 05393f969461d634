"""Checks every stage of a Hamiltonian's logical circuit, at any size.

The Clifford stages are checked exactly, by pushing Pauli strings through them. From all wires in 0 they must
leave the system maximally mixed. Each term then becomes a string on the wires before them, and the stages up
to there must prepare P of those strings, applied to 0.
"""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ...compiler.compilation import Compilation
from ...compiler.errors import InputError
from ...compiler.ir.builder import join
from ...compiler.ir.circuit import Circuit, Gate
from ...compiler.ir.classical import run_classical
from ...problems.hamiltonian import Hamiltonian
from ...report_schema import Report
from .. import sampled
from ..checker import Findings, Undecided
from ..faults import TOLERANCE, block_faults, expectation_faults
from ..polynomials import LayeredPolynomial
from ..reading import CircuitFault
from ..stages.check import run_checks
from ..stages.dicke import check_dicke
from . import core
from .layers import reference_table
from .paths import check_paths
from .polynomial import Polynomial, stated_polynomial
from .purified import fidelity_with, term_means
from .strings import Strings, X, Y, Z, as_masks, reduce_by, unitary_of
from .target import target_state

_DICKE = ("weights", "dicke")
_LARGEST_BOND = 16


def check_stages(problem: Hamiltonian, report: Report, state: Compilation) -> Findings:
    stages, ending = state.stages, state.require_plan().decoding.ending
    if ending.stages[-1].name not in {stage.name for stage in stages}:
        raise InputError("result", "it lacks its last stages", "Let `compile` run up to the pass 'fourier'")
    if state.program.reference is not None:
        checks = _Checks(problem, report, state, stages[1:])
        parts = {
            "the Clifford stages": checks.ending,
            "the reference state": lambda: checks.reference(stages[0]),
        }
        return Findings(*run_checks(parts))
    clear = state.require_plan().decoding.clear
    first = next((place for place, stage in enumerate(stages) if stage.name not in _DICKE), len(stages))
    middle = next((place for place, one in enumerate(stages) if one is clear or one.name == "decoder"), None)
    if middle is None:
        raise sampled.no_decoder()
    checks = _Checks(problem, report, state, stages[middle + 1 :], stages[first:middle])
    parts = {
        "the Dicke stage": lambda: checks.dicke(join(stages[:first])),
        "the Clifford stages": lambda: checks.ending() + checks.signs(),
        "the syndrome and the decoder": lambda: checks.decoder(stages[middle]),
    }
    failures, not_checked = run_checks(parts)
    return Findings(failures, [*not_checked, "the predicted energy"], sampled.ERRORS)


@dataclass(frozen=True, eq=False)
class _Checks:
    """Each check raises `CircuitFault`, or returns what it left out."""

    problem: Hamiltonian
    report: Report
    state: Compilation
    last: Sequence[Circuit]  # the Clifford stages at the end
    before_decoder: Sequence[Circuit] = ()

    def ending(self) -> list[str]:
        width, ending = self._width, self.state.require_plan().decoding.ending
        flags = sorted(set(range(width)) - {*ending.system, *ending.environment})
        parts = [Strings.single(letter, ending.system, width) for letter in (X, Z)]
        strings = Strings.joined([*parts, Strings.single(Z, flags, width)])
        strings.push_through(join(self.last).gates(inverted=True))
        count, leading = 2 * len(ending.system), dict[int, int]()
        # A product of these has a mean unless it flips some wire.
        if not all(reduce_by(leading, mask) for mask in as_masks(strings.letters[:, :count] & X)):
            raise CircuitFault("the system is not left maximally mixed where the polynomial is 1")
        if not _fix_zero(strings[count:]):
            raise CircuitFault("a flag is not left in 0")
        return []

    def reference(self, stage: Circuit) -> list[str]:
        """For a matrix product state: whole if its bond is small, and otherwise on paths."""
        problem, letters = self.problem, self._terms.letters
        # Any other wire stays in 0, where a Z does nothing.
        width = max(stage.width, int(np.flatnonzero((letters & X).any(axis=1)).max(initial=0)) + 1)
        strings, gates = Strings(letters[:width], self._terms.negated), list(stage.gates())
        if self._polynomial is not None or not problem.commutes:
            return self._whole(gates, strings)
        if self.report["hamiltonian"].get("bond_dimension", 0) <= _LARGEST_BOND:
            with contextlib.suppress(Undecided):
                return self._whole(gates, strings)
        exponents = problem.weights * (problem.beta or 0) / 2
        paths = check_paths(gates, strings, exponents, self.state.options.rng("reference paths"))
        return [f"the reference state, but for {paths:,} random paths", "the predicted energy"]

    def _whole(self, gates: list[Gate], strings: Strings) -> list[str]:
        problem = self.problem
        found = core.run(((wires, unitary_of(op, angle)) for op, wires, angle in gates), len(strings.letters))
        terms, weights = strings.letters[found.qubits].T, strings.signs * problem.weights
        start = found.like([np.array([1.0, 0.0])] * len(found.qubits))
        target = target_state(start, terms, weights, problem.beta or 0, self._polynomial)
        if (fidelity := fidelity_with(target, found)) < 1 - TOLERANCE:
            raise CircuitFault(f"the fidelity with the target state is {fidelity:.8f}")
        energies = weights * term_means(found, terms)
        faults = expectation_faults(problem.constant + energies.sum(), problem, self.report["prediction"])
        if faults := faults + block_faults(problem.by_block(energies), problem, self.report):
            raise CircuitFault(faults[0])
        return self._distance_left_out

    def dicke(self, stage: Circuit) -> list[str]:
        if (polynomial := self._polynomial) is None:
            raise CircuitFault("the report says that it is the exponential itself")
        wanted: LayeredPolynomial = reference_table(abs(self.problem.weights), polynomial)
        degree, rng = self.state.program.degree, self.state.options.rng("dicke paths")
        paths = check_dicke(stage, np.arange(self.problem.constraints), degree, wanted, rng)
        return [f"the Dicke stage, but for {paths:,} random paths", *self._distance_left_out]

    def signs(self) -> list[str]:
        """Each error must take the phase that its product of terms needs: alone, and in every pair."""
        errors, terms = self._errors, self._terms
        wanted = _phases_on_zero(terms) * np.sign(self.problem.weights)
        if (wrong := np.flatnonzero(abs(_phases_on_zero(errors) - wanted) > 0.5)).size:
            raise CircuitFault(f"{len(wrong):,} terms get the wrong sign; the first is term {wrong[0]}")
        if ((_swap_counts(errors) + _swap_counts(terms)).data % 2).any():
            raise CircuitFault("a product of two terms gets the wrong sign")
        return []

    def decoder(self, stage: Circuit) -> list[str]:
        rng, degree = self.state.options.rng("sampled"), self.state.program.degree
        errors = sampled.random_errors(self.problem.constraints, degree, 2, rng)
        inputs, wanted = (csr_array(one.letters & X) @ errors.T % 2 for one in (self._errors, self._terms))
        try:
            wrong = (run_classical(stage, inputs.astype(np.uint8))[: len(wanted)] != wanted).any(axis=0)
        except ValueError as error:
            raise CircuitFault(f"on a sampled error, {error}") from None
        if wrong.any():
            lightest = errors[wrong].sum(axis=1).min()
            cause = f"{wrong.sum()} of {len(errors)} sampled errors do not end as their product of terms"
            raise CircuitFault(f"{cause}; the lightest has weight {lightest}")
        return ["the decoder on all other errors"]

    @cached_property
    def _width(self) -> int:
        ending = self.state.require_plan().decoding.ending
        return max(self.state.logical.width, 1 + max(ending.system + ending.environment))

    @cached_property
    def _terms(self) -> Strings:
        """As they are before the last Clifford stages."""
        strings = Strings.of(
            self.problem.terms, self.state.require_plan().decoding.ending.system, self._width
        )
        strings.push_through(join(self.last).gates(inverted=True))
        return strings

    @cached_property
    def _errors(self) -> Strings:
        """The X on each wire of the error, as it is just before the decoder."""
        width, terms = self._width, self.problem.constraints
        strings = Strings.joined(
            [Strings.single(X, range(terms), width), Strings.single(Z, range(width), width)]
        )
        strings.push_through(join(self.before_decoder).gates())
        if not _fix_zero(strings[terms:]):
            raise CircuitFault("the empty error does not leave all wires in 0")
        return strings[:terms]

    @cached_property
    def _polynomial(self) -> Polynomial | None:
        return stated_polynomial(self.problem, self.report["hamiltonian"].get("gibbs"))

    @property
    def _distance_left_out(self) -> list[str]:
        is_fitted = self.problem.beta is not None and self._polynomial is not None
        return ["the polynomial's distance from the Gibbs state"] if is_fitted else []


def _fix_zero(strings: Strings) -> bool:
    return not (strings.letters & X).any() and not strings.negated.any()


def _phases_on_zero(strings: Strings) -> np.ndarray:
    return np.asarray(strings.signs * 1j ** (np.count_nonzero(strings.letters == Y, axis=0) % 4))


def _swap_counts(strings: Strings) -> csr_array:
    """For each two strings, how many of the first's Zs meet a bit that the second has flipped."""
    return csr_array(strings.letters >> 1).T.astype(int) @ csr_array(strings.letters & X)
