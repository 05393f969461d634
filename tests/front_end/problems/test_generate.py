import json
import subprocess
import sys
from collections import Counter

import networkx
import numpy as np
import pytest
from typer.testing import CliRunner

import mdqi_cirq
from mdqi_cirq.cli.generate import app
from mdqi_cirq.problems import regular_graphs

KINDS = ["opi", "maxcut", "xorsat", "ldpc"]


def text_of(command):
    done = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert (done.exit_code, done.stderr) == (0, "")
    return done.stdout


def program(command):
    return json.loads(text_of(command))


def joined(document, key):
    return [item for block in document["blocks"] for item in block[key]]


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_decides_the_bytes(kind):
    assert text_of(f"{kind} --seed 5") == text_of(f"{kind} --seed 5") != text_of(f"{kind} --seed 6")


@pytest.mark.parametrize("kind", KINDS)
def test_the_weights_share_the_constraints_evenly_with_a_line_for_each_block(kind):
    text = text_of(f"{kind} --weights -0.5,2,1e3,7")
    document = json.loads(text)
    assert [repr(block["weight"]) for block in document["blocks"]] == ["-0.5", "2", "1000", "7"]
    assert np.ptp([len(block["targets"]) for block in document["blocks"]]) <= 1
    assert len(text.splitlines()) == len(document) + 4 + 3


@pytest.mark.parametrize("kind", KINDS[1:])
def test_the_default_programs_compile_and_validate(kind, tmp_path):
    (file := tmp_path / "program.json").write_text(text_of(kind))
    result = mdqi_cirq.compile(file, effort=0)
    assert result.report["problem"]["degree"] >= 1
    assert mdqi_cirq.validate(result)


@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_binary_program_has_a_degree_only_if_one_is_given(kind):
    assert "degree" not in program(kind)
    assert [program(f"{kind} --degree {degree}")["degree"] for degree in (0, 1)] == [0, 1]


@pytest.mark.parametrize(("p", "variables"), [(3, 1), (11, 5), (13, 6), (257, 40)])
def test_opi_is_balanced(p, variables):
    document = program(f"opi --p {p} --variables {variables}")
    head = {"format": 1, "name": f"opi{p}", "kind": "opi", "p": p, "variables": variables}
    assert document == head | {
        "degree": (variables - 1) // 2,
        "decoder": "auto",
        "blocks": document["blocks"],
    }
    assert sorted(joined(document, "points")) == list(range(1, p))
    assert all(len(block["points"]) == len(block["targets"]) for block in document["blocks"])
    for accepted in joined(document, "targets"):
        assert len(accepted) == p // 2
        assert accepted == sorted(set(accepted) & set(range(p)))


def test_opi_draws_its_points_and_values_evenly():
    document = program("opi --p 257")
    assert abs(np.mean(document["blocks"][0]["points"]) - 128.5) < 25  # five standard deviations
    counts = Counter(value for accepted in joined(document, "targets") for value in accepted)
    assert all(abs(counts[value] - 127.5) < 40 for value in range(257))


def test_opi_takes_a_subset_a_set_size_and_a_degree():
    document = program("opi --p 65521 --constraints 9 --set-size 4 --degree 3")
    points = set(joined(document, "points"))
    assert len(points) == 9 < min(points) <= max(points) < 65521
    assert {len(accepted) for accepted in joined(document, "targets")} == {4}
    assert (document["variables"], document["degree"]) == (4, 3)


@pytest.mark.parametrize(
    ("vertices", "valence", "flags", "girth"),
    [
        (18, 3, "", 6),
        (10, 3, "", 5),
        (8, 3, "", 4),
        (4, 3, "", 3),
        (9, 6, "", 3),
        (4, 1, "--girth 100", 100),
        (9, 2, "--girth 9", 9),
        (40, 2, "--girth 7", 7),
        (40, 4, "--girth 5", 5),
        (200, 3, "--girth 9", 9),
        (60, 3, "--degree 3", 8),
        (10, 3, "--degree 2", 5),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_maxcut_is_on_a_regular_graph_of_the_girth(vertices, valence, flags, girth, seed):
    document = program(f"maxcut --vertices {vertices} --valence {valence} --seed {seed} {flags}")
    rows = joined(document, "rows")
    graph = networkx.Graph([(a, b) for a, b in map(np.flatnonzero, rows)])
    assert dict(graph.degree) == dict.fromkeys(range(vertices), valence)
    assert networkx.girth(graph) >= girth
    assert joined(document, "targets") == [1] * graph.number_of_edges()


@pytest.mark.parametrize(("variables", "constraints", "arity"), [(10, 14, 3), (7, 35, 3), (200, 50, 100)])
def test_xorsat_has_distinct_rows_of_the_arity(variables, constraints, arity):
    document = program(f"xorsat --variables {variables} --constraints {constraints} --arity {arity}")
    rows = np.array(joined(document, "rows"))
    assert rows.shape == np.unique(rows, axis=0).shape == (constraints, variables)
    assert set(rows.sum(axis=1)) == {arity}
    assert set(joined(document, "targets")) == {0, 1}


@pytest.mark.parametrize(
    ("constraints", "arity", "occurrences", "room"),
    [
        (16, 3, 4, True),
        (7, 3, 3, True),  # the Fano plane
        (300, 3, 6, True),
        (20, 2, 4, True),
        (5, 1, 1, True),
        (8, 3, 4, False),
        (20, 3, 10, False),  # every row there is
        (30, 10, 15, False),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_ldpc_is_regular_and_has_no_4_cycles_where_there_is_room(constraints, arity, occurrences, room, seed):
    flags = f"--constraints {constraints} --arity {arity} --occurrences {occurrences} --seed {seed}"
    rows = np.array(joined(program(f"ldpc {flags}"), "rows"))
    assert (set(rows.sum(axis=1)), set(rows.sum(axis=0))) == ({arity}, {occurrences})
    assert len(np.unique(rows, axis=0)) == len(rows) == constraints
    assert (np.triu(rows @ rows.T, 1).max() <= 1) == room


def test_searches_that_run_out_of_steps(monkeypatch):
    monkeypatch.setattr(regular_graphs, "_MOST_VISITS", 100_000)
    # Counting allows both, but the least cubic graph of girth 7 has 24 vertices, and no plane has order 6.
    with pytest.raises(mdqi_cirq.InputError, match="--girth: the search found no graph"):
        program("maxcut --vertices 22 --girth 7")
    rows = joined(program("ldpc --constraints 43 --arity 7 --occurrences 7"), "rows")
    assert len(np.unique(rows, axis=0)) == 43
    monkeypatch.setattr(regular_graphs, "_MOST_VISITS", 0)
    with pytest.raises(mdqi_cirq.InputError, match="--occurrences: the search found no 16 distinct rows"):
        program("ldpc")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("opi --p 15", r"--p: 15 is not a prime \(3 × 5\)"),
        ("opi --p 1", "--p: 1 is not a prime"),
        ("opi --p 65537", "--p: 65,537 is too large"),
        ("opi --p 7079 --variables 2", "--constraints: 7,078 constraints times 7,079 values"),
        ("opi --variables 5000001", "--variables: .* 50,000,010 entries"),
        ("opi --variables 0", "--variables: 0 is out of range"),
        ("opi --constraints 11", "--constraints: .* from 1 to 10"),
        ("opi --set-size 0", "--set-size: 0"),
        ("opi --set-size 11", "--set-size: 11"),
        ("opi --p 2", "--weights: there are 2 weights"),
        ("maxcut --vertices 7", "--vertices: no graph has 7 vertices of valence 3"),
        ("maxcut --vertices 4 --valence 4", "--valence: 4 is out of range"),
        ("maxcut --vertices 6000", "--vertices: .* 54,000,000 entries"),
        ("maxcut --girth 2", "--girth: 2 is out of range"),
        ("maxcut --girth 7", "--girth: no graph has 18 vertices, valence 3 and girth 7"),
        ("maxcut --girth 50000000", "--girth: no graph has"),
        ("maxcut --degree 3", "--degree: no graph has .* girth 7"),
        ("xorsat --variables 5", "--constraints: 14 distinct rows are needed, .* only 10"),
        ("xorsat --arity 11", "--arity: 11 is out of range"),
        ("xorsat --variables 10000 --constraints 10000", "100,000,000 entries"),
        ("ldpc --constraints 15", "--constraints: .* Give a multiple of 4"),
        ("ldpc --occurrences 0", "--occurrences: 0 is out of range"),
        ("ldpc --occurrences 12", "--constraints: 16 distinct rows are needed, .* only 4"),
        ("ldpc --constraints 1000 --arity 500 --occurrences 500", "500,000 ones"),
        ("ldpc --constraints 20000", "300,000,000 entries"),
        *[
            (f"{kind} {flags}", message)
            for kind in KINDS
            for flags, message in [
                ("--seed -1", "--seed: -1 is negative"),
                ("--degree -1", "--degree: -1 is out of range"),
                ("--weights 1,0", "--weights: the weight is 0"),
            ]
        ],
        ("opi --weights 1,,3", "--weights: '1,,3' is not a list of numbers"),
        ("opi --weights=", "--weights: '' is not a list of numbers"),
        ("opi --weights nan", "--weights: nan cannot be a weight"),
        ("opi --weights 1,-inf", "--weights: -inf cannot be a weight"),
        ("opi --weights 1,1e11", r"--weights: 1e\+11 is over"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(command, message, capsys):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        app(command.split(), standalone_mode=False)
    assert capsys.readouterr().out == ""


def test_help_loads_no_numpy_and_generating_loads_no_compiler():
    code = (
        "import sys; from mdqi_cirq.cli.generate import app\n"
        "app(['opi', '--help'], standalone_mode=False); assert 'numpy' not in sys.modules\n"
        "app(['opi'], standalone_mode=False); assert not {'cirq', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
