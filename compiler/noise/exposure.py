"""How much of each kind of noise a timed circuit is open to, wherever it is placed."""

from dataclasses import dataclass

import numpy as np

from ..calibration import Calibration
from ..ir.flat import IDENTITY, ROUNDING, Kind
from ..native.timing import Timed
from .rates import QubitRates
from .risks import decay_weights, pauli_weights, risks_of, turned_risks
from .tracking import ZERO, turned


@dataclass(frozen=True, eq=False)
class Exposure:
    """An entry for each qubit of the circuit. Given harms, it counts the gain lost and not the errors."""

    damping_ns: np.ndarray
    dephasing_ns: np.ndarray
    gates: np.ndarray  # one-qubit gates, each by what a Pauli error there costs
    excited: np.ndarray  # the chance that it should read 1
    misread: np.ndarray  # what a wrong reading costs

    @classmethod
    def of(
        cls, timed: Timed, states: np.ndarray, calibration: Calibration, harms: np.ndarray | None = None
    ) -> "Exposure":
        circuit, width = timed.circuit, timed.circuit.width
        starts = np.concatenate(
            [[0], np.cumsum(moment_times(timed, calibration.one_qubit_ns, calibration.decay_ns))]
        )
        # A gate's error and its moment's decay both come after it, so each side of a gate opens a stretch.
        gate, side = np.nonzero(circuit.qubits >= 0)
        qubits, single = circuit.qubits[gate, side], circuit.kinds[gate] == Kind.ONE_QUBIT
        begins, matrices = starts[timed.moments[gate]], circuit.matrices[gate]
        ends, settled = _look_ahead(qubits, begins, starts[-1], single & (abs(matrices[:, 0, 1]) < ROUNDING))
        sources, since = _look_back(qubits, single, matrices)
        risks = turned_risks(risks_of(states, harms)[sources], since)
        spans, (damping, dephasing) = ends - begins, decay_weights(risks)
        sums = (spans * damping, spans * dephasing * ~settled, single * pauli_weights(risks))
        damped, dephased, gates = (np.bincount(qubits, values, width) for values in sums)
        last, excited, misread = ends == starts[-1], np.zeros(width), np.ones(width)
        excited[qubits[last]] = turned(np.concatenate([states, [ZERO]])[sources[last]], since[last])[
            :, 1, 1
        ].real
        if harms is not None:
            misread[qubits[last]] = risks[last, :2, :2].trace(axis1=1, axis2=2).real / 2
        return cls(damped, dephased, gates, excited, misread)

    def as_column(self) -> "Exposure":
        """So that `losses` has a row for each qubit of the circuit, with a column for each of `rates`."""
        return Exposure(*(values[:, None] for values in vars(self).values()))

    def losses(self, rates: QubitRates) -> dict[str, np.ndarray]:
        """The expected errors on each qubit, by cause."""
        misread = (1 - self.excited) * rates.misread_0 + self.excited * rates.misread_1
        return {
            "decay": self.damping_ns * rates.damping + self.dephasing_ns * rates.dephasing,
            "one_qubit_gates": self.gates * rates.gate,
            "readout": -np.log1p(-np.minimum(misread, 1 - 1e-12)) * self.misread,
        }


def gate_exposure(states: np.ndarray, harms: np.ndarray | None) -> np.ndarray:
    """What an error of each two-qubit gate costs."""
    return np.ones(len(states) // 2) if harms is None else harms.reshape(-1, 6).mean(axis=1) + 0.01


def moment_times(timed: Timed, one_qubit_ns: float, two_qubit_ns: float) -> np.ndarray:
    """A moment lasts as long as its slowest gate."""
    times = np.zeros(timed.moments.max(initial=-1) + 1)
    np.maximum.at(
        times, timed.moments, np.where(timed.circuit.kinds == Kind.ONE_QUBIT, one_qubit_ns, two_qubit_ns)
    )
    return times


def _look_back(qubits: np.ndarray, single: np.ndarray, matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each stretch, the qubit's latest entry of the states or -1, and the product of its gates since."""
    order = np.argsort(qubits, kind="stable")
    same, earlier = qubits[order[1:]] == qubits[order[:-1]], np.full(len(qubits), -1)
    earlier[order[1:][same]] = order[:-1][same]
    since, reached = np.tile(IDENTITY, (len(qubits), 1, 1)), np.arange(len(qubits))
    while len(going := np.flatnonzero((reached >= 0) & single[reached])):
        since[going] = since[going] @ matrices[reached[going]]
        reached[going] = earlier[reached[going]]
    return np.where(reached >= 0, np.cumsum(~single)[reached] - 1, -1), since


def _look_ahead(
    qubits: np.ndarray, begins: np.ndarray, end: float, is_phase: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """When each stretch ends, and whether nothing but phases and the measurement follow it."""
    order = np.argsort(qubits, kind="stable")
    same = qubits[order[1:]] == qubits[order[:-1]]
    ends = np.full(len(qubits), end)
    ends[order[:-1][same]] = begins[order[1:][same]]
    last_other = np.full(qubits.max(initial=-1) + 1, -1)
    np.maximum.at(last_other, qubits[~is_phase], np.flatnonzero(~is_phase))
    return ends, np.arange(len(qubits)) >= last_other[qubits]
