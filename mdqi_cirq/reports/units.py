"""Shows a report's values of F in the unit of the user's own input."""

import math
from dataclasses import dataclass

from ..problems.origin import score_name
from ..report_schema import PlainFigure, Report
from ..theory.figures import LOWER_BOUND, UPPER_BOUND
from .kinds import kind_of

_TURNED = {UPPER_BOUND: LOWER_BOUND, LOWER_BOUND: UPPER_BOUND}


@dataclass(frozen=True)
class Units:
    name: str
    scale: float = 1.0
    offset: float = 0.0
    extra_digits: int = 0  # a constant that dwarfs the weights would use up the usual ones

    @classmethod
    def of(cls, report: Report) -> "Units":
        kind = kind_of(report)
        name, scale, offset = kind.unit, 1.0, 0.0
        if origin := report.get("origin"):
            name = score_name(origin["unit"], is_penalised=is_penalised(report))
            scale, offset = origin["scale"], origin["offset"]
        total = abs(scale) * sum(block["weight"] * block["size"] for block in report["problem"]["blocks"])
        constant = abs(offset + scale * kind.constant(report))
        return cls(name, scale, offset, min(9, int(math.log10(max(1, constant / (total or 1))))))

    def value(self, objective: float) -> float:
        return self.offset + self.scale * objective

    def text(self, objective: float) -> str:
        return f"{self.value(objective):.{5 + self.extra_digits}g}"

    def figure(self, figure: PlainFigure) -> PlainFigure:
        return converted(figure, self.scale, self.offset)


def is_penalised(report: Report) -> bool:
    """Whether its scores include a model's penalties."""
    model = report["origin"].get("model") if "origin" in report else None
    return model is not None and bool(model["constraints"] or model["auxiliary"])


def converted(figure: PlainFigure, scale: float, offset: float) -> PlainFigure:
    """A figure of F as one of offset + scale · F. Any further keys stay as they are."""
    changed = figure.copy()
    if figure["value"] is not None:
        changed["value"] = offset + scale * figure["value"]
    if "interval" in figure:
        changed["interval"] = sorted(offset + scale * end for end in figure["interval"])
    if scale < 0:
        changed["kind"] = _TURNED.get(figure["kind"], figure["kind"])
    return changed
