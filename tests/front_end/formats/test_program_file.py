import json

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import mdqi_cirq
from mdqi_cirq.formats.load import example_names
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.formats.writers import to_document
from support import random_problem

BLOCKS = [
    {"weight": 1, "rows": [[1, 1, 0], [0, 1, 1]], "targets": [1, [0]]},
    {"weight": -2.5, "rows": [[1, 0, 1]], "targets": [1]},
]
PROGRAM = {
    "format": 1,
    "name": "café",
    "kind": "linsat",
    "p": 2,
    "variables": 3,
    "degree": 1,
    "blocks": BLOCKS,
}
TOML = """format = 1
name = "café"
degree = 1
[[blocks]]
weight = 1
rows = [[1, 1, 0], [0, 1, 1]]
targets = [1, [0]]
[[blocks]]
weight = -2.5
rows = [[1, 0, 1]]
targets = [1]
"""
TEXTS = {
    "p.json": json.dumps(PROGRAM, indent=1, ensure_ascii=False),
    "p.toml": TOML,
    "p.YAML": yaml.safe_dump(PROGRAM, allow_unicode=True),
}


def load(folder, name, data):
    (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return mdqi_cirq.load(folder / name)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("name", TEXTS)
def test_every_syntax_and_encoding_gives_the_same_problem(name, encoding, newline, tmp_path):
    problem = load(tmp_path, name, TEXTS[name].replace("\n", newline).encode(encoding))
    assert (problem.name, problem.degree) == ("café", 1)
    assert problem.rows.tolist() == [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    assert (problem.targets.tolist(), problem.weights.tolist()) == ([1, 0, 1], [1, 1, -2.5])


@pytest.mark.parametrize("name", TEXTS)
def test_a_code_page_is_guessed_aloud(name, tmp_path, caplog):
    clean = load(tmp_path, name, TEXTS[name])
    assert to_document(load(tmp_path, name, TEXTS[name].encode("cp1252"))) == to_document(clean)
    (message,) = caplog.messages
    assert "As cp1252" in message and "café" in message
    assert mdqi_cirq.load(tmp_path / name, encoding="cp1251").name == "cafй"
    assert len(caplog.messages) == 1


def test_a_guessed_code_page_is_among_the_notes_of_an_origin(tmp_path, caplog):
    names = ["Москва", "Санкт-Петербург", "Новгород"]
    document = PROGRAM | {"name": "roads", "origin": {"unit": "km", "names": names, "notes": ["Old."]}}
    origin = load(tmp_path, "p.json", json.dumps(document, ensure_ascii=False).encode("cp1251")).origin
    assert (list(origin.names), origin.notes[1:], caplog.messages) == (names, ("Old.",), [])
    assert "As cp1251" in origin.notes[0] and "Москва" in origin.notes[0]


@pytest.mark.parametrize("seed", range(8))
def test_a_problem_survives_being_written_and_read(seed):
    problem = random_problem(np.random.default_rng(seed), decoder={"name": "lookup", "max_errors": 999})
    again = from_document(json.loads(json.dumps(to_document(problem))), "")
    assert all(np.array_equal(value, getattr(again, field)) for field, value in vars(problem).items())


def test_every_example_loads_under_its_own_name():
    assert "petersen" in example_names()
    assert [mdqi_cirq.load(f"example:{name}").name for name in example_names()] == example_names()


POINTS = {"weight": 1, "points": [1, 2], "targets": [[0, 3], 4]}


def opi(*blocks):
    return {"kind": "opi", "p": 5, "blocks": blocks}


def with_block(**changes):
    return {"blocks": [BLOCKS[0], BLOCKS[1] | changes]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"degre": 1}, "degre: unknown key. Write 'degree'"),
        (
            {"blocks": [{"Weight": 1, "rows": [[1]], "targets": [0]}]},
            "blocks[0].Weight: unknown key. Write 'weight'",
        ),
        ({"format": 2, "novelty": 1}, "format: this release reads format 1, not 2"),
        ({"p": 6}, "p: 6 is not a prime (2 × 3)"),
        ({"p": 1}, "p: 1 is not a prime"),
        ({"p": 10**30}, "p: 1,000,000,000,000,000,000,000,000,000,000 is too large"),
        ({"kind": "qubo"}, "kind: 'qubo' is not supported"),
        ({"beta": 1}, "beta: only a Hamiltonian has this"),
        ({"kind": "OPI "}, "blocks[0].rows: unknown key"),
        ({"blocks": [POINTS]}, "blocks[0].points: only OPI has points"),
        (opi(POINTS, POINTS), "blocks[1].points[0]: the point 1 comes twice"),
        (opi(POINTS | {"points": [1, 5]}), "blocks[0].points[1]: 5 is not a whole number from 0 to 4"),
        (opi(POINTS | {"points": [1, 10**30]}), "blocks[0].points: a number is far too large"),
        (opi(POINTS | {"points": [1]}), "blocks[0].targets: there are 2 targets for 1 points"),
        (opi(POINTS | {"targets": [0, [7]]}), "blocks[0].targets[1]: 7 is not a whole number from 0 to 4"),
        (opi(POINTS) | {"variables": 10**12}, "variables: 2 constraints times 1,000,000,000,000 variables"),
        ({"amplitudes": "tilt"}, "amplitudes: found 'tilt'. Name one of"),
        ({"amplitudes": {"layers": [[0, 0]]}}, "amplitudes.values: this is missing"),
        ({"amplitudes": {"layers": [0, 1], "values": [1, 1]}}, "amplitudes.layers[0]: found 0"),
        (
            {"amplitudes": {"layers": [[0], [0]], "values": [1, 1]}},
            "amplitudes.layers[1]: this layer has come before",
        ),
        (
            {"amplitudes": {"layers": [[0], [-1]], "values": [1, 1]}},
            "amplitudes.layers[1][0]: -1 is not a number",
        ),
        ({"amplitudes": {"layers": [[0], [1]], "values": [1]}}, "amplitudes.values: the shape"),
        ({"amplitudes": {"layers": [[0], [1]], "values": [0, 0]}}, "amplitudes.values: they are all 0"),
        ({"allow_failures": "maybe"}, "allow_failures: found 'maybe'"),
        ({"decoder": {"name": "belief-propagation", "bits": 1}}, "decoder.bits: found 1"),
        ({"decoder": {"name": "bit-flip", "priors": [1]}}, "decoder.priors: bit-flip has no such option"),
        ({"degree": "good"}, "degree: found 'good'"),
        ({"degree": -1}, "degree: -1 is not a whole number"),
        ({"degree": True}, "degree: True is not a whole number"),
        ({"blocks": []}, "blocks: found []"),
        ({"decoder": {"name": "lookup", "rounds": 3}}, "decoder.rounds: lookup has no such option"),
        ({"decoder": 3}, "decoder: there is no decoder 3"),
        (with_block(rows=[[1, 0]]), "blocks[1].rows[0]: the row has 2 entries, but there are 3 variables"),
        (with_block(rows=[[1, 0, 2]]), "blocks[1].rows[0][2]: 2 is not 0 or 1"),
        (with_block(rows=[[1, 0, 0.5]]), "blocks[1].rows[0][2]: found 0.5"),
        (with_block(targets=[1, 1]), "blocks[1].targets: there are 2 targets for 1 rows"),
        (with_block(targets=[[0, 1]]), "blocks[1].targets[0]: the constraint always holds"),
        (with_block(targets=[-1]), "blocks[1].targets[0]: -1 is not 0 or 1. For signs"),
        (with_block(weight=0), "blocks[1].weight: the weight is 0"),
        (with_block(weight=float("inf")), "blocks[1].weight: inf cannot be a weight"),
    ],
)
def test_a_bad_program_is_refused_with_its_place_and_cause(changes, message, tmp_path):
    with pytest.raises(mdqi_cirq.InputError) as error:
        load(tmp_path, "p.json", json.dumps(PROGRAM | changes))
    assert f"p.json: {message}" in str(error.value)


ALIASES = "a0: &a0 [1]\n" + "".join(f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12))


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("p.json", "", "the file is empty"),
        ("p.json", '{\n"format": 1,,}', "line 2, column 13: not valid JSON"),
        ("p.json", "[1]", "does not hold keys and values"),
        ("p.json", '{"p": 2, "p": 3}', "'p' appears twice"),
        ("p.json", "[" * 100_000, "nested too deeply"),
        ("p.json", '{"p": ' + "9" * 5000 + "}", "a value cannot be read"),
        ("p.json", '{\n"name": "café"}'.encode("cp1252"), "line 2: the text is not valid UTF-8"),
        ("p.toml", "format = = 1", "line 1, column 10: not valid TOML"),
        ("p.yaml", "p: 2\np: 3", "'p' appears twice"),
        ("p.yaml", "a: [1", "not valid YAML"),
        ("p.yaml", "a: !!python/name:os.getcwd", "not valid YAML"),
        ("p.yaml", "a: !!bool maybe", "a value cannot be read"),
        ("p.yaml", ALIASES, "expand to too many values"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_malformed_file_is_refused(name, data, message, tmp_path):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        load(tmp_path, name, data)


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(
    st.sampled_from(list(TEXTS)),
    st.integers(0, 300),
    st.integers(0, 6),
    st.text('01-.e[]{}:,"&*! \n\0', max_size=4),
)
def test_a_damaged_file_loads_or_raises_the_one_error(tmp_path_factory, name, at, cut, insert):
    at %= len(TEXTS[name])
    try:
        problem = load(
            tmp_path_factory.getbasetemp(), name, TEXTS[name][:at] + insert + TEXTS[name][at + cut :]
        )
    except mdqi_cirq.InputError as error:
        assert name in error.place
    else:
        assert problem.constraints == len(problem.weights)


def test_numbers_that_yaml_takes_for_text_are_read_in_a_table_and_a_polynomial(tmp_path):
    head = "format: 1\nblocks: [{weight: 1, rows: [[1]], targets: [0]}]\n"
    problem = load(tmp_path, "p.yaml", head + "amplitudes: {layers: [[0], ['1']], values: [1, 1e-3]}")
    assert problem.amplitudes.values.tolist() == [1, 0.001]
    assert load(tmp_path, "h.yaml", HAMILTONIAN).polynomial == (1, -0.001)


HAMILTONIAN = """format: 1
kind: hamiltonian
polynomial: [1, -1e-3]
blocks:
  - {weight: -1, terms: [ZZI, izz]}
  - {weight: 0.5, terms: [-XXX, III]}
"""


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.integers(0, len(HAMILTONIAN)), st.integers(0, 6), st.text("01-.eXYI[]{}:, \n", max_size=4))
def test_a_damaged_hamiltonian_loads_whole_or_raises_the_one_error(tmp_path_factory, at, cut, insert):
    try:
        problem = load(
            tmp_path_factory.getbasetemp(), "h.yaml", HAMILTONIAN[:at] + insert + HAMILTONIAN[at + cut :]
        )
    except mdqi_cirq.InputError as error:
        assert "h.yaml" in error.place
    else:
        assert to_document(from_document(to_document(problem), "")) == to_document(problem)
