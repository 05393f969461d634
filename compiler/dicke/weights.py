"""Prepares the blocks' weights jointly, as any sparse real state."""

import math
from collections.abc import Mapping, Sequence

from ..arithmetic.multiplex import plan_walk
from ..ir.builder import Builder


def prepare_sparse(builder: Builder, wires: Sequence[int], amplitudes: Mapping[int, float]) -> None:
    """|0⟩ → Σ amplitudes[x] |x⟩ up to a global sign, where bit i of x is on `wires[i]`.

    Each wire in turn is rotated by an angle that depends on the earlier ones. Only the prefixes
    that occur constrain it, so the cost follows the number of terms and not 2^wires.
    """
    norms = {pattern: value for pattern, value in amplitudes.items() if value}
    rotations = []
    for bit in reversed(range(len(wires))):
        angles, shorter = {}, {}
        for prefix in sorted({pattern & ~(1 << bit) for pattern in norms}):
            low, high = norms.get(prefix, 0.0), norms.get(prefix | 1 << bit, 0.0)
            # Handing the sign up keeps the angle the same where amplitudes differ only by a factor.
            sign = math.copysign(1, low or high)
            angles[prefix] = 2 * math.atan2(sign * high, sign * low)
            shorter[prefix] = sign * math.hypot(low, high)
        rotations.append(angles)
        norms = shorter
    for wire, angles in zip(wires, reversed(rotations), strict=True):
        plan_walk(angles).emit(builder, wires, wire)
