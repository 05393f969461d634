"""The report's `origin`: its scores and best assignments again, in the input's own names and unit."""

from typing import cast

from ..problems.origin import Origin
from ..report_schema import (
    ByName,
    FeasibleSection,
    InOrder,
    OriginSection,
    PlainFigure,
    Report,
    RivalFigure,
    SamplesSection,
    ShotEntry,
)
from .units import converted


def with_origin(report: Report, origin: Origin | None) -> Report:
    """Covers the sections that the report has, so it is called again once more are added."""
    if origin is None:
        return report
    figures = report["prediction"]["figures"]
    section: OriginSection = {
        "unit": origin.unit,
        "lower_is_better": origin.lower_is_better,
        "scale": origin.scale,
        "offset": origin.offset,
        "notes": list(origin.notes),
        "prediction": {
            "expectation": _figure(figures["expectation"], origin),
            "formula": _figure(figures["formula"], origin),
            "random": _figure(figures["random"], origin),
            "univariate": _figure(figures["univariate"], origin),
            "weight_aware_univariate": _figure(figures["weight_aware_univariate"], origin),
        },
    }
    if model := origin.model:
        section["model"] = {
            "constraints": len(model.constraints),
            "auxiliary": model.auxiliary,
            "penalty": model.penalty,
            "safe_penalty": model.safe_penalty,
        }
    if rivals := report.get("rivals"):
        section["rivals"] = {
            "random": _rival(rivals["random"], origin),
            "prange": _rival(rivals["prange"], origin),
            "annealing": _rival(rivals["annealing"], origin),
            "optimum": _rival(rivals["optimum"], origin),
        }
    if samples := report.get("samples"):
        section["samples"] = _samples(samples, origin)
    return report | {"origin": section}


def _figure(figure: PlainFigure, origin: Origin) -> PlainFigure:
    return converted(figure, origin.scale, origin.offset)


def _rival(rival: RivalFigure[InOrder], origin: Origin) -> RivalFigure[ByName]:
    named = cast(RivalFigure[ByName], _figure(rival, origin))  # a copy, whose assignment is replaced
    if "best_value" in rival:
        named["best_value"] = float(origin.value(rival["best_value"]))
    if "best" in rival:
        named["best"] = origin.named(rival["best"])
    if "feasible" in rival:
        named["feasible"] = _feasible(rival["feasible"], origin)
    return named


def _samples(samples: SamplesSection[InOrder], origin: Origin) -> SamplesSection[ByName]:
    named = cast(SamplesSection[ByName], samples.copy())  # each assignment is replaced
    for key in ("mean", "best_value"):
        if (value := samples[key]) is not None:
            named[key] = float(origin.value(value))
    if samples["best"] is not None:
        named["best"] = origin.named(samples["best"])
    named["postselected"] = _figure(samples["postselected"], origin)
    named["raw"] = _figure(samples["raw"], origin)
    named["top"] = [_shot(shot, origin) for shot in samples["top"]]
    histogram = samples["histogram"]
    named["histogram"] = histogram | {"values": origin.value(histogram["values"]).tolist()}
    if "feasible" in samples:
        named["feasible"] = _feasible(samples["feasible"], origin)
    return named


def _feasible(feasible: FeasibleSection[InOrder], origin: Origin) -> FeasibleSection[ByName]:
    """Its values are in the model's unit already."""
    named = cast(FeasibleSection[ByName], feasible.copy())  # each assignment is replaced
    if feasible["best"] is not None:
        named["best"] = origin.named(feasible["best"])
    if "top" in feasible:
        named["top"] = [
            {"assignment": origin.named(shot["assignment"]), "value": shot["value"], "count": shot["count"]}
            for shot in feasible["top"]
        ]
    return named


def _shot(shot: ShotEntry[InOrder], origin: Origin) -> ShotEntry[ByName]:
    value = float(origin.value(shot["value"]))
    return {"assignment": origin.named(shot["assignment"]), "value": value, "count": shot["count"]}
