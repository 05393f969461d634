"""The terminal: progress on standard error, tables, paragraphs, and users' text made safe to print."""

import contextlib
import subprocess
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from ..phrases import printable as plain
from .first_run import hasten_builds

__all__ = ["Progress", "paragraphs", "plain", "show_progress", "table"]

Progress = Callable[[str], None]

_WIDTH = 100
_QUIET_SECONDS = 5  # the least time before a line of a log, so that a quick job has none
_REPEAT_SECONDS = 30  # a step that goes on is named again after this long

_STEPS = {
    "start": "Starting",
    "build": "Building kernels with Numba, which later runs reuse",
    "amplitudes": "Analysing the code and finding the amplitudes",
    "plan": "Searching decoders and layouts",
    "route": "Routing",
    "report": "Predicting the objective",
    "noisy": "Predicting the objective under noise",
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


def paragraphs(texts: Iterable[str], *, hanging: bool = False) -> list[str]:
    """The lines of each text, indented and safe to print. With `hanging`, later lines are set further in."""
    later = "    " if hanging else "  "
    wrapper = textwrap.TextWrapper(_WIDTH, "  ", later, break_on_hyphens=False)
    return [line for text in texts for line in wrapper.wrap(plain(text))]


def _describe(step: str) -> str:
    """A step may say how far it has come, after a colon."""
    name, colon, detail = step.partition(":")
    return _STEPS.get(name, f"Running the pass {name}") + colon + detail


@contextlib.contextmanager
def show_progress() -> Iterator[Progress]:
    """Shows the present step and the time so far: as a spinner on a terminal, and otherwise as a log.

    While the step waits for a kernel to be built, it says that in the step's place.
    """
    present = "start"

    def progress(step: str) -> None:
        nonlocal present
        present = step
        show(step)

    def building(busy: bool) -> None:
        show("build" if busy else present)

    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    with _spinner() if on_terminal else _log() as show, hasten_builds(building):
        yield progress


@contextlib.contextmanager
def _log() -> Iterator[Progress]:
    times = map(str, (_QUIET_SECONDS, _REPEAT_SECONDS))
    command = [sys.executable, "-I", "-S", "-X", "utf8", str(Path(__file__).with_name("ticker.py")), *times]
    with contextlib.ExitStack() as stack:
        try:
            ticker = subprocess.Popen(
                command, 0, stdin=subprocess.PIPE, stdout=sys.stderr.fileno(), stderr=subprocess.DEVNULL
            )
        except (OSError, AttributeError):  # standard error is no file, or no process can be started
            steps = None
        else:
            steps = stack.enter_context(ticker).stdin

        def log(step: str) -> None:
            if steps is not None:
                with contextlib.suppress(OSError):  # a job goes on though nobody reads its log
                    steps.write(f"{plain(_describe(step))}\n".encode())

        log("start")
        yield log


@contextlib.contextmanager
def _spinner() -> Iterator[Progress]:
    """It leaves nothing behind."""
    from rich import console, progress

    columns = (
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}"),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as display:
        task = display.add_task(_describe("start"), total=None)
        yield lambda step: display.update(task, description=_describe(step))
