import contextlib
import gc
import os
import runpy
import subprocess
import sys
import time

import numba
import psutil
import pytest

from mdqi_cirq.cli import first_run
from mdqi_cirq.cli.usual_kernels import KERNELS

USER = """
from mdqi_cirq.compiler.kernels import inlined, kernel

@inlined
def double(x):
    return 2 * x

@kernel
def quadruple(x):
    return double(double(x))
"""
# It stops in the middle of a build and again after it, each time until there is input.
JOB = """
import sys
from mdqi_cirq.cli import first_run, terminal
from mdqi_cirq.compiler.kernels import watch_builds
from user import quadruple

first_run.core_count = lambda: int(sys.argv[1])
terminal._QUIET_SECONDS = 0.05
with terminal.show_progress() as progress, watch_builds(lambda kernel: input(), lambda: None):
    progress("route")
    print(quadruple(3), file=sys.__stdout__, flush=True)
    input()
"""


@pytest.fixture
def user(tmp_path, monkeypatch):
    """Gives the kernel as a new process would find it."""
    (tmp_path / "user.py").write_text(USER)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    yield lambda: runpy.run_path(str(tmp_path / "user.py"), run_name=__name__)["quadruple"]
    monkeypatch.undo()
    numba.config.reload_config()


def start_job(folder, cores, stderr=subprocess.PIPE):
    command = [sys.executable, "-c", JOB, str(cores)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": stderr}
    return subprocess.Popen(command, cwd=folder, env=os.environ | {"TERM": "xterm"}, text=True, **pipes)


def go_on(job):
    print(file=job.stdin, flush=True)


def builders(job):
    children = psutil.Process(job.pid).children()
    return [child for child in children if child.cmdline()[-1].endswith("kernel_builder")]


def is_running(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_the_second_core_builds_kernels_for_the_types_that_a_run_uses(mdqi, shared_passes):
    assert mdqi("run example:petersen")[0] == 0
    assert [kernel for kernel, types in KERNELS.items() if types not in kernel.signatures] == []


def test_a_build_is_reported_once_and_a_stored_kernel_is_not(user, monkeypatch):
    monkeypatch.setattr(first_run, "core_count", lambda: 1)
    for expected in ([True, False], []):
        reports = []
        with first_run.hasten_builds(reports.append):
            assert user()(3) == 12
        assert reports == expected
        assert gc.isenabled()


def test_no_second_process_starts_without_a_cache(monkeypatch):
    monkeypatch.setattr(first_run, "core_count", lambda: 2)
    before = psutil.Process().children()
    with first_run.hasten_builds(lambda busy: None):
        assert numba.njit(lambda x: x + 1)(1) == 2
        assert psutil.Process().children() == before


def test_a_build_goes_on_if_no_process_can_start(user, monkeypatch, tmp_path):
    monkeypatch.setattr(first_run, "core_count", lambda: 2)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with first_run.hasten_builds(lambda busy: None):
        assert user()(3) == 12


def test_a_pipe_is_told_of_the_wait_and_one_core_builds_alone(user, tmp_path):
    with start_job(tmp_path, cores=1) as job:
        assert any(line.startswith("Building kernels") for line in job.stderr)
        go_on(job)
        assert any(line.startswith("Routing") for line in job.stderr)
        assert builders(job) == []
        assert job.communicate("\n")[0] == "12\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it has no pseudo-terminals")
def test_a_terminal_is_told_of_the_wait_and_the_builder_ends_with_the_command(user, tmp_path):
    screen, terminal = os.openpty()
    with start_job(tmp_path, cores=2, stderr=terminal) as job, open(screen, "rb", 0) as shown:
        os.close(terminal)
        text = b""
        while b"Building kernels" not in text:
            text += shown.read(1000)
        go_on(job)
        assert job.stdout.readline() == "12\n"
        (builder,) = builders(job)
        go_on(job)
        with contextlib.suppress(OSError):  # Linux ends a terminal's output so
            shown.read()
    assert (job.returncode, is_running(builder)) == (0, False)


def test_the_builder_fills_the_same_cache_and_ends_when_the_command_is_killed(user, tmp_path):
    with start_job(tmp_path, cores=2) as job:
        go_on(job)
        assert job.stdout.readline() == "12\n"
        (builder,) = builders(job)
        while not list(tmp_path.glob("cache/*/runs._scan*.nbc")):
            assert is_running(builder)
            time.sleep(0.05)
        job.kill()
    while is_running(builder):
        time.sleep(0.05)
    stored = [len(list(tmp_path.glob(f"cache/*/*.{suffix}"))) for suffix in ("nbi", "nbc")]
    assert stored[0] == stored[1] < len(KERNELS)
