import json
import os
import subprocess
import sys

import cirq
import networkx
import pytest

from mdqi_cirq import Problem
from mdqi_cirq.formats.writers import to_document
from support import compiled

pytestmark = pytest.mark.usefixtures("shared_passes")


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_run_summarises_the_whole_job(mdqi):
    status, text, _ = mdqi("run example:petersen")
    gates = compiled("petersen").report["resources"]["two_qubit_gates"]
    assert status == 0
    for part in (
        "15 constraints",
        f"{gates} CZ gates",
        "decoder",
        "on qsim: passed",
        "11.3632",
        "random guessing",
    ):
        assert part in text
    best = list(map(int, text.split(" = ")[-1].split()))
    assert f"objective {compiled('petersen').problem.objective(best):g}\n" in text


@pytest.mark.parametrize("command", ["run", "compile", "validate", "estimate"])
def test_json_prints_the_saved_report_and_nothing_else(command, mdqi, tmp_path):
    status, text, _ = mdqi(
        f"{command} example:ring6 --device rainbow --degree 1 --decoder majority --out a/b --json"
    )
    report = json.loads(text)
    assert (status, report) == (0, json.loads((tmp_path / "a/b/report.json").read_text()))
    assert (report["problem"]["degree"], report["decoder"], report["device"]["name"]) == (
        1,
        "majority",
        "rainbow",
    )
    assert report["logical"].keys() >= {"qubits", "toffoli", "rotations"}
    assert ("resources" in report) == (tmp_path / "a/b/circuit.qasm").exists() == (command != "estimate")


@pytest.mark.parametrize("damage", ["remove", "turn"])
def test_validate_exits_with_1_on_a_damaged_circuit(damage, mdqi, tmp_path):
    compiled("cube").save(tmp_path / "out")
    assert mdqi("validate out")[0] == 0
    file = tmp_path / "out/circuit.json"
    document = json.loads(file.read_text())
    if damage == "remove":
        document["moments"][5]["operations"].pop()
    else:
        document["moments"][4]["operations"][0]["gate"]["x_exponent"] += 0.01
    file.write_text(json.dumps(document))
    status, text, _ = mdqi("validate out/circuit.json")
    assert (status, "FAILED" in text) == (1, True)


def test_a_run_that_fails_validation_writes_nothing(mdqi, monkeypatch, tmp_path):
    monkeypatch.setattr("mdqi_cirq.validation.faults.TOLERANCE", -1)
    assert mdqi("run example:ring5 --out out")[0] == 1
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run missing.json", "missing.json: cannot be read"),
        ("run petersen", "write example:petersen"),
        ("validate out/circuit.qasm", "QASM is written but never read"),
        ("run example:nothing", "Use one of: bch15"),
        ("run example:cube --degree 2", "the code's distance is 4. Use --degree 1"),
        ("run example:cube --degree 99", "more than the 12 constraints"),
        ("run example:cube --decoder linear", "it needs independent rows"),
        ("run example:golay24 --decoder majority", "the majority decoder corrects at most"),
        ("run example:heawood --textbook --device rainbow", "rainbow has 23"),
        ("compile example:tutte_coxeter --device rainbow", "needs at least 30 qubits, and rainbow has 23"),
        ("compile example:cube --device wilow", "neither a built-in device nor a file"),
        ("compile example:cube --gate syc", "willow_pink has no calibrated gate"),
        ("compile example:cube --out out/report.json/x", "this is not a folder"),
        ("run example:cube --shots 0", "shots"),
        ("run example:cube --method fast", "there is no method 'fast'"),
        ("validate out --device weber", "--device: a saved circuit is used as it was compiled"),
        ("validate .", "report.json: cannot be read"),
        ("devices nowhere", "neither a built-in device nor a file"),
    ],
)
def test_bad_input_gives_status_2_and_one_line(line, message, mdqi, tmp_path):
    compiled("ring5").save(tmp_path / "out")
    before = (tmp_path / "out/report.json").read_bytes()
    status, text, errors = mdqi(line if "--out" in line or "devices" in line else f"{line} --out out")
    assert (status, text, errors.count("\n")) == (2, "", 1)
    assert message in errors
    assert (tmp_path / "out/report.json").read_bytes() == before


def test_a_name_cannot_control_the_terminal(mdqi, tmp_path):
    program = compiled("ring5").report["program"] | {"name": "[red]x\x1b[2J"}
    (tmp_path / "p.json").write_text(json.dumps(program))
    assert mdqi("estimate p.json")[1].startswith("[red]x\\x1b[2J: 5 constraints")


def test_devices_lists_draws_and_prints_a_profile_that_can_be_used(mdqi, tmp_path):
    assert "willow_pink     105       182" in mdqi("devices")[1]
    assert mdqi("devices rainbow")[1].split("\n\n")[1].count("o") == 23
    (tmp_path / "mine.json").write_text(mdqi("devices rainbow --json")[1])
    assert mdqi("run example:ring5 --device mine.json")[0] == 0


@pytest.mark.large
def test_the_same_seed_gives_the_same_bytes_in_another_process(tmp_path):
    compiled("petersen", seed=7).save(tmp_path / "here")
    code = (
        f"import mdqi_cirq; mdqi_cirq.compile('example:petersen', seed=7).save({str(tmp_path / 'there')!r})"
    )
    python(code, PYTHONHASHSEED="123")
    for name in ("circuit.json", "circuit.qasm"):
        assert (tmp_path / "here" / name).read_bytes() == (tmp_path / "there" / name).read_bytes()
    assert cirq.read_json(tmp_path / "here/circuit.json").moments != compiled("petersen").circuit.moments


def test_commands_that_need_no_circuit_do_not_import_cirq():
    code = """
import sys
from mdqi_cirq.cli.main import app
app(["devices"], standalone_mode=False)
print("numba" in sys.modules, end="\\f")
line = "predict example:cube --degree 2 --allow-failures --amplitudes tilted --json"
app(line.split(), standalone_mode=False)
print(end="\\f")
sys.modules["qualtran"] = None  # it imports Cirq
app(["estimate", "example:cube"], standalone_mode=False)
print("cirq" in sys.modules, end="")
"""
    devices, predicted, estimated = python(code).split("\f")
    assert devices.endswith("False") and estimated.endswith("False")
    report = json.loads(predicted)  # so nothing else was printed
    assert report["amplitudes"]["name"] == "tilted" and report["prediction"]["acceptance"] < 1


def test_a_circuit_that_scores_below_guessing_comes_with_a_warning(mdqi, tmp_path):
    dense = Problem(networkx.incidence_matrix(networkx.complete_graph(6)).T, 1)
    (tmp_path / "p.json").write_text(json.dumps(to_document(dense)))
    assert "worse than guessing" in mdqi("estimate p.json --amplitudes optimal")[1]
    assert "Warning" not in mdqi("estimate example:ring5")[1]


def test_a_program_too_large_to_compile_is_estimated_and_sampled(mdqi, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "qualtran", None)
    (tmp_path / "opi.json").write_text(mdqi("generate opi --p 67 --variables 31 --weights 1,-3")[1])
    for device, size in (("all-to-all", "logical qubits and"), ("willow_pink", "462 qubits")):
        status, _, message = mdqi(f"compile opi.json --device {device}")
        assert (status, size in message, "mdqi estimate" in message) == (2, True, True)
    status, text, _ = mdqi("estimate opi.json --precision 1e-5")
    for part in ("berlekamp-massey", "T count", "total error of 1e-05", "inexact Fourier", "pip install"):
        assert (status, part in text) == (0, True)
    status, text, _ = mdqi("validate opi.json --minimise gates")
    for part in ("by sampling: passed", "256 random errors", "not checked: the Dicke stage, but for"):
        assert (status, part in text) == (0, True)


def test_a_program_that_only_misses_the_device_is_not_sampled_in_its_place(mdqi):
    status, _, message = mdqi("validate example:heawood --device rainbow --textbook")
    assert (status, "all-to-all" in message) == (2, True)


def test_predict_says_what_kind_each_figure_is_and_who_wins(mdqi, tmp_path):
    status, text, _ = mdqi("predict example:heawood --degree best --decoder bit-flip:rounds=2 --out o")
    assert status == 0
    for part in (
        "(chosen)",
        "bit-flip decoder may fail",
        "asymptotic",
        "upper bound",
        "95% interval",
        "A classical method wins",
    ):
        assert part in text
    saved = json.loads((tmp_path / "o/report.json").read_text())
    assert (saved["format"], saved["failures"]["decoder"]["rounds"]) == (1, 2)
    assert mdqi("validate o")[0] == 2


def test_run_with_a_decoder_that_fails(mdqi):
    status, text, _ = mdqi(
        "run example:ring6 --degree 3 --allow-failures --amplitudes optimal --effort 0 --out o"
    )
    assert status == 0 and "share of shots accepted" in text and "A classical method wins" in text
    assert mdqi("validate o")[0] == 0
    assert "--amplitudes" in mdqi("validate o --amplitudes tilted")[2]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--degree high", "degree: found 'high'"),
        ("--degree 1.5", "degree: found '1.5'"),
        ("--degree 13 --allow-failures", "more than the 12 constraints"),
        ("--decoder bit-flip:2", "cannot read the options"),
        ("--decoder bit-flip:rounds=0", "decoder.rounds"),
        ("--amplitudes flat", "Name one of"),
        ("--seed -1", "seed"),
    ],
)
def test_predict_refuses_a_bad_flag(mdqi, flags, message):
    status, text, error = mdqi(f"predict example:cube {flags}")
    assert (status, text) == (2, "") and message in error


def test_a_gibbs_state_is_run_saved_and_validated(mdqi):
    status, text, _ = mdqi("run example:cluster5 --out o")
    assert status == 0 and "trace distance to the exact Gibbs state" in text and "the paper's bound" in text
    assert (
        mdqi("validate o")[0]
        == mdqi("predict example:cluster5")[0]
        == mdqi("estimate example:cluster5")[0]
        == 0
    )


def test_terms_that_do_not_commute_are_run(mdqi, tmp_path):
    blocks = [{"weight": 1, "terms": ["ZZI", "IZZ"]}, {"weight": 2, "terms": ["XXX", "IIX"]}]
    (tmp_path / "h.json").write_text(
        json.dumps({"format": 1, "kind": "hamiltonian", "beta": 1, "blocks": blocks})
    )
    status, text, _ = mdqi("run h.json --device all-to-all --effort 0")
    assert status == 0 and "the state is exact" in text and "each block's share of the energy" in text
