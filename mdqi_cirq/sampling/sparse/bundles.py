"""Draws shots in bundles that share a trajectory, which gives their mean far sooner than single shots do."""

import numpy as np

from .terms import Terms
from .unravel import Unravelled

_SHOTS = 16  # in a bundle
_GROWTH = 8  # of the terms, after errors
_SMALL = 1e-2  # of the mean probability of the ideal state's terms: a term below this is dropped


def draw_bundles(
    circuit: Unravelled, count: int, most_terms: int, rng: np.random.Generator
) -> np.ndarray | None:
    """Bits by bundle, shot and qubit. None if the ideal state passes `most_terms` with no qubit measured.

    The first jumps are spread evenly over their distribution, and the bundles are in that order.
    """
    gates, width = circuit.gates, len(circuit.readouts)
    shared = Terms(width, most_terms)
    if shared.run(gates, 0, len(gates)) < len(gates) or shared.count > most_terms:
        return None
    own = Terms(width, max(most_terms, _GROWTH * circuit.ideal_terms), _SMALL / circuit.ideal_terms)
    bras, outcomes = (
        [readout.bras for readout in circuit.readouts],
        np.zeros((count, _SHOTS, width), np.uint8),
    )
    shared.reset()
    reached = 0
    for bundle, first in enumerate(circuit.first_jumps((np.arange(count) + rng.random(count)) / count)):
        step = reached = shared.run(gates, reached, first)
        own.assign(shared.keys, shared.amplitudes)
        for jump in circuit.jumps_from(first, rng):
            own.run_pruned(gates, step, step := jump + 1)
            own.branch(gates.pairs[jump], circuit.jumps[jump], rng.random())
        own.run_pruned(gates, step, len(gates))
        outcomes[bundle] = own.shots(bras, _SHOTS, rng)
    ones = np.array([readout.ones for readout in circuit.readouts])[np.arange(width), outcomes]
    return (rng.random(ones.shape) < ones).astype(np.uint8)
