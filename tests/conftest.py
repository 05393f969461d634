"""Settings that keep the suite quick, and the flag `--large`."""

import contextvars
import functools
import gc
import json
import os

import hypothesis
import pytest
import typer.main

# Tests run on every core at once, so a library's idle threads would spin on a core that another test needs.
# These are read when NumPy and qsim are first imported, here and in the processes that tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

# Imports and Numba make millions of objects that stay, and each full collection goes through them all.
gc.set_threshold(50_000)

# Typer builds every command's options again for each command line that it is given.
typer.main.get_command = functools.cache(typer.main.get_command)


def pytest_addoption(parser):
    parser.addoption("--large", action="store_true", help="Also run the tests that are marked `large`.")


def pytest_configure(config):
    hypothesis.settings.register_profile("suite", max_examples=100 if config.getoption("large") else 30)
    hypothesis.settings.load_profile("suite")
    if not config.getoption("large"):
        from mdqi_cirq.compiler import parallel

        # A search's threads would only take turns with each other. One test compares them with this.
        parallel.core_count = lambda: 1


def pytest_collection_modifyitems(config, items):
    if not config.getoption("large"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("large")])
        items[:] = [item for item in items if not item.get_closest_marker("large")]


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture
def shared_passes(monkeypatch):
    """Not for a test that patches the compiler, or that compares two compilations of one program."""
    from support_sharing import run_passes_once

    monkeypatch.setattr("mdqi_cirq.api.run_passes", run_passes_once)


@pytest.fixture
def in_this_process(monkeypatch):
    """Spares a sweep the start of its workers. As in one of them, a task knows nothing of its caller."""
    from mdqi_cirq.sweeps import run, work  # here, so that NumPy is imported after the settings above

    def do(task):
        return task, json.loads(json.dumps(contextvars.Context().run(work.do_task, task.text)))

    monkeypatch.setattr(run, "run_locally", lambda tasks, _: (do(task) for task in tasks))
