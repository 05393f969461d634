"""Runs independent trials on all cores. The kernels release the interpreter's lock."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_trials(trial: Callable[[Task], Outcome], tasks: Iterable[Task]) -> list[Outcome]:
    """Outcomes in the tasks' order, so the number of cores never changes a result."""
    tasks, cores = list(tasks), core_count()
    if min(len(tasks), cores) <= 1:
        return list(map(trial, tasks))
    pool = ThreadPoolExecutor(cores)
    try:
        return list(pool.map(trial, tasks))
    finally:
        pool.shutdown(cancel_futures=True)  # Ctrl-C must not wait for the queue
