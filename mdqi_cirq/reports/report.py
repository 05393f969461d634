"""report.json of a compilation, as plain values. docs/outputs.md describes the keys."""

from dataclasses import asdict
from typing import cast

from ..compiler.calibration import coupler
from ..compiler.compilation import Compilation
from ..compiler.errors import InputError
from ..compiler.ir.circuit import Circuit
from ..compiler.ir.counts import count, cz_count
from ..compiler.noise.estimate import NoiseEstimate, estimate_noise, operands_of
from ..design.result import Design
from ..formats import device_file, writers
from ..problems.hamiltonian import MOST_PAIRED
from ..report_schema import LogicalCosts, LogicalSection, OptionsSection, Report, ResourcesSection, StageEntry
from ..theory.figures import Figure
from .device import dropped_section, with_run_warnings
from .forecast import forecast
from .pairing import pairing
from .passed_over import with_passed_over
from .rare_failures import with_rare_failures


def build_report(design: Design, state: Compilation) -> Report:
    """Holds each section that the passes so far can fill."""
    problem, report = design.problem, forecast(design, design.scores())
    if report["prediction"]["figures"]["acceptance"] == Figure(0).plain():
        cause = f"the {state.program.decoders[0].name} decoder finds none of this state's errors"
        raise InputError(
            "amplitudes", f"no shot would be accepted, as {cause}", "Use auto, or a lower degree"
        )
    report["options"] = cast(OptionsSection, asdict(state.options))
    if state.circuit is not None:
        from ..compiler.native.schedule import resources  # imports Cirq

        report["resources"] = cast(ResourcesSection, asdict(resources(state.circuit)))
        if (noise := _noise(state)) is not None:
            report["noise"] = {
                "fidelity": noise.fidelity,
                "duration_ns": noise.duration_ns,
                "errors": dict(noise.errors),
                "tracked": noise.tracked,
            }
        ending = state.require_plan().decoding.ending
        if 0 < len(ending.environment) <= MOST_PAIRED:
            report["hamiltonian"]["pairing"] = pairing(ending)
        report = with_run_warnings(report, state.circuit, state.target)
    if state.plan is not None:
        report["decoder"] = state.plan.decoding.decoder
        report["logical"] = _logical(state)
        report = with_passed_over(with_rare_failures(report, design, state), state)
        matrix = state.readout
        report["readout"] = {"matrix": matrix.tolist(), "offset": [0] * len(matrix)}
    report["passes"] = [
        {"name": record.name, "seconds": record.seconds, "two_qubit_gates": record.two_qubit_gates}
        for record in state.records
    ]
    report["device"] = device_file.to_document(state.target)
    if dropped := dropped_section(state.target):
        report["dropped"] = dropped
    report["program"] = writers.to_document(problem)
    return report


def _noise(state: Compilation) -> NoiseEstimate | None:
    """None where the device, or some gate that a user's pass added, has no calibration."""
    from ..compiler.native.schedule import from_cirq  # imports Cirq

    calibration = state.target.calibration
    if state.noise is not None or calibration is None or state.circuit is None:
        return state.noise
    if (read := from_cirq(state.circuit, state.target.gate)) is None:
        return None
    timed, sites = read
    operands = operands_of(timed.circuit.qubits[timed.circuit.kinds > 0], sites)[0]
    couplers = {coupler(*pair) for pair in operands}
    if not set(sites) <= calibration.qubits.keys() or not couplers <= calibration.couplers.keys():
        return None
    return estimate_noise(timed, sites, calibration, state.options)


def _logical(state: Compilation) -> LogicalSection:
    whole, precision = count(state.logical), state.options.precision
    each = whole.t_per_rotation(precision)

    def costs(circuit: Circuit) -> LogicalCosts:
        counts = count(circuit)
        return {
            "qubits": max(counts.qubits, state.require_plan().construction.error_wires),
            "toffoli": counts.toffoli,
            "rotations": counts.rotations,
            "cliffords": counts.cliffords,
            "gates": counts.gates,
            "t_count": counts.t_count(each),
            "two_qubit_gates": cz_count(circuit),
        }

    stages: list[StageEntry] = [{"name": stage.name, **costs(stage)} for stage in state.stages]
    return {
        **costs(state.logical),
        "precision": precision,
        "t_per_rotation": each,
        "approximation_error": whole.error,
        "stages": stages,
    }
