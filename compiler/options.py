"""The choices that steer a compilation without changing the state that it prepares."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    import numpy as np

HIGHEST_EFFORT = 4
DEFAULT_PRECISION = 1e-3
GOALS = ("noise", "gates", "qubits", "toffolis")


@dataclass(frozen=True)
class Options:
    """Searches are bounded by steps and never by the clock, so a seed gives one circuit."""

    seed: int = 0
    effort: int = 1
    textbook: bool = False
    precision: float = DEFAULT_PRECISION  # for the T count: the error that all rotations together may have
    minimise: str | None = None  # one of GOALS; the `plan` pass puts the default in place of None

    def __post_init__(self) -> None:
        for name in ("seed", "effort"):
            if isinstance(value := getattr(self, name), Integral) and not isinstance(value, bool):
                object.__setattr__(self, name, int(value))
        object.__setattr__(self, "textbook", bool(self.textbook))
        if type(self.seed) is not int or self.seed < 0:
            raise InputError(
                "seed", f"{self.seed!r} is not a whole number of 0 or more", "Give one such as 0"
            )
        if type(self.effort) is not int or not 0 <= self.effort <= HIGHEST_EFFORT:
            raise InputError("effort", f"there is no level {self.effort!r}", f"Give 0 to {HIGHEST_EFFORT}")
        if not isinstance(self.precision, Real) or not 1e-30 <= self.precision < 1:
            cause = f"{self.precision!r} is not a number from 1e-30 to below 1"
            raise InputError("precision", cause, "Give one such as 0.001")
        object.__setattr__(self, "precision", float(self.precision))
        if not isinstance(self.minimise, str | None) or self.minimise not in (None, *GOALS):
            raise InputError(
                "minimise", f"there is no goal {self.minimise!r}", f"Name one of: {', '.join(GOALS)}"
            )

    @property
    def is_narrowest(self) -> bool:
        """Whether a qubit is worth saving at any price in gates."""
        return self.minimise == "qubits"

    def scaled(self, default: float) -> int:
        """A search size that is `default` at effort 1, and doubles with each level."""
        return max(1, round(default * 2.0 ** (self.effort - 1)))

    def trials(self, budget: float, size: int, most: int, fewest: int = 1) -> int:
        """How often a job of `size` fits in `budget`, held between two bounds, and then scaled."""
        return self.scaled(max(fewest, min(most, budget / max(size, 1))))

    def rng(self, purpose: str, trial: int = 0) -> np.random.Generator:
        """A random stream of its own for each search, so that none depends on another's length."""
        import numpy as np  # here, so that the defaults above can be read without loading it

        return np.random.default_rng([self.seed, trial, *purpose.encode()])
