"""What a simulator finds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Outcome:
    """Every figure but `flag_probability` is of the state once all flags have read 0."""

    flag_probability: float
    fidelity: float
    distance: float  # total variation, between the distributions of z; for a Hamiltonian, trace distance
    distance_is_bound: bool
    expectation: float
    draw: Callable[[int, np.random.Generator], np.ndarray]  # that many shots of z, one in each row
    gibbs_distance: float | None = None
    steps_per_shot: int = 1  # the most terms that `draw` visits for one shot
    not_checked: tuple[str, ...] = ()
    block_energies: tuple[float, ...] = ()
    # For a Hamiltonian: as `draw`, with each qubit in the basis of its letter in the first argument.
    measure: Callable[[str, int, np.random.Generator], np.ndarray] | None = None

    def figures(self) -> dict[str, object]:
        others = ("draw", "steps_per_shot", "measure")
        return {name: value for name, value in vars(self).items() if name not in others}
