"""Chooses how a Hamiltonian's circuit is simulated, and holds the outcome against the report."""

import contextlib
from dataclasses import dataclass

import numpy as np

from ...compiler.errors import InputError
from ...problems.hamiltonian import MOST_PAIRED, Hamiltonian
from ...report_schema import GibbsSection
from .. import dense, sampled
from ..checker import Checker, Findings, Simulation, Undecided
from ..faults import FIRST_ORDER, block_faults, form_faults, state_faults
from ..outcome import Outcome
from ..reading import CircuitFault, read_body
from . import density, logical, purified

_QUICKER_DENSE = 8  # qubits of the system


@dataclass(frozen=True, eq=False)
class MixedStateChecker(Checker):
    problem: Hamiltonian

    def can_simulate(self) -> bool:
        return self.problem.qubits <= MOST_PAIRED

    def is_quick(self) -> bool:
        return self._is_paired or self._fits_qsim

    def sample_stages(self) -> Findings:
        return logical.check_stages(self.problem, self.result.report, sampled.logical_state(self.result))

    def simulate(self, method: str) -> Simulation:
        if method == "sparse":
            raise InputError("method", "a Hamiltonian's state is not sparse", "Use qsim, mps or sampled")
        if method != "auto":
            return self._simulate(method)
        if not self._is_paired or (self._fits_qsim and self.problem.qubits <= _QUICKER_DENSE):
            return self._simulate("qsim")
        if not self._fits_qsim:
            return self._simulate("mps")
        # The density matrix is slower, but has the last word: a change to the environment passes it.
        with contextlib.suppress(Undecided):
            found = self._simulate("mps")
            if not found.failures and found.outcome and not found.outcome.not_checked:
                return found
        return self._simulate("qsim")

    @property
    def _is_paired(self) -> bool:
        return "pairing" in self.result.report.get("hamiltonian", {})

    @property
    def _fits_qsim(self) -> bool:
        width, qubits = self.result.report["resources"]["qubits"], self.problem.qubits
        return qubits <= density.QUICK_QUBITS and dense.fits_in_memory(width, 2 * qubits)

    def _simulate(self, method: str) -> Simulation:
        result, failures = self.result, []
        circuit, section = result.require_circuit(), result.report.get("hamiltonian")
        try:
            if section is None:
                raise CircuitFault("the report has no section on the Hamiltonian")
            body = read_body(circuit)
            failures += form_faults(body, result)
            outcome = (density if method == "qsim" else purified).simulate(body, self.problem, section)
        except CircuitFault as fault:
            return Simulation([*failures, str(fault)], method)
        failures += state_faults(outcome, None, result)
        failures += block_faults(np.array(outcome.block_energies), self.problem, result.report)
        return Simulation(failures + _distance_faults(outcome, section.get("gibbs")), method, outcome)


def _distance_faults(outcome: Outcome, gibbs: GibbsSection | None) -> list[str]:
    if gibbs is None or outcome.gibbs_distance is None:
        return []
    norm, stated = 2 * outcome.gibbs_distance, gibbs["reached"]["value"]
    if stated is None:
        return ["the report does not say how far away the Gibbs state is"]
    is_nearer = gibbs["reached"]["kind"] == "exact" and norm < stated - FIRST_ORDER
    # A bound that rests on the fidelity says no more than that does.
    if is_nearer or not (outcome.distance_is_bound or norm < stated + FIRST_ORDER):
        return [f"the Gibbs state is {norm:.6g} away in trace norm, and the report says {stated:.6g}"]
    return []
