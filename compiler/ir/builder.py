"""Writes a `Circuit` one gate at a time."""

import operator
from collections.abc import Iterable

import numpy as np

from ..frozen import frozen_array
from .circuit import ARITY, Call, Circuit, Op

_NEGLIGIBLE_ANGLE = 1e-12


class Builder:
    """Collects gates and calls. The circuit grows to hold every wire that is named.

    >>> builder = Builder("bell")
    >>> builder.add(Op.H, 0)
    >>> builder.add(Op.CX, 0, 1)
    >>> builder.build()
    <Circuit 'bell': 2 wires, 2 gates and calls>
    """

    def __init__(self, name: str, width: int = 0) -> None:
        self.name, self.width = name, width
        self._rows: list[tuple[int, ...]] = []
        self._angles: list[float] = []
        self._calls: list[Call] = []

    def add(self, op: Op, *wires: int, angle: float = 0.0) -> None:
        """Appends one gate: controls first, then the target."""
        if op in (Op.RY, Op.RZ) and abs(angle) < _NEGLIGIBLE_ANGLE:
            return
        placed = self._claim(wires, ARITY[op], op.name)
        self._rows.append((op, *placed, -1, -1)[:4])
        self._angles.append(angle)

    def call(self, circuit: Circuit, wires: Iterable[int] | None = None, *, inverted: bool = False) -> None:
        """Appends a use of `circuit` on `wires`, which by default are its own."""
        placed = self._claim(range(circuit.width) if wires is None else wires, circuit.width, circuit.name)
        self._rows.append((Op.CALL, len(self._calls), -1, -1))
        self._angles.append(0.0)
        self._calls.append(Call(circuit, frozen_array(placed, np.int32), inverted))

    def build(self) -> Circuit:
        rows = np.array(self._rows, dtype=np.int32).reshape(-1, 4)
        return Circuit(
            self.name,
            self.width,
            frozen_array(rows[:, 0], np.uint8),
            frozen_array(rows[:, 1:], np.int32),
            frozen_array(self._angles, np.float64),
            tuple(self._calls),
        )

    def _claim(self, wires: Iterable[int], count: int, user: str) -> list[int]:
        placed = list(map(operator.index, wires))
        if len(placed) != count or len(set(placed)) != count or min(placed, default=0) < 0:
            raise ValueError(f"{user} needs {count} distinct wires, none negative, but got {placed}")
        self.width = max(self.width, max(placed, default=-1) + 1)
        return placed
