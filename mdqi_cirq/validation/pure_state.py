"""Validates the circuit of a max-LINSAT problem, whose output is a pure state."""

from dataclasses import replace

import numpy as np

from ..compiler.compilation import Compilation
from ..compiler.constructions.reuse import Narrow
from ..compiler.errors import InputError
from . import choice, dense, sampled
from .checker import Checker, Findings, Simulation, Undecided
from .definition import Definition, error_count
from .faults import form_faults, state_faults
from .given import carriers
from .reading import Body, CircuitFault, read_body
from .reuse import reuse_findings
from .sparse import compare
from .sparse.compare import most_terms
from .sparse.run import NotSparse
from .stages.check import check_stages
from .symbols import digit_rows, rank, times, trace_form, width

LARGEST_PRIME = 31  # past it, the Fourier transform spreads the state over many ancillas

_MOST_FIELD_WORK = 3e9  # terms times two-qubit gates: several minutes on the sparse verifier


class PureStateChecker(Checker):
    def can_simulate(self) -> bool:
        p = self.result.problem.p
        few = self._term_count <= most_terms(p)
        narrow = dense.fits_in_memory(len(self._rows) * width(self._values), 0)
        is_defined = self.result.report.get("failures", {}).get("found") != ""
        return p <= LARGEST_PRIME and (few or narrow) and is_defined

    def is_quick(self) -> bool:
        p, report = self.result.problem.p, self.result.report
        terms, cost = self._term_count, report["resources"]
        slow = terms > most_terms(p) or (p > 2 and terms * cost["two_qubit_gates"] > _MOST_FIELD_WORK)
        solution_bits = len(report["readout"]["matrix"][0]) * width(p)
        return not slow or dense.fits_in_memory(cost["qubits"], solution_bits)

    def sample_stages(self) -> Findings:
        state = sampled.logical_state(self.result)
        if isinstance(state.require_plan().construction, Narrow):
            return replace(reuse_findings(self, state), errors=sampled.ERRORS)
        failures = sampled.decoding_faults(self.result, self.syndrome_forms)
        others = self.sample_other_stages(state)
        not_checked = ["the syndrome and the decoder on all other errors", *others.not_checked]
        return Findings(failures + others.failures, not_checked, sampled.ERRORS)

    def sample_other_stages(self, state: Compilation) -> Findings:
        """What the method "sampled" finds outside the syndrome and the decoder."""
        found = check_stages(self.result, state)
        return Findings(found.failures, [*found.not_checked, "the predicted objective"])

    def syndrome_forms(self, state: Compilation) -> np.ndarray:
        """The matrix that takes a row of an error's digits to the syndrome that the circuit should leave."""
        problem, matrix = self.result.problem, np.array(self.result.report["readout"]["matrix"])
        pairing = trace_form(problem.modulus)
        forms = times(digit_rows(self._rows, problem.modulus), matrix, problem.p)
        return (pairing @ forms.reshape(-1, len(pairing), matrix.shape[1]) % problem.p).reshape(forms.shape)

    def simulate(self, method: str) -> Simulation:
        result = self.result
        if method == "mps":
            raise InputError("method", "mps is for a Hamiltonian", "Use qsim, sparse or sampled")
        if result.problem.p > LARGEST_PRIME:
            cause = f"the Fourier transform over F_{result.problem.p} is too wide to simulate"
            raise InputError(
                "method", cause, "Validate the program file with the default method, which samples it"
            )
        failures, free_choice = [], method == "auto"
        try:
            body = read_body(result.require_circuit())
            failures += form_faults(body, result)
            definition = Definition.of(result.problem, result.report)
            self._check_readout(body, definition)
            method = choice.choose_simulator(body, definition) if free_choice else method
            if free_choice and method == "sparse" and not failures:
                compare.require_quick(body, definition)
            try:
                outcome = (dense if method == "qsim" else compare).simulate(body, definition)
            except NotSparse as stop:
                if free_choice and dense.fits_in_memory(len(body.qubits), body.solution_bits):
                    method = "qsim"
                    outcome = dense.simulate(body, definition)
                elif definition.p == 2 or failures:
                    raise
                else:  # routing can leave many Fourier transforms half done, so a stop proves no fault
                    raise Undecided(str(stop)) from None
        except CircuitFault as fault:
            return Simulation([*failures, str(fault)], method)
        failures += state_faults(outcome, definition.acceptance if definition.finds else None, result)
        return Simulation(failures, method, outcome)

    @property
    def _rows(self) -> np.ndarray:
        return carriers(self.result.problem, self.result.report).rows

    @property
    def _values(self) -> int:
        return self.result.problem.accepts.shape[1]

    @property
    def _term_count(self) -> int:
        return error_count(len(self._rows), self._values, self.result.report["problem"]["degree"])

    def _check_readout(self, body: Body, definition: Definition) -> None:
        if definition.solution_bits != body.solution_bits or body.environment:
            raise CircuitFault(
                f"the readout takes {definition.solution_bits} bits, and 'z' has {body.solution_bits}"
            )
        if rank(definition.forms, definition.p) != rank(
            digit_rows(self._rows, self.result.problem.modulus), definition.p
        ):
            raise CircuitFault("the readout cannot reach every assignment")
