"""The logical circuit: gates in arrays, and subcircuits that are stored once and called many times."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np


class Op(IntEnum):
    """A logical gate. Its wires are the controls, then the target."""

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


ARITY = {
    **dict.fromkeys((Op.X, Op.Z, Op.H, Op.RY, Op.RZ), 1),
    **dict.fromkeys((Op.CX, Op.CZ), 2),
    **dict.fromkeys((Op.CCX, Op.AND, Op.UNAND), 3),
}
_INVERSE = {Op.AND: Op.UNAND, Op.UNAND: Op.AND}

Gate = tuple[Op, tuple[int, ...], float]


@dataclass(frozen=True, eq=False)
class Call:
    """A use of `circuit`, with its wire i on the caller's `wires[i]`."""

    circuit: Circuit
    wires: np.ndarray
    inverted: bool = False


@dataclass(frozen=True, eq=False)
class Circuit:
    """A named list of gates and calls on wires 0 .. width - 1. Make one with `Builder`.

    `device_form`, if given, does the same as the gates on every input that can occur. It trades
    Toffolis, which are cheap on a fault-tolerant machine, for rotations, which are cheap on a
    device. Lowering uses it; logical counts do not.
    """

    name: str
    width: int
    ops: np.ndarray  # one Op for each gate
    wires: np.ndarray  # gates x 3, padded with -1
    angles: np.ndarray
    calls: tuple[Call, ...] = ()
    device_form: Circuit | None = None

    def __repr__(self) -> str:
        return f"<Circuit {self.name!r}: {self.width} wires, {len(self.ops)} gates and calls>"

    def gates(self) -> Iterator[Gate]:
        """Every gate in order, with calls expanded one at a time and never stored."""
        return self._expand(list(range(self.width)), False)

    def _expand(self, outer: list[int], inverted: bool) -> Iterator[Gate]:
        columns = (
            column[:: -1 if inverted else 1].tolist() for column in (self.ops, self.wires, self.angles)
        )
        for code, wires, angle in zip(*columns, strict=True):
            op = Op(code)
            if op == Op.CALL:
                call = self.calls[wires[0]]
                inner = [outer[wire] for wire in call.wires.tolist()]
                yield from call.circuit._expand(inner, inverted != call.inverted)
            else:
                placed = tuple(outer[wire] for wire in wires[: ARITY[op]])
                yield (_INVERSE.get(op, op), placed, -angle) if inverted else (op, placed, angle)
