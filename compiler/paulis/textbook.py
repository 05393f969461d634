"""Steps 2 to 4 of Hamiltonian DQI as the paper writes them, on 2n wires after the error's.

The Bell basis change leaves a string's bits on those wires, which makes them the syndrome register.
"""

import math

import numpy as np

from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..program import Program
from .mixed import Ending


def _registers(program: Program) -> tuple[range, range]:
    """The system, and its partners in the Bell pairs."""
    start, qubits = program.code.length, program.code.rows.shape[1] // 2
    return range(start, start + qubits), range(start + qubits, start + 2 * qubits)


def from_bell_basis(program: Program, name: str, *, inverted: bool = False) -> Circuit:
    """|bits of P⟩ → (P ⊗ I)|Φ⟩, up to a phase. From 0 it makes the Bell pairs."""
    (system, partners), pairs, builder = _registers(program), Builder("pairs"), Builder(name)
    pairs.add_each(Op.H, system)
    pairs.add_each(Op.CX, system, partners)
    builder.call(pairs.build(), inverted=inverted)
    return builder.build()


def controlled_paulis(program: Program) -> Circuit:
    assert program.negated is not None
    system, builder = _registers(program)[0], Builder("controlled Paulis")
    builder.add_each(Op.Z, np.flatnonzero(program.negated))
    z, x = np.hsplit(program.code.rows, 2)
    for term, qubit in np.argwhere(z | x).tolist():
        turn = math.pi / 2 * int(z[term, qubit] & x[term, qubit])  # Y = S X S†
        builder.add(Op.RZ, system[qubit], angle=-turn)
        builder.add(Op.CX if x[term, qubit] else Op.CZ, term, system[qubit])
        builder.add(Op.RZ, system[qubit], angle=turn)
    return builder.build()


def textbook_ending(program: Program) -> Ending:
    system, partners = _registers(program)
    return Ending((from_bell_basis(program, "from Bell basis"),), tuple(system), tuple(partners))
