"""Noise-free shots of a compiled circuit, as assignments to the problem's own variables."""

from dataclasses import dataclass

import numpy as np

from ..compiler.arithmetic import field
from ..compiler.errors import InputError
from ..compiler.options import Options
from ..problems.hamiltonian import Hamiltonian
from ..reports.result import Result
from .outcome import Outcome
from .verdict import examine

MOST_SHOTS = 1_000_000


@dataclass(frozen=True, eq=False)
class Samples:
    """An assignment in each row, and the objective F of each. For a Hamiltonian: z, and ⟨z|H|z⟩."""

    assignments: np.ndarray
    values: np.ndarray
    lower_is_better: bool = False

    @property
    def best(self) -> np.ndarray:
        return self.assignments[self.values.argmin() if self.lower_is_better else self.values.argmax()]

    def summary(self) -> dict[str, object]:
        """The report's `samples` section."""
        best = {"best": self.best.tolist(), "best_value": float(self.values.max())}
        return {"shots": len(self.values), "mean": float(self.values.mean()), **best}


def sample(result: Result, shots: int = 1000, *, seed: int = 0) -> Samples:
    """Simulates the circuit without noise, and draws `shots` whose flags all read 0.

    Raises InputError if the circuit fails validation.
    """
    check_shots(shots)
    validation, outcome = examine(result, "auto")
    if validation and outcome is None:
        result.require_circuit()
        raise InputError("result", "its circuit is too large to simulate", "Sample a smaller program")
    if outcome is None or not validation:
        raise InputError("result", f"it fails validation: {validation.failures[-1]}", "Compile it again")
    return draw_samples(result, outcome, shots, seed)


def check_shots(shots: int) -> None:
    if not isinstance(shots, int | np.integer) or not 1 <= shots <= MOST_SHOTS:
        raise InputError("shots", f"cannot draw {shots!r}", f"Give a whole number from 1 to {MOST_SHOTS:,}")


def draw_samples(result: Result, outcome: Outcome, shots: int, seed: int) -> Samples:
    """The readout gives one assignment of each class that B cannot tell apart, so a random one is chosen."""
    rng, p = Options(seed).rng("sample"), result.problem.p
    if isinstance(result.problem, Hamiltonian):
        return Samples(bits := outcome.draw(shots, rng), result.problem.objective(bits), lower_is_better=True)
    kernel, assignments = (
        field.null_space(result.problem.rows, p),
        result.assignments(outcome.draw(shots, rng)),
    )
    assignments[:] = (assignments + field.multiply(rng.integers(p, size=(shots, len(kernel))), kernel, p)) % p
    return Samples(assignments, result.problem.objective(assignments))
