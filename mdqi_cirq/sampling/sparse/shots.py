"""Draws a trajectory of an unravelled circuit for each shot."""

import bisect
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from ...compiler.parallel import core_count
from .terms import Terms
from .unravel import Unravelled

_GROWTH, _LEAST_ROOM, _MOST_ROOM = 16, 2**16, 2**21  # a shot's terms, against those of the ideal state
_MANY_TERMS = 2**12
# A term is dropped below this share of the mean probability of the ideal state's terms.
_SMALL, _SMALL_AMONG_MANY = 1e-3, 2e-2
_MOST_THREADS = 8  # each has a state of its own
_SECONDS_BETWEEN = 0.5  # two reports of progress
_BATCH = 50  # shots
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
    """`progress` is told how many shots are done. The number of cores does not change them."""
    drawn = Drawn(np.zeros((shots, len(circuit.readouts)), np.uint8), np.zeros(shots), np.zeros(shots, bool))
    batches = [range(start, min(start + _BATCH, shots)) for start in range(0, shots, _BATCH)]
    done, stopped = list[int](), threading.Event()

    def run(batch: range, own_rng: np.random.Generator) -> None:
        for shot in _draw_batch(circuit, batch, own_rng, drawn):
            done.append(shot)
            if stopped.is_set():
                break

    # Threads help only where the kernels take the time, as Python runs one at a time.
    pool = ThreadPoolExecutor(min(core_count(), _MOST_THREADS) if circuit.ideal_terms > _MANY_TERMS else 1)
    try:
        for future in [
            pool.submit(run, *task) for task in zip(batches, rng.spawn(len(batches)), strict=True)
        ]:
            progress(len(done))
            while wait([future], _SECONDS_BETWEEN).not_done:
                progress(len(done))
            future.result()
    finally:
        stopped.set()  # Ctrl-C must not wait for the rest
        pool.shutdown(cancel_futures=True)
    return drawn


def _draw_batch(circuit: Unravelled, batch: range, rng: np.random.Generator, drawn: Drawn) -> Iterator[int]:
    """Fills these rows of `drawn`, and yields each in turn.

    Shots share the ideal state up to their first jump, so they are taken in the order of that jump.
    """
    width, terms = len(circuit.readouts), circuit.ideal_terms
    room = int(np.clip(_GROWTH * terms, _LEAST_ROOM, _MOST_ROOM))
    shared = Terms(width, min(room, 2 * terms))
    small = _SMALL_AMONG_MANY if terms > _MANY_TERMS else _SMALL
    own = Terms(width, room, small / terms if circuit.is_noisy else shared.least)
    step = 0
    for first, shot in sorted(zip(circuit.first_jumps(rng.random(len(batch))).tolist(), batch, strict=True)):
        step = shared.run(circuit.gates, step, first)
        own.reset()
        own.assign(shared.keys, shared.amplitudes)
        drawn.bits[shot] = _finish(circuit, own, step, first, rng)
        drawn.dropped[shot], drawn.cut[shot] = max(0, 1 - own.kept), own.was_cut
        yield shot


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
