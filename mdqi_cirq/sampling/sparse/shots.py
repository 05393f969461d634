"""Draws a trajectory of an unravelled circuit for each shot."""

from collections.abc import Callable

import numpy as np

from .terms import Terms
from .unravel import Unravelled

_GROWTH, _LEAST_ROOM, _MOST_ROOM = 16, 2**15, 2**21  # a shot's terms, against those of the ideal state
_SMALL = float(__import__('os').environ.get('SM',1e-3))
_BATCH = 25  # shots
_JUMP = -1  # in place of a qubit to measure, and sorted before those


def draw_shots(
    circuit: Unravelled, shots: int, rng: np.random.Generator, progress: Callable[[int], None]
) -> tuple[np.ndarray, np.ndarray]:
    """Each shot's bit for every qubit, and whether the shot was cut. `progress` is told how many are done.

    All shots share the ideal state up to their first jump. That is run once for each batch, in which the
    shots are taken in the order of that jump.
    """
    width = len(circuit.readouts)
    room = int(np.clip(_GROWTH * circuit.ideal_terms, _LEAST_ROOM, _MOST_ROOM))
    shared, own = Terms(width, 2 * circuit.ideal_terms), Terms(width, room, _SMALL / circuit.ideal_terms)
    bits, cut = np.zeros((shots, width), np.uint8), np.zeros(shots, bool)
    firsts = np.searchsorted(1 - np.cumprod(1 - circuit.jump_chances), rng.random(shots), "right")
    for start in range(0, shots, _BATCH):
        progress(start)
        shared.assign(np.zeros((1, 1), np.uint64), np.ones(1))
        step = 0
        for shot in start + np.argsort(firsts[start : start + _BATCH], kind="stable"):
            step = shared.run(circuit.gates, step, firsts[shot])
            own.kept = 1.0
            own.assign(shared.keys, shared.amplitudes)
            bits[shot], cut[shot] = _finish(circuit, own, step, firsts[shot], rng)
            D.append(1-own.kept)
    print('dropped',np.mean(D));D.clear()
    return bits, cut
D=[]


def _finish(
    circuit: Unravelled, state: Terms, step: int, first_jump: int, rng: np.random.Generator
) -> tuple[np.ndarray, bool]:
    """Runs on from this step. A qubit is measured as soon as its last gate is done, which merges terms."""
    jumps = rng.random(len(circuit.gates)) < circuit.jump_chances
    jumps[:first_jump] = False
    jumps[first_jump : first_jump + 1] = True
    stops = [(jump + 1, _JUMP) for jump in np.flatnonzero(jumps).tolist()]
    stops += [(readout.step, qubit) for qubit, readout in enumerate(circuit.readouts)]
    bits, cut = np.zeros(len(circuit.readouts), np.uint8), False
    for stop, qubit in sorted(stops):
        while step < stop or state.count > state.most:
            if state.count > state.most:
                state.cut(rng)
                cut = True
            step = state.run(circuit.gates, step, stop)
        if qubit == _JUMP:
            state.branch(*circuit.gates.pairs[stop - 1], circuit.jumps[stop - 1], rng.random())
        else:
            readout = circuit.readouts[qubit]
            bits[qubit] = rng.random() < readout.ones[state.measure(qubit, readout.projections, rng.random())]
    return bits, cut
