"""How the command ends, and what it logs on the way."""

import errno
import os
import subprocess
import sys

import networkx
import pytest
import typer

from mdqi_cirq.cli import devices


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyError("\x1b[2J"), 3, "unforeseen error"),
        (EOFError(), 3, "unforeseen error"),
        (SystemExit(1), 3, "unforeseen error"),
        (MemoryError(), 3, "out of memory"),
        (OSError(errno.ENOMEM, "no"), 3, "out of memory"),
        (RuntimeError("can't start new thread"), 3, "out of memory"),
        (KeyboardInterrupt(), 130, ""),
        (typer.Abort(), 130, ""),
        (typer.Exit(1), 1, ""),
    ],
    ids=repr,
)
def test_each_way_of_ending_has_its_status(error, status, message, mdqi, monkeypatch):
    def fail(*_):
        raise error

    monkeypatch.setattr(devices, "show_devices", fail)
    found, _, errors = mdqi("devices")
    assert found == status and message in errors and "\x1b" not in errors
    assert ("Traceback" in errors) == (message == "unforeseen error")


def test_a_wrong_flag_is_bad_input(mdqi):
    assert mdqi("devices --no-such-flag")[0] == 2


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe gives another error there")
@pytest.mark.parametrize("line", ["--help", "devices", "devices willow_pink --json"])
def test_a_closed_pipe_ends_the_command_quietly(line):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "mdqi_cirq", *line.split()]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


SLOW_JOB = """
import ctypes
from mdqi_cirq.cli import terminal

terminal._QUIET_SECONDS = terminal._REPEAT_SECONDS = 0.05
with terminal.show_progress() as progress:
    progress("validate")
    ctypes.PyDLL(None).getchar()  # holds the interpreter's lock, as qsim does, until there is input
"""


@pytest.mark.skipif(sys.platform == "win32", reason="the C library is loaded otherwise there")
def test_a_long_step_is_logged_to_a_pipe_while_it_runs():
    with subprocess.Popen(
        [sys.executable, "-c", SLOW_JOB], stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as job:
        named = (line for line in job.stderr if line.startswith("Simulating the circuit..."))
        assert next(named) and next(named) and job.poll() is None
        job.communicate("\n")
    assert job.returncode == 0


CAPPED_RUN = """
import resource, sys, psutil
import mdqi_cirq
from mdqi_cirq.cli.main import main
from mdqi_cirq.sampling import simulators

mdqi_cirq.compile("path.txt", degree=1, effort=0).save("o")
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 2**31,) * 2)
sys.argv[1:] = "sample o --noisy --simulator qsim --shots 1".split()
for simulators.available_memory in (simulators.available_memory, lambda: 2**40):
    try:
        main()
    except SystemExit as stop:
        print("Status", stop.code, file=sys.stderr)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.large
def test_a_noisy_run_under_a_memory_cap_ends_in_one_message(tmp_path):
    """First with the cap known, and then with it unforeseen."""
    networkx.write_edgelist(networkx.path_graph(31), tmp_path / "path.txt", data=False)
    done = subprocess.run([sys.executable, "-c", CAPPED_RUN], cwd=tmp_path, capture_output=True, text=True)
    known, unforeseen, rest = done.stderr.split("Status 2\n")
    assert (done.returncode, rest) == (0, "") and "Traceback" not in done.stderr
    assert "it takes 8 GiB" in known.splitlines()[-1]
    assert "ran out of memory" in unforeseen.splitlines()[-1]
