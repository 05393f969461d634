"""The shapes of a device's map: the circuit's qubits and couplers in the colours of their errors."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import cirq
import numpy as np

from ..compiler.calibration import Coupler, QubitNoise, Site, coupler
from ..compiler.target import Target
from ..phrases import counted

_MOST_QUBITS = 1500
_WHOLE_DEVICE, _MARGIN = 300, 3  # a larger device is drawn only around the circuit
_QUBIT_SCALE, _COUPLER_SCALE = "a qubit's error in 1 µs and readout", "a coupler's error for each gate"
_GOOD, _MIDDLE, _POOR = (31, 111, 178), (240, 200, 90), (196, 48, 43)
_PLAIN = "#1f6fb2"


@dataclass(frozen=True)
class Mark:
    """A qubit has one site, and a coupler two."""

    sites: tuple[Site, ...]
    used: bool
    colour: str
    title: str
    letter: str = ""


@dataclass(frozen=True)
class DeviceMap:
    box: tuple[float, float, float, float]
    qubits: list[Mark]
    couplers: list[Mark]
    ranges: dict[str, tuple[float, float]]  # of the errors that the colours span


def device_map(device: Target, circuit: cirq.Circuit) -> DeviceMap | None:
    roles, gates = _use(circuit)
    if device.qubits is None or not 0 < len(roles) <= _MOST_QUBITS or not roles.keys() <= set(device.qubits):
        return None
    shown = _near(device.qubits, list(roles))
    calibration = device.calibration
    on_qubits = (
        {site: _qubit_error(noise) for site, noise in calibration.qubits.items()} if calibration else {}
    )
    on_couplers = {pair: noise.error for pair, noise in calibration.couplers.items()} if calibration else {}
    errors: dict[str, dict[Any, float]] = {_QUBIT_SCALE: on_qubits, _COUPLER_SCALE: on_couplers}
    ranges = {
        name: tuple(np.percentile(list(each.values()), (5, 95))) for name, each in errors.items() if each
    }

    def qubit(site: Site) -> Mark:
        colour = _colour(on_qubits.get(site), ranges.get(_QUBIT_SCALE))
        return Mark(
            (site,), site in roles, colour, _qubit_title(device, site, roles), roles.get(site, "")[:1]
        )

    def link(pair: Coupler) -> Mark:
        title = f"{pair[0]} to {pair[1]}: {counted(gates[pair], 'gate')}"
        title += f", with an error of {on_couplers[pair]:.2%} for each" if calibration else ""
        return Mark(pair, pair in gates, _colour(on_couplers.get(pair), ranges.get(_COUPLER_SCALE)), title)

    (top, left), (bottom, right) = np.min(list(shown), axis=0), np.max(list(shown), axis=0)
    box = (left - 0.6, top - 0.6, right - left + 1.2, bottom - top + 1.2)
    return DeviceMap(
        box,
        list(map(qubit, sorted(shown))),
        list(map(link, filter(shown.issuperset, device.couplers))),
        ranges,
    )


def _near(qubits: tuple[Site, ...], used: list[Site]) -> set[Site]:
    if len(qubits) <= _WHOLE_DEVICE:
        return set(qubits)
    (top, left), (bottom, right) = np.min(used, axis=0) - _MARGIN, np.max(used, axis=0) + _MARGIN
    return {site for site in qubits if top <= site[0] <= bottom and left <= site[1] <= right}


def _qubit_error(noise: QubitNoise) -> float:
    return (noise.misread_0 + noise.misread_1 + 1000 / noise.t1_ns + 1000 / noise.tphi_ns) / 2


def _use(circuit: cirq.Circuit) -> tuple[dict[Site, str], Counter[tuple[Site, Site]]]:
    """Each qubit's measurement key, and the gates on each coupler."""
    roles, gates = dict[Site, str](), Counter[tuple[Site, Site]]()
    for operation in circuit.all_operations():
        sites = [(qubit.row, qubit.col) for qubit in operation.qubits if isinstance(qubit, cirq.GridQubit)]
        if isinstance(operation.gate, cirq.MeasurementGate):
            roles |= dict.fromkeys(sites, operation.gate.key)
        elif len(sites) == 2:
            gates[coupler(*sites)] += 1
    return roles, gates


def _qubit_title(device: Target, site: Site, roles: dict[Site, str]) -> str:
    title = f"{site}: {roles.get(site, 'not used')}"
    if device.calibration is None:
        return title
    noise = device.calibration.qubits[site]
    return (
        f"{title}; T1 {noise.t1_ns / 1000:.3g} µs, Tφ {noise.tphi_ns / 1000:.3g} µs, "
        f"gate error {noise.error:.3%}, misreads 0 in {noise.misread_0:.2%} and 1 in {noise.misread_1:.2%}"
    )


def _colour(error: float | None, ends: tuple[float, float] | None) -> str:
    if error is None or ends is None or ends[0] == ends[1]:
        return _PLAIN
    stops = np.linspace(*ends, 3)
    return "#" + "".join(
        f"{round(np.interp(error, stops, part)):02x}" for part in zip(_GOOD, _MIDDLE, _POOR, strict=True)
    )
