"""Writes the folder of `--out`."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..compiler.errors import InputError
from ..formats.atomic import write_files
from ..reports.forecast import Report

if TYPE_CHECKING:
    import cirq

CIRCUIT_FILE, QASM_FILE, REPORT_FILE = "circuit.json", "circuit.qasm", "report.json"
PAGE_FILE, SHOTS_FILE, SHOTS_TABLE = "report.html", "shots.json", "shots.csv"


def write_report(
    folder: str | os.PathLike[str],
    report: Report,
    texts: dict[str, str],
    circuit: "cirq.Circuit | None" = None,
) -> None:
    """`texts` has the files of the circuit and its shots, if there are any."""
    from ..pages.report import report_page

    if circuit is None and os.path.exists(Path(folder) / CIRCUIT_FILE):
        cause = "it holds a compiled circuit, which needs the report that is there"
        raise InputError(str(folder), cause, "Write this report to another folder")
    write_files(
        Path(folder), {**texts, PAGE_FILE: report_page(report, circuit), REPORT_FILE: report_text(report)}
    )


def report_text(report: Report) -> str:
    return _indented(report, "\n") + "\n"


def _indented(value: object, newline: str) -> str:
    """JSON with a line for each key, but not for each entry of a matrix."""
    inner = newline + " "
    if isinstance(value, dict) and value:
        items = (f"{json.dumps(key)}: {_indented(item, inner)}" for key, item in value.items())
        return "{" + inner + f",{inner}".join(items) + newline + "}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[" + inner + f",{inner}".join(map(json.dumps, value)) + newline + "]"
    return json.dumps(value)
