"""Shows a report's values of F in the unit of the user's own input."""

from dataclasses import dataclass

from .forecast import Report


@dataclass(frozen=True)
class Units:
    name: str
    scale: float = 1.0
    offset: float = 0.0

    @classmethod
    def of(cls, report: Report) -> "Units":
        if origin := report.get("origin"):
            return cls(origin["unit"], origin["scale"], origin["offset"])
        return cls("energy" if "hamiltonian" in report else "objective")

    def value(self, objective: float) -> float:
        return self.offset + self.scale * objective

    def figure(self, figure: Report) -> Report:
        if figure["value"] is None:
            return figure
        ends = {"interval": sorted(map(self.value, figure["interval"]))} if "interval" in figure else {}
        return figure | {"value": self.value(figure["value"])} | ends
