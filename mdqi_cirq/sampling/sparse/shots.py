"""Draws a trajectory of an unravelled circuit for each shot."""

import bisect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .terms import Terms
from .unravel import Unravelled

_GROWTH, _LEAST_ROOM, _MOST_ROOM = 16, 2**16, 2**21  # a shot's terms, against those of the ideal state
_SMALL = 1e-3  # of the mean probability of the ideal state's terms: a term below this is dropped
_BATCH = 25  # shots
_FEW_TERMS = 64  # up to here, finished qubits wait to be measured together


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
    firsts = circuit.first_jumps(rng.random(shots))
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
    """Runs on from this step. Qubits are measured once their last gates are done, which merges terms."""
    jumps = circuit.jumps_from(first_jump, rng)
    ends = [readout.step for readout in circuit.readouts]
    bras, waiting = (
        [readout.bras for readout in circuit.readouts],
        sorted(range(len(ends)), key=ends.__getitem__),
    )
    outcomes = np.zeros(len(ends), np.uint8)
    for stop in sorted({*(jump + 1 for jump in jumps), *ends}):
        while step < stop or state.count > state.most:
            state.cut(rng)
            step = state.run(circuit.gates, step, stop)
        if stop - 1 in jumps:
            state.branch(circuit.gates.pairs[stop - 1], circuit.jumps[stop - 1], rng.random())
            state.cut(rng)
        if state.count > _FEW_TERMS or stop == len(circuit.gates):
            finished = bisect.bisect_right(waiting, stop, key=ends.__getitem__)
            qubits, waiting = waiting[:finished], waiting[finished:]
            if qubits:
                outcomes[qubits] = state.measure(qubits, bras, rng)
    ones = np.array([readout.ones for readout in circuit.readouts])[np.arange(len(ends)), outcomes]
    return rng.random(len(ends)) < ones
