"""Decides whether a compiled circuit, and what its report says about it, are right."""

import time
from dataclasses import dataclass, replace

import numpy as np

from ..compiler.errors import InputError
from ..problems.problem import Problem
from ..reports.result import Result
from . import dense, sampled
from .definition import Definition, error_count
from .outcome import Outcome
from .reading import Body, CircuitFault, device_faults, read_body
from .sparse import compare
from .sparse.run import NotSparse
from .symbols import rank, width

METHODS = ("auto", "qsim", "sparse", "sampled")

# An angle that is wrong by 0.002 gives an infidelity of up to 1e-6. qsim's rounding gives a few 1e-9
# after 30,000 gates, so a much longer circuit needs the sparse verifier's double precision.
_TOLERANCE, _MOST_QSIM_GATES = 1e-7, 60_000
_EXPECTATION_TOLERANCE = 1e-4  # of the sum of the weights; rounding enters this in first order
_QUICK = 5e9  # amplitudes times gates: about a second on qsim
_LARGEST_PRIME = 31  # past it, the Fourier transform spreads the state over many ancillas
_MOST_FIELD_WORK = 3e9  # terms times two-qubit gates: several minutes on the sparse verifier
_TERM_COST = 100  # amplitudes that qsim updates in the time that the sparse verifier takes for one term


@dataclass(frozen=True)
class Validation:
    """True if `passed`. The figures are None where the circuit could not be simulated.

    All but `flag_probability` are of the shots whose flags read 0. `distance` is the total variation
    distance from the promised distribution, or an upper bound on it if `distance_is_bound`.
    The method "sampled" gives none of them: it ran `sampled_errors` inputs, and lists what is `not_checked`.
    """

    passed: bool
    failures: tuple[str, ...]
    method: str
    seconds: float
    fidelity: float | None = None
    distance: float | None = None
    distance_is_bound: bool = False
    flag_probability: float | None = None
    expectation: float | None = None
    sampled_errors: int | None = None
    not_checked: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.passed


def validate(result: Result, *, method: str = "auto") -> Validation:
    """Simulates the final circuit and compares it with the definition of the program's state.

    `method` is "qsim", "sparse", "sampled" for the decoder alone on random errors, or "auto" for the
    first of these that is quick. The result of `estimate` has no final circuit, so it is sampled.
    """
    return examine(result, method)[0]


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError("method", f"there is no method {method!r}", f"Use one of: {', '.join(METHODS)}")


def examine(result: Result, method: str) -> tuple[Validation, Outcome | None]:
    """The verdict, and the simulated state that it rests on."""
    check_method(method)
    if not isinstance(result, Result):
        raise InputError(
            "result", f"found a {type(result).__name__}", "Give what compile or load_result returns"
        )
    start, readout, failures = time.perf_counter(), result.report.get("readout", {}), []
    if method == "sampled" or (method == "auto" and _only_sampling_can(result)):
        return _sampled(result), None
    if result.problem.p > _LARGEST_PRIME:
        cause = f"the Fourier transform over F_{result.problem.p} is too wide to simulate"
        raise InputError(
            "method", cause, "Validate the program file with the default method, which samples its decoder"
        )
    try:
        body = read_body(result.require_circuit())
        failures += [*device_faults(body, result.device), *_count_faults(body, result)]
        definition = Definition.of(result.problem, np.array(readout["matrix"]), np.array(readout["offset"]))
        _check_readout(body, definition, result)
        free_choice = method == "auto"
        method = _choose(body, definition) if free_choice else method
        try:
            outcome = (dense if method == "qsim" else compare).simulate(body, definition)
        except NotSparse as stop:
            if free_choice and dense.fits_in_memory(len(body.qubits), body.solution_bits):
                method = "qsim"
                outcome = dense.simulate(body, definition)
            elif definition.p == 2 or failures:
                raise
            else:
                return _undecided(result, str(stop), may_sample=free_choice), None
    except CircuitFault as fault:
        return Validation(False, (*failures, str(fault)), method, time.perf_counter() - start), None
    failures += _state_faults(outcome, result)
    figures = {name: value for name, value in vars(outcome).items() if name != "draw"}
    return Validation(not failures, tuple(failures), method, time.perf_counter() - start, **figures), outcome


def _sampled(result: Result) -> Validation:
    start, failures = time.perf_counter(), tuple(sampled.decoding_faults(result))
    verdict = Validation(not failures, failures, "sampled", time.perf_counter() - start)
    return replace(verdict, sampled_errors=sampled.ERRORS, not_checked=sampled.NOT_CHECKED)


def _undecided(result: Result, cause: str, *, may_sample: bool) -> Validation:
    """Routing can leave many Fourier transforms half done at once, so over F_p a stop proves no fault."""
    if not may_sample or result.compilation is None:
        remedy = "It may be right. Validate the program on all-to-all, or with --method sampled"
        raise InputError("method", f"the circuit could not be checked: {cause}", remedy)
    verdict = _sampled(result)
    return replace(verdict, not_checked=(*verdict.not_checked[:-1], f"{verdict.not_checked[-1]}, as {cause}"))


def can_simulate(problem: Problem, degree: int) -> bool:
    """Whether the whole circuit may be within reach, judged before it is compiled."""
    few = error_count(problem.constraints, degree, problem.p) <= compare.most_terms(problem.p)
    return problem.p <= _LARGEST_PRIME and (
        few or dense.fits_in_memory(problem.constraints * width(problem.p), 0)
    )


def _only_sampling_can(result: Result) -> bool:
    if result.compilation is None or "logical" not in result.report:
        return False
    problem, degree = result.problem, result.compilation.program.degree
    if result.circuit is None or not can_simulate(problem, degree):
        return True
    terms, cost = error_count(problem.constraints, degree, problem.p), result.report["resources"]
    slow = problem.p > 2 and terms * cost["two_qubit_gates"] > _MOST_FIELD_WORK
    solution_bits = len(result.report["readout"]["matrix"][0]) * width(problem.p)
    return (slow or terms > compare.most_terms(problem.p)) and not dense.fits_in_memory(
        cost["qubits"], solution_bits
    )


def _choose(body: Body, definition: Definition) -> str:
    if not dense.fits_in_memory(len(body.qubits), body.solution_bits):
        return "sparse"
    amplitudes, terms = 2 ** len(body.qubits), definition.term_count
    quicker = amplitudes * len(body.gates) <= _QUICK or amplitudes <= _TERM_COST * terms
    precise = len(body.gates) <= _MOST_QSIM_GATES
    return "qsim" if (quicker and precise) or terms > compare.most_terms(definition.p) else "sparse"


def _count_faults(body: Body, result: Result) -> list[str]:
    pairs, depths = [qubits for qubits, _ in body.gates if len(qubits) == 2], [0] * len(body.qubits)
    for first, second in pairs:
        depths[first] = depths[second] = max(depths[first], depths[second]) + 1
    counts = {
        "qubits": len(body.qubits),
        "two_qubit_gates": len(pairs),
        "two_qubit_depth": max(depths, default=0),
        "one_qubit_gates": len(body.gates) - len(pairs),
    }
    reported = result.report["resources"]
    return [
        f"the report gives {name} as {reported.get(name)}, and the circuit has {count}"
        for name, count in counts.items()
        if reported.get(name) != count
    ]


def _check_readout(body: Body, definition: Definition, result: Result) -> None:
    if definition.solution_bits != body.solution_bits:
        raise CircuitFault(
            f"the readout takes {definition.solution_bits} bits, and 'z' has {body.solution_bits}"
        )
    if rank(definition.forms, definition.p) != rank(result.problem.rows, definition.p):
        raise CircuitFault("the readout cannot reach every assignment")


def _state_faults(outcome: Outcome, result: Result) -> list[str]:
    faults, prediction = [], result.report["prediction"]
    if not outcome.fidelity > 1 - _TOLERANCE:
        faults.append(f"the fidelity with the promised state is {outcome.fidelity:.8f}")
    if not outcome.flag_probability > 1 - _TOLERANCE:
        faults.append(f"the flags all read 0 with probability {outcome.flag_probability:.8f}")
    slack = _EXPECTATION_TOLERANCE * abs(result.problem.weights).sum()
    if prediction["exact"] and not abs(outcome.expectation - prediction["expectation"]) <= slack:
        faults.append(
            f"the expectation is {outcome.expectation:.6g}, "
            f"and the report says {prediction['expectation']:.6g}"
        )
    return faults
