"""Follows random paths through the reference state of an exact Gibbs state with a large bond.

For terms that commute, that stage turns one wire at a time, and ends with a Hadamard on each. Before those,
the amplitude of a basis state must be exp(-β E / 2) for its energy E, times a factor that all share. A path
draws each wire once it is turned: by the Born rule, or about once on each path by a fair coin, so that
branches which the circuit wrongly leaves out are met too.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from ...compiler.ir.circuit import Gate, Op
from ..checker import Undecided
from ..reading import CircuitFault
from .strings import Strings, X

_FEWEST_PATHS, _MOST_PATHS, _WORK = 256, 4096, 200_000_000  # the last is gates times paths
_DISTANCE = 1e-5


def check_paths(
    gates: Sequence[Gate], terms: Strings, exponents: np.ndarray, rng: np.random.Generator
) -> int:
    """`terms` act after the gates, and `exponents` are their weights times β / 2. Returns the paths."""
    width = len(terms.letters)
    body, last = gates[:-width], gates[-width:]
    if sorted(last) != [(Op.H, (wire,), 0.0) for wire in range(width)] or (terms.letters > X).any():
        raise Undecided("its bond dimension is too large for a matrix product state")
    paths = int(np.clip(_WORK // len(gates), _FEWEST_PATHS, _MOST_PATHS))
    walk = _Walk(width, paths, rng)
    for gate in body:
        walk.apply(*gate)
    walk.draw()
    values = 1.0 - 2.0 * (csr_array(terms.letters.T).astype(int) @ walk.bits % 2)
    wanted = -(exponents * terms.signs) @ values - walk.log_chances / 2
    # Both are amplitudes over the root of the path's chance, so their mean squares are squared norms.
    found, likeliest = walk.amplitudes, abs(walk.amplitudes).argmax()
    with np.errstate(over="ignore", invalid="ignore"):
        distance = np.sqrt(np.mean((found - found[likeliest] * np.exp(wanted - wanted[likeliest])) ** 2))
    if not distance <= _DISTANCE:
        raise CircuitFault(f"on {paths:,} paths, the state is {distance:.1e} from the definition's")
    return paths


class _Walk:
    """Every wire has a bit on each path, but for one that is `held` with an amplitude for each value."""

    def __init__(self, width: int, paths: int, rng: np.random.Generator) -> None:
        self.bits, self.rng = np.zeros((width, paths), bool), rng
        self.amplitudes, self.log_chances = np.ones(paths), np.zeros(paths)
        self.held, self.pair = -1, np.zeros((2, paths))

    def apply(self, op: Op, wires: tuple[int, ...], angle: float) -> None:
        if op == Op.RY:
            if wires[0] != self.held:
                self.draw()
                self.held, self.pair = wires[0], np.array([~self.bits[wires[0]], self.bits[wires[0]]], float)
            cosine, sine = math.cos(angle / 2), math.sin(angle / 2)
            self.pair = np.array([[cosine, -sine], [sine, cosine]]) @ self.pair
        elif op == Op.CZ and self.held in wires:
            self.pair[1] *= 1 - 2 * self.bits[sum(wires) - self.held]
        elif op == Op.CZ:
            self.amplitudes *= 1 - 2 * (self.bits[wires[0]] & self.bits[wires[1]])
        elif op == Op.CX:
            self.draw()
            self.bits[wires[1]] ^= self.bits[wires[0]]
        else:
            raise Undecided(f"it has the gate {op.name}")

    def draw(self) -> None:
        if self.held < 0:
            return
        ones = self.pair[1] ** 2 + (0.5 - self.pair[1] ** 2) / len(self.bits)
        self.bits[self.held] = bits = self.rng.random(len(ones)) < ones
        chances = np.where(bits, ones, 1 - ones)
        self.amplitudes *= np.where(bits, self.pair[1], self.pair[0]) / np.sqrt(chances)
        self.log_chances += np.log(chances)
        self.held = -1
