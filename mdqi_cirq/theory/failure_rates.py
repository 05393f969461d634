"""How often a decoder fails on each layer, and the bound that the paper's theorem draws from that.

The paper's two effective rates on the step from layer j to j + e_t count each failing error once for each
of its clear, or set, positions in block t. All errors of a layer have equally many, so they are γ_j and
γ_(j + e_t) themselves. A step's effective rate here is their mean.
"""

import numpy as np

from ..compiler.parallel import run_trials
from ..compiler.program import Program
from ..report_schema import FailureRates
from .accepted import accepted_by, all_errors, can_enumerate, value_shares
from .constraints import Constraints
from .figures import EXACT, LOWER_BOUND, SAMPLED, Figure, sampled_rate, unknown
from .layers import layer_count, layer_keys, layer_steps, list_layers
from .states import State, counts_of, errors_in

_MOST_SAMPLED, _SAMPLES_EACH = 32, 256
_CORNERS = 4
_MOST_LISTED = 64


def failure_rates(constraints: Constraints, program: Program, state: State) -> FailureRates:
    """The rates' part of the report's `failures`."""
    whole = layer_count(state.blocks.sizes.tolist(), program.degree)
    if can_enumerate(program.code, program.degree):
        layers, rates = _enumerated(constraints, program)
    else:
        layers, rates = _sampled(program, state)
    uppers, lowers, blocks = layer_steps(layers)
    steps = [_mean(rates[upper], rates[lower]) for upper, lower in zip(uppers, lowers, strict=True)]
    note = "" if len(layers) == whole else f"from {len(layers)} of the {whole:,.6g} layers"
    worst, worst_step = _largest(rates, note), _largest(steps or [Figure(0.0)], note)
    is_binary = program.code.field.is_binary
    bound = _theorem(state, worst, worst_step) if is_binary else unknown("the theorem is for F_2")
    return {
        "rates": [{"layer": layers[at].tolist(), **rates[at].plain()} for at in _shown(rates)],
        "effective_rates": [
            {"layer": layers[lowers[at]].tolist(), "block": int(blocks[at]), **steps[at].plain()}
            for at in _shown(steps)
        ],
        "largest_rate": worst.plain(),
        "largest_effective_rate": worst_step.plain(),
        "bound": bound.plain(),
    }


def _shown(rates: list[Figure]) -> list[int]:
    return sorted(sorted(range(len(rates)), key=lambda at: -rates[at].ends[1])[:_MOST_LISTED])


def _mean(first: Figure, second: Figure) -> Figure:
    low, high = np.mean([first.ends, second.ends], axis=0)
    return Figure(((first.value or 0) + (second.value or 0)) / 2, first.kind, first.interval and (low, high))


def _largest(rates: list[Figure], note: str) -> Figure:
    low, high = np.max([rate.ends for rate in rates], axis=0)
    return Figure(
        max(rate.value or 0 for rate in rates), rates[0].kind, rates[0].interval and (low, high), note
    )


def _theorem(state: State, worst: Figure, worst_step: Figure) -> Figure:
    """A lower bound on the average, over random targets, of the objective after postselection."""
    if state.has_signs:
        return unknown("the theorem needs amplitudes of one sign")
    if worst.ends[1] == 1:
        return unknown("the decoder may fail on all of some layer, so the theorem says nothing")

    def bound(rate: float, effective: float) -> float:
        return state.formula - 2 * effective / (1 - rate) * float(
            state.blocks.weights @ (state.blocks.sizes + 1)
        )

    value = bound(worst.value or 0, worst_step.value or 0)
    if worst.kind == EXACT:
        return Figure(value, LOWER_BOUND)
    high, low = map(bound, worst.ends, worst_step.ends)
    return Figure(value, SAMPLED, (low, high), f"an estimate of a lower bound {worst.note}".strip())


def _enumerated(constraints: Constraints, program: Program) -> tuple[np.ndarray, list[Figure]]:
    assert program.fallible is not None
    right = accepted_by(program.fallible, constraints, program.degree).found
    errors = all_errors(program.code, program.degree)
    counts, shares = counts_of(errors > 0, constraints.block_of), value_shares(constraints, errors)
    _, firsts, layer_of = np.unique(layer_keys(counts), return_index=True, return_inverse=True)
    rates, order = np.bincount(layer_of, ~right * shares) / np.bincount(layer_of, shares), np.argsort(firsts)
    return counts[firsts[order]], list(map(Figure, rates[order].tolist()))


def _sampled(program: Program, state: State) -> tuple[np.ndarray, list[Figure]]:
    rng, decoder = np.random.default_rng(1), program.fallible
    assert decoder is not None

    def rate(task: tuple[np.ndarray, np.random.Generator]) -> Figure:
        errors = errors_in(np.tile(task[0], (_SAMPLES_EACH, 1)), state.block_of, task[1])
        return sampled_rate(
            int((~decoder.corrects(program.code, program.degree, errors.T)).sum()), _SAMPLES_EACH
        )

    layers = _layers_to_sample(state, program.degree, rng)
    return layers, run_trials(rate, zip(layers, rng.spawn(len(layers)), strict=True))


def _layers_to_sample(state: State, degree: int, rng: np.random.Generator) -> np.ndarray:
    """All if they are few. Else the likeliest, some that fill one block first, and the layer under each."""
    sizes = state.blocks.sizes
    if layer_count(sizes.tolist(), degree) <= _MOST_SAMPLED:
        return list_layers(sizes.tolist(), degree)
    drawn, often = np.unique(
        counts_of(state.draw(_SAMPLES_EACH, rng), state.block_of), axis=0, return_counts=True
    )
    shifts = np.unique(np.linspace(0, len(sizes) - 1, _CORNERS).astype(int))
    corners = [
        np.roll(np.diff(np.minimum(np.roll(sizes, -shift).cumsum(), degree), prepend=0), shift)
        for shift in shifts
    ]
    uppers = np.vstack(
        [drawn[np.argsort(-often, kind="stable")[: _MOST_SAMPLED // 2 - len(corners)]], *corners]
    )
    lowers = uppers.copy()
    lowers[np.arange(len(uppers)), uppers.argmax(axis=1)] -= uppers.any(axis=1)
    return np.unique(np.vstack([uppers, lowers]), axis=0)
