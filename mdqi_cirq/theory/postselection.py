"""The shots that are left when a decoder may fail (section 5 of the paper)."""

from dataclasses import dataclass

import numpy as np

from ..compiler.codes.code import Code
from ..compiler.decoders.base import BaseDecoder
from .accepted import Accepted, accepted_by, can_enumerate
from .constraints import Constraints
from .figures import AVERAGE, SAMPLED, Figure, sampled_mean, sampled_rate, unknown
from .states import State, counts_of

LEAST_ACCEPTANCE = 0.1  # postselection can raise the score without end, on ever fewer shots
SAMPLES = 2048
_BITS_AT_ONCE = 1 << 22
_FEWEST_ACCEPTED = 10
_UNSEEN = 3.7  # events that can be expected, at the end of a 95% interval, where none was seen


@dataclass(frozen=True, eq=False)
class Postselection:
    """`expectation` is for the program's own targets if the errors are few, and else it is `average`."""

    acceptance: Figure
    expectation: Figure
    average: Figure  # over uniformly random targets


def postselect(
    constraints: Constraints, degree: int, decoder: BaseDecoder, state: State, seed: int
) -> Postselection:
    if can_enumerate(constraints.code, degree):
        return _enumerated(accepted_by(decoder, constraints, degree), state)
    return _sampled(constraints.code, degree, decoder, state, np.random.default_rng(seed))


def _enumerated(accepted: Accepted, state: State) -> Postselection:
    amplitudes = state.of_errors(accepted.counts)
    if not (acceptance := float(amplitudes**2 @ accepted.shares)):
        return Postselection(Figure(0.0), *[unknown("no shot is accepted")] * 2)
    own, average = (
        float(np.dot(amplitudes, form @ amplitudes).sum()) / acceptance
        for form in (accepted.objective, accepted.average_objective)
    )
    return Postselection(Figure(min(1.0, acceptance)), Figure(own), Figure(average, AVERAGE))


def _sampled(
    code: Code, degree: int, decoder: BaseDecoder, state: State, rng: np.random.Generator
) -> Postselection:
    """Over F_2, the average is a sum of c_i ψ(y) ψ(y + e_i) over the steps whose ends are both accepted.

    Each drawn error y takes its share of every step from it, and one of those steps is drawn to be tried.
    """
    batch, parts = int(np.clip(2 ** (_BITS_AT_ONCE // code.length).bit_length(), 1, SAMPLES)), []
    for _ in range(SAMPLES // batch):
        errors = state.draw(batch, rng)
        accepted, (whole, at_stake, positions) = (
            decoder.corrects(code, degree, errors.T),
            _steps(errors, state, rng),
        )
        errors[np.arange(batch), positions] ^= 1
        lost = ~decoder.corrects(code, degree, errors.T)
        parts.append([accepted, accepted * (whole - lost * at_stake), whole - state.formula, abs(at_stake)])
    accepted, kept, excess, sizes = np.hstack(parts)
    acceptance = sampled_rate(count := int(accepted.sum()), SAMPLES)
    if count < _FEWEST_ACCEPTED:
        return Postselection(
            acceptance, *[unknown(f"{count} of {SAMPLES:,} sampled errors were decoded")] * 2
        )
    # The excess is known to average 0, so whatever moves with it is noise.
    kept, accepted = (column - excess * _slope(column, excess) for column in (kept, accepted))
    value = kept.mean() / accepted.mean()
    low, high = sampled_mean(value + (kept - value * accepted) / accepted.mean()).ends
    margin = _UNSEEN * sizes.mean() / count  # Student's interval alone is too narrow when few steps fail
    ends = low - margin, high + margin * (count < SAMPLES or state.has_signs)
    return Postselection(acceptance, *[Figure(value, SAMPLED, ends, "average over random targets")] * 2)


def _slope(values: np.ndarray, control: np.ndarray) -> float:
    centred = control - control.mean()
    return float(centred @ values / (centred @ centred)) if centred.std() > 1e-9 * abs(control).max() else 0.0


def _steps(
    errors: np.ndarray, state: State, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each error: the sum of its terms, what the drawn term stands for, and that term's position.

    A step is shared between its ends by their probabilities. So no term is large, and none rests on
    drawing an error that is rare.
    """
    counts, block_of = counts_of(errors, state.block_of), state.block_of
    ratios = (state.ratios(counts, change) for change in (-1, 1))
    lower, upper = (2 * ratio / (1 + ratio**2) * state.blocks.weights for ratio in ratios)
    terms = np.where(errors, lower[:, block_of], upper[:, block_of])
    running = np.cumsum(abs(terms), axis=1)
    positions = (running < rng.random((len(errors), 1)) * running[:, -1:]).sum(axis=1)
    return terms.sum(axis=1), running[:, -1] * np.sign(terms[np.arange(len(errors)), positions]), positions
