"""Rotations and states given by a full table, with one rotation for each entry.

These are the walks of `multiplex.py` for the case that the patterns are 0 … N - 1. There is then
nothing to search for, so they are planned by fast transforms, and N can be in the millions.
"""

import functools
from collections.abc import Sequence

import numpy as np

from ..algebra.gf2 import set_bits
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .lookup import address_width

_ROUNDING = 1e-12  # radians


def multiplexed(op: Op, angles: np.ndarray) -> Circuit:
    """|t⟩|a⟩ → R(angles[a])|t⟩|a⟩ for RY or RZ. Cost: N rotations, and about N CNOTs."""
    return _walk(op, _coefficients(np.asarray(angles, float)))


def turned_from_zero(angles: np.ndarray) -> Circuit:
    """|0⟩|a⟩ → RY(angles[a])|0⟩|a⟩. It is `multiplexed`, less the gates that a target in 0 can do without.

    The walk does not return, since a flip only takes an angle θ to π - θ. It skips the angles that are 0.
    """
    size = len(angles)
    corners = _gray_tour(Op.RY, size)[2]
    flipped = np.bitwise_count(np.arange(size) & corners[-1]) % 2
    turns = _coefficients(np.where(flipped, np.pi - angles, angles))[corners]
    builder, here = Builder("rotations", 1 + address_width(size)), 0
    for corner, turn in zip(corners.tolist(), turns.tolist(), strict=True):
        if abs(turn) > _ROUNDING:
            for place in set_bits(here ^ corner):
                builder.add(Op.CX, 1 + place, 0)
            builder.add(Op.RY, 0, angle=turn)
            here = corner
    uneven = np.flatnonzero(abs(angles - np.pi / 2) > _ROUNDING)  # a flip does nothing to the others
    for place in set_bits((here ^ int(corners[-1])) & int(np.bitwise_or.reduce(uneven))):
        builder.add(Op.CX, 1 + place, 0)
    return builder.build()


def prepare_table(builder: Builder, wires: Sequence[int], amplitudes: np.ndarray) -> None:
    """|0⟩ → Σ amplitudes[a] |a⟩ for a real unit vector of two or more entries. Cost: N rotations."""
    levels = []
    while len(amplitudes) > 1:
        low, high = np.pad(amplitudes, (0, len(amplitudes) % 2)).reshape(-1, 2).T
        levels.append(2 * np.arctan2(high, low))
        amplitudes = np.hypot(low, high)
    for place in reversed(range(len(levels))):
        builder.call(multiplexed(Op.RY, levels[place]), wires[place : len(levels)])


def add_phases(builder: Builder, wires: Sequence[int], phases: np.ndarray) -> None:
    """|a⟩ → e^(i phases[a]) |a⟩ up to a global phase. Cost: N - 1 rotations."""
    angles = -2 * _coefficients(np.asarray(phases, float))
    for top in range(address_width(len(phases))):  # each parity is formed on its highest wire
        walk = _walk(Op.RZ, angles[2**top : 2 ** (top + 1)])
        builder.call(walk, [wires[top], *wires[: walk.width - 1]])


def _coefficients(values: np.ndarray) -> np.ndarray:
    """The θ with values[a] = Σ_S θ[S] (-1)^(a · S), over the masks S below N alone."""
    half = 2 ** address_width(len(values)) // 2
    if len(values) == 2 * half or not half:
        return _walsh(values) / len(values)
    odd = _coefficients((values[: len(values) - half] - values[half:]) / 2)
    return np.append(_walsh(values[:half]) / half - np.pad(odd, (0, half - len(odd))), odd)


def _walsh(values: np.ndarray) -> np.ndarray:
    values = values.copy()
    for place in range(address_width(len(values))):
        low, high = values.reshape(-1, 2, 2**place).transpose(1, 0, 2)
        low += high
        high *= -2
        high += low
    return values


def _walk(op: Op, coefficients: np.ndarray) -> Circuit:
    ops, wires, corners = _gray_tour(op, len(coefficients))
    angles = np.zeros(len(ops))
    angles[ops == op] = coefficients[corners]
    angles.setflags(write=False)
    return Circuit("rotations", 1 + address_width(len(coefficients)), ops, wires, angles)


@functools.lru_cache(maxsize=64)  # walks of one size share all but their angles
def _gray_tour(op: Op, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The gates of a closed walk through the masks below `size`, and the order of its stops."""
    places = address_width(size)
    corners = np.arange(2**places, dtype=np.int32)
    corners ^= corners >> 1
    corners = corners[corners < size]
    # Column 0 is the rotation at a stop, and the others are the CNOTs to the next stop.
    steps = (corners ^ np.roll(corners, -1)) << 1 | 1
    controls = np.nonzero(
        np.column_stack([(steps >> place & 1).astype(bool) for place in range(places + 1)])
    )[1]
    wires = np.column_stack([controls, np.where(controls, 0, -1), np.full(len(controls), -1)])
    return frozen_array(np.where(controls, Op.CX, op), np.uint8), frozen_array(wires, np.int32), corners
