"""Draws a trajectory of an unravelled circuit for each shot."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .terms import Terms
from .unravel import Unravelled

_GROWTH, _LEAST_ROOM, _MOST_ROOM = 16, 2**16, 2**21  # a shot's terms, against those of the ideal state
_SMALL = 1e-3  # of the mean probability of the ideal state's terms: a term below this is dropped
_BATCH = 25  # shots
_JUMP = -1  # in place of a qubit to measure, and sorted before those


@dataclass(frozen=True, eq=False)
class Drawn:
    """A row or an entry for each shot."""

    bits: np.ndarray  # a column for each qubit
    dropped: np.ndarray  # the probability in the small terms that were dropped
    cut: np.ndarray  # whether the terms outgrew their room, so that a qubit was measured too soon


def draw_shots(
    circuit: Unravelled, shots: int, rng: np.random.Generator, progress: Callable[[int], None]
) -> Drawn:
    """`progress` is told how many shots are done.

    Shots share the ideal state up to their first jump. It is run once for each batch, whose shots are
    taken in the order of that jump.
    """
    width = len(circuit.readouts)
    room = int(np.clip(_GROWTH * circuit.ideal_terms, _LEAST_ROOM, _MOST_ROOM))
    shared = Terms(width, min(room, 2 * circuit.ideal_terms))
    own = Terms(width, room, _SMALL / circuit.ideal_terms if circuit.is_noisy else shared.least)
    drawn = Drawn(np.zeros((shots, width), np.uint8), np.zeros(shots), np.zeros(shots, bool))
    firsts = np.searchsorted(1 - np.cumprod(1 - circuit.jump_chances), rng.random(shots), "right")
    for start in range(0, shots, _BATCH):
        shared.reset()
        step = 0
        for done, shot in enumerate(start + np.argsort(firsts[start : start + _BATCH], kind="stable"), start):
            progress(done)
            step = shared.run(circuit.gates, step, firsts[shot])
            own.reset()
            own.assign(shared.keys, shared.amplitudes)
            drawn.bits[shot] = _finish(circuit, own, step, firsts[shot], rng)
            drawn.dropped[shot], drawn.cut[shot] = max(0, 1 - own.kept), own.was_cut
    return drawn


def _finish(
    circuit: Unravelled, state: Terms, step: int, first_jump: int, rng: np.random.Generator
) -> np.ndarray:
    """Runs on from this step. A qubit is measured as soon as its last gate is done, which merges terms."""
    jumps = rng.random(len(circuit.gates)) < circuit.jump_chances
    jumps[:first_jump] = False
    jumps[first_jump : first_jump + 1] = True
    stops = [(jump + 1, _JUMP) for jump in np.flatnonzero(jumps).tolist()]
    stops += [(readout.step, qubit) for qubit, readout in enumerate(circuit.readouts)]
    bits = np.zeros(len(circuit.readouts), np.uint8)
    for stop, qubit in sorted(stops):
        while step < stop or state.count > state.most:
            state.cut(rng)
            step = state.run(circuit.gates, step, stop)
        if qubit == _JUMP:
            first, second = circuit.gates.pairs[stop - 1]
            state.branch(first, second, circuit.jumps[stop - 1], rng.random())
        else:
            readout = circuit.readouts[qubit]
            bits[qubit] = rng.random() < readout.ones[state.measure(qubit, readout.projections, rng.random())]
    return bits
