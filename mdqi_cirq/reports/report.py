"""report.json, format 1, as plain values. docs/outputs.md describes the keys."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ..compiler.arithmetic import gf2
from ..compiler.compilation import Compilation
from ..compiler.ir.circuit import Circuit
from ..compiler.ir.counts import count, cz_count
from ..compiler.program import Program
from ..formats import device_file, program_file
from ..problems.problem import Problem
from ..theory.prediction import predict_program
from ..version import VERSION

FORMAT = 1

Report = dict[str, Any]


def build_report(problem: Problem, state: Compilation) -> Report:
    """Holds each section that the passes so far can fill."""
    program = state.program
    report: Report = {"format": FORMAT, "version": VERSION, "problem": _problem(problem, program)}
    report["options"] = asdict(state.options)
    report["prediction"] = asdict(predict_program(program))
    if state.circuit is not None:
        from ..compiler.native.schedule import resources  # imports Cirq

        report["resources"] = asdict(resources(state.circuit))
    if state.plan is not None:
        report["decoder"] = state.plan.decoding.decoder
        report["logical"] = {**_costs(state.logical), "stages": list(map(_stage, state.stages))}
        matrix = _readout_matrix(problem.rows, state.plan.decoding.syndrome.checks)
        report["readout"] = {"matrix": matrix.tolist(), "offset": [0] * problem.variables}
    report["passes"] = [asdict(record) for record in state.records]
    report["device"] = device_file.to_document(state.target)
    report["program"] = program_file.to_document(problem)
    return report


def _problem(problem: Problem, program: Program) -> Report:
    code = program.code
    return {
        "name": problem.name,
        "constraints": problem.constraints,
        "variables": problem.variables,
        "rank": code.rank,
        "distance": code.distance.value,
        "distance_exact": code.distance.exact,
        "degree": program.degree,
        "blocks": [{"weight": block.weight, "size": block.size} for block in program.blocks],
    }


def _costs(circuit: Circuit) -> Report:
    return {**asdict(count(circuit)), "two_qubit_gates": cz_count(circuit)}


def _stage(stage: Circuit) -> Report:
    return {"name": stage.name, **{key: value for key, value in _costs(stage).items() if key != "qubits"}}


def _readout_matrix(rows: np.ndarray, checks: np.ndarray) -> np.ndarray:
    """Hadamards on wires that hold checks · y give the z for which Bx = checksᵀ z."""
    if np.array_equal(checks, rows.T):
        return np.eye(rows.shape[1], dtype=np.uint8)
    return gf2.solve(rows, checks.T)
