"""What becomes of the shots in a folder when another result is saved there.

Simulated shots can be drawn again, so they are removed. Any others may have cost time on a processor,
so they are set aside with the circuit and the report that they belong to.
"""

import itertools
import json
import logging
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..compiler.errors import InputError
from ..formats.atomic import starts_with
from ..phrases import printable
from ..report_schema import Report
from .names import CIRCUIT_FILE, EARLIER_FOLDER, REPORT_FILE, SHOTS_FILE, SHOTS_TABLE

if TYPE_CHECKING:
    import cirq

_TABLE_START = "format,accepted,"


@contextmanager
def retiring_shots(
    folder: Path, report: Report, texts: Mapping[str, str], circuit: "cirq.Circuit | None"
) -> Iterator[list[str]]:
    """Gives the names of the files to remove, once whatever is worth keeping has been copied.

    The caller writes `texts` inside the block. If that fails, the copies go and the folder is as it was.
    """
    stale, precious = _sort_out(folder, report, texts, circuit)
    if not precious:
        yield stale
        return
    aside = _set_aside(folder, [*precious, CIRCUIT_FILE, REPORT_FILE])
    try:
        yield stale
    except InputError:
        shutil.rmtree(aside, ignore_errors=True)
        raise
    logging.getLogger(__name__).warning("The earlier shots are now in %s.", printable(str(aside)))


def _sort_out(
    folder: Path, report: Report, texts: Mapping[str, str], circuit: "cirq.Circuit | None"
) -> tuple[list[str], list[str]]:
    """The files of shots that must go, and those that must be copied before they go or are replaced."""
    present = [name for name in (SHOTS_FILE, SHOTS_TABLE) if (folder / name).is_file()]
    if not present:
        return [], []
    from ..formats.shots_file import Marks  # imports Cirq

    marks = Marks.of(_document(folder / SHOTS_FILE))
    is_ours = {SHOTS_FILE: marks is not None, SHOTS_TABLE: starts_with(folder / SHOTS_TABLE, _TABLE_START)}
    ours = [name for name in present if is_ours[name]]
    expendable = ours if marks and marks.simulated else []
    if SHOTS_FILE in texts:
        if starts_with(folder / SHOTS_FILE, texts[SHOTS_FILE]):  # the same shots, scored again
            expendable = ours
        return [], [name for name in present if name not in expendable]
    if marks and circuit is not None and marks.are_of(circuit) and _has_same_samples(folder, report):
        return [], []
    return ours, [name for name in ours if name not in expendable]


def _has_same_samples(folder: Path, report: Report) -> bool:
    earlier = _document(folder / REPORT_FILE)
    return "samples" in report and isinstance(earlier, dict) and earlier.get("samples") == report["samples"]


def _document(path: Path) -> Any:
    """None for a file that is missing, or is not JSON."""
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None


def _set_aside(folder: Path, names: list[str]) -> Path:
    """Copies the files that exist into a new numbered folder, and returns it."""
    numbered = (folder / EARLIER_FOLDER / str(number) for number in itertools.count(1))
    aside = next(path for path in numbered if not path.exists())
    try:
        aside.mkdir(parents=True)
        for name in names:
            if (folder / name).is_file():
                shutil.copy2(folder / name, aside)
    except OSError as error:
        cause = f"it holds shots that cannot be set aside: {(error.strerror or '').lower()}"
        raise InputError(str(folder), cause, "Move them, or write to another folder") from None
    return aside
