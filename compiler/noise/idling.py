"""Chooses the basis in which each qubit waits, and the layers that make the costly waits short."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from ..calibration import Calibration
from ..ir.flat import HADAMARD, IDENTITY, ROUNDING, inverse, rz
from ..ir.segments import Segments, does_nothing
from ..native.timing import Timed, latest_layers, lay_out, slots
from .rates import QubitRates
from .risks import decay_weights, pauli_weights, risks_of, turned_risks
from .tracking import ZERO

_MOST_GATES = 1000  # for the linear program; nothing is left of a larger circuit's signal
_TYPICAL_WAIT = 3  # layers
_SIDEWAYS = HADAMARD @ rz(np.arange(4) * np.pi / 2)
_LEAST_WEIGHT = 0.05  # of a gate's error that does no harm, for it still costs shots
GATE_TOLL = 1e-4  # the least that a one-qubit gate must save, whatever the calibration says of it


@dataclass(frozen=True, eq=False)
class Waits:
    """Ways to wait in each segment: turn last, turn first, or rest as near to 0 as the qubit can be.

    Where errors differ in their harm, the qubit may also turn its X or Y axis to where it dephases.
    """

    segments: Segments
    early: np.ndarray  # ways x segments: the gate that runs first
    per_layer: np.ndarray  # ways x segments: the loss for each layer of waiting
    fixed: np.ndarray  # ways x segments: the loss from the gates

    @classmethod
    def of(
        cls,
        segments: Segments,
        states: np.ndarray,
        harms: np.ndarray | None,
        rates: QubitRates,
        calibration: Calibration,
    ) -> "Waits":
        risks = risks_of(states, harms)[segments.follows]
        states = np.concatenate([states, [ZERO]])[segments.follows]
        resting = inverse(np.linalg.eigh(states.round(5))[1][:, :, ::-1])
        others = () if harms is None else _SIDEWAYS
        early = np.array(np.broadcast_arrays(IDENTITY, segments.turns, resting, *others))
        late, qubits = segments.turns @ inverse(early), segments.qubits
        damping, dephasing = decay_weights(turned_risks(risks, early))
        # Nothing but the measurement follows, so a phase does no harm.
        dephasing[segments.is_last & (abs(late[..., 0, 1]) < ROUNDING)] = 0
        loss = damping * rates.damping[qubits] + dephasing * rates.dephasing[qubits]
        gates = 2 - does_nothing(early).astype(int) - does_nothing(late)
        layer_ns = calibration.one_qubit_ns + calibration.decay_ns
        tolls = rates.gate[qubits] + GATE_TOLL
        if harms is not None:
            tolls *= pauli_weights(risks) + _LEAST_WEIGHT
        return cls(segments, early, np.maximum(loss, 0) * layer_ns, gates * tolls)

    def timed(self, layers: np.ndarray) -> Timed:
        first, last = slots(self.segments, layers)
        ways = (self.per_layer * (last - first) + self.fixed).round(7).argmin(axis=0)
        return lay_out(self.segments, layers, self.early[ways, np.arange(len(ways))])

    def best_layers(self) -> np.ndarray:
        """Minimises the total loss. The constraints are differences, so a vertex has whole layers."""
        segments, count = self.segments, len(self.segments.pairs)
        if not 0 < count <= _MOST_GATES:
            return latest_layers(segments)
        inner = np.flatnonzero(segments.follows >= 0)
        ways = (self.per_layer * _TYPICAL_WAIT + self.fixed).argmin(axis=0)
        weights = self.per_layer[ways[inner], inner]
        weights = weights / max(weights.max(), 1e-300) + 1e-3  # so that no wait is long for nothing
        starts, ends = segments.follows[inner] // 2, np.minimum(inner // 2, count)
        rows, signs = np.tile(np.arange(len(inner)), 2), np.repeat([1.0, -1.0], len(inner))
        order = coo_array((signs, (rows, np.concatenate([starts, ends]))), shape=(len(inner), count + 1))
        found = linprog(-(weights @ order), order, np.full(len(inner), -1.0), method="highs-ds")
        return np.unique(np.rint(found.x[:count]), return_inverse=True)[1]
