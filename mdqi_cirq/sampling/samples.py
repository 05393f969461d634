"""What `sample` returns."""

import functools
import os
from dataclasses import dataclass, replace

import numpy as np

from ..compiler.options import Options
from ..formats import shots_file
from ..formats.csv_text import csv_text
from ..report_schema import InOrder, Report, SamplesSection
from ..reports.findings import figures_of
from ..reports.origin import with_origin
from ..results.folder import write_report
from ..results.names import SHOTS_FILE, SHOTS_TABLE
from ..results.result import Result, wiring_of
from ..rivals.comparison import compare
from ..theory.constraints import Constraints
from ..wording import public
from .shots import Shots


@dataclass(frozen=True, eq=False, repr=False)
class Samples:
    """What `sample` returns: the shots, read as assignments to the problem's variables and scored.

    A shot is accepted if its flags all read 0. For a Hamiltonian, an assignment is the measured bits z, and
    its value is ⟨z|H|z⟩.
    """

    _result: Result  # its report has the section `samples`
    _shots: Shots

    def __repr__(self) -> str:
        counts = f"{len(self.values)} of {len(self._shots.values)} accepted"
        return f"<Samples of {self._result.problem.name!r}: {counts}>"

    @functools.cached_property
    def assignments(self) -> np.ndarray:
        """A row for each accepted shot, with a value for each variable."""
        return self._shots.assignments[self._shots.accepted]

    @functools.cached_property
    def values(self) -> np.ndarray:
        """The objective of each accepted shot."""
        return self._shots.values[self._shots.accepted]

    @property
    def lower_is_better(self) -> bool:
        """Whether the `best` has the lowest of the `values`, as for a Hamiltonian."""
        return self._result.problem.minimises

    @property
    def best(self) -> np.ndarray | None:
        """The accepted assignment with the best value, or None if no shot was accepted."""
        best = self.summary()["best"]
        return None if best is None else np.array(best, self.assignments.dtype)

    @property
    def best_feasible(self) -> np.ndarray | None:
        """The accepted assignment that meets a model's constraints and has its best objective, or None.

        For a problem with no penalties, it is `best`.
        """
        summary = self.summary()
        best = summary.get("feasible", summary)["best"]
        return None if best is None else np.array(best, self.assignments.dtype)

    def summary(self) -> SamplesSection[InOrder]:
        """The report's `samples`: counts, means with their intervals, the best shots and a histogram."""
        return self._result.report["samples"].copy()

    @functools.cached_property
    def report(self) -> Report:
        """The result's report, with its validation, these samples and the classical methods' scores."""
        return with_rivals(self._result, self._result.report["samples"]["seed"])

    @public
    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes the circuit and the report into `folder`, with every shot in shots.json and shots.csv."""
        result = replace(self._result, report=self.report)
        simulated = self.report["samples"]["source"] in ("ideal", "noisy")
        shots = {
            SHOTS_FILE: shots_file.to_json(self._shots.bits, result.require_circuit(), simulated=simulated),
            SHOTS_TABLE: self._table(),
        }
        write_report(folder, self.report, result.circuit_texts() | shots, result.circuit, wiring_of(result))

    def _repr_html_(self) -> str:
        return replace(self._result, report=self.report)._repr_html_()

    def _table(self) -> str:
        shots, origin = self._shots, self._result.problem.origin
        assignments = origin.assignment(shots.assignments) if origin else shots.assignments
        values = origin.value(shots.values) if origin else shots.values
        names = origin.names if origin else [f"x{index}" for index in range(assignments.shape[1])]
        columns = [
            ("accepted", shots.accepted.astype(int)),
            (origin.score_name if origin else "objective", values),
        ]
        if origin and (model := origin.model) and model.is_penalised:
            columns += [
                ("feasible", model.feasible(assignments).astype(int)),
                (origin.unit, model.value(assignments)),
            ]
        head = ["format", *(title for title, _ in columns), *names]
        rows = zip(*(column.tolist() for _, column in columns), assignments, strict=True)
        return csv_text([head]) + csv_text([shots_file.FORMAT, *cells, *row.tolist()] for *cells, row in rows)


def with_rivals(result: Result, seed: int) -> Report:
    """The report with the classical methods, and with every section in the input's own unit too."""
    report, problem = result.report, result.problem
    if "rivals" not in report and problem.has_rivals:
        prediction = report["prediction"] | {"figures": figures_of(report["prediction"])}
        rivals = compare(Constraints.of(problem), prediction, Options(seed), problem.origin)
        report = report | {"rivals": rivals}
    return with_origin(report, problem.origin)
