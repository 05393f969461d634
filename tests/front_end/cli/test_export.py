import json
import shutil
import subprocess
import sys
import types
from pathlib import Path

import cirq
import numpy as np
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import qasm2
from qiskit.quantum_info import Statevector

import mdqi_cirq
from mdqi_cirq.compiler import passes
from mdqi_cirq.logical.export import format_named
from mdqi_cirq.logical.outline import outline_of
from mdqi_cirq.validation import memory
from support import bit_table, compiled, same_state

pytestmark = pytest.mark.usefixtures("shared_passes")

QUICK = "--device all-to-all --effort 0"


def estimated(name, **options):
    return mdqi_cirq.estimate(f"example:{name}", "all-to-all", effort=0, **options)


def test_plain_cirq_reads_the_json_and_a_saved_syc_circuit(mdqi, tmp_path):
    assert mdqi(f"export example:opi5 --to cirq --out made/opi.json {QUICK}")[:2] == (
        0,
        "Saved in made/opi.json\n",
    )
    circuit = cirq.read_json(tmp_path / "made/opi.json")
    assert circuit.tags == ("mdqi-cirq logical circuit format 1",)
    assert circuit.untagged == estimated("opi5").logical_circuit()
    compiled("cube", "weber", gate="syc").save(tmp_path / "syc")
    script = """import cirq, sys
cirq.read_json("made/opi.json")
assert len(cirq.read_json("syc/circuit.json").all_qubits()) == 12
assert "mdqi_cirq" not in sys.modules"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("name", "textbook"), [("opi5", False), ("ring6", False), ("ring5", True)])
def test_qiskit_runs_the_qasm_to_the_predicted_score(mdqi, tmp_path, name, textbook):
    flag = "--textbook" if textbook else ""
    assert mdqi(f"export example:{name} --to qasm --out c.qasm {QUICK} {flag}")[0] == 0
    text = (tmp_path / "c.qasm").read_text()
    assert "// mdqi-cirq logical circuit format 1\n" in text
    circuit = qasm2.loads(text, strict=True)
    reads = {step.clbits[0]: circuit.find_bit(step.qubits[0]).index for step in circuit if step.clbits}
    z, flags = ([reads[bit] for bit in register] for register in circuit.cregs)
    assert [register.name for register in circuit.cregs] == ["m_z", "m_flag"]
    assert len(circuit) - len(reads) <= 6
    state = Statevector(circuit.remove_final_measurements(inplace=False).decompose(reps=6))
    result = estimated(name, textbook=textbook)
    scores = result.problem.objective(result.assignments(bit_table(len(z))))
    assert state.probabilities(flags)[0] == pytest.approx(1)
    assert state.probabilities(z[::-1]) @ scores == pytest.approx(result.report["prediction"]["expectation"])


@pytest.mark.parametrize("goal", ["", "--minimise qubits"])
def test_qasm_gets_a_unitary_circuit_from_one_plan(mdqi, monkeypatch, goal):
    """The estimate of this program is streamed under both goals, as it does not fit the device."""
    plans, make_plan = [], passes.make_plan
    monkeypatch.setattr(passes, "make_plan", lambda *a, **k: plans.append(make_plan(*a, **k)) or plans[-1])
    Path("opi.json").write_text(mdqi("generate opi --field 16 --variables 3")[1])
    flags = f"--device rainbow --decoder berlekamp-massey --stage fourier --out c {goal}"
    assert [mdqi(f"export opi.json --to {to} {flags}")[0] for to in ("qasm", "cirq")] == [0, 0]
    assert [bool(plan.logical.bits) for plan in plans] == [False, True]


def test_cirq_reads_one_stage_of_qasm(mdqi, tmp_path):
    status, output, _ = mdqi(f"export example:ring6 --to qasm --stage dicke --out c.qasm --json {QUICK}")
    text = (tmp_path / "c.qasm").read_text()
    assert (status, json.loads(output)) == (
        0,
        {"file": "c.qasm", "to": "qasm", "stage": "dicke", "bytes": len(text)},
    )
    found, expected = circuit_from_qasm(text), estimated("ring6").logical_circuit("dicke")
    assert not found.has_measurements()
    assert same_state(*(circuit.final_state_vector(dtype=np.complex128) for circuit in (found, expected)))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--to quil --out old", "there is no format 'quil'. Name one of: cirq, qasm, kickmix"),
        ("--to cirq --stage qft --out old", "there is no stage 'qft'"),
        ("--to cirq --out .", "this is a folder"),
        ("--to cirq --out old/inside", "this is not a folder"),
        ("--to cirq --out ring.json", "this is the input itself"),
    ],
)
def test_bad_input_is_refused_and_changes_no_file(mdqi, tmp_path, flags, message):
    mdqi("convert example:ring5 --out ring.json")
    (tmp_path / "old").write_text("earlier")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    status, _, errors = mdqi(f"export ring.json {flags} {QUICK}")
    assert status == 2 and message in errors
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize("resource", ["disk space", "memory"])
def test_an_export_with_no_room_is_refused(mdqi, tmp_path, monkeypatch, resource):
    if resource == "memory":
        monkeypatch.setattr(memory, "available_memory", lambda: 1000)
    else:
        monkeypatch.setattr(shutil, "disk_usage", lambda path: types.SimpleNamespace(free=1000))
    status, _, errors = mdqi(f"export example:opi5 --to cirq --out c.json {QUICK}")
    assert status == 2 and f"MB of {resource}" in errors
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("to", ["cirq", "qasm"])
def test_a_file_is_no_larger_than_was_foreseen(to):
    outline = outline_of(estimated("opi11").compilation)
    size = len(format_named(to).text(outline))
    assert size <= format_named(to).needs(outline)[0] <= 4 * size


def test_the_manuals_commands_run(mdqi, tmp_path):
    page = (Path(__file__).parents[3] / "docs/logical-circuits.md").read_text("utf-8")
    lines = [line.removeprefix("mdqi ") for line in page.splitlines() if line.startswith("mdqi export")]
    assert [mdqi(line)[0] for line in lines] == [0, 0]
    assert sorted(file.name for file in tmp_path.iterdir()) == ["decoder.qasm", "opi5.json"]
