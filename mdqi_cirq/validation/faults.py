"""Compares what a simulation found, and what can be read off a circuit, with the report."""

import math

import numpy as np

from ..problems.problem import Problem
from ..report_schema import PredictionSection, Report
from ..results.result import Result
from .outcome import Outcome
from .reading import Body, device_faults

TOLERANCE = 1e-7  # an angle that is wrong by 0.002 gives an infidelity of up to 1e-6
_EXPECTATION_TOLERANCE = 1e-4  # of the sum of the weights; rounding enters this in first order
FIRST_ORDER = 1e-4  # for a trace norm, or a probability that is not 1, which it enters likewise


def form_faults(body: Body, result: Result) -> list[str]:
    """Those that need no simulation: gates that the device lacks, and counts that the report has wrong."""
    return [*device_faults(body, result.device), *_count_faults(body, result)]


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


def state_faults(outcome: Outcome, acceptance: float | None, result: Result) -> list[str]:
    faults, prediction = [], result.report["prediction"]
    if not outcome.fidelity > 1 - TOLERANCE:
        faults.append(f"the fidelity with the target state is {outcome.fidelity:.8f}")
    faults += _flag_faults(outcome.flag_probability, acceptance, prediction)
    return faults + expectation_faults(outcome.expectation, result.problem, prediction)


def expectation_faults(found: float, problem: Problem, prediction: PredictionSection) -> list[str]:
    stated = math.nan if prediction["expectation"] is None else prediction["expectation"]
    if prediction["exact"] and not abs(found - stated) <= _slack(problem):
        return [f"the expectation is {found:.6g}, and the report says {stated:.6g}"]
    return []


def block_faults(energies: np.ndarray, problem: Problem, report: Report) -> list[str]:
    """For each block's share of a Hamiltonian's energy, if the report has those."""
    stated = np.array(report["hamiltonian"].get("block_energies", energies))
    if stated.shape != energies.shape or not abs(stated - energies).max() <= _slack(problem):
        return ["the blocks' shares of the energy are not those that the report gives"]
    return []


def _slack(problem: Problem) -> float:
    return _EXPECTATION_TOLERANCE * float(abs(problem.weights).sum())


def _flag_faults(probability: float, acceptance: float | None, prediction: PredictionSection) -> list[str]:
    """`acceptance` is given for a decoder that may fail."""
    found = f"the flags all read 0 with probability {probability:.8f}"
    wanted, slack = (1.0, TOLERANCE) if acceptance is None else (acceptance, FIRST_ORDER)
    if not abs(probability - wanted) < slack:
        return [found if acceptance is None else f"{found}, and the decoder is right with {wanted:.8f}"]
    if prediction["exact"] and not abs(probability - (stated := prediction.get("acceptance", 1))) < slack:
        return [f"{found}, and the report says {stated:.8f}"]
    return []
