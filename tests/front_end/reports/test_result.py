import errno
import json
import os
import shutil
from pathlib import Path

import pytest

import mdqi_cirq
from support import compiled

RELEASED = Path(__file__).parent / "format_1"


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_saved_result_opens_whole_and_saves_to_the_same_bytes(tmp_path):
    result = compiled("cube")
    result.save(tmp_path / "a")
    again = mdqi_cirq.load_result(tmp_path / "a" / "circuit.json")
    again.save(tmp_path / "b")
    assert (again.report, again.device) == (result.report, result.device)
    assert again.circuit.moments == result.circuit.moments
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


@pytest.mark.parametrize("kind", ["", "_failing", "_gibbs", "_sampled"])
def test_a_result_in_format_1_still_opens_and_validates(kind):
    """The folder is what users have on their disks. Never write it again."""
    result = mdqi_cirq.load_result(folder := Path(f"{RELEASED}{kind}"))
    assert result.report == json.loads((folder / "report.json").read_text())
    assert mdqi_cirq.validate(result)


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_save_leaves_the_earlier_files_whole(failure, tmp_path, monkeypatch):
    compiled("ring5").save(tmp_path)
    before, calls = contents(tmp_path), []

    def fail_on_the_last_file(descriptor):
        calls.append(descriptor)
        if len(calls) == len(before):
            raise failure

    monkeypatch.setattr(os, "fsync", fail_on_the_last_file)
    with pytest.raises((mdqi_cirq.InputError, KeyboardInterrupt)):
        compiled("cube").save(tmp_path)
    assert contents(tmp_path) == before


def test_an_estimate_does_not_part_a_circuit_from_its_report(tmp_path):
    compiled("ring5").save(tmp_path)
    with pytest.raises(mdqi_cirq.InputError, match="holds a compiled circuit"):
        mdqi_cirq.estimate("example:ring6").save(tmp_path)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("report.json", '"format": 1', '"format": 2', "reads format 1, not 2"),
        ("report.json", '"readout"', '"read"', "readout: this is missing"),
        ("report.json", '"offset": [', '"offset": [0, ', "readout: it needs"),
        ("report.json", '"resources"', '"other"', "with no circuit"),
        ("circuit.json", "circuit format 1", "circuit format 2", "reads format 1, not 2"),
        ("circuit.json", "GridQubit", "OddQubit", "Cirq cannot read it"),
        ("circuit.json", "}", "", "Cirq cannot read it"),
    ],
)
def test_a_damaged_or_newer_folder_is_refused(name, old, new, message, tmp_path):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new, 1))
    with pytest.raises(mdqi_cirq.InputError, match=f"{name}: .*{message}"):
        mdqi_cirq.load_result(tmp_path)
