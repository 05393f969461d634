import csv
import errno
import json
import os
import re
import signal
from pathlib import Path

import pytest

import mdqi_cirq
from mdqi_cirq.formats.atomic import write_files
from mdqi_cirq.formats.writers import to_document
from mdqi_cirq.wording import worded
from support import bit_table
from support_units import cut_of, model_of

pytestmark = pytest.mark.usefixtures("shared_passes")

EDGES = [
    ("a", "b", 1),
    ("b", "ç", 3),
    ("ç", "d", 1),
    ("d", "a", 1),
    ("a", "a", 5),
    ("b", "a", 1),
    ("e", "a", 0),
]
TERMS = [("0", "0", 1.5), ("0", "1", -1), ("1", "2", 2), ("0", "2", 0.5)]
FILES = {
    "roads.csv": "source,target,weight\n" + "".join(f"{u},{v},{weight}\n" for u, v, weight in EDGES),
    "spins.txt": "# vartype=SPIN\noffset 10\n" + "".join(f"{u} {v} {value}\n" for u, v, value in TERMS),
    "code.csv": "1,0,1,0,1,0,1\n0,1,1,0,0,1,1\n0,0,0,1,1,1,1\n",
    "sum.txt": "-1 ZZ\n0.5 XX\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, "utf-8")


def test_run_answers_in_the_users_names_and_unit_and_saves_them(mdqi, tmp_path):
    status, text, _ = mdqi("run roads.csv --effort 0 --out o")
    assert status == 0
    for part in (
        "Dropped 1 self-loop",
        "Expected cut weight",
        "scores 7 in cut weight",
        "shots: cut weight 7\n",
    ):
        assert part in text
    assert cut_of(EDGES)({name: int(bit) for name, bit in re.findall(r"(\w)=(\d)", text)}) == 7
    saved = mdqi_cirq.load_result(tmp_path / "o")
    assert saved.problem.origin == mdqi_cirq.load(tmp_path / "roads.csv").origin
    assert cut_of(EDGES)(saved.report["origin"]["samples"]["best"]) == 7
    assert mdqi("validate o")[0] == 0
    assert "--format: a saved circuit" in mdqi("validate o --format maxcut")[2]


def test_an_energy_is_reported_with_lower_as_better(mdqi):
    own = json.loads(mdqi("predict spins.txt --json")[1])["origin"]
    optimum = own["rivals"]["optimum"]
    assert optimum["value"] == model_of(TERMS, 10)(optimum["best"]) == 5
    assert 5 < own["prediction"]["expectation"]["value"] < own["prediction"]["random"]["value"] == 10
    assert "Expected energy, where lower is better" in mdqi("predict spins.txt")[1]


def test_a_plain_program_has_no_origin(mdqi):
    assert "origin" not in mdqi("estimate example:ring5 --json")[1]
    assert "--beta" in mdqi("compile --help")[1]
    assert "weights: this is for a parity-check matrix" in mdqi("predict example:ring5 --weights 1,2")[2]


@pytest.mark.parametrize("command", ["predict", "estimate", "validate --effort 0"])
def test_the_flags_and_the_seed_reach_the_reader(command, mdqi):
    report = json.loads(mdqi(f"{command} code.csv --weights 1,3 --seed 4 --json")[1])
    assert [(block["weight"], block["size"]) for block in report["problem"]["blocks"]] == [(1, 4), (3, 3)]
    assert "No targets were given, so they are random, from the seed 4." in report["origin"]["notes"]


def test_a_pauli_sum_is_run(mdqi):
    status, text, _ = mdqi("run sum.txt --polynomial 1,-0.5 --effort 0")
    assert (status, "2 distinct terms on 2 qubits" in text, "qubit 0" in text) == (0, True, True)


@pytest.mark.parametrize("out", ["p.json", "p.toml", "p.yaml"])
@pytest.mark.parametrize(
    ("name", "options"), [*((name, {}) for name in list(FILES)[:3]), ("sum.txt", {"beta": 2})]
)
def test_convert_writes_the_same_problem(name, options, out, mdqi, tmp_path):
    flags = "".join(f" --{key} {value}" for key, value in options.items())
    status, text, notes = mdqi(f"convert {name}{flags} --decoder lookup:max_errors=99 --out {out}")
    problem = mdqi_cirq.load(tmp_path / name, **options)
    assert (status, text, list(map(worded, notes.splitlines()))) == (0, "", list(problem.origin.notes))
    wanted = to_document(problem) | {"decoder": {"name": "lookup", "max_errors": 99}}
    assert to_document(mdqi_cirq.load((tmp_path / out).rename(tmp_path / "no suffix"))) == wanted


def test_convert_prints_json_and_never_writes_over_its_input(mdqi, tmp_path):
    (tmp_path / "p.json").write_text(mdqi("convert example:opi5")[1])
    assert to_document(mdqi_cirq.load(tmp_path / "p.json")) == to_document(mdqi_cirq.load("example:opi5"))
    assert "this is the input itself" in mdqi("convert p.json --out p.json")[2]
    assert "End it in .json" in mdqi("convert p.json --out p.txt")[2]


def test_the_manuals_commands_run(mdqi, tmp_path):
    alist = "4 2\n2 3\n1 1 2 1\n2 3\n1\n2\n1 2\n2\n1 3\n2 3 4\n"
    own = {"model.txt": "0 1 -1\n1 2 2\n", "code.alist": alist, "stabilisers.txt": FILES["sum.txt"]}
    for name, text in own.items():
        (tmp_path / name).write_text(text)
    page = (Path(__file__).parents[3] / "docs/inputs.md").read_text("utf-8")
    lines = page.split("```sh\n")[1].split("```")[0].splitlines()
    assert [mdqi(line.removeprefix("mdqi "))[0] for line in lines] == [0] * 5


def test_a_full_disk_leaves_the_earlier_program(mdqi, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "p.json").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    status, _, message = mdqi("convert roads.csv --out p.json")
    assert (status, "no space left" in message, (tmp_path / "p.json").read_text()) == (2, True, "earlier")
    assert sorted(file.name for file in tmp_path.iterdir()) == sorted([*FILES, "p.json"])


def test_ctrl_c_between_two_files_does_not_mix_old_and_new(tmp_path, monkeypatch):
    replace = Path.replace

    def interrupted(draft, target):
        replace(draft, target)
        signal.raise_signal(signal.SIGINT)

    write_files(tmp_path / "o", {"a": "old", "b": "old"})
    monkeypatch.setattr(Path, "replace", interrupted)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path / "o", {"a": "new", "b": "new"})
    signal.signal(signal.SIGINT, earlier)
    assert [file.read_text() for file in (tmp_path / "o").iterdir()] == ["new", "new"]


def test_a_program_file_is_normalised_on_request(mdqi, tmp_path):
    rows = [[1, 1, 0, 0], [0, 1, 0, 1], [1, 0, 0, 1], [1, 1, 0, 0], [0, 0, 0, 0]]
    blocks = [
        {"weight": 1, "rows": rows[:3], "targets": [1, 1, 1]},
        {"weight": 3, "rows": rows[3:], "targets": [0, 0]},
    ]
    (file := tmp_path / "untidy.json").write_text(json.dumps({"format": 1, "blocks": blocks}))
    given, clean = mdqi_cirq.load(file), mdqi_cirq.load(file, normalise=True)
    assert "--normalise" in mdqi("predict untidy.json")[2]
    assert (clean.constraints, clean.variables, mdqi_cirq.predict(clean).report["problem"]["degree"]) == (
        3,
        3,
        1,
    )
    table = bit_table(4)
    assert (
        clean.origin.value(clean.objective(table[:, [0, 1, 3]])).tolist() == given.objective(table).tolist()
    )
    assert mdqi("convert untidy.json --normalise --out clean.json")[0] == 0
    assert mdqi_cirq.load(tmp_path / "clean.json", normalise=True).origin.unused == (2,)


def test_samples_sweeps_and_pages_are_in_the_inputs_names_and_unit(mdqi, tmp_path, in_this_process):
    (tmp_path / "model.txt").write_text("# Ising\n=a <b> 1\n<b> c 2\nc d 1\nd =a 1\noffset 100\n")
    status, printed, _ = mdqi("sample model.txt --noisy --out out")
    assert status == 0 and "energy 95, drawn" in printed and "beat guessing (100)" in printed
    assert "&lt;b&gt;=" in (page := (tmp_path / "out/report.html").read_text("utf-8")) and "<b>=" not in page
    head, *rows = csv.reader((tmp_path / "out/shots.csv").read_text().splitlines())
    assert head[2:] == ["energy", "'=a", "<b>", "c", "d"]
    for _, _, energy, a, b, c, d in (map(float, row) for row in rows):
        assert energy == 100 + a * b + 2 * b * c + c * d + d * a
    (row,) = json.loads(mdqi("sweep model.txt --goal max --noisy --json")[1])["rows"]
    assert (row["unit"], row["random"], row["best"]) == ("energy", 100, 105) and row["mean_low"] > 100


def test_an_input_that_is_not_unicode_may_lie_beside_a_saved_report(mdqi, tmp_path):
    (tmp_path / "old.csv").write_bytes(FILES["roads.csv"].encode("cp1252"))
    assert mdqi("compile roads.csv --out .")[0] == 0
    assert mdqi("validate old.csv")[0] == 0


@pytest.mark.parametrize(
    ("name", "text", "flag", "constraints"),
    [
        ("model.coo", "0 0 -2\n0 1 3\n", "--format ising", 2),
        ("base.txt", "0 -1 3 1\n2 0 -1 4\n", "--circulant 5", 20),
        ("graphs.g6", "EhEG\nC~\n", "--part 1", 6),
    ],
)
def test_convert_asks_for_the_flag_that_a_file_needs(name, text, flag, constraints, mdqi, tmp_path):
    (tmp_path / name).write_text(text)
    status, _, message = mdqi(f"convert {name}")
    assert status == 2 and flag.split()[0] in message
    assert mdqi(f"convert {name} {flag} --out program.json")[0] == 0
    assert mdqi_cirq.load(tmp_path / "program.json").constraints == constraints
