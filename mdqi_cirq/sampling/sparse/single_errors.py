"""Shots that have met exactly one error each, which show what errors do far sooner than noisy shots would.

Errors are drawn evenly along the circuit, more often the more they change the state. Each is followed to
the end once, and that state gives several shots.
"""

from dataclasses import dataclass

import numpy as np

from .terms import Terms
from .unravel import Unravelled

_ERRORS_PER_EXPECTED, _FEWEST_ERRORS, _MOST_ERRORS = 120, 48, 320
_SHOTS_PER_ERROR, _SHOTS_FOR_READOUT = 16, 64
_GROWTH = 8  # of the terms after an error
_SMALL = 1e-2  # of the mean probability of the ideal state's terms: a term below this is dropped
_HARMLESS = 1e-6  # infidelity
_LEAST_DISTANCE = 0.3  # drawn more rarely, a slight error would weigh too much when it came


@dataclass(frozen=True, eq=False)
class SingleErrors:
    """An entry for each shot. A sum over them, weighted by the `rates`, stands for one over all errors."""

    bits: np.ndarray  # a column for each qubit
    rates: np.ndarray  # errors in a noisy shot that this one stands for
    draws: np.ndarray  # a number that shots share unless they are independent


def single_errors(circuit: Unravelled, most_terms: int, rng: np.random.Generator) -> SingleErrors | None:
    """None if the ideal state passes `most_terms` before any qubit is measured."""
    ideal = Terms(len(circuit.readouts), most_terms)
    densities = np.zeros((len(circuit.gates), 4, 4), complex)
    for step, (first, second) in enumerate(circuit.gates.pairs.tolist()):
        ideal.run(circuit.gates, step, step + 1)
        if ideal.count > most_terms:
            return None
        densities[step] = ideal.density(first, second)
    bras = [readout.ideal_bras for readout in circuit.readouts]
    clean = ideal.shots(bras, _SHOTS_FOR_READOUT, rng)
    bits, rates, draws = _misread(circuit, clean)
    errors = _drawn_errors(circuit, densities, rng)
    bits = np.vstack([bits, *_followed(circuit, errors, ideal, rng)])
    # A raised flag may decay while it waits to be read. Few second errors matter as much.
    lowered = np.array([readout.misreads[1] for readout in circuit.readouts]) * ~clean.any(axis=0)
    return SingleErrors(
        bits & (rng.random(bits.shape) >= lowered),
        np.concatenate(
            [rates, np.repeat([rate / _SHOTS_PER_ERROR for *_, rate in errors], _SHOTS_PER_ERROR)]
        ),
        np.concatenate([draws, _SHOTS_FOR_READOUT + np.repeat(np.arange(len(errors)), _SHOTS_PER_ERROR)]),
    )


def _misread(circuit: Unravelled, shots: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each of these ideal shots with each of its bits flipped, as the fields of `SingleErrors`."""
    count, width = shots.shape
    chances = np.array([readout.misreads for readout in circuit.readouts])[np.arange(width), shots]
    flipped = shots[:, None] ^ np.eye(width, dtype=np.uint8)
    return flipped.reshape(-1, width), chances.ravel() / count, np.repeat(np.arange(count), width)


def _drawn_errors(
    circuit: Unravelled, densities: np.ndarray, rng: np.random.Generator
) -> list[tuple[int, int, float]]:
    """In order: a step, one of its Kraus operators, and the errors in a shot that this draw stands for."""
    if not circuit.jumps:
        return []
    operators = np.array(circuit.jumps)
    images = operators @ densities[:, None]
    chances = (images * operators.conj()).sum(axis=(2, 3)).real.clip(1e-300)
    infidelities = 1 - abs(np.trace(images, axis1=2, axis2=3)) ** 2 / chances
    distances = np.sqrt(infidelities.clip(_LEAST_DISTANCE**2))
    totals = np.cumsum(chances * distances * (infidelities > _HARMLESS))
    count = int(np.clip(_ERRORS_PER_EXPECTED * totals[-1], _FEWEST_ERRORS, _MOST_ERRORS))
    stride = totals[-1] / count
    drawn = np.searchsorted(totals, (np.arange(count) + rng.random(count)) * stride)
    places = (divmod(index, operators.shape[1]) for index in drawn.tolist())
    return [(step, operator, stride / distances[step, operator]) for step, operator in places if stride]


def _followed(
    circuit: Unravelled, errors: list[tuple[int, int, float]], ideal: Terms, rng: np.random.Generator
) -> list[np.ndarray]:
    """The shots after each error, with an ideal readout. `ideal` is started again."""
    gates, bras = circuit.gates, [readout.ideal_bras for readout in circuit.readouts]
    room = max(ideal.most, _GROWTH * circuit.ideal_terms)
    state = Terms(len(bras), room, _SMALL / circuit.ideal_terms)
    ideal.reset()
    reached, shots = 0, []
    for step, operator, _ in errors:
        reached = ideal.run(gates, reached, step + 1)
        state.assign(ideal.keys, ideal.amplitudes)
        first, second = gates.pairs[step]
        state.apply(first, second, circuit.jumps[step][operator])
        state.run_pruned(gates, reached, len(gates))
        shots.append(state.shots(bras, _SHOTS_PER_ERROR, rng))
    return shots
