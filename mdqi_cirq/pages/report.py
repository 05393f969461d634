"""report.html: the verdict first, and then what it rests on."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

import jinja2

from ..compiler.errors import InputError
from ..formats import device_file
from ..report_schema import InOrder, Report, SamplesSection
from ..reports import findings
from ..reports.device import dropped_sentences
from ..reports.kinds import kind_of
from ..reports.models import best_shots, feasible_rows, found_nothing_feasible
from ..reports.surface_code import surface_code_lines
from ..reports.units import Units
from ..reports.yoked_code import yoked_code_lines
from .render import render
from .stages import stage_drawing
from .wiring import Wiring

if TYPE_CHECKING:
    import cirq

_GATES = {"cz": "CZ", "sqrt_iswap": "√iSWAP", "syc": "SYC"}
_CAUSES = {
    "decay": "decay (T1 and Tφ)",
    "two_qubit_gates": "two-qubit gates",
    "one_qubit_gates": "one-qubit gates",
    "coherent": "coherent errors",
    "readout": "readout",
}
_STATES: dict[Literal["weight_aware_univariate", "univariate"], str] = {
    "weight_aware_univariate": "DQI on the weighted sum alone",
    "univariate": "univariate DQI, blind to the weights",
}
_RIVALS: dict[Literal["prange", "annealing", "optimum"], str] = {
    "prange": "weighted Prange, one run",
    "annealing": "simulated annealing, one run",
    "optimum": "the optimum",
}


def report_page(
    report: Report,
    circuit: cirq.Circuit | None,
    wiring: Wiring | None = None,
    *,
    whole: bool = True,
) -> str:
    try:
        return render("report.html", whole=whole, report=report, **_parts(report, circuit, wiring))
    except (LookupError, TypeError, AttributeError, jinja2.UndefinedError) as error:
        # Only the keys that validation rests on are checked when a saved report is read.
        raise InputError(
            "report", f"a part is missing or damaged ({error})", "Compile the program again"
        ) from error


def _parts(report: Report, circuit: cirq.Circuit | None, wiring: Wiring | None) -> dict[str, Any]:
    units, samples = Units.of(report), report.get("samples")
    parts = {
        "kind": kind_of(report),
        "units": units,
        "causes": _CAUSES,
        "gate": _GATES.get(report.get("device", {}).get("gate", "")),
        "banner": _banner(report),
        "findings": findings.findings(report),
        "left_out": [*findings.merged_sentences(report), *dropped_sentences(report)],
        "scores": _scores(report, units),
        "feasible": feasible_rows(report),
        "best_shots": samples and "top" in samples and best_shots(report),
        "shots_title": samples and findings.shots_title(report),
        "yoked_code": yoked_code_lines(report["yoked_code"]) if "yoked_code" in report else [],
        "surface_code": surface_code_lines(report["surface_code"]) if report.get("surface_code") else [],
    }
    if "logical" in report:
        parts["drawing"] = stage_drawing(report["logical"], wiring)
    if circuit is not None:
        from .device_map import device_map  # imports Cirq

        parts["map"] = device_map(device_file.from_document(report["device"], "device"), circuit)
    return parts | ({"histogram": _histogram(samples, units)} if samples and "histogram" in samples else {})


def _banner(report: Report) -> str:
    """The verdict's style. It is green only for a validated circuit that nothing speaks against."""
    validation = report.get("validation")
    if validation and not validation["passed"]:
        return "failed"
    if not all(map(findings.is_tip, report.get("warnings", ()))) or findings.shots_show_no_gain(report):
        return "warned"
    if found_nothing_feasible(report):
        return "warned"
    return "passed" if validation else "unchecked"


def _scores(report: Report, units: Units) -> list[dict[str, Any]]:
    """Each with the length of its bar, which is its gain over guessing."""
    prediction, samples = report["prediction"], report.get("samples")
    kind = kind_of(report)
    figures = findings.figures_of(prediction)
    rows = [("MDQI without noise", figures["expectation"], True)]
    if noisy := report.get("noisy_prediction"):
        rows.append(("predicted under noise", noisy["expectation"], True))
    if samples and samples.get("source", "ideal") != "ideal":
        rows += [("accepted shots", samples["postselected"], True), ("all shots", samples["raw"], True)]
    if gibbs := report.get("hamiltonian", {}).get("gibbs"):
        rows.append(("the exact Gibbs state", gibbs["energy"], False))
    rows += [(label, figures[key], False) for key, label in _STATES.items()]
    rows.append((kind.baseline, figures["random"], False))
    rows += [(label, report["rivals"][key], False) for key, label in _RIVALS.items() if "rivals" in report]
    rows = [row for row in rows if row[1]["value"] is not None]
    gains = [figure["value"] - prediction["random"] for _, figure, _ in rows if figure["value"] is not None]
    gains = [max(gain, 0) if kind.seeks_assignment else abs(gain) for gain in gains]
    return [
        {"label": label, "ours": ours, "bar": gain / (max(gains) or 1), **units.figure(figure)}
        for (label, figure, ours), gain in zip(rows, gains, strict=True)
    ]


def _histogram(samples: SamplesSection[InOrder], units: Units) -> str:
    from . import plots  # imports Matplotlib

    histogram, source = samples["histogram"], samples["source"]
    labels: dict[Literal["ideal", "sampled", "guessing"], tuple[str, str]] = {
        "ideal": ("ideal", "#1f6fb2"),
        "sampled": (f"{source}, accepted", "#d9822b"),
        "guessing": ("guessing", "#b4bcc4"),
    }
    if source == "ideal":
        del labels["sampled"]
    shares = {label: (histogram[key], colour) for key, (label, colour) in labels.items() if key in histogram}
    return plots.histogram(list(map(units.value, histogram["values"])), shares, units.name)
