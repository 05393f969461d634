"""The logical circuit: gates in arrays, and subcircuits that are stored once and called many times."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np


class Op(IntEnum):
    """A logical gate. Its wires are the controls, then the target.

    Those after CALL measure, or depend on a measurement. A wire holds a classical bit from MEASURE to RESET.
    """

    X = 0
    Z = 1
    H = 2
    RY = 3  # exp(-i angle Y / 2)
    RZ = 4  # exp(-i angle Z / 2)
    CX = 5
    CZ = 6
    CCX = 7
    AND = 8  # a CCX whose target is promised to start in 0
    UNAND = 9  # a CCX whose target is promised to end in 0
    CALL = 10  # its first wire slot holds an index into `Circuit.calls`
    MEASURE = 11  # in the X basis, with the result left on the wire
    RESET = 12  # a measured wire becomes a qubit in 0
    RECORD = 13  # measures a qubit in the X basis into one of `Circuit.bits`, and resets it
    XOR = 14  # of one classical bit onto another
    Z_IF = 15  # a Z on the last wire, if the classical bit on the first is set
    CZ_IF = 16  # a CZ on the last two wires, likewise


ARITY = {
    **dict.fromkeys((Op.X, Op.Z, Op.H, Op.RY, Op.RZ, Op.MEASURE, Op.RESET), 1),
    **dict.fromkeys((Op.CX, Op.CZ, Op.RECORD, Op.XOR, Op.Z_IF), 2),
    **dict.fromkeys((Op.CCX, Op.AND, Op.UNAND, Op.CZ_IF), 3),
}
UNITARY = tuple(op for op in Op if op < Op.CALL)
# For each op, the one that takes its place in a circuit that runs backwards.
BACKWARDS = np.array([{Op.AND: Op.UNAND, Op.UNAND: Op.AND}.get(op, op) for op in Op])

Gate = tuple[Op, tuple[int, ...], float]


@dataclass(frozen=True, eq=False)
class Call:
    """Uses of subcircuits, one after another. They are rows of arrays, so that millions stay small.

    Use u runs `circuits[picks[u]]`. Its first lengths[0] wires lie in a row from the caller's wire
    starts[u, 0], its next lengths[1] from starts[u, 1], and so on. All the rest lie from starts[u, -1].
    """

    circuits: tuple[Circuit, ...]
    picks: np.ndarray
    inverted: np.ndarray
    starts: np.ndarray  # uses x (runs + 1)
    lengths: np.ndarray

    def uses(self, backwards: bool = False) -> Iterator[tuple[Circuit, np.ndarray, bool]]:
        """Each subcircuit, the caller's wire for each of its own, and whether it is inverted."""
        firsts = np.array([0, *itertools.accumulate(self.lengths.tolist())])
        own = np.arange(max((circuit.width for circuit in self.circuits), default=0))
        runs = firsts.searchsorted(own, side="right") - 1
        offsets = own - firsts[runs]
        for use in range(len(self.picks))[:: -1 if backwards else 1]:
            circuit = self.circuits[self.picks[use]]
            wires = self.starts[use][runs[: circuit.width]] + offsets[: circuit.width]
            yield circuit, wires, bool(self.inverted[use]) != backwards

    def wires(self) -> np.ndarray:
        """A row for each use, with the caller's wire for each of its own, padded with -1."""
        widths = np.array([circuit.width for circuit in self.circuits])
        own, firsts = np.arange(widths.max()), np.concatenate([[0], np.cumsum(self.lengths)])
        runs = np.searchsorted(firsts, own, side="right") - 1
        return np.where(own < widths[self.picks, None], self.starts[:, runs] + own - firsts[runs], -1)


@dataclass(frozen=True, eq=False)
class Circuit:
    """A named list of gates and calls on wires 0 .. width - 1. Make one with `Builder`.

    `device_form`, if given, does the same as the gates on every input that can occur. It trades
    Toffolis, which are cheap on a fault-tolerant machine, for rotations, which are cheap on a
    device. Lowering uses it; logical counts do not.

    `error` bounds the distance from the map that the circuit stands for, apart from its calls' errors.

    `inverse`, if given, runs wherever the circuit is called inverted. The first `bits` wires are classical
    throughout, and are not counted as qubits.
    """

    name: str
    width: int
    ops: np.ndarray  # one Op for each gate
    wires: np.ndarray  # gates x 3, padded with -1
    angles: np.ndarray
    calls: tuple[Call, ...] = ()
    device_form: Circuit | None = None
    error: float = 0.0
    inverse: Circuit | None = None
    bits: int = 0

    def __repr__(self) -> str:
        return f"<Circuit {self.name!r}: {self.width} wires, {len(self.ops)} gates and calls>"

    def gates(self, inverted: bool = False) -> Iterator[Gate]:
        """Every gate in order, with calls expanded one at a time and never stored."""
        return self._expand(list(range(self.width)), inverted)

    def _expand(self, outer: list[int], inverted: bool) -> Iterator[Gate]:
        columns = (
            column[:: -1 if inverted else 1].tolist() for column in (self.ops, self.wires, self.angles)
        )
        for code, wires, angle in zip(*columns, strict=True):
            op = Op(code)
            if op == Op.CALL:
                for circuit, inner, backwards in self.calls[wires[0]].uses(inverted):
                    yield from circuit._expand([outer[wire] for wire in inner.tolist()], backwards)
            else:
                placed = tuple(outer[wire] for wire in wires[: ARITY[op]])
                yield (Op(BACKWARDS[op]), placed, -angle) if inverted else (op, placed, angle)
