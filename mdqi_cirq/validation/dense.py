"""Simulates the whole state vector on qsim, and compares every amplitude with the definition."""

import functools
from decimal import Decimal

import cirq
import numpy as np

from ..compiler.errors import InputError
from ..compiler.parallel import core_count
from .definition import Definition
from .memory import available_memory
from .outcome import Outcome
from .reading import Body, CircuitFault


def fits_in_memory(qubits: int, solution_bits: int) -> bool:
    return _memory_needed(qubits, solution_bits) <= available_memory()


def _memory_needed(qubits: int, solution_bits: int) -> int:
    """Bytes: qsim's single-precision vector, and the arrays that are compared with it."""
    return 8 * 2**qubits + 72 * 2**solution_bits


def simulate(body: Body, definition: Definition) -> Outcome:
    accepted, flag_probability = accepted_state(body)
    wanted, values = definition.table()
    probabilities = abs(accepted) ** 2
    return Outcome(
        flag_probability=flag_probability,
        fidelity=min(1.0, float(abs(np.vdot(wanted, accepted)) ** 2)),
        distance=float(abs(probabilities - abs(wanted) ** 2).sum() / 2),
        distance_is_bound=False,
        expectation=float(probabilities @ values),
        draw=functools.partial(draw_bits, probabilities, body.solution_bits),
    )


def accepted_state(body: Body) -> tuple[np.ndarray, float]:
    """The unit vector that is left when all flags read 0, and the probability that they do."""
    sizes = len(body.qubits), body.solution_bits
    if not fits_in_memory(*sizes):
        needed, free = Decimal(_memory_needed(*sizes)) / 2**30, available_memory() / 2**30
        cause = f"qsim needs {needed:.3g} GiB for {len(body.qubits)} qubits, and {free:.3g} GiB is free"
        if body.environment:
            raise InputError("method", cause, "Validate the program itself, with --method sampled")
        raise InputError("method", cause, "Use the sparse verifier, with --method sparse")
    state = _final_state(body)
    accepted = state[: 2**body.solution_bits].astype(complex)
    weight = float(np.vdot(accepted, accepted).real)
    if weight < 1e-9:
        raise CircuitFault("the flags never all read 0")
    # qsim's norm drifts in single precision, so the probability is taken as a share of the whole.
    parts = np.array_split(state[len(accepted) :].view(np.float32), 1 + len(state) // 2**20)
    rejected = sum(float(np.square(part, dtype=float).sum()) for part in parts)
    accepted /= np.sqrt(weight)
    return accepted, weight / (weight + rejected)


def draw_bits(probabilities: np.ndarray, bits: int, shots: int, rng: np.random.Generator) -> np.ndarray:
    drawn = rng.choice(len(probabilities), shots, p=probabilities)
    return (drawn[:, None] >> np.arange(bits)[::-1] & 1).astype(np.uint8)


def _final_state(body: Body) -> np.ndarray:
    """Flags are the most significant qubits, so the accepted amplitudes come first."""
    import qsimcirq

    order = [*body.qubits[body.solution_bits :], *body.qubits[: body.solution_bits]]
    circuit = cirq.Circuit(cirq.I.on_each(order), body.operations)
    # Threads cost more than they give on a small state.
    threads = core_count() if len(order) > 14 else 1
    simulator = qsimcirq.QSimSimulator(qsimcirq.QSimOptions(cpu_threads=threads, max_fused_gate_size=4))
    return np.asarray(simulator.simulate(circuit, qubit_order=order).final_state_vector)
