"""Synthesises a circuit's CNOT networks again, for the couplers that they run on.

After routing, the swaps are CNOTs too, so this finds networks that no choice of swaps gives.
"""

import numpy as np

from ..ir.flat import HADAMARD, IDENTITY, ROUNDING, FlatCircuit, FlatGate, Kind, cnot, one_qubit
from ..options import Options
from ..parallel import run_trials
from .blocks import cz_after_resynthesis
from .cancel import cancel
from .origins import rewritten_origins
from .timing import depth
from .windows import DEEPEST, rewrite

# Sizes at effort 1. Each budget is that size times the circuit's CZs.
_FEWEST_SWEEPS, _MOST_SWEEPS, _SWEEP_BUDGET = 20, 150, 500_000
_MOST_RESTARTS, _RESTART_BUDGET = 6, 300


def shorten_networks(
    circuit: FlatCircuit, coupled: np.ndarray, options: Options, layer_price: float = 0.0
) -> FlatCircuit:
    """The same state, with CZs only between qubits that are `coupled`, and never more of them.

    A layer of CZs counts for `layer_price` of them.
    """
    start = cancel(circuit)
    rows, matrices = _as_cnots(start)
    if layer_price and depth(start) > DEEPEST:
        layer_price = 0.0
    sweeps = options.trials(_SWEEP_BUDGET, start.two_qubit_gates, _MOST_SWEEPS, _FEWEST_SWEEPS)

    def attempt(trial: int) -> FlatCircuit:
        shorter = rows.copy()
        rewrite(shorter, coupled, sweeps, options.rng("networks", trial).integers(2**31), layer_price)
        shorter = shorter[shorter[:, 0] >= 0]
        gates: list[FlatGate] = []
        for first, second in shorter.tolist():
            gates += cnot(first, second) if second >= 0 else [one_qubit(first, matrices[-1 - second])]
        origins = rewritten_origins(rows, start.origins, shorter)
        return cancel(FlatCircuit.of(gates, circuit.solution, circuit.flags).with_origins(origins))

    restarts = options.trials(_RESTART_BUDGET, start.two_qubit_gates, _MOST_RESTARTS)
    # Moving a CNOT can part it from a block that it would have merged with, so the start competes too.
    tried = [*run_trials(attempt, range(restarts)), start]
    return min(tried, key=lambda one: cz_after_resynthesis(one) + layer_price * depth(one))


def _as_cnots(circuit: FlatCircuit) -> tuple[np.ndarray, list[np.ndarray]]:
    """Reads each CZ as a CNOT onto its second qubit, as lowering wrote it, so that the Hadamards cancel."""
    waiting = [IDENTITY] * circuit.width
    rows: list[tuple[int, int]] = []
    matrices: list[np.ndarray] = []

    def flush(qubit: int, matrix: np.ndarray) -> None:
        if matrix is not IDENTITY and abs(matrix[0, 1]) + abs(matrix[0, 0] - matrix[1, 1]) > ROUNDING:
            matrices.append(matrix)
            rows.append((qubit, -len(matrices)))

    for kind, first, second, matrix in circuit:
        if kind == Kind.ONE_QUBIT:
            waiting[first] = matrix.dot(waiting[first])
            continue
        if kind != Kind.CZ:
            raise ValueError(f"this pass needs a circuit of CZs, and found {Kind(kind).name}")
        flush(first, waiting[first])
        flush(second, HADAMARD.dot(waiting[second]))
        rows.append((first, second))
        waiting[first], waiting[second] = IDENTITY, HADAMARD
    for qubit, matrix in enumerate(waiting):
        flush(qubit, matrix)
    return np.array(rows, np.int64).reshape(-1, 2), matrices
