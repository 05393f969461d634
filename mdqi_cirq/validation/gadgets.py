"""Takes one path through each small subcircuit that interferes, with that path's true amplitude.

Such a *gadget* is simulated whole from the basis state that it is given, and one of its outputs is drawn at
random. A phase gradient is too wide for that. It keeps one random value g, and where a gadget would
change that to g', the amplitude is multiplied by the ratio of the gradient's own amplitudes. If the result
is the same for every g, the gadget leaves the gradient as it was.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ..compiler.dicke.draws import REFILL
from ..compiler.dicke.gradient import GRADIENT
from ..compiler.ir.circuit import Circuit, Gate, Op
from .checker import Undecided
from .reading import CircuitFault

_NEGLIGIBLE = 1e-13
_RESIDUE = 1e-6  # a smaller amplitude may be left by rounding, so no path seeks it out
# Path i draws in proportion to this power of the probability. Powers but 1 lead to rare counts and positions.
POWERS = np.array([1, 1, 1, 1, 0.25, 0.6, 1.5, 3])
_MOST_PATHS = 1 << 20
_HADAMARD = np.array([[1, 1], [1, -1]]) / math.sqrt(2)


@dataclass(frozen=True, eq=False)
class _Paths:
    """Each has a column of bits, an amplitude, and the input that it came from."""

    bits: np.ndarray
    amplitudes: np.ndarray
    sources: np.ndarray

    def merged(self) -> "_Paths":
        """In the order of their sources."""
        firsts, groups = _distinct(np.vstack([self.sources.astype(np.uint8), np.packbits(self.bits, axis=0)]))
        sums = np.bincount(groups, self.amplitudes.real) + 1j * np.bincount(groups, self.amplitudes.imag)
        kept = abs(sums) > _NEGLIGIBLE
        return _Paths(self.bits[:, firsts[kept]], sums[kept], self.sources[firsts[kept]])


class Walker:
    """A `Gadget` for `run_signed`. `logs` has the complex logarithm of each path's amplitude so far.

    With `random_flags`, a gadget that turns only one wire is not simulated, and that wire gets a random bit.
    A group's counter is then never filled.
    """

    def __init__(self, paths: int, rng: np.random.Generator, *, random_flags: bool = False) -> None:
        self._random_flags = random_flags
        self.logs = np.zeros(paths, complex)
        self._rng = rng
        self._gradient, self._phases = np.zeros(0, int), np.zeros(0)
        self._outputs = functools.lru_cache(maxsize=8)(self._simulate)

    def __call__(self, circuit: Circuit, inverted: bool, wires: np.ndarray, bits: np.ndarray) -> np.ndarray:
        if circuit.name == GRADIENT:
            return self._toggle_gradient(circuit, inverted, wires, bits)
        if self._random_flags and circuit.name == REFILL:
            return bits
        if self._random_flags and len(turned := _turned_wires(circuit)) == 1:
            bits[turned] = self._rng.integers(2, size=bits.shape[1], dtype=np.uint8)
            return bits
        firsts, sources = _distinct(np.packbits(bits, axis=0))
        held = np.isin(wires, self._gradient)
        phases = np.zeros(len(wires))
        phases[held] = self._phases[np.searchsorted(self._gradient, wires[held])]
        paths, totals = self._outputs(
            circuit, inverted, *(one.tobytes() for one in (bits[:, firsts], held, phases))
        )
        starts, stops = (np.searchsorted(paths.sources, sources, side) for side in ("left", "right"))
        if (starts == stops).any():
            raise CircuitFault(f"{circuit.name!r} does not leave the phase gradient as it was")
        rows = np.arange(len(sources)) % len(POWERS) * len(paths.sources)
        drawn = self._rng.uniform(totals[rows + starts], totals[rows + stops])
        chosen = np.clip(np.searchsorted(totals, drawn, "right") - 1 - rows, starts, stops - 1)
        self.logs += np.log(paths.amplitudes[chosen])
        return paths.bits[:, chosen]

    def _simulate(
        self, circuit: Circuit, inverted: bool, inputs: bytes, gradient: bytes, phases: bytes
    ) -> tuple[_Paths, np.ndarray]:
        """The outputs of each input, and the running sum of their odds under each of the `POWERS` in turn."""
        given, held = (
            np.frombuffer(inputs, np.uint8).reshape(circuit.width, -1),
            np.frombuffer(gradient, bool),
        )
        paths = simulate(circuit, inverted, given)
        if held.any():
            before = given[held][:, paths.sources]
            turns = np.frombuffer(phases)[held] @ (before - paths.bits[held].astype(float))
            paths.bits[held] = before
            paths = _Paths(paths.bits, paths.amplitudes * np.exp(1j * turns), paths.sources).merged()
        sizes = abs(paths.amplitudes)
        odds = np.where(sizes > _RESIDUE, sizes, 0) ** (2 * POWERS[:, None])
        totals = np.array([np.bincount(paths.sources, row)[paths.sources] for row in odds])
        return paths, np.append(0, np.cumsum(odds / np.maximum(totals, np.finfo(float).tiny)))

    def _toggle_gradient(
        self, circuit: Circuit, inverted: bool, wires: np.ndarray, bits: np.ndarray
    ) -> np.ndarray:
        phases = _gradient_phases(circuit)
        if not inverted and not bits.any():
            self._gradient, self._phases = wires.copy(), phases
            return self._rng.integers(2, size=bits.shape, dtype=np.uint8)
        if (
            not inverted
            or not np.array_equal(wires, self._gradient)
            or not np.array_equal(phases, self._phases)
        ):
            raise CircuitFault("the phase gradient is not undone as it was made")
        self._gradient, self._phases = np.zeros(0, int), np.zeros(0)
        return np.zeros_like(bits)


def simulate(circuit: Circuit, inverted: bool, inputs: np.ndarray) -> _Paths:
    """Every output of each of at most 256 basis states, which are the columns of `inputs`."""
    paths = _Paths(inputs.copy(), np.ones(inputs.shape[1], complex), np.arange(inputs.shape[1]))
    for op, wires, angle in _gates(circuit, inverted):
        bits = paths.bits
        if op == Op.CX:
            bits[wires[1]] ^= bits[wires[0]]
        elif op in (Op.CCX, Op.AND, Op.UNAND):
            was_set = op == Op.AND and bits[wires[2]].any()
            bits[wires[2]] ^= bits[wires[0]] & bits[wires[1]]
            if was_set or (op == Op.UNAND and bits[wires[2]].any()):
                raise CircuitFault(f"an {op.name} in {circuit.name!r} breaks its promise")
        elif op == Op.X:
            bits[wires[0]] ^= 1
        elif op in (Op.Z, Op.CZ):
            paths.amplitudes[(bits[wires[0]] & bits[wires[-1]]) == 1] *= -1
        elif op == Op.RZ:
            paths.amplitudes[:] *= np.exp(1j * angle * (bits[wires[0]] - 0.5))
        else:
            paths = _branched(paths, wires[0], _matrix(op, angle))
    return paths.merged()


@functools.lru_cache(maxsize=8)
def _gates(circuit: Circuit, inverted: bool) -> list[Gate]:
    return list(circuit.gates(inverted))


@functools.lru_cache(maxsize=8)
def _turned_wires(circuit: Circuit) -> list[int]:
    return list({wires[0] for op, wires, _ in _gates(circuit, False) if op in (Op.H, Op.RY)})


def _matrix(op: Op, angle: float) -> np.ndarray:
    cosine, sine = math.cos(angle / 2), math.sin(angle / 2)
    matrices = {
        Op.H: _HADAMARD,
        Op.RY: [[cosine, -sine], [sine, cosine]],
        Op.RZ: np.diag([cosine - 1j * sine, cosine + 1j * sine]),
    }
    if op not in matrices:
        raise Undecided(f"a subcircuit that interferes also has the gate {op.name}")
    return np.asarray(matrices[op])


def _branched(paths: _Paths, wire: int, matrix: np.ndarray) -> _Paths:
    if (count := len(paths.sources)) > _MOST_PATHS:
        raise Undecided("a subcircuit interferes on too many paths")
    bits = np.tile(paths.bits, 2)
    bits[wire] = np.arange(2 * count) >= count
    return _Paths(
        bits, (matrix[:, paths.bits[wire]] * paths.amplitudes).ravel(), np.tile(paths.sources, 2)
    ).merged()


def _distinct(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of a table of bytes: one column of each kind, in order, and the kind of each column."""
    order = np.lexsort(table[::-1])
    is_new = np.append(True, np.diff(table[:, order], axis=1).any(axis=0))
    kinds = np.empty(len(order), int)
    kinds[order] = np.cumsum(is_new) - 1
    return order[is_new], kinds


def _gradient_phases(circuit: Circuit) -> np.ndarray:
    """For each wire, the phase of 1 against 0. The state must be a product, with equal magnitudes."""
    states = np.tile([1 + 0j, 0], (circuit.width, 1))
    for op, wires, angle in circuit.gates():
        states[wires[0]] = _matrix(op, angle) @ states[wires[0]]
    if not np.allclose(abs(states), math.sqrt(0.5), 0, _NEGLIGIBLE):
        raise CircuitFault("the phase gradient is not uniform")
    return np.angle(states[:, 1] / states[:, 0])
