"""The report's `origin`: its scores and best assignments again, in the input's own names and unit."""

from typing import Any

from ..problems.origin import Origin
from ..theory.figures import LOWER_BOUND, UPPER_BOUND
from .forecast import Report

_TURNED = {UPPER_BOUND: LOWER_BOUND, LOWER_BOUND: UPPER_BOUND}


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
        section["samples"] = _converted(samples, origin)
    return report | {"origin": section}


def _converted(figure: dict[str, Any], origin: Origin) -> dict[str, Any]:
    changed = dict(figure)
    for key in ("value", "mean", "best_value"):
        if figure.get(key) is not None:
            changed[key] = float(origin.value(figure[key]))
    if "interval" in figure:
        changed["interval"] = sorted(origin.value(figure["interval"]).tolist())
    if "best" in figure:
        changed["best"] = origin.named(figure["best"])
    if origin.scale < 0 and figure.get("kind") in _TURNED:
        changed["kind"] = _TURNED[figure["kind"]]
    return changed
