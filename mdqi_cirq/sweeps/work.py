"""Does one task. Under `python -m` it is a local worker, which answers each line with a line."""

import contextlib
import json
import os
import sys
from typing import TYPE_CHECKING, Any

from ..compiler.errors import InputError
from ..options import STEERING, values_of
from ..version import VERSION
from ..wording import on_command_line

if TYPE_CHECKING:
    from ..report_schema import InOrder, SamplesSection
    from ..reports.units import Units

Figures = dict[str, Any]


def failure(message: str) -> Figures:
    return {"status": "failed", "error": message}


def crash(message: str) -> Figures:
    """A failure that is no verdict on the task: an unforeseen error, or a worker that died."""
    return failure(message) | {"crashed": True}


def do_task(text: str, version: str = VERSION) -> Figures:
    """Never raises, so that one task cannot stop the rest."""
    if version != VERSION:
        return failure(f"the worker has mdqi-cirq {VERSION}, and the sweep {version}")
    figures: Figures = {"version": VERSION}
    try:
        with on_command_line():  # the sweep words an error for its own caller
            _fill(figures, json.loads(text))
    except InputError as error:
        return figures | failure(str(error))
    except Exception as error:
        return figures | crash(f"{type(error).__name__}: {error}")
    return {"status": "ok"} | figures


def _fill(figures: Figures, task: dict[str, Any]) -> None:
    """What was found before a failure stays in `figures`."""
    from .. import api
    from ..formats import device_file, program_file
    from ..reports.units import Units
    from ..sampling.draw import sample
    from ..validation.verdict import validate

    settings, problem = task["settings"], program_file.from_document(task["program"], "program")
    options = values_of(STEERING, settings)
    result = api.compile(problem, device_file.from_document(task["device"], "device"), **options)
    report, units = result.report, Units.of(result.report)
    figures |= {"degree": report["problem"]["degree"], "decoder_used": report["decoder"], "unit": units.name}
    figures["amplitudes_used"] = report["amplitudes"]["name"]
    figures |= {key: report["resources"][key] for key in ("qubits", "two_qubit_gates", "two_qubit_depth")}
    figures |= {key: report["noise"][key] for key in ("duration_ns", "fidelity") if "noise" in report}
    scores = {key: report["prediction"][key] for key in ("expectation", "random", "univariate")}
    figures |= {key: units.value(value) for key, value in scores.items() if value is not None}
    figures["exact"] = report["prediction"]["exact"]
    if (scale := settings["noise_scale"]) is None:
        verdict = validate(result)
        figures |= (
            {"validated_by": verdict.method}
            if verdict
            else failure(f"it fails validation: {verdict.failures[-1]}")
        )
        return
    drawn = sample(result, settings["shots"], seed=settings["seed"], noise_scale=scale)
    figures |= _of_shots(drawn.summary(), units)


def _of_shots(samples: "SamplesSection[InOrder]", units: "Units") -> Figures:
    figures: Figures = {key: samples[key] for key in ("validated_by", "shots", "accepted")}
    figures["best"] = None if samples["best_value"] is None else units.value(samples["best_value"])
    sampled = {"mean": units.figure(samples["postselected"]), "raw_mean": units.figure(samples["raw"])}
    sampled |= {key: samples[key] for key in ("acceptance", "kept_gain")}
    if feasible := samples.get("feasible"):  # its values are in the model's unit already
        sampled |= {"feasible": feasible["share"], "feasible_mean": feasible["mean"]}
        figures["feasible_best"] = feasible["best_value"]
    for name, figure in sampled.items():
        low, high = figure.get("interval", (None, None))
        figures |= {name: figure["value"], f"{name}_low": low, f"{name}_high": high}
    return figures


def _serve() -> None:
    """Ends with its input, so it does not outlive a sweep that was killed by more than one task."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever a library prints must not pass for an answer
    for line in sys.stdin:
        print(json.dumps(do_task(line)), file=answers, flush=True)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt, BrokenPipeError):
        _serve()
    os._exit(0)  # with a broken pipe, the last flush would print a traceback
