"""Follows random paths through the Dicke stage, and compares each one's amplitude with the definition's.

One wire at a time is held in superposition, until a gate changes another wire. It is then drawn by the Born
rule, or about once on each path by a fair coin, so that unlikely branches are met too. A weight on the path
makes up for that. Other paths, the *probes*, go for counts that are far too unlikely for a weight, and are
judged one at a time.

Two paths to one output would interfere, but if every path has its output's target amplitude there are no
such two: the output would get a multiple of that amplitude, and the state a norm above 1.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ...compiler.ir.circuit import BACKWARDS, Circuit, Op
from ...compiler.kernels import inlined, kernel
from ..checker import Undecided
from ..polynomials import LayeredPolynomial, TiltedPolynomial
from ..reading import CircuitFault
from .layout import gate_count

_FEWEST_PATHS, _MOST_PATHS = 64, 2048
_WORK = 1_000_000_000  # gates times paths
_MOST_GATES = 100_000_000
_DISTANCE = 1e-5  # the compiler may take a simpler state that is within 1.5e-6 of the target
_RESIDUE = 1e-8  # a smaller probability may be left by rounding, so no path seeks it out
_MOST_TOPS = 256  # wires that are tried as the top of a counter
_COIN, _BORN, _WEIGHTED = 2, 3, 4  # how a path draws a wire, if it wishes for neither 0 nor 1
_FOLLOWED = (Op.X, Op.Z, Op.RY, Op.CX, Op.CZ, Op.CCX, Op.AND, Op.UNAND)
_X, _Z, _RY, _CX, _CZ, _CCX, _AND, _UNAND = map(int, _FOLLOWED)


def check_dicke(
    stage: Circuit,
    marks: np.ndarray,
    degree: int,
    polynomial: LayeredPolynomial | TiltedPolynomial,
    rng: np.random.Generator,
) -> int:
    """`marks` has the wire of each constraint. Returns the number of paths."""
    if (gates := gate_count(stage)) > _MOST_GATES:
        raise Undecided(f"it has {gates:,} gates")
    width = max(stage.width, marks.max() + 1)
    paths = int(np.clip(_WORK // (gates + 16 * width), _FEWEST_PATHS, _MOST_PATHS))
    weighted = paths // 2
    blocks = polynomial.block_of if isinstance(polynomial, LayeredPolynomial) else np.zeros_like(marks)
    probes = _probes(stage, marks, blocks, paths - weighted, rng)
    wishes = np.hstack([np.full((width, weighted), _WEIGHTED, np.int8), probes])
    bits, logs, weights = _follow(stage, wishes, 1 / (1 + len(marks)), rng)
    if (left := np.delete(bits, marks, axis=0).any(axis=0)).any():
        raise CircuitFault(f"{left.sum()} of {paths} paths leave other wires set")
    if (heavy := bits.sum(axis=0) > degree).any():
        raise CircuitFault(f"{heavy.sum()} of {paths} paths mark more than {degree} positions")
    _compare(polynomial, list(map(np.flatnonzero, bits[marks].T)), logs, weights[:weighted])
    return paths


def _compare(
    polynomial: LayeredPolynomial | TiltedPolynomial,
    ends: list[np.ndarray],
    logs: np.ndarray,
    weights: np.ndarray,
) -> None:
    """The paths that have weights come first. A probe is judged as if its whole layer had its error."""
    weighted = len(weights)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        wanted = np.array(list(map(polynomial.log_coefficient, ends)))
        ratios = np.exp(wanted - logs)[:weighted]
        sign = np.copysign(1, weights @ ratios.real)
        distance = np.sqrt(np.mean(weights * abs(ratios - sign) ** 2))
        shares = np.array(list(map(polynomial.log_share, ends[weighted:])))
        errors = abs(np.exp(wanted[weighted:] - shares) - sign * np.exp(logs[weighted:] - shares))
    if not distance <= _DISTANCE:
        raise CircuitFault(f"on {weighted} paths, the state is {distance:.1e} from the definition's")
    if (wrong := errors > _DISTANCE).any():
        raise CircuitFault(f"{wrong.sum()} of {len(errors)} unlikely paths have the wrong amplitude")


def _probes(
    stage: Circuit, marks: np.ndarray, blocks: np.ndarray, paths: int, rng: np.random.Generator
) -> np.ndarray:
    """A row of wishes for each wire. Wires past the last mark hold counts.

    Half of the probes draw the counts by fair coins, and put their marks off, or hurry them, until a random
    wire. The others mark all that they can from one wire on, and nothing before it. Each has the highest
    count that the wire's block can have, so together they take every count down at every wire.
    """
    counted = int(marks.max()) + 1
    wires = np.arange(max(stage.width, counted))[:, None]
    delays = rng.integers(counted, size=paths)
    # A 0 puts a mark off where there are counters, and a 1 does on a ladder.
    wishes = np.where(wires >= counted, _COIN, np.where(wires < delays, delays % 2, _BORN)).astype(np.int8)
    if stage.width > counted:
        starts = np.resize(rng.permutation(len(marks)), paths // 2)
        tops = _top_wires(stage, marks, blocks, rng)[starts]
        wishes[:, : len(starts)] = (marks[starts] <= wires) & (wires <= tops)
    return wishes


def _top_wires(stage: Circuit, marks: np.ndarray, blocks: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """For each mark, the top wire of its block's counter, found by trying each wire that holds a count.

    Counts are prepared from the top wire down. So the path that wishes for 0s above that wire, and for 1s
    from there, marks the most of the block.
    """
    tops = np.arange(marks.max() + 1, stage.width)[:_MOST_TOPS]
    bits = _follow(stage, (np.arange(stage.width)[:, None] <= tops).astype(np.int8), 0.0, rng)[0]
    marked = np.eye(blocks.max() + 1)[blocks].T @ bits[marks]
    return np.asarray(tops[marked.argmax(axis=1)][blocks])


def _follow(
    stage: Circuit, wishes: np.ndarray, coin_rate: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A column of bits for each path, the complex logarithm of its amplitude, and its weight."""
    width, paths = wishes.shape
    # One more wire is always set, and stands for the controls that a gate lacks.
    bits = np.zeros((width + 1, paths), np.uint8)
    bits[-1] = 1
    logs, negative, weights = np.zeros(paths), np.zeros(paths, np.uint8), np.ones(paths)
    walked = bits, np.zeros((2, paths)), logs, negative, weights
    drawing = wishes, coin_rate, rng
    # A last X, on that wire, draws the wire that is still held.
    ending = np.array([_X], np.uint8), np.array([[width, -1, -1]]), np.zeros(1)
    held = -1
    for gates in itertools.chain(_pieces(stage, np.arange(stage.width), inverted=False), [ending]):
        held, is_broken = _walk(*gates, held, *walked, *drawing)
        if is_broken:
            raise CircuitFault("an AND or its uncomputation breaks its promise")
    return bits[:-1], logs + 1j * np.pi * negative, weights


def _pieces(
    circuit: Circuit, outer: np.ndarray, *, inverted: bool
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """The gates between calls, as arrays of ops, wires and angles. Wires are padded with -1."""
    order = slice(None, None, -1 if inverted else 1)
    ops, wires, angles = circuit.ops[order], circuit.wires[order], circuit.angles[order]
    if other := set(np.unique(ops).tolist()) - {Op.CALL, *_FOLLOWED}:
        raise Undecided(f"it has the gate {Op(min(other)).name}")
    if inverted:
        ops = BACKWARDS[ops]
        angles = -angles
    start = 0
    for stop in [*np.flatnonzero(ops == Op.CALL).tolist(), len(ops)]:
        if start < stop:
            placed = np.append(outer, -1)[wires[start:stop]]
            yield ops[start:stop].astype(np.uint8), placed, angles[start:stop].copy()
        if stop < len(ops):
            for callee, inner, backwards in circuit.calls[wires[stop, 0]].uses(inverted):
                yield from _pieces(callee, outer[inner], inverted=backwards)
        start = stop + 1


@inlined
def _chance(born: float, wish: int, coin_rate: float) -> float:
    """That a path draws 1. A wish of 0 or 1 is for that value."""
    if wish == _BORN or not _RESIDUE < born < 1 - _RESIDUE:
        return born
    if wish == _WEIGHTED:
        return born + coin_rate * (0.5 - born)
    return 0.5 if wish == _COIN else float(wish)


@kernel
def _walk(
    ops: np.ndarray,
    wires: np.ndarray,
    angles: np.ndarray,
    held: int,
    bits: np.ndarray,
    pair: np.ndarray,
    logs: np.ndarray,
    negative: np.ndarray,
    weights: np.ndarray,
    wishes: np.ndarray,
    coin_rate: float,
    rng: np.random.Generator,
) -> tuple[int, bool]:
    """`pair` has the amplitudes of 0 and 1 on the wire `held`, which is -1 if there is none.

    Returns the wire held afterwards, and whether a gate broke its promise.
    """
    paths = len(logs)
    for gate in range(len(ops)):
        op, first, second, target = ops[gate], wires[gate, 0], wires[gate, 1], wires[gate, 2]
        if op in (_Z, _CZ):
            if held >= 0 and (first == held or second == held):
                control = first + second - held
                for path in range(paths):
                    pair[1, path] *= 1.0 - 2.0 * bits[control, path]
            else:
                for path in range(paths):
                    negative[path] ^= bits[first, path] & bits[second, path]
            continue
        if op == _CX:
            target, second = second, -1
        elif op in (_X, _RY):
            target, first = first, -1
        if held >= 0 and (target != held or op >= _CCX):
            for path in range(paths):
                chance = _chance(pair[1, path] ** 2, wishes[held, path], coin_rate)
                bit = 1 if rng.random() < chance else 0
                weights[path] *= pair[bit, path] ** 2 / (chance if bit else 1 - chance)
                bits[held, path] = bit
                logs[path] += math.log(abs(pair[bit, path]))
                negative[path] ^= 1 if pair[bit, path] < 0 else 0
            held = -1
        if op == _RY:
            if held < 0:
                held = target
                for path in range(paths):
                    pair[0, path], pair[1, path] = 1.0 - bits[held, path], bits[held, path]
            cosine, sine = math.cos(angles[gate] / 2), math.sin(angles[gate] / 2)
            for path in range(paths):
                low, high = pair[0, path], pair[1, path]
                pair[0, path], pair[1, path] = cosine * low - sine * high, sine * low + cosine * high
        elif held >= 0:
            for path in range(paths):
                low, high, flips = pair[0, path], pair[1, path], bits[first, path]
                pair[0, path], pair[1, path] = high if flips else low, low if flips else high
        else:
            for path in range(paths):
                before = bits[target, path]
                bits[target, path] ^= bits[first, path] & bits[second, path]
                if (op == _AND and before) or (op == _UNAND and bits[target, path]):
                    return held, True
    return held, False
