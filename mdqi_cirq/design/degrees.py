"""Searches for the degree with the highest expected objective."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..compiler.errors import InputError
from ..compiler.program import Program
from ..theory.figures import Figure
from ..theory.postselection import LEAST_ACCEPTANCE
from ..theory.scores import program_score
from .candidates import Candidate, Candidates

# Why a program's circuit would not fit the device, or None if it would.
Misfit = Callable[[Program], str | None]

_EVERY_DEGREE_TO, _GROWTH = 6, 1.4
_SEARCH_SEED = 2  # not the report's, or its figure would be the luckiest of many


@dataclass(frozen=True)
class Trial:
    """What one degree scores."""

    expectation: Figure
    acceptance: Figure

    @classmethod
    def of(cls, candidates: Candidates, candidate: Candidate) -> "Trial":
        found = program_score(candidates.constraints, candidate.program, _SEARCH_SEED)
        return cls(found.expectation, found.acceptance)

    @property
    def worth(self) -> float:
        value = self.expectation.value
        return -math.inf if value is None or (self.acceptance.value or 0) < LEAST_ACCEPTANCE else value


class DegreeSearch:
    """Degrees grow until too few shots are accepted. Then the gaps next to the best are halved.

    If the best one's decoder may fail and does not fit the device, the search goes on below it.
    """

    def __init__(self, candidates: Candidates, misfit: Misfit | None = None) -> None:
        self.candidates = candidates
        self.misfit = misfit
        self.trials: dict[int, Trial] = {}
        self.warnings: list[str] = []
        self._refused: set[int] = set()
        self._ceiling = math.inf  # the lowest degree that does not fit

    def run(self) -> Candidate:
        candidates, safe = self.candidates, self.candidates.safe_degree()
        top = candidates.fitting_degree(candidates.code.length) if candidates.fallbacks else safe
        for degree in sorted({*_growing(top), max(1, safe - 1), max(1, safe)}):
            if not self._try(degree):
                break
        while True:
            degree = self._refined()
            best = candidates.at(degree)
            checked = self.misfit and best.program.fallible and degree > min(self.trials)
            if not checked or not self.misfit or (cause := self.misfit(best.program)) is None:
                return best
            if not self.warnings:
                self.warnings.append(
                    f"Degree {degree} would score more, but {cause}. `mdqi estimate` counts it."
                )
            self._ceiling = degree

    def _try(self, degree: int) -> bool:
        """Whether a higher degree is still worth trying."""
        try:
            candidate = self.candidates.at(degree)
        except InputError:
            if not self.trials:
                raise
            self._refused.add(degree)
            return False
        self.trials[degree] = Trial.of(self.candidates, candidate)
        return self.trials[degree].worth > -math.inf

    def _refined(self) -> int:
        """The best degree under the ceiling, once its neighbours have been tried. Ties go to the lower."""
        while True:
            worths = {degree: one.worth for degree, one in self.trials.items() if degree < self._ceiling}
            enough = max(worths.values()) - self.candidates.constraints.rounding
            best = min(degree for degree, worth in worths.items() if worth >= enough)
            tried = sorted({*self.trials, *self._refused})
            near = tried[max(0, tried.index(best) - 1) : tried.index(best) + 2]
            if not (between := {(best + other) // 2 for other in near} - set(tried)):
                return best
            for degree in sorted(between):
                self._try(degree)


def _growing(top: int) -> Iterator[int]:
    degree = 1
    while degree < top:
        yield degree
        degree = degree + 1 if degree < _EVERY_DEGREE_TO else int(_GROWTH * degree)
    yield max(1, top)
