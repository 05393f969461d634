"""A predicted number, with how far it can be trusted."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, stdtrit

from ..report_schema import PlainFigure

EXACT, ASYMPTOTIC, SAMPLED, UNKNOWN = "exact", "asymptotic", "sampled", "not computed"
UPPER_BOUND, LOWER_BOUND = "upper bound", "lower bound"
AVERAGE = "exact average"  # over random targets

_TAIL = 0.025  # on each side of an interval


@dataclass(frozen=True)
class Figure:
    """A sampled figure has a 95% `interval`. The value is None if the `note` says why."""

    value: float | None
    kind: str = EXACT
    interval: tuple[float, float] | None = None
    note: str = ""

    @property
    def ends(self) -> tuple[float, float]:
        assert self.value is not None
        return self.interval or (self.value, self.value)

    @classmethod
    def of(cls, plain: PlainFigure) -> "Figure":
        """The figure that a report has."""
        ends = plain.get("interval")
        return cls(plain["value"], plain["kind"], (ends[0], ends[1]) if ends else None, plain.get("note", ""))

    def plain(self) -> PlainFigure:
        """As the report has it."""
        plain: PlainFigure = {"value": None if self.value is None else float(self.value), "kind": self.kind}
        if self.interval:
            plain["interval"] = list(map(float, self.interval))
        if self.note:
            plain["note"] = self.note
        return plain


def unknown(reason: str) -> Figure:
    return Figure(None, UNKNOWN, note=reason)


def sampled_rate(hits: int, trials: int) -> Figure:
    """With Clopper and Pearson's interval, which holds at rates of 0 and 1 too."""
    low = betaincinv(hits, trials - hits + 1, _TAIL) if hits else 0.0
    high = betaincinv(hits + 1, trials - hits, 1 - _TAIL) if hits < trials else 1.0
    return Figure(hits / trials, SAMPLED, (low, high))


def sampled_mean(values: np.ndarray) -> Figure:
    """With Student's interval, from two values or more."""
    mean, count = float(values.mean()), len(values)
    reach = stdtrit(count - 1, 1 - _TAIL) * values.std(ddof=1) / math.sqrt(count)
    return Figure(mean, SAMPLED, (mean - reach, mean + reach))
