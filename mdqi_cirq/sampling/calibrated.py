"""Makes sure that a noise model, ours or a sampler's, charges for every gate."""

import cirq

from ..compiler.calibration import Calibration, Coupler, Site, coupler
from ..compiler.errors import InputError
from ..compiler.native.schedule import is_native, two_qubit_gate
from ..compiler.target import GATES, Target
from ..hardware_profiles.google import DEVICES, built_in


def with_stock_gates(circuit: cirq.Circuit, gate: str) -> cirq.Circuit:
    """The same circuit, with each native gate written as cirq-google's noise model must find it.

    A saved circuit has SYC as an equal FSimGate, to which that model gives no error. And its error
    angles are right only for a gate on the sorted pair of qubits.
    """
    stock = two_qubit_gate(GATES[gate])

    def named(operation: cirq.Operation) -> cirq.Operation:
        if len(operation.qubits) != 2:
            return operation
        if operation.gate is stock or is_native(operation, gate):
            return stock.on(*sorted(operation.qubits)).with_tags(*operation.tags)
        return operation

    return cirq.Circuit.from_moments(*(cirq.Moment(map(named, moment)) for moment in circuit))


def calibration_for(circuit: cirq.AbstractCircuit, device: Target) -> Calibration:
    """The part of the device's calibration that the circuit uses. Raises InputError for a gate with none."""
    calibration = device_calibration(device)
    sites: set[Site] = set()
    couplers: set[Coupler] = set()
    for operation in circuit.all_operations():
        used = [(qubit.row, qubit.col) for qubit in operation.qubits if isinstance(qubit, cirq.GridQubit)]
        known = len(used) == len(operation.qubits) and all(site in calibration.qubits for site in used)
        if known and not cirq.is_measurement(operation):
            known = is_native(operation, device.gate) and (
                len(used) == 1 or coupler(*used) in calibration.couplers
            )
            couplers.update([coupler(*used)] if len(used) == 2 else [])
        if not known:
            remedy = f"Use only PhasedXZGate and {device.gate}, on the device's qubits and couplers"
            raise InputError("circuit", f"{device.name} has no calibration for {operation}", remedy)
        sites.update(used)
    return calibration.within(sites, couplers)


def check_probabilities(calibration: Calibration, scale: float) -> None:
    qubits, couplers = calibration.qubits.values(), calibration.couplers.values()
    worst = max([*(max(n.error, n.misread_0 + n.misread_1) for n in qubits), *(n.error for n in couplers)])
    if scale * worst > 1:
        cause = f"{scale:g} times an error of {worst:.3g} is no probability"
        raise InputError("noise_scale", cause, f"Give at most {0.99 / worst:.3g}")


def device_calibration(device: Target) -> Calibration:
    """A result that was saved without figures gets those of the built-in device that it names."""
    stock = built_in(device.name) if device.name in DEVICES else device
    same = (stock.qubits, stock.couplers) == (device.qubits, device.couplers)
    for calibration in (*device.calibrations, *(stock.calibrations if same else ())):
        if calibration.gate == device.gate:
            return calibration
    raise InputError(
        "device",
        f"{device.name} has no calibration for {device.gate}, so its gates would be free of noise",
        "Use willow_pink, weber or rainbow, or a profile with a calibration",
    )
