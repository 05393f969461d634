"""Measured bits, read as assignments to the problem's own variables."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..formats.shots_file import Bits, widths
from ..results.result import Result
from ..validation.outcome import Outcome

_CHUNK = 2**22  # constraints times shots that are scored at once
_STEPS = 10**9  # terms that are visited between two reports of progress: a few seconds


@dataclass(frozen=True, eq=False)
class Shots:
    """Every shot, accepted or not. A symbol of p or more is read mod p, and its shot is not accepted."""

    bits: Bits
    assignments: np.ndarray
    values: np.ndarray
    accepted: np.ndarray


def read_bits(result: Result, bits: Bits, rng: np.random.Generator) -> Shots:
    """The readout gives one assignment of each class that B cannot tell apart, so a random one is chosen."""
    z, field = bits["z"], result.problem.field
    accepted = bits.get("flag", z[:, :0]).sum(axis=1) == 0
    accepted &= (field.from_measured(z) < field.order).all(axis=1)
    symmetries = result.problem.symmetries()
    changes = field.matmul(rng.integers(field.order, size=(len(z), len(symmetries))), symmetries)
    assignments = field.add(result.assignments(z), changes).astype(field.dtype)
    return Shots(bits, assignments, _values(result, assignments), accepted)


def shuffled(bits: Bits, rng: np.random.Generator) -> Bits:
    """The same shots in a random order. qsim returns those of a noise-free circuit sorted."""
    order = rng.permutation(len(bits["z"]))
    return {key: rows[order] for key, rows in bits.items()}


def ideal_shots(
    result: Result,
    outcome: Outcome,
    count: int,
    rng: np.random.Generator,
    progress: Callable[[int], None] = lambda done: None,
) -> Shots:
    """Accepted shots of the state that validation found. `progress` is told how many are done."""
    zeros = {
        key: np.zeros((count, width), np.uint8) for key, width in widths(result.require_circuit()).items()
    }
    batch, parts = max(1, _STEPS // outcome.steps_per_shot), []
    for done in range(0, count, batch):
        progress(done)
        parts.append(outcome.draw(min(batch, count - done), rng))
    return read_bits(result, zeros | {"z": np.concatenate(parts)}, rng)


def guessed_values(result: Result, count: int, rng: np.random.Generator) -> np.ndarray:
    problem = result.problem
    shape = count, problem.solution_size
    return _values(result, rng.integers(problem.field.order, size=shape, dtype=problem.field.dtype))


def _values(result: Result, assignments: np.ndarray) -> np.ndarray:
    parts = np.array_split(assignments, 1 + len(assignments) * result.problem.constraints // _CHUNK)
    return np.concatenate([result.problem.objective(part) for part in parts])
