"""The terminal: progress on standard error, tables, and users' text made safe to print."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence

from ..formats.csv_text import printable as plain

__all__ = ["Progress", "plain", "show_progress", "table"]

Progress = Callable[[str], None]

_QUIET_SECONDS = 5  # a log gets a line for each step only once the job is this slow

_STEPS = {
    "start": "Starting",
    "amplitudes": "Analysing the code and finding the amplitudes",
    "plan": "Searching decoders and layouts (the first run also builds the search kernels)",
    "route": "Routing",
    "report": "Predicting the objective",
    "rivals": "Running the classical methods",
    "read": "Reading the circuit",
    "validate": "Simulating the circuit",
    "sample": "Sampling",
    "sweep": "Sweeping",
    "save": "Writing the files",
}


def table(rows: Sequence[Sequence[object]]) -> list[str]:
    """The first column is set to the left, and the others to the right."""
    cells = [[f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    return ["  ".join(["", row[0].ljust(first), *map(str.rjust, row[1:], widths)]).rstrip() for row in cells]


def _describe(step: str) -> str:
    """A step may say how far it has come, after a colon."""
    name, colon, detail = step.partition(":")
    return _STEPS.get(name, f"Running the pass {name}") + colon + detail


@contextlib.contextmanager
def show_progress() -> Iterator[Progress]:
    """A spinner with the present step and the time so far. It leaves nothing behind."""
    if not sys.stderr.isatty():
        start = latest = time.monotonic()

        def log(step: str) -> None:
            nonlocal latest
            name, counts, _ = step.partition(":")
            if time.monotonic() - (latest if counts else start) > _QUIET_SECONDS and name in _STEPS:
                print(f"{_describe(step)}...", file=sys.stderr, flush=True)
                latest = time.monotonic()

        yield log
        return
    from rich import console, progress

    columns = (
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}"),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as display:
        task = display.add_task(_describe("start"), total=None)
        yield lambda step: display.update(task, description=_describe(step))
