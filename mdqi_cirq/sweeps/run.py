"""Runs a sweep, or what is left of it."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..compiler.errors import InputError
from ..compiler.options import Options
from ..compiler.parallel import core_count
from ..compiler.pipeline import Progress
from ..formats.atomic import check_folder
from ..options import DEFAULT_DEVICE, DEFAULT_SHOTS, STEERING, values_of
from ..problems.amplitudes import AmplitudeSpec
from ..results.folder import as_path
from ..sampling.arguments import check_shots, checked_scale
from ..wording import public, worded
from . import store, work
from .cluster import run_on_cluster
from .former import former_figures
from .local import run_locally
from .tasks import Task, list_tasks


@dataclass(frozen=True, repr=False)
class Sweep:
    """What `sweep` returns.

    Attributes:
        rows: The table, with a dict for each task. docs/sweeps.md describes its columns.
        reused: How many tasks were found done in the folder.
        crashed: How many of the `failed` met an unforeseen error, or lost their worker.
    """

    rows: list[dict[str, Any]]
    reused: int
    crashed: int = 0

    @property
    def failed(self) -> list[dict[str, Any]]:
        """The rows of the tasks that failed. Each has the reason as its `error`."""
        return [row for row in self.rows if row["status"] != "ok"]

    def __repr__(self) -> str:
        return f"<Sweep: {len(self.rows)} tasks, {len(self.failed)} failed>"

    def _repr_html_(self) -> str:
        from ..pages.sweep import sweep_page

        return sweep_page(self.rows, whole=False)


@public
def sweep(
    programs: Any,
    out: str | os.PathLike[str],
    *,
    degrees: Any = None,
    decoders: Any = None,
    devices: Any = DEFAULT_DEVICE,
    seeds: Any = 0,
    noise_scales: Any = None,
    shots: int = DEFAULT_SHOTS,
    amplitudes: AmplitudeSpec | Iterable[AmplitudeSpec] | None = None,
    allow_failures: bool | None = None,
    gate: str | None = None,
    effort: int = 1,
    textbook: bool = False,
    minimise: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Compiles and validates every combination of some programs and options, into one table.

    Tasks run in parallel, and those with a noise scale are sampled too. Each is saved as it ends, so a
    rerun does only what is left. A task that fails gets a row that says why, and does not stop the others.

    Args:
        programs: One or several, each a `Problem` or anything that `load` reads. Workers cannot be sent a
            decoder of your own.
        out: The folder for each task's result, and for sweep.csv, sweep.json and sweep.html.
        {options}
        progress: A function that is called with the number of tasks done, in words.

    Returns:
        A `Sweep`, with the table's `rows` and those that `failed`.

    Raises:
        InputError: If an option is unusable, or none of the programs can be read.

    Example:
        >>> import tempfile
        >>> import mdqi_cirq as mdqi
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     done = mdqi.sweep("example:ring5", folder, degrees=[1, 2], workers=1)
        >>> [(row["degree"], row["status"]) for row in done.rows]
        [(1, 'ok'), (2, 'ok')]
    """
    steering = values_of(STEERING, locals())
    check_folder(folder := as_path("out", out))
    check_shots(shots)
    _check_workers(workers, scheduler)
    axes = {
        "degree": [int(degree) if hasattr(degree, "dtype") else degree for degree in _several(degrees)],
        "decoder": _several(decoders),
        "amplitudes": _several(amplitudes),
        "device": _several(devices),
        "seed": [Options(seed).seed for seed in _several(seeds)],
        "noise_scale": list(map(checked_scale, _several(noise_scales))),
    }
    checked = Options(**steering)
    # An option that is left open is no part of a task's key, so results from before it existed are found.
    given = {name: value for name in steering if (value := getattr(checked, name)) is not None}
    settings = {"shots": int(shots)} | given
    choices = {"allow_failures": allow_failures}
    tasks = list_tasks(_several(programs), axes, choices, settings, gate)
    found = {
        task.key: figures for task in tasks if not task.error and (figures := _done_before(folder, task))
    }
    reused = sum(task.key in found for task in tasks)
    waiting = list({task.key: task for task in tasks if not task.error and task.key not in found}.values())
    if waiting:
        found |= _run(waiting, folder, workers, scheduler, progress or (lambda step: None))
    rows = [store.row_of(task, work.failure(task.error) if task.error else found[task.key]) for task in tasks]
    store.write_table(folder, rows)
    return Sweep(rows, reused, sum("crashed" in found.get(task.key, ()) for task in tasks))


def _done_before(folder: Path, task: Task) -> work.Figures | None:
    return store.stored(folder, task) or former_figures(folder, task)


def _run(
    tasks: list[Task], folder: Path, workers: int | None, scheduler: str | None, progress: Progress
) -> dict[str, work.Figures]:
    """Only this process writes, and each result is on the disk before the next is taken."""
    found = {}
    progress(f"sweep: 0 of {len(tasks):,} tasks")
    ending = (
        run_on_cluster(tasks, scheduler, progress)
        if scheduler
        else run_locally(tasks, workers or core_count())
    )
    with contextlib.closing(ending):
        for task, figures in ending:
            store.store(folder, task, figures)
            if "error" in figures:
                figures["error"] = worded(figures["error"], "sweep")
            found[task.key] = figures
            progress(f"sweep: {len(found):,} of {len(tasks):,} tasks")
    return found


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | Mapping) else [value]


def _check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and (type(workers) is not int or workers < 1):
        raise InputError("workers", f"found {workers!r}", "Give a whole number of 1 or more")
    if workers is not None and scheduler:
        raise InputError("workers", "a Dask cluster has its own", "Give a scheduler or a number of workers")
