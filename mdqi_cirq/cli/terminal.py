"""The terminal: progress on standard error, tables, and users' text made safe to print."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence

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
    "save": "Writing the files",
}


def plain(text: str) -> str:
    """Control characters are shown, not obeyed."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def table(rows: Sequence[Sequence[object]]) -> list[str]:
    """The first column is set to the left, and the others to the right."""
    cells = [[f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    return ["  ".join(["", row[0].ljust(first), *map(str.rjust, row[1:], widths)]).rstrip() for row in cells]


def _describe(step: str) -> str:
    return _STEPS.get(step, f"Running the pass {step}")


@contextlib.contextmanager
def show_progress() -> Iterator[Progress]:
    """A spinner with the present step and the time so far. It leaves nothing behind."""
    if not sys.stderr.isatty():
        start = time.monotonic()

        def log(step: str) -> None:
            if time.monotonic() - start > _QUIET_SECONDS and step in _STEPS:
                print(f"{_describe(step)}...", file=sys.stderr, flush=True)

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
