"""Settings that keep the suite quick, and the flag `--large`."""

import gc
import os

# Tests run on every core at once, so a library's idle threads would spin on a core that another test needs.
# These are read when NumPy and qsim are first imported, here and in the processes that tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

# Imports and Numba make millions of objects that stay, and each full collection goes through them all.
gc.set_threshold(50_000)


def pytest_addoption(parser):
    parser.addoption("--large", action="store_true", help="Also run the tests that are marked `large`.")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("large"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("large")])
        items[:] = [item for item in items if not item.get_closest_marker("large")]


def pytest_collection_finish():
    gc.freeze()
