"""Draws shots in bundles that share a trajectory, which gives their mean far sooner than single shots do."""

import numpy as np

from ...compiler.parallel import run_trials
from .terms import Terms
from .unravel import Unravelled

SHOTS = 16  # in a bundle

_FEWEST_BUNDLES, _MOST_BUNDLES = 128, 400
_USUAL_WORK, _MOST_WORK = 8 * 10**7, 5 * 10**8  # bundles times the ideal state's terms, summed over the steps
_PARTS = 4  # that can run side by side; a fixed number, so that the cores do not change the shots
_GROWTH, _LEAST_ROOM = 8, 2**12  # a trajectory's terms, against those of the ideal state
_SMALL = 0.03  # of the mean probability of the ideal state's terms: a term below this is dropped


def draw_bundles(circuit: Unravelled, most_terms: int, rng: np.random.Generator) -> np.ndarray | None:
    """Bits by bundle, shot and qubit. The larger the state, the fewer the bundles. None if it is too large.

    The first jumps are spread evenly over their distribution, and the bundles are in that order.
    """
    terms = _ideal_terms(circuit, most_terms)
    if max(terms) > most_terms or _FEWEST_BUNDLES * sum(terms) > _MOST_WORK:
        return None
    count = int(np.clip(_USUAL_WORK // sum(terms), _FEWEST_BUNDLES, _MOST_BUNDLES)) // _PARTS * _PARTS
    firsts = circuit.first_jumps((np.arange(count) + rng.random(count)) / count).reshape(-1, _PARTS).T
    tasks = zip(firsts, rng.spawn(_PARTS), strict=True)
    parts = run_trials(lambda task: _outcomes(circuit, max(terms), *task), tasks)
    outcomes = np.stack(parts, axis=1).reshape(count, SHOTS, -1)
    ones = np.array([readout.ones for readout in circuit.readouts])[np.arange(outcomes.shape[2]), outcomes]
    return (rng.random(ones.shape) < ones).astype(np.uint8)


def _ideal_terms(circuit: Unravelled, most: int) -> list[int]:
    """After each step, with no qubit measured, until they pass `most`."""
    state, counts = Terms(len(circuit.readouts), most), [1]
    for step in range(len(circuit.gates)):
        if state.run(circuit.gates, step, step + 1) > step:
            counts.append(state.count)
    return counts


def _outcomes(circuit: Unravelled, terms: int, firsts: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A bundle for each of these first jumps, before any is misread. The ideal state has at most `terms`."""
    gates, bras = circuit.gates, [readout.bras for readout in circuit.readouts]
    shared, own = Terms(len(bras), terms), Terms(len(bras), max(_LEAST_ROOM, _GROWTH * terms), _SMALL / terms)
    outcomes, reached = np.zeros((len(firsts), SHOTS, len(bras)), np.uint8), 0
    for bundle, first in enumerate(firsts):
        step = reached = shared.run(gates, reached, first)
        own.assign(shared.keys, shared.amplitudes)
        for jump in circuit.jumps_from(first, rng):
            own.run_pruned(gates, step, step := jump + 1)
            own.branch(gates.pairs[jump], circuit.jumps[jump], rng.random())
        own.run_pruned(gates, step, len(gates))
        outcomes[bundle] = own.shots(bras, SHOTS, rng)
    return outcomes
