"""Lowers a logical circuit to CZ and one-qubit gates."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..ir.circuit import Circuit, Op
from ..ir.flat import HADAMARD, FlatCircuit, FlatGate, cnot, one_qubit, ry, rz, two_qubit

_FIXED = {Op.X: np.array([[0, 1], [1, 0]], complex), Op.Z: np.diag([1 + 0j, -1]), Op.H: HADAMARD}
_T, _T_INVERSE = rz(math.pi / 4), rz(-math.pi / 4)
_EIGHTH, _EIGHTH_BACK = ry(math.pi / 4), ry(-math.pi / 4)


def lower(circuit: Circuit, solution: Sequence[int], fixed: int = 0) -> FlatCircuit:
    """Flattens the circuit in its device form. Every wire outside the solution becomes a flag.

    The first `fixed` wires keep their numbers. The rest are renumbered without gaps, since a device
    form may leave ancillas out.
    """
    gates = circuit.gates(on_device=True)
    used = sorted({*range(fixed), *solution, *used_wires(circuit)})
    index = {wire: qubit for qubit, wire in enumerate(used)}
    lowered = (
        part for op, wires, angle in gates for part in _lower_gate(op, [index[w] for w in wires], angle)
    )
    kept = set(solution)
    return FlatCircuit.of(
        lowered, map(index.__getitem__, solution), (index[w] for w in used if w not in kept)
    )


def used_wires(circuit: Circuit) -> set[int]:
    """The wires that some gate of the device form acts on."""
    body = circuit.device_form or circuit
    wires = set(body.wires[body.ops != Op.CALL].ravel().tolist()) - {-1}
    inner = {callee: list(used_wires(callee)) for callee in {call.circuit for call in body.calls}}
    return wires.union(*(call.wires[inner[call.circuit]].tolist() for call in body.calls))


def _lower_gate(op: Op, qubits: list[int], angle: float) -> Iterator[FlatGate]:
    if op in _FIXED:
        yield one_qubit(qubits[0], _FIXED[op])
    elif op in (Op.RY, Op.RZ):
        yield one_qubit(qubits[0], ry(angle) if op == Op.RY else rz(angle))
    elif op == Op.CZ:
        yield two_qubit(*qubits)
    elif op == Op.CX:
        yield from cnot(*qubits)
    else:
        yield from (_toffoli if op == Op.CCX else _margolus)(*qubits)


def _margolus(first: int, second: int, target: int) -> Iterator[FlatGate]:
    """A Toffoli in 3 CZ, but for the sign of |1 0 1⟩, which neither an AND nor an UNAND ever meets."""
    yield one_qubit(target, _EIGHTH)
    yield from cnot(second, target)
    yield one_qubit(target, _EIGHTH)
    yield from cnot(first, target)
    yield one_qubit(target, _EIGHTH_BACK)
    yield from cnot(second, target)
    yield one_qubit(target, _EIGHTH_BACK)


def _toffoli(first: int, second: int, target: int) -> Iterator[FlatGate]:
    """The exact gate in 6 CZ: a T or its inverse on each of the seven parities."""
    yield one_qubit(target, HADAMARD)
    for control, phase in ((second, _T_INVERSE), (first, _T), (second, _T_INVERSE), (first, _T)):
        yield from cnot(control, target)
        yield one_qubit(target, phase)
    yield one_qubit(target, HADAMARD)
    for phase in (_T_INVERSE, _T):
        yield from cnot(first, second)
        yield one_qubit(second, phase)
    yield one_qubit(first, _T)
