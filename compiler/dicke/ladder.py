"""Spreads a count held on the first wires of a line into the Dicke state of that weight.

Each rung decides one wire: with c errors left for r equal wires it is set with probability c / r, and
what is left of the count moves one place along. This is the split-and-shift ladder of Bärtschi and
Eidenbenz (arXiv:1904.07358), rebuilt for the few inputs that can reach each gate, which removes
every double control. All gates act on neighbours.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .chances import even_chances


def count_pattern(count: int, capacity: int) -> int:
    """The bits on a ladder's first wires that stand for `count`: binary up to 2, else unary."""
    return count if capacity <= 2 else (1 << count) - 1


def ladder(size: int, capacity: int, chances: np.ndarray | None = None) -> Circuit:
    """|count_pattern(c)⟩|0…⟩ → the Dicke state of weight c on `size` wires, for every c ≤ capacity.

    Other `chances` for each wire and count change only the angles.
    A wire costs 2 CZ at capacity 1, 4 at capacity 2, and at most 5 · capacity - 4 above that.
    """
    builder = Builder("ladder", size)
    for first in range(size - 1):
        rung = _binary_rung if capacity <= 2 else _unary_rung
        set_with = even_chances(size - first, capacity) if chances is None else chances[first]
        # The rotations whose |1⟩ part leaves the present wire clear.
        angles = [2 * math.acos(math.sqrt(chance)) for chance in set_with.tolist()]
        rung(builder, range(first, size), capacity, angles)
    return builder.build()


def reflect(builder: Builder, control: int, target: int, angle: float) -> None:
    """Where the control is set, the target's angle φ becomes `angle` - φ: from 0, RY(angle) in one CZ."""
    builder.add(Op.RY, target, angle=-angle / 2)
    builder.add(Op.CZ, control, target)
    builder.add(Op.RY, target, angle=angle / 2)


def _binary_rung(builder: Builder, wires: Sequence[int], capacity: int, angles: Sequence[float]) -> None:
    """The first wire holds the count's parity. Its own error bit is the change in that parity."""
    if capacity == 2 and len(wires) > 2:
        reflect(builder, wires[1], wires[2], angles[2])
        builder.add(Op.CX, wires[2], wires[1])
    if capacity:
        reflect(builder, wires[0], wires[1], angles[1])
        builder.add(Op.CX, wires[1], wires[0])


def _unary_rung(builder: Builder, wires: Sequence[int], capacity: int, angles: Sequence[float]) -> None:
    """To leave the first wire clear, a hole opens at the end of the count and travels to the front."""
    top = min(capacity, len(wires) - 1)
    for count in range(top, 0, -1):
        last, free = wires[count - 1], wires[count]
        angle = angles[count]
        if count < capacity:
            builder.add(Op.CX, free, last)  # `last` now says that the pair is 10
        # Past `free`, a set wire means that a hole is on its way, and the pair must swap fully.
        if count == top:
            reflect(builder, last, free, angle)
        elif count + 1 == capacity:
            reflect(builder, last, free, angle)
            reflect(builder, wires[count + 1], free, angle + math.pi)
        else:
            reflect(builder, wires[count + 1], free, (angle + math.pi) / 2)
            reflect(builder, last, free, angle)
            reflect(builder, wires[count + 1], free, (angle + math.pi) / 2)
        builder.add(Op.CX, free, last)
