"""Shows a report's values of F in the unit of the user's own input."""

import math
from dataclasses import dataclass

from ..theory.figures import LOWER_BOUND, UPPER_BOUND
from .forecast import Report

_TURNED = {UPPER_BOUND: LOWER_BOUND, LOWER_BOUND: UPPER_BOUND}


@dataclass(frozen=True)
class Units:
    name: str
    scale: float = 1.0
    offset: float = 0.0
    extra_digits: int = 0  # a constant that dwarfs the weights would use up the usual ones

    @classmethod
    def of(cls, report: Report) -> "Units":
        system, origin = report.get("hamiltonian"), report.get("origin")
        name, scale, offset = "energy" if system else "objective", 1.0, 0.0
        if origin:
            name, scale, offset = origin["unit"], origin["scale"], origin["offset"]
        total = abs(scale) * sum(block["weight"] * block["size"] for block in report["problem"]["blocks"])
        constant = abs(offset + scale * system["constant"] if system else offset)
        return cls(name, scale, offset, min(9, int(math.log10(max(1, constant / (total or 1))))))

    def value(self, objective: float) -> float:
        return self.offset + self.scale * objective

    def text(self, objective: float) -> str:
        return f"{self.value(objective):.{5 + self.extra_digits}g}"

    def figure(self, figure: Report) -> Report:
        return converted(figure, self.scale, self.offset)


def converted(figure: Report, scale: float, offset: float) -> Report:
    """A figure of F as one of offset + scale · F."""
    changed = dict(figure)
    for key in ("value", "mean", "best_value"):
        if figure.get(key) is not None:
            changed[key] = offset + scale * figure[key]
    if "interval" in figure:
        changed["interval"] = sorted(offset + scale * end for end in figure["interval"])
    if scale < 0 and figure.get("kind") in _TURNED:
        changed["kind"] = _TURNED[figure["kind"]]
    return changed
