"""Searches for the degree with the highest expected objective."""

import math
from collections.abc import Iterator

from ..compiler.errors import InputError
from .candidates import Candidates
from .scores import Score, score
from .states import program_state

LEAST_ACCEPTANCE = 0.1  # postselection can raise the score without end, on ever fewer shots

_EVERY_DEGREE_TO, _GROWTH = 6, 1.4
_SEARCH_SEED = 2  # not the report's, or its figure would be the luckiest of many
_TIE = 1e-9  # of the total weight: the lower degree is cheaper


def best_degree(candidates: Candidates) -> tuple[int, dict[int, Score]]:
    """The best degree, and the score of each that was tried.

    Degrees grow until too few shots are accepted. Then the gaps next to the best are halved.
    """
    safe, scores, refused = candidates.safe_degree(), dict[int, Score](), set[int]()
    may_fail = candidates.fallbacks and (candidates.code.p == 2 or not safe)
    top = candidates.fitting_degree(candidates.code.length) if may_fail else safe
    tie = _TIE * float(candidates.numbers.weights @ candidates.numbers.sizes)

    def usable(degree: int) -> bool:
        try:
            program = candidates.at(degree)
        except InputError:
            if not scores:
                raise
            refused.add(degree)
            return False
        scores[degree] = score(program, program_state(program), _SEARCH_SEED)
        return _worth(scores[degree]) > -math.inf

    for degree in sorted({*_growing(top), max(1, safe - 1), max(1, safe)}):
        if not usable(degree):
            break
    while True:
        highest = max(map(_worth, scores.values()))
        best = min(degree for degree in scores if _worth(scores[degree]) >= highest - tie)
        tried = sorted({*scores, *refused})
        near = tried[max(0, tried.index(best) - 1) : tried.index(best) + 2]
        if not (between := {(best + other) // 2 for other in near} - set(tried)):
            return best, dict(sorted(scores.items()))
        for degree in sorted(between):
            usable(degree)


def _growing(top: int) -> Iterator[int]:
    degree = 1
    while degree < top:
        yield degree
        degree = degree + 1 if degree < _EVERY_DEGREE_TO else int(_GROWTH * degree)
    yield max(1, top)


def _worth(found: Score) -> float:
    value = found.expectation.value
    return -math.inf if value is None or (found.acceptance.value or 0) < LEAST_ACCEPTANCE else value
