"""Turns a flag by an angle that depends on a register.

For a long table the angle is looked up, and added to a *phase gradient*: a register in the state
Σ_g e^(-2πi g / 2^B) |g⟩, on which adding v only gives the phase 2π v / 2^B (Kitaev, Shen and Vyalyi,
"Classical and Quantum Computation", 2002).
"""

import dataclasses
import functools
import math

import numpy as np

from ..arithmetic.integers import add_in_place
from ..arithmetic.logic import Logic, bits
from ..arithmetic.lookup import lookup, product_count
from ..arithmetic.rotations import multiplexed
from ..ir.builder import Builder, Register
from ..ir.circuit import Circuit, Op

GRADIENT = "phase gradient"  # the name of the circuit that prepares it

_TOFFOLIS_PER_ROTATION = 4
_WIDEST_GRADIENT = 48  # wires; a float has no more bits of an angle to give

_lookup = functools.lru_cache(maxsize=1 << 10)(lookup)  # groups of one size have the same tables


def gradient_width(turns: int, size: int, error: float) -> int:
    """The B at which rounding moves the state by at most `error`; 0 if `size` rotations are cheaper."""
    width = math.ceil(math.log2(_rounding_error(turns, 0) / error))
    pays = product_count(size) + width - 1 < _TOFFOLIS_PER_ROTATION * size
    return width if pays and width <= _WIDEST_GRADIENT else 0


def phase_gradient(width: int, turns: int) -> Circuit:
    """|0⟩ → the phase gradient. It carries half the error of that many turns, as it is also undone."""
    builder = Builder(GRADIENT, width)
    builder.add_each(Op.H, range(width))
    for wire in range(width):
        builder.add(Op.RZ, wire, angle=-math.pi * 2.0 ** (wire + 1 - width))
    return dataclasses.replace(builder.build(), error=_rounding_error(turns, width) / 2 if width else 0.0)


def _rounding_error(turns: int, width: int) -> float:
    """An angle is off by δ ≤ 2π / 2^B, so the overlap is at least cos(δ / 2) for each turn, on any path."""
    return math.sqrt(turns) * math.pi / 2**width


def add_turn(
    builder: Builder, chances: np.ndarray, flag: int, address: Register, gradient: Register, name: str
) -> None:
    """|0⟩|a⟩ → (√(1 - p_a) |0⟩ + √p_a |1⟩)|a⟩. Cost with a gradient: a lookup, and B - 1 Toffolis."""
    angles = 2 * np.arcsin(np.sqrt(chances))
    if gradient:
        steps = np.round(angles / (4 * math.pi) * 2 ** len(gradient))
        with builder.holding(_lookup(tuple(steps.tolist()), len(gradient) - 1), address) as looked_up:
            builder.apply(_rotation_by_register(len(gradient), name), [flag], looked_up, gradient)
    else:
        builder.apply(dataclasses.replace(multiplexed(Op.RY, angles), name=name), [flag], address)


@functools.cache
def _rotation_by_register(width: int, name: str) -> Circuit:
    """|0⟩|v⟩|gradient⟩ → RY(4π v / 2^B)|0⟩|v⟩|gradient⟩. Cost: B - 1 Toffolis.

    In the X basis the flag says whether v is added or taken away, and an S gate turns that axis into Y.
    """
    logic = Logic(name)
    (flag,), value, gradient = map(logic.take, (1, width - 1, width))
    logic.add(Op.H, flag)
    logic.add_each(Op.CX, flag, gradient)
    add_in_place(logic, gradient, [*bits(value), 0])
    logic.add_each(Op.CX, flag, gradient)
    logic.add(Op.H, flag)
    logic.add(Op.RZ, flag, angle=-math.pi / 2)
    return logic.build()
