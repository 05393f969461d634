"""Messages name keywords in Python and flags on the command line, and leave a user's own text alone."""

import ast
import functools
import json
import pickle
import re
from pathlib import Path

import networkx
import pytest

import mdqi_cirq
from mdqi_cirq.wording import on_command_line, worded, worded_again
from support import compiled

pytestmark = pytest.mark.usefixtures("shared_passes")

ROOT = Path(__file__).parents[3]
COMMAND_LINES = re.compile(r"(?<![\w-])--[a-z]|\bmdqi [a-z]")
KEYWORDS = re.compile(r"`\w+=|`load`|mdqi_cirq\.|allow_failures|noise_scale")
LOADS = {"part", "goal", "format", "weights"}

FILES = {
    "pauli.txt": "1.0 ZZI\n0.5 IZZ\n",
    "graphs.g6": "Dhc\nC~\n",
    "square.txt": "1 1 0 0 1\n0 1 1 0 0\n1 0 1 1 0\n0 0 0 1 1\n1 0 0 0 1\n",
    "edges.txt": "a b\nb c\nc d\nd a\n",
    "model.qubo": "p qubo 0 3 3 2\n0 0 1\n1 1 -2\n2 2 1\n0 1 3\n1 2 -1\n",
}

# The function and command, the program, the options, and what each kind of caller must be told.
REFUSALS = [
    ("compile", "example:ring6", {"degree": 3}, "Use --degree 2 or lower", "Use `degree=2` or lower"),
    ("estimate", "example:ring6", {"degree": 3}, "With --allow-failures,", "With `allow_failures=True`,"),
    ("predict", "example:ring6", {"degree": 3}, "mdqi: --degree: no", "degree: no decoder"),
    ("run", "example:cube", {"degree": 1, "decoder": "linear"}, "--decoder auto", '`decoder="auto"`'),
    ("compile", "example:tutte_coxeter", {"device": "rainbow"}, "`mdqi estimate`", "`mdqi_cirq.estimate`"),
    ("run", "example:tutte_coxeter", {"device": "rainbow"}, "--device all-to-all", '`device="all-to-all"`'),
    ("compile", "example:ring5", {"effort": 9}, "mdqi: --effort: there", "effort: there"),
    ("run", "example:ring5", {"shots": 0}, "mdqi: --shots: cannot", "shots: cannot"),
    ("run", "example:ring5", {"method": "guess"}, "mdqi: --method: there", "method: there"),
    ("predict", "pauli.txt", {}, "Give --beta for a Gibbs", "Give `beta` in `load` for a Gibbs"),
    ("compile", "pauli.txt", {}, "or --polynomial, or another --format", "`polynomial`, or another `format`"),
    ("predict", "graphs.g6", {}, "Choose with --part,", "Choose with `part` in `load`,"),
    (
        "predict",
        "square.txt",
        {},
        "--format maxcut, qubo or ising",
        '`format="maxcut"`, `"qubo"` or `"ising"`',
    ),
    ("estimate", "square.txt", {}, "--constraints rows or", '`constraints="rows"` in `load` or'),
    ("predict", "edges.txt", {"goal": "max"}, "or give --format", "or give `format` in `load`"),
]


@pytest.fixture
def files(tmp_path, mdqi):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


def refusal(function, program, options):
    reading = {name: options[name] for name in LOADS & options.keys()}
    with pytest.raises(mdqi_cirq.InputError) as raised:
        getattr(mdqi_cirq, function)(mdqi_cirq.load(program, **reading) if reading else program, **options)
    return raised.value


@pytest.mark.parametrize(("function", "program", "options", "flags", "keywords"), REFUSALS)
def test_a_refusal_suits_its_caller(function, program, options, flags, keywords, mdqi, files):
    status, _, said = mdqi(f"{function} {program} " + " ".join(f"--{k} {v}" for k, v in options.items()))
    assert status == 2 and flags in said and not KEYWORDS.search(said)
    error = refusal(function, program, options)
    assert keywords in str(error) and not COMMAND_LINES.search(f"{error} {error!r}")
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_a_place_with_an_underscore_is_a_flag_on_the_command_line(mdqi):
    assert "mdqi: --noise-scale: found -1" in mdqi("sample example:ring5 --noise-scale -1")[2]
    assert "mdqi: --noisy and --measured:" in mdqi("sample example:ring5 --noisy --measured f")[2]


def test_a_programs_own_key_is_not_called_a_flag(mdqi, tmp_path):
    program = json.loads(mdqi("convert example:ring6 --degree 3")[1])
    (tmp_path / "p.json").write_text(json.dumps(program))
    assert mdqi("predict p.json")[2].startswith("mdqi: degree: no decoder")


def test_warnings_suit_their_caller(mdqi):
    report = json.loads(mdqi("predict example:ring6 --amplitudes rectangle --no-rivals --json")[1])
    assert "Use --amplitudes auto." in " ".join(report["warnings"])
    for function in (mdqi_cirq.predict, mdqi_cirq.compile):
        warnings = " ".join(function("example:ring6", amplitudes="rectangle").report["warnings"])
        assert 'Use `amplitudes="auto"`.' in warnings and not COMMAND_LINES.search(warnings)


def test_notes_suit_their_caller(mdqi, files):
    report = json.loads(mdqi("predict model.qubo --no-rivals --json")[1])
    assert "--goal max maximises it" in report["origin"]["notes"][0]
    notes = mdqi_cirq.load("model.qubo").origin.notes
    assert '`goal="max"` in `load` maximises it' in notes[0]
    assert mdqi_cirq.predict("model.qubo", rivals=False).report["origin"]["notes"] == list(notes)


def test_a_logged_note_suits_its_caller(mdqi, tmp_path, caplog):
    program = json.loads(mdqi("convert example:ring5")[1]) | {"name": "café crème"}
    (tmp_path / "p.json").write_bytes(json.dumps(program, ensure_ascii=False).encode("cp1252"))
    mdqi("convert p.json")
    mdqi_cirq.load("p.json")
    assert [message.rpartition("; ")[2] for message in caplog.messages] == [
        "--encoding names another.",
        "`encoding` in `load` names another.",
    ]


def test_a_sweeps_rows_suit_its_caller(mdqi, files, tmp_path, in_this_process):
    line = "sweep example:ring6 pauli.txt --degree 3 --workers 1 --json"
    first, second = (row["error"] for row in json.loads(mdqi(line)[1])["rows"])
    assert "Use --degree 2" in first and "Give --beta" in second
    done = mdqi_cirq.sweep(["example:ring6", "pauli.txt"], tmp_path / "other", degrees=3, workers=1)
    first, second = (row["error"] for row in done.rows)
    assert "Use `degrees=2`" in first and "Give `beta` in `load`" in second


@pytest.mark.parametrize("name", ["--degree", "--degree 2", "use mdqi estimate", "a --format qubo.txt"])
def test_a_files_name_is_never_rewritten(name, mdqi, tmp_path):
    (tmp_path / name).write_text(FILES["pauli.txt"])
    assert str(refusal("predict", name, {})).startswith(f"{name}: beta: ")


def test_a_file_named_like_an_option_is_not_called_a_flag(mdqi):
    assert mdqi("predict degree --degree 1")[2].startswith("mdqi: degree: cannot be read")


def test_a_users_names_are_never_rewritten(mdqi, tmp_path):
    names = ["--x", "--degree", "--format qubo", "it's --part"]
    assert mdqi_cirq.load(networkx.cycle_graph(names)).origin.names == tuple(names)
    for name in names:
        (tmp_path / "graphs.g6").write_text(FILES["graphs.g6"])
        error = refusal("predict", "graphs.g6", {"part": name})
        assert repr(name) in error.cause and "`part` in `load`" in error.remedy


def test_a_devices_name_is_never_rewritten():
    error = refusal("compile", "example:petersen", {"device": mdqi_cirq.grid(2, 2, name="my --seed 3")})
    assert "my --seed 3" in error.cause and '`device="all-to-all"`' in error.remedy


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("--decoder lookup:max_errors=70 reaches", '`decoder={"name": "lookup", "max_errors": 70}` reaches'),
        ("`mdqi validate PROGRAM --method sampled`", '`mdqi_cirq.validate(..., method="sampled")`'),
        ("Use mdqi predict, which", "Use `mdqi_cirq.predict`, which"),
        ("the code's, a lower --degree, the file's", "the code's, a lower `degree`, the file's"),
        (
            "see a/--degree, --degree.txt, --degrees and --x",
            "see a/--degree, --degree.txt, --degrees and --x",
        ),
    ],
)
def test_each_form_of_mention(written, read):
    assert worded(written) == read


def sentences(file):
    """The file's strings but for docstrings, with a number wherever an f-string has a value."""
    nodes = list(ast.walk(ast.parse(file.read_text("utf-8"))))
    skipped = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        if isinstance(node, ast.JoinedStr):
            skipped |= set(map(id, node.values))
            yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in skipped:
            yield node.value


@functools.cache
def sentences_with_flags():
    """Only the command line reaches its own folder, the exporter and the generators."""
    files = [
        file for top in ("compiler", "hardware_profiles", "mdqi_cirq") for file in (ROOT / top).rglob("*.py")
    ]
    files = [
        file
        for file in files
        if file.parent.name != "cli" and file.stem not in ("export", "generate", "wording")
    ]
    found = [text for file in files for text in sentences(file) if COMMAND_LINES.search(text)]
    assert len(found) > 40
    return found


def test_no_sentence_in_the_source_keeps_a_flag_in_python():
    assert [text for text in sentences_with_flags() if COMMAND_LINES.search(worded(text))] == []


def test_every_sentence_that_python_may_save_gets_its_flags_back():
    """A whole command line stands only in errors, which are never saved."""
    written = [text for text in sentences_with_flags() if "PROGRAM" not in text]
    saved = list(map(worded, written))
    with on_command_line():
        read = list(map(worded_again, saved))
    assert [text.replace("`", "") for text in read] == [text.replace("`", "") for text in written]


def test_a_users_names_in_a_saved_warning_stay():
    text = "my `seed=3` has no '`degree`'. Use `degree=2`."
    with on_command_line():
        assert worded_again(text, ["my `seed=3`"]) == "my `seed=3` has no '`degree`'. Use --degree 2."


def test_a_folder_saved_by_a_command_names_keywords_in_python(mdqi, files):
    mdqi("compile model.qubo --device all-to-all --amplitudes rectangle --out saved")
    result = mdqi_cirq.load_result("saved")
    for shown in (result, mdqi_cirq.sample(result, 5)):
        assert 'Use `amplitudes="auto"`.' in " ".join(shown.report["warnings"])
        assert '`goal="max"` in `load` maximises' in shown.report["origin"]["notes"][0]
        assert not COMMAND_LINES.search(re.sub("<style.*?</style>", "", shown._repr_html_(), flags=re.DOTALL))


def test_a_folder_saved_in_python_names_flags_on_the_command_line(mdqi, files):
    mdqi_cirq.compile("model.qubo", "all-to-all", amplitudes="rectangle").save("saved")
    checked, sampled = (" ".join(mdqi(f"{command} saved")[1].split()) for command in ("validate", "sample"))
    assert "Use --amplitudes auto." in checked and "Use --amplitudes auto." in sampled
    assert "--goal max maximises it" in sampled and not KEYWORDS.search(checked + sampled)


@pytest.mark.parametrize(
    ("inner", "call"),
    [
        ("result.outline_of", lambda result: result.logical_circuit()),
        ("result.outline_of", lambda result: result.bloq()),
        ("result.require_compilation", lambda result: result.tagged_circuit()),
        ("result.symbols", lambda result: result.assignments([0, 1, 0, 1])),
        ("result.read_document", lambda result: mdqi_cirq.load_result(".")),
        ("folder.write_files", lambda result: result.save("out")),
        ("folder.write_files", lambda result: mdqi_cirq.sample(result, 5).save("out")),
        ("folder.write_files", lambda result: mdqi_cirq.predict(result.problem, rivals=False).save("out")),
    ],
)
def test_a_methods_error_names_keywords(inner, call, files, monkeypatch):
    def refuse(*arguments):
        raise mdqi_cirq.InputError("degree", "it is too high", "Use --degree 1")

    monkeypatch.setattr(f"mdqi_cirq.results.{inner}", refuse)
    with pytest.raises(mdqi_cirq.InputError, match="Use `degree=1`"):
        call(compiled("ring5"))


def test_each_caller_is_told_its_own_way_past_a_folder_that_lacks_something(mdqi):
    compiled("ring5").save("circuit")
    assert "Validate the program itself" in mdqi("validate circuit --method sampled")[2]
    loaded = mdqi_cirq.load_result("circuit")
    with pytest.raises(mdqi_cirq.InputError, match=r"what `estimate\(result.problem\)` returns"):
        mdqi_cirq.validate(loaded, method="sampled")
    counted = mdqi_cirq.estimate(loaded.problem)
    assert mdqi_cirq.validate(counted, method="sampled")

    counted.save("counts")
    assert "validate the program itself" in mdqi("validate counts")[2]
    with pytest.raises(mdqi_cirq.InputError, match="save the result of `compile`"):
        mdqi_cirq.load_result("counts")


@pytest.mark.parametrize("command", ["run", "compile", "estimate", "predict", "export --to qasm --out x"])
def test_a_saved_folder_in_place_of_a_program_is_called_that(command, mdqi):
    compiled("ring5").save("saved")
    status, _, said = mdqi(f"{command} saved")
    assert status == 2 and "mdqi: saved: this is a saved folder" in said


@pytest.mark.parametrize("command", ["validate", "estimate"])
def test_an_exported_circuit_in_place_of_a_program_is_called_that(command, mdqi):
    mdqi("export example:ring5 --to cirq --out logical.json")
    status, _, said = mdqi(f"{command} logical.json")
    assert status == 2 and "mdqi: logical.json: this is a Cirq circuit" in said


def test_the_help_starts_with_the_command_to_try_first(mdqi):
    listed = re.findall(r"^  (\w+)", mdqi("--help")[1].partition("Commands:")[2], re.MULTILINE)
    assert listed[:2] == ["run", "compile"] and listed[-4:] == ["export", "sweep", "devices", "generate"]


def test_a_wrong_stage_names_its_flag(mdqi):
    said = mdqi("export example:ring5 --to qasm --stage last --out x")[2]
    assert "mdqi: --stage: there is no stage 'last'" in said


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("a b 1\nb c 2\n", "The cut weight is 1.5 + 0.5 F."),
        ("# QUBO\n0 0 2\n1 1 4\n", "The QUBO value is 3 - F."),
        ("# Ising\n0 1 1\n1 2 2\n", "The energy is -F."),
    ],
)
def test_the_inputs_unit_is_written_as_one_would_by_hand(text, sentence, mdqi, tmp_path):
    (tmp_path / "input.txt").write_text(text)
    assert sentence in mdqi("predict input.txt --no-rivals")[1]
