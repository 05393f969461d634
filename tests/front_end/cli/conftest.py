import sys

import pytest

from mdqi_cirq.cli.main import main


@pytest.fixture
def mdqi(monkeypatch, capsys, tmp_path):
    """Runs a command line in an empty folder. Returns its exit status, output and error output."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["mdqi", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run
