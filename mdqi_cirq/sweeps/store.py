"""A sweep's folder: a file for each task that is done, and the table of them all."""

import json
from collections.abc import Sequence
from pathlib import Path

from ..compiler.errors import placed_in
from ..formats.atomic import write_files
from ..formats.csv_text import csv_text
from ..formats.schema import check_format
from ..results.folder import report_text
from .tasks import Task
from .work import Figures

FORMAT = 1
RESULTS_FOLDER = "results"


def _with_intervals(*names: str) -> list[str]:
    return [f"{name}{end}" for name in names for end in ("", "_low", "_high")]


# A new column goes last, as a reader of format 1 may count those before it.
COLUMNS = (
    *("program", "device", "gate", "degree", "decoder", "seed", "noise_scale"),
    *("status", "error", "decoder_used", "validated_by"),
    *("qubits", "two_qubit_gates", "two_qubit_depth", "duration_ns", "fidelity"),
    *("unit", "expectation", "exact", "random", "univariate"),
    *(
        "shots",
        "accepted",
        *_with_intervals("acceptance", "mean", "raw_mean", "kept_gain"),
        "best",
        "version",
    ),
    *("amplitudes", "amplitudes_used"),
    *(*_with_intervals("feasible", "feasible_mean"), "feasible_best"),
)


def stored(folder: Path, task: Task) -> Figures | None:
    """None unless the task was done. One that failed is tried again, and so is one whose file is damaged."""
    path = folder / RESULTS_FOLDER / f"{task.key}.json"
    try:
        document = json.loads(path.read_text("utf-8"))
        version, figures = document["format"], dict(document["figures"])
    except (OSError, ValueError, LookupError, TypeError):
        return None
    with placed_in(path):
        check_format({"format": version}, FORMAT)
    return figures if figures.get("status") == "ok" else None


def store(folder: Path, task: Task, figures: Figures) -> None:
    document = {"format": FORMAT, "task": task.labels, "figures": figures}
    write_files(folder / RESULTS_FOLDER, {f"{task.key}.json": report_text(document)})


def row_of(task: Task, figures: Figures) -> Figures:
    return {column: (task.labels | figures).get(column) for column in COLUMNS}


def table_json(rows: Sequence[Figures]) -> str:
    return report_text({"format": FORMAT, "rows": list(rows)})


def write_table(folder: Path, rows: Sequence[Figures]) -> None:
    from ..pages.sweep import sweep_page  # imports Matplotlib

    cells = csv_text([["format", *COLUMNS], *([FORMAT, *row.values()] for row in rows)])
    write_files(folder, {"sweep.csv": cells, "sweep.json": table_json(rows), "sweep.html": sweep_page(rows)})
