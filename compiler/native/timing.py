"""When each gate runs: layers of two-qubit gates, with a moment of one-qubit gates before each."""

from dataclasses import dataclass

import numpy as np

from ..ir.flat import IDENTITY, ROUNDING, FlatCircuit, Kind, inverse
from ..ir.segments import Segments, does_nothing


@dataclass(frozen=True, eq=False)
class Timed:
    """A circuit, and the moment of each of its gates, counted from 0. The measurements follow."""

    circuit: FlatCircuit
    moments: np.ndarray

    def with_origins(self, origins: tuple[int, ...]) -> "Timed":
        return Timed(self.circuit.with_origins(origins), self.moments)


def as_late_as_possible(circuit: FlatCircuit) -> Timed:
    """So qubits stay in 0 for longer. A qubit's last gate runs at once, as a phase cannot spoil it after."""
    segments = Segments.of(circuit)
    early = np.where((segments.is_last & (segments.follows >= 0))[:, None, None], segments.turns, IDENTITY)
    return lay_out(segments, latest_layers(segments), early).with_origins(circuit.origins)


def latest_layers(segments: Segments) -> np.ndarray:
    free, layers = [0] * segments.width, []
    for first, second in reversed(segments.pairs.tolist()):
        free[first] = free[second] = min(free[first], free[second]) - 1
        layers.append(free[first])
    return np.array(layers[::-1], np.int64) - min(free)


def depth(circuit: FlatCircuit) -> int:
    """In layers of two-qubit gates."""
    layers = [0] * circuit.width
    for first, second in circuit.qubits[circuit.kinds != Kind.ONE_QUBIT].tolist():
        layers[first] = layers[second] = max(layers[first], layers[second]) + 1
    return max(layers, default=0)


def slots(segments: Segments, layers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last moment of one-qubit gates in each segment. Slot k comes before layer k."""
    last = np.concatenate([np.repeat(layers, 2), np.full(segments.width, layers.max(initial=-1) + 1)])
    return np.where(segments.follows < 0, last, last[segments.follows] + 1), last


def lay_out(segments: Segments, layers: np.ndarray, early: np.ndarray) -> Timed:
    """Each segment has the gate `early` in its first slot, and the rest of its turn in its last.

    The two-qubit gates keep their order.
    """
    first, last = slots(segments, layers)
    early = np.where((first < last)[:, None, None], early, IDENTITY)
    late = segments.turns @ inverse(early)
    in_zero = (segments.follows < 0) | (segments.is_last & np.isin(segments.qubits, segments.flags))
    singles = np.concatenate([early, late])
    is_phase = abs(singles[:, 0, 1]) < ROUNDING
    # A phase on a qubit in 0 is left out. A flag is in 0 for its last gate, if that is a mere phase.
    ends_early = in_zero & is_phase[len(early) :]
    needed = ~does_nothing(singles) & ~(is_phase & np.concatenate([ends_early, in_zero]))
    wires = np.tile(segments.qubits, 2)[needed]
    moments = np.concatenate([2 * np.concatenate([first, last])[needed], 2 * layers + 1])
    leads_to = np.tile(np.minimum(np.arange(len(early)) // 2, len(layers)), 2)[needed]
    order = np.argsort(np.concatenate([leads_to, np.arange(len(layers))]), kind="stable")
    circuit = FlatCircuit.from_arrays(
        np.concatenate([np.full(len(wires), Kind.ONE_QUBIT), segments.kinds])[order],
        np.vstack([np.column_stack([wires, np.full(len(wires), -1)]), segments.pairs])[order],
        np.concatenate([singles[needed], np.tile(IDENTITY, (len(layers), 1, 1))])[order],
        segments.solution,
        segments.flags,
    )
    return Timed(circuit, np.unique(moments[order], return_inverse=True)[1])
