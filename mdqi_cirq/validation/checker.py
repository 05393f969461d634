"""What validation asks about each kind of problem."""

import abc
from dataclasses import dataclass

from ..results.result import Result
from .outcome import Outcome


@dataclass(frozen=True, eq=False)
class Simulation:
    """Sentences on what is wrong, the simulator that ran, and its `outcome` unless a fault stopped it."""

    failures: list[str]
    method: str
    outcome: Outcome | None = None


@dataclass(frozen=True, eq=False)
class Findings:
    """Sentences on what is wrong, the parts that were left out, and how many `errors` a decoder ran on."""

    failures: list[str]
    not_checked: list[str]
    errors: int | None = None


class Undecided(Exception):
    """The simulator gave up, which shows nothing against the circuit."""


@dataclass(frozen=True, eq=False)
class Checker(abc.ABC):
    result: Result

    @abc.abstractmethod
    def can_simulate(self) -> bool:
        """Whether the whole circuit may be within reach, judged from the program alone."""

    @abc.abstractmethod
    def is_quick(self) -> bool:
        """Whether the final circuit itself is, given that."""

    @abc.abstractmethod
    def simulate(self, method: str) -> Simulation:
        """Compares the final circuit with the definition, by "qsim", "sparse", "mps" or "auto"."""

    @abc.abstractmethod
    def sample_stages(self) -> Findings:
        """What the method "sampled" finds in the logical circuit."""
