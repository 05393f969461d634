"""A stage as the text of kickmix, Google's format for reversible circuits with measurements in the X basis.

It has no subcircuits, so the stage is flattened, a piece at a time. It has no Hadamards or rotations either.
"""

from collections.abc import Iterator

import numpy as np

from ..compiler.ir.circuit import BACKWARDS, Circuit, Op
from ..compiler.ir.counts import count
from .outline import Outline

_UNNAMED = ("ancilla", "counts", "group_counts")
_PIECE = 200_000  # gates that are flattened at once

# A capital letter stands for the qubit on a gate's first, second or third wire, and a small one for its bit.
# Each qubit has a bit of its own for the result of measuring it.
_LINES = {
    Op.X: "X {A}",
    Op.Z: "Z {A}",
    Op.CX: "CX {A} {B}",
    Op.CZ: "CZ {A} {B}",
    Op.CCX: "CCX {A} {B} {C}",
    Op.AND: "CCX {A} {B} {C}",
    Op.UNAND: "HMR {C} {c}\nCZ {A} {B} if {c}",
    Op.MEASURE: "HMR {A} {a}",
    Op.RESET: "",
    Op.RECORD: "HMR {A} {b}",
    Op.XOR: "BIT_INVERT {b} if {a}",
    Op.Z_IF: "Z {B} if {a}",
    Op.CZ_IF: "CZ {B} {C} if {a}",
}


def has_only_kickmix_gates(stage: Circuit) -> bool:
    seen, waiting = set(), {stage}
    while waiting:
        seen.add(circuit := waiting.pop())
        if np.isin(circuit.ops, (Op.H, Op.RY, Op.RZ)).any():
            return False
        waiting.update(callee for call in circuit.calls for callee in call.circuits if callee not in seen)
    return True


def to_kickmix(outline: Outline, header: str) -> Iterator[str]:
    """The text in pieces. Each register but the ancillas keeps its name, with its lowest wire first."""
    yield f"# {header}\n"
    qubits = [f"q{wire - outline.bits}" for wire in range(outline.width)]
    bits = [f"b{wire}" for wire in range(outline.width)]
    named = {name: wires for name, wires in outline.registers.items() if name not in _UNNAMED}
    for number, (name, wires) in enumerate(named.items()):
        own = (bits[wire] if wire < outline.bits else qubits[wire] for wire in wires)
        yield (
            "".join(f"APPEND_TO_REGISTER {wire} r{number}\n" for wire in own)
            + f'REGISTER r{number} "{name}"\n'
        )
    flattened: dict[Circuit, np.ndarray] = {}
    words = _Words(qubits, bits)
    for stage in outline.stages:
        for rows in _joined(_pieces(stage, np.arange(stage.width), False, flattened)):
            yield words.text(rows)


def _pieces(
    circuit: Circuit, wires: np.ndarray, inverted: bool, flattened: dict[Circuit, np.ndarray]
) -> Iterator[np.ndarray]:
    """Rows of an op and three wires. Small subcircuits are flattened once."""
    if count(circuit).gates <= _PIECE // 100:
        if circuit not in flattened:
            flattened[circuit] = np.vstack(list(_parts(circuit, np.arange(circuit.width), False, flattened)))
        yield _placed(flattened[circuit], wires, inverted)
    else:
        yield from _parts(circuit, wires, inverted, flattened)


def _parts(
    circuit: Circuit, wires: np.ndarray, inverted: bool, flattened: dict[Circuit, np.ndarray]
) -> Iterator[np.ndarray]:
    own = np.column_stack([circuit.ops, circuit.wires])
    calls = np.flatnonzero(circuit.ops == Op.CALL)
    for part in np.split(own, np.column_stack([calls, calls + 1]).ravel())[:: -1 if inverted else 1]:
        if len(part) and part[0, 0] == Op.CALL:
            call = circuit.calls[part[0, 1]]
            uses = list(zip(call.picks.tolist(), call.wires(), call.inverted.tolist(), strict=True))
            for pick, inner, backwards in uses[:: -1 if inverted else 1]:
                callee = call.circuits[pick]
                yield from _pieces(callee, wires[inner[: callee.width]], backwards != inverted, flattened)
        else:
            yield _placed(part, wires, inverted)


def _placed(rows: np.ndarray, wires: np.ndarray, inverted: bool) -> np.ndarray:
    """A gate's padding lands on some wire, where it is never read."""
    placed = rows[:: -1 if inverted else 1].copy()
    placed[:, 1:] = wires[placed[:, 1:]]
    if inverted:
        placed[:, 0] = BACKWARDS[placed[:, 0]]
    return placed


def _joined(pieces: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
    waiting, size = [np.zeros((0, 4), np.int32)], 0
    for piece in pieces:
        waiting.append(piece)
        if (size := size + len(piece)) > _PIECE:
            yield np.vstack(waiting)
            waiting, size = [piece[:0]], 0
    yield np.vstack(waiting)


class _Words:
    """Writes rows as lines. Nearly all are CNOTs, which are joined from ready halves."""

    def __init__(self, qubits: list[str], bits: list[str]) -> None:
        self._qubits, self._bits = qubits, bits
        self._controls = np.array([f"CX {qubit} " for qubit in qubits], object)
        self._targets = np.array([f"{qubit}\n" for qubit in qubits], object)

    def text(self, rows: np.ndarray) -> str:
        halves = np.column_stack([self._controls[rows[:, 1]], self._targets[rows[:, 2]]])
        others = rows[:, 0] != Op.CX
        halves[others, 0] = [self._line(*row) for row in rows[others].tolist()]
        halves[others, 1] = ""
        return "".join(halves.ravel().tolist())

    def _line(self, op: int, first: int, second: int, third: int) -> str:
        qubits, bits = self._qubits, self._bits
        line = _LINES[Op(op)].format(
            A=qubits[first], B=qubits[second], C=qubits[third], a=bits[first], b=bits[second], c=bits[third]
        )
        return f"{line}\n" if line else ""
