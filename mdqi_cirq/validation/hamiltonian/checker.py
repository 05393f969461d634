"""Validates the circuit of a Hamiltonian, whose output is the density matrix of its system."""

from dataclasses import dataclass

import numpy as np

from ..compiler.compilation import Compilation
from ..compiler.errors import InputError
from ..problems.hamiltonian import Hamiltonian
from . import dense, density
from .checker import Checker, Findings, Simulation
from .faults import FIRST_ORDER, form_faults, state_faults
from .reading import CircuitFault, read_body


@dataclass(frozen=True, eq=False)
class MixedStateChecker(Checker):
    problem: Hamiltonian

    def can_simulate(self) -> bool:
        return self.problem.qubits <= density.QUICK_QUBITS

    def is_quick(self) -> bool:
        return dense.fits_in_memory(self.result.report["resources"]["qubits"], 2 * self.problem.qubits)

    def sample_other_stages(self, state: Compilation) -> Findings:
        left_out = ["the reference state, and the Clifford stages on the system", "the predicted energy"]
        return Findings([], left_out)

    def syndrome_forms(self, state: Compilation) -> np.ndarray:
        """The readout is of the system, so the basis of the syndrome is taken on trust."""
        return state.require_plan().decoding.syndrome.checks.T

    def simulate(self, method: str) -> Simulation:
        if method == "sparse":
            raise InputError("method", "a Hamiltonian's state is not sparse", "Use qsim, or sampled")
        result = self.result
        failures, gibbs = [], result.report.get("hamiltonian", {}).get("gibbs")
        try:
            body = read_body(result.require_circuit())
            failures += form_faults(body, result)
            outcome = density.simulate(body, self.problem, gibbs)
        except CircuitFault as fault:
            return Simulation([*failures, str(fault)], "qsim")
        failures += state_faults(outcome, None, result)
        if gibbs and outcome.gibbs_distance is not None:
            norm, stated = 2 * outcome.gibbs_distance, gibbs["reached"]["value"]
            is_exact = gibbs["reached"]["kind"] == "exact"
            if stated is None:
                failures.append("the report does not say how far away the Gibbs state is")
            elif not norm < stated + FIRST_ORDER or (is_exact and norm < stated - FIRST_ORDER):
                failures.append(
                    f"the Gibbs state is {norm:.6g} away in trace norm, and the report says {stated:.6g}"
                )
        return Simulation(failures, "qsim", outcome)
