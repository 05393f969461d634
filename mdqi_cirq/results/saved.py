"""Checks a saved report, before validation rests on it."""

from typing import Any, cast

import pydantic

from ..compiler.errors import InputError, placed_in
from ..compiler.target import Target
from ..formats import device_file, program_file
from ..formats.schema import check_format, parse
from ..problems.arguments import symbols
from ..problems.problem import Problem
from ..report_schema import (
    AmplitudesSection,
    DecoderRecord,
    HamiltonianSection,
    MergeEntry,
    PredictionSection,
    ReadoutSection,
    Report,
    ResourcesSection,
)
from ..reports.forecast import FORMAT
from ..reports.kinds import KINDS
from ..wording import for_caller, word_notes, worded_again


class _Saved(pydantic.BaseModel):
    """The sections that validation reads. All others are kept as they are."""

    program: dict[str, Any]
    device: dict[str, Any]
    resources: ResourcesSection
    readout: ReadoutSection
    prediction: PredictionSection
    amplitudes: AmplitudesSection = pydantic.Field(default_factory=AmplitudesSection)
    merged: list[MergeEntry] = []
    failures: DecoderRecord | None = None
    hamiltonian: HamiltonianSection | None = None


def checked_report(document: dict[str, Any]) -> tuple[Report, Problem, Target]:
    """The content of a saved report.json as a report, with the problem and the device that it holds.

    Raises:
        InputError: If it is of another format, has no circuit, or is damaged where validation rests on it.
    """
    report = cast(Report, document)
    check_format(report, FORMAT)
    if "resources" not in report:
        cause = "this is the report of an estimate or a prediction, with no circuit"
        remedy = for_caller(
            command_line="Compile or validate the program itself",
            python="Read it with `json.load`, or save the result of `compile`",
        )
        raise InputError("resources", cause, remedy)
    saved = parse(_Saved, report)
    with placed_in("program"):
        problem = program_file.from_document(saved.program, "problem")
    with placed_in("device"):
        device = device_file.from_document(saved.device, "device")
    is_capped = KINDS[problem.kind].caps_degree
    if not isinstance(problem.degree, int) or (is_capped and problem.degree > problem.constraints):
        raise InputError("program.degree", "it is missing or too large", "Compile again")
    matrix, offset = saved.readout["matrix"], saved.readout["offset"]
    digits = problem.solution_size * problem.field.width // problem.field.prime_subfield.width
    if not len(matrix) == len(offset) == digits or len(set(map(len, matrix))) != 1:
        raise InputError(
            "readout", "it needs an equally long row and an offset for each variable", "Compile again"
        )
    for key in ("matrix", "offset"):
        report["readout"][key] = symbols(f"readout.{key}", saved.readout[key], problem.p).tolist()
    saved.prediction.pop("figures", None)  # pydantic has put their keys in another order
    report["prediction"] |= saved.prediction
    _check_choices(saved, _carrier_count(saved.merged, problem), problem.degree, problem.field.order)
    word_notes(problem)
    return report, problem, device


def with_callers_wording(report: Report, device: Target) -> Report:
    """A folder that a command wrote may be opened in Python, and the other way round."""
    report = report.copy()
    if "warnings" in report:
        report["warnings"] = [worded_again(text, [device.name]) for text in report["warnings"]]
    if origin := report.get("origin"):
        report["origin"] = origin | {"notes": list(map(worded_again, origin["notes"]))}
    return report


def _carrier_count(merges: list[MergeEntry], problem: Problem) -> int:
    """How many constraints carry errors, once the merges are found to suit the problem."""
    listed = [position for merge in merges for position in merge["constraints"]]
    count = problem.constraints - len(listed) + sum(merge["weight"] > 0 for merge in merges)
    sets = [set(merge["targets"]) for merge in merges if merge["weight"]]
    are_proper = all(one and one < set(range(problem.field.order)) for one in sets)
    if (
        len(set(listed)) < len(listed)
        or max(listed, default=0) >= problem.constraints
        or not are_proper
        or not count
    ):
        raise InputError("merged", "it does not suit the program's constraints", "Compile again")
    return count


def _check_choices(saved: _Saved, constraints: int, degree: int, symbols: int) -> None:
    """The numbers that the compilation chose, and that the target state rests on."""
    lists: dict[str, tuple[list[Any] | None, int]] = {}
    if len(set(map(len, saved.amplitudes.get("errors", ())))) > 1:
        raise InputError("amplitudes.errors", "its rows differ in length", "Compile again")
    if "tilts" in saved.amplitudes:
        if 0 in saved.amplitudes["tilts"]:
            raise InputError("amplitudes.tilts", "one is 0", "Compile again")
        lists["amplitudes.tilts"] = saved.amplitudes["tilts"], constraints
        lists["amplitudes.counts"] = saved.amplitudes.get("counts"), degree + 1
    if saved.failures and saved.failures["decoder"]["priors"]:  # a user's decoder need have none
        lists["failures.decoder.priors"] = saved.failures["decoder"]["priors"], constraints * (symbols - 1)
    for place, (listed, length) in lists.items():
        if len(listed or ()) != length:
            raise InputError(place, f"it needs {length} numbers", "Compile again")
