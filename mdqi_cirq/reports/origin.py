"""The report's `origin`: its scores and best assignments again, in the input's own names and unit."""

from ..problems.origin import Origin
from .forecast import Report
from .units import converted


def with_origin(report: Report, origin: Origin | None) -> Report:
    """Covers the sections that the report has, so it is called again once more are added."""
    if origin is None:
        return report
    section: Report = {key: getattr(origin, key) for key in ("unit", "lower_is_better", "scale", "offset")}
    section["notes"] = list(origin.notes)
    figures = report["prediction"]["figures"]
    section["prediction"] = {
        key: _converted(one, origin) for key, one in figures.items() if key != "acceptance"
    }
    if rivals := report.get("rivals"):
        section["rivals"] = {
            key: _converted(one, origin) for key, one in rivals.items() if isinstance(one, dict)
        }
    if samples := report.get("samples"):
        section["samples"] = _samples(samples, origin)
    return report | {"origin": section}


def _converted(figure: Report, origin: Origin, assignment: str = "best") -> Report:
    named = {assignment: origin.named(figure[assignment])} if figure.get(assignment) is not None else {}
    return converted(figure, origin.scale, origin.offset) | named


def _samples(samples: Report, origin: Origin) -> Report:
    means = {key: _converted(samples[key], origin) for key in ("postselected", "raw")}
    top = [_converted(row, origin, "assignment") for row in samples["top"]]
    histogram = samples["histogram"] | {"values": origin.value(samples["histogram"]["values"]).tolist()}
    return _converted(samples, origin) | means | {"top": top, "histogram": histogram}
